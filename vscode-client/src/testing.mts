// The Testing view: each script is an item, and the tests that its last run reached are that item's children.

import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import type { Server } from "./server.mts";

interface Test extends Location {
  name: string;
  outcome: "passed" | "failed" | "skipped";
  message?: string;
  wanted?: string;
  got?: string;
}

interface Script {
  uri: string;
  end: "finished" | "stopped" | "unsupported";
  tests: Test[];
  message?: string;
  stop?: Location;
}

export type TestNews = ({ state: "current" } & Script) | { state: "outdated" | "gone"; uri: string };

export class TestingView {
  readonly #controller = vscode.tests.createTestController("abacist", "Abacist");
  readonly #server: Server;
  readonly #subscriptions: vscode.Disposable[];
  /** The scripts that the user has asked to run. Their results come as answers, so the news of them is not shown. */
  readonly #awaited = new Set<vscode.TestItem>();
  #isListed = false;

  constructor(server: Server) {
    this.#server = server;
    this.#controller.resolveHandler = () => this.#list();
    this.#controller.refreshHandler = () => this.#list();
    const run = (request: vscode.TestRunRequest, token: vscode.CancellationToken) => this.#run(request, token);
    this.#controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, run, true);
    this.#subscriptions = [
      this.#controller,
      server.onDidChangeTests((news) => this.#follow(news)),
      server.onDidChangeState(() => {
        this.#controller.invalidateTestResults();
        if (server.state === "running" && this.#isListed) {
          void this.#list();
        }
      }),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.#subscriptions).dispose();
  }

  async #list(): Promise<void> {
    this.#isListed = true;
    try {
      const { scripts } = await this.#server.execute<{ scripts: { uri: string }[] }>("listTests", {});
      this.#controller.items.replace(scripts.map(({ uri }) => this.#itemOf(uri)));
    } catch (error) {
      this.#server.log.warn(`The tests could not be listed: ${error}`);
    }
  }

  #itemOf(address: string): vscode.TestItem {
    const uri = vscode.Uri.parse(address);
    let item = this.#controller.items.get(uri.toString());
    if (!item) {
      item = this.#controller.createTestItem(uri.toString(), asLabel(vscode.workspace.asRelativePath(uri)), uri);
      this.#controller.items.add(item);
    }
    return item;
  }

  #follow(news: TestNews): void {
    const item = this.#itemOf(news.uri);
    if (news.state === "gone") {
      this.#controller.items.delete(item.id);
    } else if (news.state !== "current") {
      this.#controller.invalidateTestResults(item);
    } else if (!this.#awaited.has(item)) {
      const run = this.#controller.createTestRun(new vscode.TestRunRequest([item]), item.label, false);
      this.#show(run, news, false);
      run.end();
    }
  }

  /** A test needs all that comes before it, so its whole script runs. */
  async #run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const asked = request.include ?? [...this.#controller.items].map(([, item]) => item);
    const items = new Set(asked.map((item) => item.parent ?? item).filter((item) => !request.exclude?.includes(item)));
    const run = this.#controller.createTestRun(request, undefined, false);
    const cancelled = new vscode.CancellationTokenSource();
    const listeners = [token, run.token].map((each) => each.onCancellationRequested(() => cancelled.cancel()));
    for (const item of items) {
      if (!cancelled.token.isCancellationRequested) {
        await this.#runScript(run, item, cancelled.token);
      }
    }
    vscode.Disposable.from(cancelled, ...listeners).dispose();
    run.end();
  }

  async #runScript(run: vscode.TestRun, item: vscode.TestItem, token: vscode.CancellationToken): Promise<void> {
    this.#awaited.add(item);
    try {
      const argument = { textDocument: { uri: item.id } };
      for (const script of (await this.#server.execute<{ scripts: Script[] }>("test", argument, token)).scripts) {
        this.#show(run, script, true);
      }
    } catch (error) {
      if (!token.isCancellationRequested) {
        run.errored(item, new vscode.TestMessage(error instanceof Error ? error.message : String(error)));
      }
    } finally {
      this.#awaited.delete(item);
    }
  }

  /** A run that nobody asked for has no messages. Diagnostics say the same, and a message may open a view. */
  #show(run: vscode.TestRun, script: Script, hasMessages: boolean): void {
    const item = this.#itemOf(script.uri);
    const counts = new Map<string, number>();
    const children = script.tests.map((test) => {
      // The id has no line in it, so that it stays the same while the script is edited.
      counts.set(test.name, (counts.get(test.name) ?? 0) + 1);
      const id = JSON.stringify([test.name, counts.get(test.name)]);
      const { uri, range } = locationOf(test);
      const child = this.#controller.createTestItem(id, asLabel(test.name) || "(no name)", uri);
      child.range = range;
      child.description = test.outcome === "skipped" ? test.message : undefined;
      return { child, test };
    });
    item.children.replace(children.map(({ child }) => child));
    item.description = script.end === "unsupported" ? `not run to its end: ${script.message}` : undefined;
    for (const { child, test } of children) {
      if (test.outcome === "failed") {
        run.failed(child, hasMessages ? failureOf(test) : []);
      } else {
        run[test.outcome](child);
      }
    }
    if (script.end === "stopped") {
      const message = new vscode.TestMessage(`The script ends here: ${script.message}`);
      message.location = script.stop && locationOf(script.stop);
      run.errored(item, hasMessages ? message : []);
    } else if (children.length === 0) {
      run[script.end === "finished" ? "passed" : "skipped"](item);
    }
  }
}

function failureOf(test: Test): vscode.TestMessage {
  const message = new vscode.TestMessage(test.message ?? "");
  message.expectedOutput = test.wanted;
  message.actualOutput = test.got;
  message.location = locationOf(test);
  return message;
}

function locationOf({ uri, range: { start, end } }: Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

/** In a label, `$(name)` would be drawn as an icon. */
function asLabel(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}
