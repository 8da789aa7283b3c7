import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { afterEach, beforeEach, test } from "node:test";
import { findServer, type Surroundings } from "../src/launch.mts";
import { asText } from "../src/messages.mts";

let folder: string;

beforeEach(() => {
  folder = mkdtempSync(`${tmpdir()}/abacist-launch-`);
  process.env.PATH = folder;
});

afterEach(() => rmSync(folder, { recursive: true }));

function install(name: string, version: string): void {
  writeFileSync(`${folder}/${name}`, `#!/bin/sh\necho ${version}\n`, { mode: 0o755 });
}

function find(given: Partial<Surroundings> = {}) {
  return findServer({ path: "", python: "", bundled: folder, workspaceFolder: folder, isTrusted: true, ...given });
}

test("an old python3 is passed over for a newer one beside it", async () => {
  install("python3", "Python 3.9.6");
  install("python3.12", "Python 3.12.1");
  assert.deepEqual(await find(), { command: "python3.12", args: ["-I", "-S", folder, "serve", "--stdio"] });
});

test("with no Python, or an old one, the message says so and what to do", async () => {
  await assert.rejects(find(), /needs Python 3\.11 or later, but none was found\. Install Python/);
  install("python3", "Python 3.10.4");
  await assert.rejects(find(), /"python3" is Python 3\.10\. Install Python/);
});

test("a setting that is wrong is reported, not passed over", async () => {
  install("python3", "Python 3.11.0");
  await assert.rejects(find({ python: "missing" }), /"missing" cannot be run as Python/);
  await assert.rejects(find({ path: "missing" }), /"missing" cannot be run/);
  await assert.rejects(find({ path: "python3" }), /"python3" is not Abacist/);
});

test("a relative path starts at the workspace, and only if that is trusted", async () => {
  install("python3", "Python 3.11.0");
  install("server", "abacist 0.1.0");
  for (const path of ["./server", `\${workspaceFolder}/server`]) {
    assert.deepEqual(await find({ path }), { command: `${folder}/server`, args: ["serve", "--stdio"] });
    assert.equal((await find({ path, python: path, isTrusted: false })).command, "python3");
  }
});

test("a value that looks like a link stays text in a notification", () => {
  assert.doesNotMatch(asText('"[open](command:abacist.showLog)"'), /\]\(/);
});
