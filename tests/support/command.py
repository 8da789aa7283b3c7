"""Runs the installed command."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

_SCRIPT = shutil.which("abacist", path=sysconfig.get_path("scripts"))
COMMAND = [_SCRIPT] if _SCRIPT else [sys.executable, "-m", "abacist"]


def environment(**variables):
    """Ours, without what a CI service or a developer sets that would change a report."""
    unset = ("GITHUB_WORKSPACE", "CI_PROJECT_DIR", "ABACIST_JOBS", "NO_COLOR")
    return {name: value for name, value in os.environ.items() if name not in unset} | variables


def abacist(*arguments, **options):
    options = {"env": environment(), "encoding": "utf-8", **options}
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, timeout=120, **options)


def report(folder, *arguments, **options):
    """The JSON report of `abacist check` in a folder, with the exit status as `status`."""
    done = abacist("check", "--format", "json", *arguments, cwd=folder, **options)
    assert done.stdout, done.stderr
    return json.loads(done.stdout) | {"status": done.returncode}


def found(folder, *arguments, **options):
    """Each finding as `file:line code`."""
    diagnostics = report(folder, *arguments, **options)["diagnostics"]
    return [f"{item['file']}:{item['line']} {item['code']}" for item in diagnostics]


def write(folder, files):
    """Make files from a mapping of their paths to text or bytes, and return the folder."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def on_terminal(folder, *arguments, **variables):
    """What `abacist check` writes when both of its streams are a terminal."""
    ours, theirs = os.openpty()
    settings = environment(TERM="xterm", **variables)
    with subprocess.Popen([*COMMAND, "check", *arguments], cwd=folder, stdout=theirs, stderr=theirs, env=settings):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as screen:
            shown = b""
            try:
                while more := screen.read(65536):
                    shown += more
            except OSError:  # How Linux says that the other end has closed.
                pass
    return shown.decode()
