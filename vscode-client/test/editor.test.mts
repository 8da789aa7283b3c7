// Starting VS Code takes most of the time, so these tests share one window and run in order.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";
import scenarios from "../../tests/support/editor_scenarios.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };
import { ACTIVE_TAB, Editor, PATIENCE_MS } from "./support/editor.mts";

const editor = new Editor();
const starts = `${editor.home}/starts`;
const pactRuns = `${editor.home}/pact-runs`;
const LINE = ".editor-instance .view-line";
const STATUS = ".statusbar-item";
const SUGGESTION = ".suggest-widget .monaco-list-row";
const TEST = ".test-explorer .monaco-list-row";
const NOTIFICATION = ".notification-list-item";

const COLUMNS = `(module columns "admin"
  (defschema account funds:decimal)
  (deftable accounts:{account})
  (defun funds-of (row) (at "funds" row))
  (defun total (id:string) (at "funds" (read accounts id))))
`;

/** The editor draws spaces as no-break spaces, which only `\s` matches. */
function drawn(text: string): RegExp {
  return new RegExp(text.replace(/[^\w\s]/g, "\\$&").replaceAll(" ", "\\s"));
}

async function eventually(holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await holds())) {
    assert.ok(Date.now() < deadline, `never held: ${holds}`);
    await editor.page.waitForTimeout(100);
  }
}

/** Saves the open file, and compares it. */
async function savedAs(name: string, wanted: string): Promise<void> {
  await editor.press("Escape");
  await editor.sees(`${ACTIVE_TAB}.dirty`);
  await editor.press("Control+s");
  await editor.seesNo(`${ACTIVE_TAB}.dirty`);
  assert.equal(readFileSync(`${editor.workspace}/${name}`, "utf8"), wanted);
}

before(async () => {
  for (const { file, lines } of scenarios) {
    editor.write(file, `${lines.join("\n")}\n`);
  }
  editor.write("prices.arl", "archetype prices\nconstant price : tez = 3tz\nconstant fee : tez = 2 * price + 1tz\n");
  editor.write("typed.pact", "");
  editor.write("typed.arl", "archetype typed\nvariable end_date : nat = 0\nvariable owner : address = caller\n");
  editor.write("columns.pact", COLUMNS);
  editor.write("order.arl", "archetype order\nfunction twice(price : tez) : tez { return (2 * price) }\n");
  editor.write("till.pact", '(module till G (defcap G () true)\n  (defun fee () (* 2 (read-integer "n"))))\n');
  editor.write("till.repl", '(load "till.pact")\n(env-data {"n": 2})\n(expect "doubles" 4 (till.fee))\n');
  // VS Code takes the PATH of a login shell, not the one that it was started with.
  editor.write(`${editor.home}/.profile`, 'export PATH="$HOME/bin:$PATH"\n');
  for (const [file, word] of [
    [`${editor.home}/bin/pact`, "installed"],
    ["tools/pact", "own"],
  ] as const) {
    editor.write(file, `#!/bin/sh\necho "${word} $*" >> ${pactRuns}\n`, 0o755);
  }
  editor.write("plain.json", '{ "name": "shop" "version": 1 }\n');
  editor.write("abacist.toml", '[pact]\ndialect = "pact5"\n');
  // The workspace names a server of its own, which leaves a trace whenever it is run.
  const server = `#!/bin/sh\necho "$1" >> ${starts}\nexec python3 -I ${editor.home}/ext/abacist.*/dist/server "$@"\n`;
  editor.write("tools/server", server, 0o755);
  editor.write(
    ".vscode/settings.json",
    JSON.stringify({
      "abacist.server.path": `${editor.workspace}/tools/server`,
      "abacist.tests.pactPath": `${editor.workspace}/tools/pact`,
    }),
  );
  await editor.start();
});

afterEach(async ({ name }) => {
  await editor.photograph(name.replace(/\W+/g, "-"));
  await editor.press("Escape", "Escape");
});

after(() => editor.stop());

