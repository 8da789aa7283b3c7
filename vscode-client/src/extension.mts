import * as vscode from "vscode";
import { evaluate, explain, provideExplanations } from "./commands.mts";
import { addIndentation } from "./indentation.mts";
import { asText } from "./messages.mts";
import { testWithPact } from "./pact-command.mts";
import { Server } from "./server.mts";
import { showStatus } from "./status.mts";
import { TestingView } from "./testing.mts";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.asAbsolutePath("dist/server"));
  running = server;
  context.subscriptions.push(
    showStatus(server),
    new TestingView(server),
    provideExplanations(),
    ...addIndentation(),
    register("abacist.evaluate", () => evaluate(server)),
    register("abacist.explain", () => explain(server)),
    register("abacist.testWithPact", () => testWithPact(server, context.extensionPath)),
    register("abacist.restart", () => server.restart()),
    register("abacist.showLog", () => server.log.show(true)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("abacist.server")) {
        void server.restart();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** A command that fails says why in a notification, rather than in VS Code's dialog about a broken command. */
function register(name: string, run: () => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(name, async () => {
    try {
      await run();
    } catch (error) {
      void vscode.window.showWarningMessage(asText(error instanceof Error ? error.message : String(error)));
    }
  });
}
