import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { type PactRun, runPact } from "../src/pact.mts";

const folder = mkdtempSync(`${tmpdir()}/abacist-pact-`);
const script = `${folder}/a b; $HOME.repl`;
mkdirSync(`${folder}/bin`);
process.env.PATH = `${folder}/bin`;
writeFileSync(`${folder}/bin/pact`, '#!/bin/sh\necho "installed $# $1"\nexit 1\n', { mode: 0o755 });
writeFileSync(`${folder}/own`, "#!/bin/sh\necho own >&2\n", { mode: 0o755 });
writeFileSync(`${folder}/slow`, "#!/bin/sh\nexec /bin/sleep 60\n", { mode: 0o755 });

after(() => rmSync(folder, { recursive: true }));

async function run(given: Partial<PactRun> = {}) {
  const printed: string[] = [];
  const place = { bundled: folder, workspaceFolder: folder, isTrusted: true };
  const status = await runPact({ setting: "", script, print: (text) => printed.push(text), ...place, ...given });
  return [status, printed.join("")];
}

test("the script's path is Pact's one argument, and no shell reads it", async () => {
  assert.deepEqual(await run(), [1, `installed 1 ${script}\n`]);
});

test("a Pact inside the workspace runs only if that is trusted", async () => {
  assert.deepEqual(await run({ setting: "./own" }), [0, "own\n"]);
  assert.deepEqual(await run({ setting: "./own", isTrusted: false }), [1, `installed 1 ${script}\n`]);
});

test("a missing Pact gets advice, and a slow one can be stopped", async () => {
  await assert.rejects(run({ setting: "missing" }), /"missing" cannot be run\. Install Pact/);
  assert.deepEqual(await run({ setting: "./slow", signal: AbortSignal.timeout(50) }), [null, ""]);
});
