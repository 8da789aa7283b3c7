// A real VS Code with the built .vsix installed: code-server, seen through Chromium.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { networkInterfaces, tmpdir } from "node:os";
import path from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const HERE = import.meta.dirname;
/** Each group of a split editor has an active tab. This is the one with the focus. */
export const ACTIVE_TAB = ".editor-group-container.active .tab.active";
export const PATIENCE_MS = 120_000; // It is reached only by a test that fails.
const KEY_PAUSE_MS = 30;
// These keep the window quiet, predictable and off the network. What a key does is left to the defaults.
const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.experimental.asyncTokenization": false, // So that `type` can wait for it.
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "json.schemaDownload.enable": false,
  "security.workspace.trust.banner": "never",
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.editor.useModal": "off",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export class Editor {
  readonly home = mkdtempSync(path.join(tmpdir(), "abacist-vscode-"));
  readonly workspace = path.join(this.home, "shop");
  page!: Page;
  #server: ChildProcess | undefined;
  #browser: Browser | undefined;

  write(name: string, text: string, mode = 0o644): void {
    const file = path.resolve(this.workspace, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { mode });
  }

  async start(): Promise<void> {
    const url = await this.#serve();
    this.#browser = await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.#browser.newPage({ viewport: { width: 1200, height: 720 }, reducedMotion: "reduce" });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${url}/?${new URLSearchParams({ folder: this.workspace })}`);
    await this.page.locator(".explorer-item").first().waitFor();
  }

  async #serve(): Promise<string> {
    // With no password, code-server gives a shell to whoever can reach it.
    assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "run this in a network of its own, as `npm test` does");
    const { home } = this;
    execFileSync("python3", ["-m", "venv", "--without-pip", `${home}/python`]);
    const env = { PATH: `${home}/python/bin:/usr/bin:/bin`, HOME: home, TMPDIR: home, EXTENSIONS_GALLERY: "{}" };
    const installed = spawnSync("sh", ["-c", "command -v abacist || python3 -c 'import abacist'"], { env, cwd: home });
    assert.notEqual(installed.status, 0, "abacist must not be installed where the extension runs");

    this.write(`${home}/config.yaml`, "auth: none\n");
    this.write(`${home}/data/User/settings.json`, JSON.stringify(SETTINGS));
    const codeServer = [
      path.join(HERE, "../node_modules/code-server/out/node/entry.js"),
      ...["--config", `${home}/config.yaml`, "--user-data-dir", `${home}/data`, "--extensions-dir", `${home}/ext`],
      ...["--disable-telemetry", "--disable-update-check", "--disable-proxy"],
    ];
    const vsix = path.join(HERE, "../../abacist.vsix");
    execFileSync(process.execPath, [...codeServer, "--install-extension", vsix], { env, stdio: "pipe" });
    const server = spawn(process.execPath, [...codeServer, "--bind-addr", "127.0.0.1:0"], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.#server = server;
    return new Promise((resolve, reject) => {
      let log = "";
      server.stdout.on("data", (data) => {
        log += data;
        const url = log.match(/listening on (http:\/\/127\.0\.0\.1:\d+)\//)?.[1];
        if (url) {
          resolve(url);
        }
      });
      server.on("exit", () => reject(new Error(`code-server ended:\n${log}`)));
    });
  }

  async stop(): Promise<void> {
    await this.#browser?.close();
    if (this.#server?.pid && this.#server.exitCode === null) {
      process.kill(-this.#server.pid, "SIGKILL");
      await once(this.#server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Waits until something visible that the selector finds has the text. */
  async sees(selector: string, text: string | RegExp = ""): Promise<Locator> {
    const found = this.page.locator(`${selector}:visible`, { hasText: text }).first();
    await found.waitFor();
    return found;
  }

  async seesNo(selector: string, text: string | RegExp = ""): Promise<void> {
    await this.page.locator(`${selector}:visible`, { hasText: text }).first().waitFor({ state: "hidden" });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** Types key by key, in place of the selection. A quote or bracket would otherwise surround it. */
  async typeOver(text: string): Promise<void> {
    await this.press("Delete");
    await this.type(text);
  }

  /** `→` is the arrow key, which steps over a bracket that the editor has closed. */
  async type(text: string): Promise<void> {
    for (const key of text) {
      await this.page.keyboard.press(key === "→" ? "ArrowRight" : key, { delay: KEY_PAUSE_MS });
      if (key === "\n") {
        // VS Code indents and closes brackets only once it has coloured the lines above, which it does when idle.
        await this.page.evaluate(() => new Promise((done) => requestIdleCallback(() => requestIdleCallback(done))));
      }
    }
  }

  /** Types into the open quick pick, and takes the row with exactly that label. */
  async pick(typed: string, label: string | RegExp): Promise<void> {
    await (await this.sees(".quick-input-box input")).fill(typed);
    await this.page.locator(".quick-input-list .label-name:visible").getByText(label, { exact: true }).first().click();
    await this.page.mouse.move(0, 0); // Left where it was, the pointer would raise a tooltip.
  }

  async run(command: string): Promise<void> {
    await this.press("F1");
    await this.pick(`>${command}`, command);
  }

  async open(name: string): Promise<void> {
    await (await this.sees(".explorer-item", name)).dblclick();
    await this.sees(`.editor-instance .monaco-editor.focused[data-uri$="/${name}"] .view-line`);
  }

  async closeTab(): Promise<void> {
    await (await this.sees(ACTIVE_TAB)).click({ button: "middle" });
  }

  /** Puts the cursor at a line and column, both from 1, and selects that many characters. */
  async select(line: number, column: number, length = 0): Promise<void> {
    await this.press("Control+g");
    await this.pick(`:${line}:${column}`, new RegExp(`line ${line}\\b`));
    await this.sees(".statusbar-item", `Ln ${line}, Col ${column}`);
    await this.press(...Array<string>(length).fill("Shift+ArrowRight"));
  }

  /** Saves a picture, if SCREENSHOTS names a folder. */
  async photograph(name: string): Promise<void> {
    if (process.env.SCREENSHOTS) {
      await this.page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
    }
  }
}
