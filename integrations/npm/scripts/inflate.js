// The package has no dependencies, so this is built into it.
export { inflateSync } from "fflate";
