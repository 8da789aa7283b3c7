// Answers compare.py with the real engines. Arguments: a language, and the folder that holds node_modules.
// It reads a JSON list of questions from its input, and writes a list of answers.
const fs = require("node:fs");
const path = require("node:path");
const { createRequire } = require("node:module");

const [language, folder] = process.argv.slice(2);
const load = createRequire(path.resolve(folder, "index.js"));
console.log = console.error = () => {}; // Both engines print.

function jsonlogic(questions) {
  const engine = load("json-logic-js");
  const encode = (_, value) =>
    typeof value === "number" && !Number.isFinite(value) ? { float: String(value) } : (value ?? null);
  return questions.map(({ text, data }) => {
    try {
      return { value: JSON.parse(JSON.stringify(engine.apply(JSON.parse(text), data), encode)) };
    } catch (error) {
      return { error: String(error) };
    }
  });
}

// A call of the compiler is slow, so one contract holds many expressions. Each takes two lines: the second is refused
// with a message that gives the exact type of the first.
function archetype(questions) {
  const compiler = load("@completium/archetype");
  const firstLine = 2;

  function ask(batch) {
    const variables = Object.assign({}, ...batch.map((question) => question.variables));
    const parameters = Object.entries(variables).map(([name, type]) => `${name} : ${type}`);
    const lines = batch.map(({ text }, place) => `const v${place} = (${text});\nconst w${place} : probe = v${place};`);
    const header = `archetype compared record probe { one : nat; two : nat }\nentry run(${parameters.join(", ")}) {`;
    let errors = [];
    try {
      const { items } = JSON.parse(compiler.lsp("errors", "compared.arl", [header, ...lines, "}"].join("\n")));
      errors = items.filter((item) => item.severity === 1);
    } catch {
      // No expression has an answer, so the batch is split below.
    }
    const answers = batch.map((_, place) => {
      const at = (line) => errors.findLast((item) => item.range.start.line === firstLine + 2 * place + line)?.message;
      const type = at(1)?.match(/found '(.*)' but expected/s)?.[1];
      return at(0) ? { error: at(0).trim() } : type && { type };
    });
    if (answers.every(Boolean)) return answers;
    if (batch.length === 1) return [errors.length ? { error: errors[0].message.trim() } : { crash: true }];
    const half = batch.length >> 1;
    return [...ask(batch.slice(0, half)), ...ask(batch.slice(half))];
  }

  const answers = [];
  while (answers.length < questions.length) {
    const next = questions.slice(answers.length, answers.length + 40);
    answers.push(...ask(next));
  }
  return answers;
}

const answer = { archetype, jsonlogic }[language];
process.stdout.write(JSON.stringify(answer(JSON.parse(fs.readFileSync(0, "utf8")))));