for (const { file, status, lines, mistake, hint, hover, completion } of scenarios) {
  const select = (line: number, text: string, length = text.length) =>
    editor.select(line, (lines[line - 1] ?? "").indexOf(text) + 1, length);

  test(`${file}: the error appears, and goes when it is fixed`, async () => {
    await editor.open(file);
    await editor.sees(".squiggly-error");
    await editor.sees(STATUS, `Abacist: ${status}`);
    await select(mistake.line, mistake.wrong, 0);
    await editor.press("Control+k", "Control+i");
    await editor.sees(".monaco-hover", mistake.code);
    await editor.photograph(`${file}-error`);
    await editor.press("Escape");
    await select(mistake.line, mistake.wrong);
    await editor.typeOver(mistake.right);
    await editor.seesNo(".squiggly-error");
  });

  test(`${file}: the inline value is drawn`, async () => {
    await editor.sees(LINE, drawn(hint.shows));
  });

  test(`${file}: hover shows the promotion table`, async () => {
    await select(hover.line, hover.at, 0);
    await editor.press("Control+k", "Control+i");
    await editor.sees(".monaco-hover", drawn(hover.shows));
    await editor.sees(".monaco-hover table", /◀/);
  });

  test(`${file}: a completion shows its documentation`, async () => {
    await select(completion.line, completion.over);
    await editor.typeOver(completion.typed);
    await editor.press("Escape", "Control+Space");
    await editor.sees(".suggest-widget .monaco-list-row.focused", completion.label);
    // The same key now toggles the details, but is ignored until the item has been resolved.
    await eventually(async () => {
      await editor.page.waitForTimeout(500);
      const isOpen = await editor.page.locator(".suggest-details").isVisible();
      await editor.press(...(isOpen ? [] : ["Control+Space"]));
      return isOpen;
    });
    await editor.sees(".suggest-details", completion.documentation);
  });
}

test("JSON stays with VS Code's own support", async () => {
  await editor.open("shop.json");
  await editor.select(4, 8);
  await editor.sees(".monaco-breadcrumb-item", "if");
  await editor.seesNo(".monaco-breadcrumb-item", "Abacist");

  await editor.open("plain.json");
  await editor.sees(".squiggly-error");
  await editor.seesNo(STATUS, "Abacist");
  await editor.press("F8");
  await editor.sees(".marker-widget", /Expected comma\s*json/);
});

test("an untitled buffer is checked, and has snippets", async () => {
  await editor.run("File: New Untitled Text File");
  await editor.sees(".tab.active", "Untitled-1");
  await editor.run("Change Language Mode");
  await editor.pick("Archetype", "Archetype");
  await editor.sees(STATUS, "Abacist: Archetype");
  await editor.run("Snippets: Insert Snippet");
  await editor.pick("new-contract", "new-contract");
  await editor.sees(LINE, drawn("called by owner"));
  await editor.press("Escape", "Control+End");
  await editor.type("\nconstant answer : nat = 6 * 7");
  await editor.sees(LINE, drawn("= 42"));
});

test("a file that is open without a tab stays in Problems", async () => {
  editor.write("lent.arl", "archetype lent\nconstant rate : nat = 4\nconstant untabbed : nat = missing_here\n");
  editor.write("borrower.arl", 'archetype borrower\nimport "lent.arl"\nconstant mine : nat = lent::rate\n');
  await editor.open("borrower.arl");
  await editor.select(3, 30);
  await editor.run("Peek Definition");
  await editor.sees(".peekview-widget .view-line", "untabbed");
  await editor.sees(".peekview-widget .squiggly-error");
  await editor.run("Problems: Focus on Problems View");
  await editor.sees(".markers-panel .monaco-list-row", "missing_here");
  await editor.run("View: Toggle Panel Visibility");
  await editor.closeTab();
});

test("typing Pact: lines are indented, Enter starts a line, and no word comes from another tab", async () => {
  await editor.open("typed.pact");
  await editor.sees(STATUS, "Abacist: Pact");
  await editor.type('(module typed "admin"\n(defschema person\nname:string');
  await editor.sees(SUGGESTION, "string");
  await editor.type('\nage:integer→\n(defun twice (n) ; note\n(let ((a ")")\n(b 2)→\n(* n b)→→\n(defconst sho');
  await editor.press("Control+Space");
  await editor.sees(".suggest-widget");
  await editor.seesNo(".suggest-widget", "Loading");
  assert.equal(await editor.page.locator(`${SUGGESTION}:visible .codicon-symbol-text`).count(), 0);
  await editor.type("\n1");
  const lines = [
    '(module typed "admin"',
    "  (defschema person",
    "    name:string",
    "    age:integer)",
    "  (defun twice (n) ; note",
    '    (let ((a ")")',
    "        (b 2))",
    "      (* n b)))",
    "  (defconst sho",
    "    1))",
  ];
  await savedAs("typed.pact", lines.join("\n"));
});

