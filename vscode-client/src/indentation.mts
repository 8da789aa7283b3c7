// The indentation that a language's `configuration.json` cannot express.

import * as vscode from "vscode";

const OPENER = String.raw`[(\[{]`;
const CLOSER = String.raw`[)\]}]`;
const PLAIN = String.raw`[^()\[\]{}";]|"(?:[^"\\]|\\.)*"`;
// The most that one line may have for the rules to apply.
const MAX_NESTING = 12;
const MAX_OPENED = 4;
const MAX_CLOSED = 10;
const PACT_INDENT = 2; // The default in `package.json`. A rule can give further levels back only as characters.

export function addIndentation(): vscode.Disposable[] {
  return [vscode.languages.setLanguageConfiguration("pact", { onEnterRules: pactRules() }), keepNamesIndented()];
}

/** A pattern for text whose brackets are all closed. */
function balanced(depth: number): string {
  return depth === 0 ? `(?:${PLAIN})*` : `(?:${PLAIN}|${OPENER}${balanced(depth - 1)}${CLOSER})*`;
}

/** Each bracket that a line leaves open adds a level, and each that it closes for an earlier line takes one away. */
function pactRules(): vscode.OnEnterRule[] {
  const whole = balanced(MAX_NESTING);
  // A closer that starts its line has moved that line already. VS Code itself indents after an opener that ends one.
  const start = String.raw`^(?!.*${OPENER}\s*$)(?:\s|${CLOSER})*(?!\s|${CLOSER})`;
  const rules: vscode.OnEnterRule[] = [];
  for (let closed = 0; closed <= MAX_CLOSED; closed++) {
    for (let opened = 0; opened <= MAX_OPENED; opened++) {
      const brackets = `(?:${CLOSER}${whole}){${closed}}(?:${OPENER}${whole}){${opened}}`;
      rules.push({ beforeText: new RegExp(`${start}${whole}${brackets}(?:;.*)?$`), action: moveBy(opened - closed) });
    }
  }
  return rules;
}

function moveBy(levels: number): vscode.EnterAction {
  if (levels < 0) {
    return { indentAction: vscode.IndentAction.Outdent, removeText: (-levels - 1) * PACT_INDENT };
  }
  return { indentAction: vscode.IndentAction.None, appendText: "\t".repeat(levels) };
}

/** VS Code moves an Archetype line left once it reads `end` or `done`. This moves it back if that becomes a name. */
function keepNamesIndented(): vscode.Disposable {
  let watched: { document: vscode.TextDocument; line: number; indent: string } | undefined;
  return vscode.workspace.onDidChangeTextDocument(async ({ document, contentChanges, reason }) => {
    const editor = vscode.window.activeTextEditor;
    const changed = contentChanges[0]?.range.start.line;
    if (document.languageId !== "archetype" || editor?.document !== document || changed === undefined) {
      return;
    }
    const typed = firstWord(document, changed);
    if (reason !== undefined || watched?.document !== document || changed < watched.line) {
      watched = undefined;
    }
    if (watched) {
      const { line, indent } = watched;
      const now = firstWord(document, line);
      if (/^(?:end|done)\w/.test(now.word) && now.indent.length < indent.length) {
        // The edit is refused if another key came first. That key's event then tries again.
        const margin = new vscode.Range(line, 0, line, now.indent.length);
        await editor.edit((edit) => edit.replace(margin, indent), { undoStopBefore: false, undoStopAfter: false });
        return;
      }
      if (changed > line || (now.word !== "end" && now.word !== "done")) {
        watched = undefined;
      }
    }
    if (typed.word === "en" || typed.word === "don") {
      watched = { document, line: changed, indent: typed.indent };
    }
  });
}

function firstWord(document: vscode.TextDocument, line: number): { indent: string; word: string } {
  const [, indent = "", word = ""] = /^(\s*)(\w*)/.exec(document.lineAt(line).text) ?? [];
  return { indent, word };
}
