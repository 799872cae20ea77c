// ESLint's rules for the package's scripts. `.ci/lint-js` runs it from the root of the repository.
//
// The game's and the site's scripts are ES modules. The dashboard's are joined into one text before a browser gets
// them. So each may use the others' top-level names, and a name is used if another script has it.

import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import { parse } from "espree";
import globals from "globals";

/** The top-level names of a script. */
function declaredIn({ text }) {
  const { body } = parse(text, { ecmaVersion: "latest", sourceType: "module" });
  return body.flatMap((node) => node.declarations ?? [node]).flatMap(({ id }) => id?.name ?? []);
}

function joinedScripts(folder) {
  const sources = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".js"))
    .map((name) => ({ path: `${folder}/${name}`, text: readFileSync(`${folder}/${name}`, "utf8") }));
  return sources.map((script) => {
    const others = sources.filter((other) => other !== script);
    const otherText = others.map(({ text }) => text).join("\n");
    const usedByOthers = declaredIn(script).filter((name) => new RegExp(`\\b${name}\\b`).test(otherText));
    return {
      files: [script.path],
      languageOptions: { globals: Object.fromEntries(others.flatMap(declaredIn).map((name) => [name, "writable"])) },
      rules: { "no-unused-vars": ["error", { varsIgnorePattern: `^(${usedByOthers.join("|")})$` }] },
    };
  });
}

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: {
      eqeqeq: ["error", "smart"],
      "no-empty": ["error", { allowEmptyCatch: true }],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-redeclare": ["error", { builtinGlobals: false }],
    },
  },
  { files: ["**/in_node.mjs"], languageOptions: { globals: globals.node } },
  ...joinedScripts("theseus_core/dashboard"),
];
