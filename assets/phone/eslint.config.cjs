const js = require("@eslint/js");

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

module.exports = [
  {
    files: ["**/*.js"],
    rules: {
      ...js.configs.recommended.rules,
      // tsc knows the browser's names, and checks them.
      "no-undef": "off",
      "no-restricted-properties": ["error", ...markup.map((property) => ({ property, message: "Use textContent." }))],
      "no-shadow": "error",
      "prefer-const": "error",
      eqeqeq: "error",
    },
  },
];
