// Decides what to run as the server. It knows nothing of VS Code, so it is tested without it.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";

export interface Command {
  command: string;
  args: string[];
}

export interface Surroundings {
  /** The settings `abacist.server.path` and `abacist.server.python`. */
  path: string;
  python: string;
  /** The folder of the server that the extension carries. */
  bundled: string;
  workspaceFolder: string | undefined;
  isTrusted: boolean;
}

/** Why there is no server to run, in words for the user, and the setting that would mend it. */
export class LaunchError extends Error {
  readonly setting: string;

  constructor(message: string, setting: string) {
    super(message);
    this.setting = setting;
  }
}

const SERVE = ["serve", "--stdio"];
// Python then reads no PYTHON* variable, working folder or installed package: it runs exactly what was tested.
const ISOLATED = ["-I", "-S"];
const PROBE_TIMEOUT_MS = 30_000;
const OLDEST_MINOR_VERSION = 11;
// A system's own `python3` is often older than one that was installed beside it.
const PYTHONS = ["python3", "python", "python3.15", "python3.14", "python3.13", "python3.12", "python3.11"];

export async function findServer(surroundings: Surroundings): Promise<Command> {
  const { bundled } = surroundings;
  const server = resolve(surroundings.path, surroundings);
  if (server) {
    const answer = await ask(server, ["--version"], bundled);
    if (!answer?.startsWith("abacist ")) {
      const fault = answer === undefined ? "cannot be run" : "is not Abacist";
      throw new LaunchError(
        `The server "${server}" ${fault}. Correct the setting abacist.server.path, or clear it to use the extension's own.`,
        "abacist.server.path",
      );
    }
    return { command: server, args: SERVE };
  }
  const python = await findPython(resolve(surroundings.python, surroundings), bundled);
  return { command: python, args: [...ISOLATED, bundled, ...SERVE] };
}

async function findPython(stated: string | undefined, folder: string): Promise<string> {
  const candidates = stated ? [stated] : process.platform === "win32" ? ["py", ...PYTHONS] : PYTHONS;
  let found = stated ? `"${stated}" cannot be run as Python` : "none was found";
  for (const candidate of candidates) {
    const version = (await ask(candidate, ["--version"], folder))?.match(/^Python ((\d+)\.(\d+))/);
    if (version?.[2] === "3" && Number(version[3]) >= OLDEST_MINOR_VERSION) {
      return candidate;
    }
    if (version) {
      found = `"${candidate}" is Python ${version[1]}`;
    }
  }
  const advice = stated
    ? "Correct or clear the setting abacist.server.python."
    : "Install Python and restart VS Code, or give its path in the setting abacist.server.python.";
  throw new LaunchError(
    `Abacist needs Python 3.${OLDEST_MINOR_VERSION} or later, but ${found}. ${advice}`,
    "abacist.server.python",
  );
}

/** The program that a setting names. A path into an untrusted workspace counts as not given. */
export function resolve(
  setting: string,
  { workspaceFolder, isTrusted }: Pick<Surroundings, "workspaceFolder" | "isTrusted">,
): string | undefined {
  const given = setting
    .trim()
    .replace(/^(?:~|\$\{userHome\})(?=[\\/])/, homedir)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(given) || path.basename(given) === given) {
    return given || undefined;
  }
  return isTrusted && workspaceFolder ? path.resolve(workspaceFolder, given) : undefined;
}

/** What a program prints, or undefined if it fails. */
async function ask(command: string, args: string[], cwd: string): Promise<string | undefined> {
  try {
    const options = { cwd, timeout: PROBE_TIMEOUT_MS, windowsHide: true };
    const { stdout, stderr } = await promisify(execFile)(command, args, options);
    return stdout || stderr;
  } catch {
    return undefined;
  }
}
