import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const plainCode = {
  rules: {
    "max-len": ["error", { code: 120 }],
    "no-multi-assign": "error",
    "no-nested-ternary": "error",
    "no-return-assign": ["error", "always"],
    "one-var": ["error", "never"],
    "no-restricted-syntax": [
      "error",
      {
        selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
        message: "Declare one variable a statement.",
      },
      {
        selector: "AssignmentExpression[left.type='ArrayPattern']",
        message: "Assign one variable a statement.",
      },
    ],
  },
};

export default defineConfig(js.configs.recommended, plainCode, {
  files: ["src/**/*.ts"],
  extends: [typescript.configs.strictTypeChecked],
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    // Text from a vehicle or a user must stay text.
    "no-restricted-properties": [
      "error",
      { property: "innerHTML" },
      { property: "outerHTML" },
      { property: "insertAdjacentHTML" },
    ],
  },
});
