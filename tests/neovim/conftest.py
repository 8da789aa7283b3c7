"""A real Neovim with the documented set-up. Tests type into it and read its screen."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PATIENCE = 90  # Seconds. It is reached only by a test that fails.
SCREEN = """
vim.cmd.redraw()
local rows = {}
for row = 1, vim.o.lines do
  local cells = {}
  for column = 1, vim.o.columns do
    cells[column] = vim.fn.screenstring(row, column)
  end
  rows[row] = table.concat(cells):gsub('%s+$', '')
end
return rows
"""


class Neovim:
    def __init__(self, folder, home, settings):
        self.folder = folder
        client = json.dumps(str(HERE.parents[1] / "neovim-client"))
        start = f"vim.opt.runtimepath:append({client})\nvim.lsp.enable('abacist')\n"
        (home / "init.lua").write_text(f"{start}vim.o.columns = 100\nvim.o.lines = 50\n{settings}\n")
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        homes = {f"XDG_{kind}_HOME": str(home / kind) for kind in ("CONFIG", "DATA", "STATE")}
        nvim = shutil.which("nvim", path=path)
        assert nvim, "nvim is missing: install the dev dependencies"
        self._relay = subprocess.Popen(
            [nvim, "--clean", "-l", HERE / "relay.lua", "-n", "-u", home / "init.lua"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, **homes, "PATH": path},
            encoding="utf-8",
        )

    def _call(self, *call):
        print(json.dumps(call), file=self._relay.stdin, flush=True)
        answer = json.loads(self._relay.stdout.readline())
        assert answer["ok"], answer["result"]
        return answer.get("result")

    def lua(self, code, *arguments):
        return self._call("nvim_exec_lua", code, arguments)

    def type(self, keys):
        self._call("nvim_input", keys)

    def open(self, name, text, *, attaches=True):
        (self.folder / name).write_text(text, encoding="utf-8")
        self.lua("vim.cmd.edit(...)", name)
        if attaches:
            self.wait_until(self.is_attached)

    def is_attached(self):
        return self.lua("return #vim.lsp.get_clients({ name = 'abacist', bufnr = 0 }) == 1")

    def go_to(self, line, text):
        self.lua("local line, text = ...; vim.fn.cursor(line, vim.fn.getline(line):find(text, 1, true))", line, text)

    def errors(self):
        found = self.lua("return vim.diagnostic.get(0, { severity = 'ERROR' })")
        return [(error["lnum"] + 1, error["code"]) for error in found]

    def screen(self):
        return self.lua(SCREEN)

    def wait_until(self, holds):
        deadline = time.monotonic() + PATIENCE
        while not holds():
            assert time.monotonic() < deadline, "\n".join(["gave up with this on the screen:", *self.screen()])
            time.sleep(0.05)

    def wait_for_text(self, text):
        self.wait_until(lambda: any(text in row for row in self.screen()))

    def close(self):
        try:
            self._relay.communicate(timeout=PATIENCE)
        finally:
            self._relay.kill()


@pytest.fixture
def start_neovim(tmp_path_factory):
    """Gives a function that starts Neovim in an empty project, with more lines for its init.lua."""
    started = []

    def start(settings=""):
        started.append(Neovim(tmp_path_factory.mktemp("project"), tmp_path_factory.mktemp("home"), settings))
        return started[-1]

    yield start
    for neovim in started:
        neovim.close()