test("typing Archetype: `then` indents, and `end` moves left only as a whole word", async () => {
  await editor.open("typed.arl");
  await editor.press("Control+End");
  await editor.type("entry close() {\ncalled by owner");
  await editor.sees(SUGGESTION, "owner");
  await editor.type("\neffect {\nif end_date > 1 then\nend_date := 1");
  await editor.sees(LINE, /^\s{12}end_date\s:=\s1/);
  await editor.type("\nelse begin\nend_date := 2");
  await editor.sees(LINE, /^\s{12}end_date\s:=\s2/);
  await editor.type("\nend");
  const lines = [
    "archetype typed",
    "variable end_date : nat = 0",
    "variable owner : address = caller",
    "entry close() {",
    "    called by owner",
    "    effect {",
    "        if end_date > 1 then",
    "            end_date := 1",
    "        else begin",
    "            end_date := 2",
    "        end",
    "    }",
    "}",
  ];
  await savedAs("typed.arl", lines.join("\n"));
});

test("a rename with unsure places asks for confirmation", async () => {
  await editor.open("columns.pact");
  await editor.sees(STATUS, "Abacist: Pact");
  await editor.select(2, 23);
  await editor.press("F2");
  await editor.sees(".rename-box input:focus"); // It is shown a moment before it takes the keys.
  await editor.type("balance\n");
  const unsure = await editor.sees(".panel .monaco-list-row", "funds-of");
  assert.equal(await unsure.getByRole("checkbox").isChecked(), false);
  assert.equal(await editor.page.locator(".tab.dirty", { hasText: "columns.pact" }).count(), 0);
  await (await editor.sees(".panel .monaco-button", "Apply")).click();
  await editor.seesNo(".panel .monaco-button", "Apply");
  await editor.open("columns.pact");
  await editor.sees(LINE, drawn("account balance:decimal"));
  await editor.sees(LINE, drawn('(at "balance" (read'));
  await editor.sees(LINE, drawn('(at "funds" row'));
});

test("the selection is evaluated", async () => {
  await editor.open("prices.arl");
  await editor.select(3, 22, "2 * price".length);
  await editor.run("Abacist: Evaluate Selection");
  await editor.sees(NOTIFICATION, "2 * price = 6tz : tez");
});

test("evaluating asks for a value that it needs, and shows the steps", async () => {
  await editor.open("order.arl");
  await editor.select(2, 45, "2 * price".length);
  await editor.run("Abacist: Evaluate Selection");
  await editor.sees(".quick-input-title", "Value of `price`");
  await editor.page.keyboard.insertText("4tz");
  await editor.press("Enter");
  await editor.sees(NOTIFICATION, "2 * price = 8tz : tez");
  const preview = editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await preview.getByText("price → 4tz").first().waitFor();
  await editor.closeTab();
  await editor.open("prices.arl");
});

test("an operator is explained", async () => {
  await editor.select(3, 24);
  await editor.run("Abacist: Explain Operator or Diagnostic");
  const preview = editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await preview.getByText("Multiplies").first().waitFor();
  await editor.photograph("explanation");
  await editor.closeTab();
});

test("abacist.toml is checked as it is typed, completes, and sets the dialect", async () => {
  await editor.open("abacist.toml");
  await editor.sees(STATUS, "Abacist Settings");
  await editor.select(2, 16, 1);
  await editor.typeOver("9");
  await editor.sees(".squiggly-error");
  await editor.select(2, 16, 1);
  await editor.typeOver("4");
  await editor.seesNo(".squiggly-error");
  await editor.press("Escape", "Control+Home", "Enter", "ArrowUp");
  await editor.type("error-o");
  await editor.sees(SUGGESTION, "error-on-warning");
  await editor.press("Tab");
  await editor.type(" = true");
  await savedAs("abacist.toml", 'error-on-warning = true\n[pact]\ndialect = "pact4"\n');
  await editor.open("shop.pact");
  await editor.sees(STATUS, "Abacist: Pact (pact4)");
  // The later tests run scripts, which needs Pact 5.
  editor.write("abacist.toml", '[pact]\ndialect = "pact5"\n');
  await editor.sees(STATUS, "Abacist: Pact (pact5)");
});

