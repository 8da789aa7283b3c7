// The command that runs the current script, or those that load the current contract, with Pact itself.

import * as vscode from "vscode";
import { checkedEditor, identify } from "./commands.mts";
import { runPact } from "./pact.mts";
import type { Server } from "./server.mts";

let output: vscode.OutputChannel | undefined;

export async function testWithPact(server: Server, bundled: string): Promise<void> {
  const editor = checkedEditor();
  if (editor?.document.languageId !== "pact") {
    throw new Error("Open a Pact script or contract first.");
  }
  const argument = { textDocument: identify(editor) };
  const { scripts } = await server.execute<{ scripts: { uri: string }[] }>("listTests", argument);
  if (scripts.length === 0) {
    throw new Error("No script of the project loads this file.");
  }
  output ??= vscode.window.createOutputChannel("Pact");
  const channel = output;
  channel.clear();
  channel.show(true);
  if (vscode.workspace.textDocuments.some((document) => document.isDirty && document.languageId === "pact")) {
    channel.appendLine("Pact reads the saved files, and some have unsaved edits.");
  }
  const progress = { location: vscode.ProgressLocation.Notification, title: "Running Pact", cancellable: true };
  await vscode.window.withProgress(progress, async (_, token) => {
    const stopper = new AbortController();
    token.onCancellationRequested(() => stopper.abort());
    for (const uri of scripts.map((script) => vscode.Uri.parse(script.uri))) {
      const name = vscode.workspace.asRelativePath(uri);
      const status = await runPact({
        // In an untrusted workspace VS Code leaves out the workspace's own value: see `restrictedConfigurations`.
        setting: String(vscode.workspace.getConfiguration("abacist.tests").get("pactPath") ?? ""),
        script: uri.fsPath,
        bundled,
        workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
        isTrusted: vscode.workspace.isTrusted,
        signal: stopper.signal,
        print: (text) => channel.append(text),
      });
      channel.appendLine(status === null ? `${name}: Pact was stopped` : `${name}: Pact ended with status ${status}`);
      if (token.isCancellationRequested) {
        break;
      }
    }
  });
}
