// Runs a script with Pact itself. It knows nothing of VS Code, so it is tested without it.

import { spawn } from "node:child_process";
import { resolve, type Surroundings } from "./launch.mts";

export interface PactRun extends Pick<Surroundings, "bundled" | "workspaceFolder" | "isTrusted"> {
  /** The setting `abacist.tests.pactPath`. */
  setting: string;
  /** An absolute path, which therefore cannot be taken for a flag. */
  script: string;
  signal?: AbortSignal;
  print: (text: string) => void;
}

/** Gives Pact's exit status, or null if it was stopped. */
export function runPact(run: PactRun): Promise<number | null> {
  const program = resolve(run.setting, run) ?? "pact";
  return new Promise((done, fail) => {
    // Not in the workspace's folder, where Windows would look for the program first.
    const options = { cwd: run.bundled, signal: run.signal, windowsHide: true };
    const child = spawn(program, [run.script], { ...options, stdio: ["ignore", "pipe", "pipe"] });
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", run.print);
    }
    child.on("close", done);
    child.on("error", (error) => {
      if (error.name === "AbortError") {
        done(null);
      } else {
        fail(new Error(`"${program}" cannot be run. Install Pact, or give its path in abacist.tests.pactPath.`));
      }
    });
  });
}