test("the settings editor describes the settings, and they take effect", async () => {
  await editor.open("prices.arl");
  await editor.sees(LINE, drawn("= 7tz"));
  await editor.run("Preferences: Open User Settings");
  await editor.sees(".settings-editor .suggest-input-container .monaco-editor.focused");
  await editor.type("@id:abacist.inlayHints.values");
  const { markdownDescription } = manifest.contributes.configuration.properties["abacist.inlayHints.values"];
  const setting = await editor.sees(".setting-item", markdownDescription.replaceAll("`", ""));
  await setting.locator(".setting-value-checkbox").click();
  await editor.sees(".setting-item-contents.is-configured");
  await editor.closeTab();
  await editor.sees(LINE, drawn("constant fee"));
  await editor.seesNo(LINE, drawn("= 7tz"));
});

test("a script's test is marked and listed, and follows an unsaved edit of its contract", async () => {
  await editor.open("till.repl");
  await editor.sees(LINE, drawn("✓ passed"));
  await editor.sees(".testing-run-glyph.codicon-testing-passed-icon");
  await editor.open("till.pact");
  await editor.select(2, 20, 1);
  await editor.typeOver("3");
  await editor.open("till.repl");
  await editor.sees(LINE, drawn("✗ got 6"));
  await editor.run("Testing: Focus on Test Explorer View");
  await editor.sees(`${TEST}:has(.codicon-testing-failed-icon)`, "till.repl");
  await editor.photograph("testing-view");
  await editor.run("View: Show Explorer");
});

test("a script is run with the installed Pact, not with one that an untrusted workspace names", async () => {
  await editor.open("till.pact");
  await editor.run("Abacist: Run Script with Pact");
  // This VS Code lacks the native module that fills an output channel, so the mock's own trace is read.
  await editor.sees(".panel .monaco-select-box", "Pact");
  await eventually(() => existsSync(pactRuns) && readFileSync(pactRuns, "utf8") !== "");
  assert.equal(readFileSync(pactRuns, "utf8"), `installed ${editor.workspace}/till.repl\n`);
  await editor.run("View: Toggle Panel Visibility");
});

test("the workspace's own server runs only once the workspace is trusted", async () => {
  await editor.sees(STATUS, "Restricted Mode");
  assert.ok(!existsSync(starts));
  await editor.run("Workspaces: Manage Workspace Trust");
  await (await editor.sees(".workspace-trust-editor .monaco-button", /^Trust/)).click();
  await eventually(() => existsSync(starts) && readFileSync(starts, "utf8").includes("serve"));
  await editor.closeTab();
});

// VS Code lets the user start tests only in a trusted workspace.
test("with automatic runs off, the Testing view runs a script", async () => {
  const settings = JSON.parse(readFileSync(`${editor.workspace}/.vscode/settings.json`, "utf8"));
  editor.write(".vscode/settings.json", JSON.stringify({ ...settings, "abacist.tests.runAutomatically": false }));
  await editor.open("till.repl");
  await editor.select(3, 19, 1);
  await editor.typeOver("6");
  await editor.run("Testing: Focus on Test Explorer View");
  await editor.run("Test: Run All Tests");
  await editor.sees(`${TEST}:has(.codicon-testing-passed-icon)`, "till.repl");
  await editor.sees(LINE, drawn("✓ passed"));
  await editor.run("View: Show Explorer");
});

test("the server restarts, and its log opens", async () => {
  await editor.open("prices.arl");
  await editor.sees(STATUS, "Abacist: Archetype");
  editor.write(starts, "");
  await editor.run("Abacist: Restart Server");
  await eventually(() => readFileSync(starts, "utf8").includes("serve"));
  await editor.sees(STATUS, "Abacist: Archetype");
  await editor.run("Abacist: Show Log");
  await editor.sees(".panel .monaco-select-box", "Abacist");
});

test("with no Python, a message says what to do", async () => {
  editor.write(".vscode/settings.json", JSON.stringify({ "abacist.server.python": "no-such-python" }));
  await editor.open("prices.arl");
  await editor.sees(NOTIFICATION, "Abacist needs Python 3.11 or later");
  await editor.sees(STATUS, "Abacist: stopped");
});
