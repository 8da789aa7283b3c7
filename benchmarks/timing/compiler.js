// node compiler.js NPM_FOLDER CONTRACT COUNT: prints the seconds that each of COUNT checks by the Archetype compiler took.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");

const [folder, contract, count] = process.argv.slice(2);
const archetype = createRequire(join(folder, "package.json"))("@completium/archetype");
const text = fs.readFileSync(contract, "utf8");

const seconds = [];
for (let round = 0; round < Number(count); round++) {
  const began = performance.now();
  archetype.lsp("errors", contract, text);
  seconds.push((performance.now() - began) / 1000);
}
console.log(JSON.stringify(seconds));
