// The running server: one way to start it, which every cause of a restart takes.

import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  type StaticFeature,
} from "vscode-languageclient/node";
import { ownFormatting } from "./formatting.mts";
import { type Command, findServer, LaunchError } from "./launch.mts";
import { asText } from "./messages.mts";
import type { TestNews } from "./testing.mts";

const HOST_FORMATS = ["json", "jsonc", "yaml"];
const LANGUAGES = ["pact", "archetype", "adama", "jsonlogic", ...HOST_FORMATS];

export const DOCUMENTS = [
  ...LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
  { pattern: "**/abacist.toml", scheme: "file" },
];

/** VS Code pulls diagnostics only for files that have a tab, so one that is open without a tab would show none. */
const PUSHED_DIAGNOSTICS: StaticFeature = {
  fillClientCapabilities(capabilities) {
    delete capabilities.textDocument?.diagnostic;
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

const TEST_NEWS: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ...capabilities.experimental, abacistTests: true };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

export function isHostFormat(document: vscode.TextDocument): boolean {
  return HOST_FORMATS.includes(document.languageId);
}

export class Server {
  readonly log = vscode.window.createOutputChannel("Abacist", { log: true });
  readonly #changed = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.#changed.event;
  readonly #testsChanged = new vscode.EventEmitter<TestNews>();
  readonly onDidChangeTests = this.#testsChanged.event;
  readonly #bundled: string;
  #client: LanguageClient | undefined;
  #turn: Promise<void> = Promise.resolve();
  #state: "starting" | "running" | "stopped" = "starting";

  constructor(bundled: string) {
    this.#bundled = bundled;
  }

  get state() {
    return this.#state;
  }

  /** Restarts take turns, so that two in quick succession cannot leave two servers. */
  restart(): Promise<void> {
    this.#turn = this.#turn.then(async () => {
      await this.#stop();
      await this.#start();
    });
    return this.#turn;
  }

  stop(): Promise<void> {
    this.#turn = this.#turn.then(() => this.#stop());
    return this.#turn;
  }

  /** Runs one of the server's commands, once it has started. */
  async execute<Result>(name: string, argument: object, token?: vscode.CancellationToken): Promise<Result> {
    await this.#turn;
    if (!this.#client?.isRunning()) {
      throw new Error('The server is not running. "Abacist: Restart Server" starts it, or says why it cannot.');
    }
    const command = `abacist.server.${name}`;
    const params = { command, arguments: [argument] };
    return (await this.#client.sendRequest(ExecuteCommandRequest.type, params, token)) as Result;
  }

  async #start(): Promise<void> {
    this.#become("starting");
    try {
      // In an untrusted workspace VS Code leaves out the workspace's own values: see `restrictedConfigurations`.
      const settings = vscode.workspace.getConfiguration("abacist.server");
      const command = await findServer({
        path: String(settings.get("path") ?? ""),
        python: String(settings.get("python") ?? ""),
        bundled: this.#bundled,
        workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
        isTrusted: vscode.workspace.isTrusted,
      });
      this.log.info(`Starting ${[command.command, ...command.args].join(" ")}`);
      this.#client = this.#createClient(command);
      await this.#client.start();
    } catch (error) {
      this.#become("stopped");
      void this.#report(error);
    }
  }

  #createClient(command: Command): LanguageClient {
    // The default working folder is the workspace, where Windows would look for `python.exe` first.
    const executable = { ...command, options: { cwd: this.#bundled } };
    const client = new LanguageClient("abacist", "Abacist", executable, {
      documentSelector: DOCUMENTS,
      initializationOptions: () => vscode.workspace.getConfiguration("abacist"),
      synchronize: { configurationSection: "abacist" },
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      // VS Code outlines JSON and folds both formats itself, and a second outline would displace its breadcrumbs.
      middleware: {
        provideDocumentSymbols: (document, token, next) =>
          isHostFormat(document) && document.languageId !== "yaml" ? null : next(document, token),
        provideFoldingRanges: (document, context, token, next) =>
          isHostFormat(document) ? null : next(document, context, token),
      },
    });
    client.registerFeature(PUSHED_DIAGNOSTICS);
    client.registerFeature(TEST_NEWS);
    client.onNotification("abacist/testsChanged", (news: TestNews) => this.#testsChanged.fire(news));
    client.registerFeature(ownFormatting(client));
    client.onDidChangeState(({ newState }) => {
      if (client === this.#client) {
        this.#become(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped");
      }
    });
    return client;
  }

  async #stop(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn(`The server did not stop by itself: ${error}`);
    }
  }

  #become(state: Server["state"]): void {
    this.#state = state;
    this.#changed.fire();
  }

  async #report(error: unknown): Promise<void> {
    if (!(error instanceof LaunchError)) {
      // The language client has already told the user.
      this.log.error(`The server did not start: ${error}`);
      return;
    }
    this.log.error(error.message);
    const choice = await vscode.window.showErrorMessage(asText(error.message), "Open Setting", "Try Again");
    if (choice === "Open Setting") {
      await vscode.commands.executeCommand("workbench.action.openSettings", error.setting);
    } else if (choice === "Try Again") {
      await this.restart();
    }
  }
}
