// The polyfill's WebGL cases against Firefox's own BC, and what differs there in three. It needs a screen, such as Xvfb's.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { serve } from "../../../tests/web/site.js";
import { assertAlike } from "./browser.js";
import { writeFiles } from "./files.js";
import { WEBGL_CASES } from "./polyfill-cases.js";
import { project } from "./support.js";

/** All else than 127.0.0.1 goes to our own server as a proxy, which has none of it. */
const preferences = (port) => ({
  "webgl.force-enabled": true,
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "network.trr.mode": 5,
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "browser.shell.checkDefaultBrowser": false,
  "datareporting.policy.dataSubmissionEnabled": false,
});

// Where a call is invalid, browsers differ in the error that they name.
const steps = Object.values(WEBGL_CASES).map(([query, module, name, lists, options]) => ["compare", query, module, name, lists, { ...options, ignoresCodes: true }]);

const inFirefox = (page, steps) => new Promise((resolve, reject) => {
  const answer = (request, response) => (request.method === "POST" ? text(request).then(JSON.parse).then(resolve) : response.write(JSON.stringify(steps)), response.end());
  serve([fileURLToPath(new URL("pages", import.meta.url)), project], { "/steps": answer }).then((server) => {
    const [profile, { port }] = [mkdtempSync(`${project}/firefox-`), server.address()];
    writeFileSync(`${profile}/user.js`, Object.entries(preferences(port)).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`).join(""));
    const firefox = spawn(process.env.FIREFOX ?? "firefox-esr", ["--no-remote", "--profile", profile, `http://127.0.0.1:${port}/${page}?alone`], { stdio: "ignore", timeout: 900_000 });
    firefox.on("error", reject).on("exit", () => reject(new Error("Firefox ended before it gave its results")));
    test.after(() => [firefox.kill(), server.closeAllConnections()]);
  });
});

writeFiles();
const turns = [["hdr.dds", "compress"], ["bc5s.dds", "storedChannels"]].flatMap((file) => [true, false].map((isLate) => ["turnedLate", ...file, isLate]));
const [, ...pictures] = await inFirefox("three.html", [["startWithoutBc", "WebGLRenderer"], ...turns]);
const results = await inFirefox("polyfill/oracle.html", steps);

test("three's textures of RGB9E5 and signed texels can be turned after they have loaded", () => {
  for (const at of [0, 2]) assertAlike(pictures[at], pictures[at + 1], 0, turns[at][1]);
  assert.deepEqual([pictures[0].how, pictures[2].how], ["reference rgb9e5", "reference default"]);
});

Object.keys(WEBGL_CASES).forEach((name, at) => {
  test(name, () => {
    assert.deepEqual(results[at].faults ?? results[at], []);
    assert.ok(results[at].calls > 1);
  });
});
