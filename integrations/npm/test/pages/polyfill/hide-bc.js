// A classic script that makes a page or a worker lack BC. With `?keep=PATTERN`, those extensions stay.
{
  const keep = new RegExp(new URLSearchParams(location.search).get("keep") ?? "^$");
  const isHidden = (name) => /s3tc|rgtc|bptc|compression-bc/i.test(name) && !keep.test(name);
  if (self.GPUAdapter) {
    const { get } = Object.getOwnPropertyDescriptor(GPUAdapter.prototype, "features");
    const { requestDevice } = GPUAdapter.prototype;
    Object.defineProperty(GPUAdapter.prototype, "features", {
      get() {
        return new Set([...get.call(this)].filter((name) => !isHidden(name)));
      },
    });
    GPUAdapter.prototype.requestDevice = async function (descriptor) {
      if (Array.from(descriptor?.requiredFeatures ?? []).some(isHidden)) throw new TypeError("this adapter lacks BC");
      return requestDevice.call(this, descriptor);
    };
  }
  for (const { prototype } of [WebGLRenderingContext, WebGL2RenderingContext]) {
    const { getExtension, getSupportedExtensions } = prototype;
    prototype.getExtension = function (name) {
      return isHidden(name) ? null : getExtension.call(this, name);
    };
    prototype.getSupportedExtensions = function () {
      return getSupportedExtensions.call(this)?.filter((name) => !isHidden(name)) ?? null;
    };
  }
}
