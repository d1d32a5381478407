// For `make lint`, which runs eslint from the root.
import js from "@eslint/js";
import globals from "globals";

const MARKUP_SINKS = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "createContextualFragment", "srcdoc"];

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-implied-eval": "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["**/assets/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": ["error", ...MARKUP_SINKS.map((property) => ({ property, message: "Users' text must stay text." }))],
    },
  },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
  { files: ["tests/**/*.js"], languageOptions: { sourceType: "commonjs" } },
];
