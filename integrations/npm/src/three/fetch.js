import { FileLoader } from "three";
import { checkAbort, fetchFailed } from "../error.js";

/** @import { Loader } from "three" */

/**
 * @param {string} url
 * @param {Pick<Loader, "manager" | "path" | "requestHeader" | "withCredentials">} settings
 * @param {{ onProgress?: (event: ProgressEvent) => void, signal?: AbortSignal }} [options]
 */
export async function fetchFile(url, { manager, path, requestHeader, withCredentials }, { onProgress, signal } = {}) {
  const files = new FileLoader(manager).setResponseType("arraybuffer").setPath(path);
  files.setRequestHeader(requestHeader).setWithCredentials(withCredentials);
  const abort = () => files.abort();
  signal?.addEventListener("abort", abort);
  try {
    return /** @type {ArrayBuffer} */ (await files.loadAsync(url, onProgress));
  } catch (error) {
    checkAbort(signal);
    throw fetchFailed(url, error);
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}
