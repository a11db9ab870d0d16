// `make lint-js` runs this from the top of the checkout, so the paths start there.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "prefer-const": "error", "no-var": "error" } },
  { files: ["bindings/js/src/**"], languageOptions: { globals: { ...globals["shared-node-browser"] } } },
  { files: ["bindings/js/src/node.js", "benches/js/**"], languageOptions: { globals: globals.nodeBuiltin } },
  { files: ["bindings/js/test/**"], languageOptions: { globals: { ...globals.nodeBuiltin, ...globals.browser } } },
  {
    files: ["bindings/js/playground/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "A visitor's text is only ever shown as text.",
        })),
      ],
    },
  },
];
