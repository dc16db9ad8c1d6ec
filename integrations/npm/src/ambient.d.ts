// With these, the package's types hold in a project that has none for WebGPU or WebGL. They merge with the real ones.
interface GPUAdapter {}
interface GPUBuffer {}
interface GPUCommandEncoder {}
interface GPUDevice {}
interface GPUDeviceDescriptor {}
interface GPUTexture {}
interface WebGLRenderingContext {}
interface WebGL2RenderingContext {}
declare namespace WebAssembly {
  interface Module {}
}
