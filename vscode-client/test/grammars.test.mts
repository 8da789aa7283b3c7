// The TextMate grammars, run by the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

// Each case is a text, a token in it, and how that token's innermost scope starts. `source` means not coloured.
const CASES: Record<string, [string, string, string][]> = {
  pact: [
    ["(defun pay-out:decimal (x:integer) x)", "pay-out", "entity.name.function"],
    ["(defun f:[decimal] ())", "decimal", "support.type"],
    ["(deftable rows:{ns.row})", "ns.row", "entity.name.type"],
    ["(step-one 1)", "step-one", "entity.name.function"],
    ["(+ x-1 y)", "x-1", "source"],
    ["(<= -1.5 y)", "-1.5", "constant.numeric"],
    ["(<= -1.5 y)", "<=", "keyword.operator"],
    ["(read t 'key)", "'key", "string"],
    ['"a ; b" ; note', "note", "comment"],
    ['"one \\\n  \\two" 12', "two", "string"],
    ['"one \\\n  \\" 12', "12", "constant.numeric"],
    ['"unclosed\n12', "12", "constant.numeric"],
  ],
  archetype: [
    ["(* a (* b *) still *) 1", "still", "comment"],
    ["/* a /* b */ c */ 2.5%", "2.5%", "constant.numeric"],
    ["1_000utz + 1w2d", "1_000utz", "constant.numeric"],
    ["1_000utz + 1w2d", "1w2d", "constant.numeric.duration"],
    ["2020-01-01T12:30Z", "2020-01-01T12:30Z", "constant.numeric.date"],
    ["entry pay(%to : address)", "pay", "entity.name.function"],
    ["entry pay(%to : address)", "%to", "variable"],
    ["7 div 2", "div", "keyword.operator"],
  ],
  adama: [
    ["long x = 5L;", "5L", "constant.numeric"],
    ["long x = 5L;", "long", "support.type"],
    ["int order = 1;", "order", "source"],
    ["iterate t order by x", "order", "keyword"],
    ["template t : `a`one ` two`a` 1", "two", "string"],
    ['"\\q"', "\\q", "invalid"],
    ["@connected { return @who; }", "@who", "variable.language"],
  ],
  jsonlogic: [
    ['{"<=": [1, "if"]}', '"<="', "keyword"],
    ['{"<=": [1, "if"]}', "if", "string"],
    ['{"rule": -1e3}', "-1e3", "constant.numeric"],
  ],
  "abacist-toml": [
    ["[[override]]", "override", "entity.name"],
    ['dialect = "a#b" # note', "a#b", "string"],
  ],
};

await oniguruma.loadWASM(readFileSync(new URL(import.meta.resolve("vscode-oniguruma/release/onig.wasm"))));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => {
    const file = new URL(`../languages/${scope.replace("source.", "")}/grammar.json`, import.meta.url);
    return JSON.parse(readFileSync(file, "utf8"));
  },
});

for (const [language, cases] of Object.entries(CASES)) {
  test(`${language} is coloured`, async () => {
    const grammar = await registry.loadGrammar(`source.${language}`);
    assert.ok(grammar);
    for (const [text, word, expected] of cases) {
      let state = textmate.INITIAL;
      let scope: string | undefined;
      for (const line of text.split("\n")) {
        const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
        state = ruleStack;
        scope ??= tokens.find((token) => line.slice(token.startIndex, token.endIndex).includes(word))?.scopes.at(-1);
      }
      assert.ok(scope?.startsWith(expected), `in ${text}, ${word} is ${scope} and not ${expected}`);
    }
  });
}
