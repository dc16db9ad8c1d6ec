// The entry of polyfill.js.

import { runScript } from "./script.js";

runScript();
