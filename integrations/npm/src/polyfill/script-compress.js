// The entry of polyfill-compress.js.

import { runScript } from "./script.js";
import { transcoders } from "./transcoders.js";

runScript(transcoders);
