import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["generated", "types", "polyfill*.js"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["test/**", "bench/**", "scripts/**"], languageOptions: { globals: globals.node } },
];
