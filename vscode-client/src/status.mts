// The status bar item: the active file's language, dialect and script, or that the server is not running.

import * as vscode from "vscode";
import { checkedEditor, identify } from "./commands.mts";
import { isHostFormat, type Server } from "./server.mts";

const PAUSE_MS = 300;
const SETTINGS_PAUSE_MS = 3000; // The server must first see the change for itself.

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("abacist.status", vscode.StatusBarAlignment.Right, 100);
  item.name = "Abacist";
  let timer: NodeJS.Timeout | undefined;
  let latest = 0;

  async function update(): Promise<void> {
    const turn = ++latest;
    const text = await describe(server);
    if (turn !== latest) {
      return;
    }
    const isStopped = server.state === "stopped";
    item.text = text ?? "";
    item.tooltip = isStopped ? "Start the Abacist server" : "Show the Abacist log. Dialects are set in abacist.toml.";
    item.command = isStopped ? "abacist.restart" : "abacist.showLog";
    item.backgroundColor = isStopped ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    item[text ? "show" : "hide"]();
    await vscode.commands.executeCommand("setContext", "abacist.isChecked", Boolean(text) && !isStopped);
  }

  // Typing can turn plain JSON into a rule, and a saved abacist.toml can change the dialect.
  function updateSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(update, PAUSE_MS);
  }

  // Another program, such as git, can change abacist.toml and leave all diagnostics as they were.
  const settings = vscode.workspace.createFileSystemWatcher("**/abacist.toml");
  let settingsTimer: NodeJS.Timeout | undefined;
  function updateAfterSettings(): void {
    clearTimeout(settingsTimer);
    settingsTimer = setTimeout(update, SETTINGS_PAUSE_MS);
  }

  updateSoon();
  return vscode.Disposable.from(
    item,
    { dispose: () => clearTimeout(timer) },
    { dispose: () => clearTimeout(settingsTimer) },
    settings,
    settings.onDidCreate(updateAfterSettings),
    settings.onDidChange(updateAfterSettings),
    settings.onDidDelete(updateAfterSettings),
    server.onDidChangeState(updateSoon),
    vscode.window.onDidChangeActiveTextEditor(updateSoon),
    vscode.languages.onDidChangeDiagnostics(updateSoon),
    vscode.workspace.onDidOpenTextDocument(updateSoon),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document === vscode.window.activeTextEditor?.document) {
        updateSoon();
      }
    }),
  );
}

async function describe(server: Server): Promise<string | undefined> {
  const editor = checkedEditor();
  if (!editor) {
    return undefined;
  }
  if (server.state !== "running") {
    const text = server.state === "starting" ? "$(loading~spin) Abacist" : "$(error) Abacist: stopped";
    // Only the server can tell whether a JSON or YAML file holds rules, and most do not.
    return isHostFormat(editor.document) ? undefined : text;
  }
  try {
    const found = await server.execute<{ text: string } | null>("describe", { textDocument: identify(editor) });
    // The text may hold a file's name, in which `$(` must not start an icon.
    return found ? `Abacist: ${found.text.replaceAll("$(", "\\$(")}` : undefined;
  } catch (error) {
    server.log.debug(`The server did not describe the file: ${error}`);
    return undefined;
  }
}
