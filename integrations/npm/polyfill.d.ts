// The global that the two classic scripts make.
declare var bcnPolyfill: Pick<typeof import("./types/polyfill/index.js"), "memory" | "report"> & {
  install(options?: import("./types/polyfill/index.js").PolyfillOptions): void;
};
