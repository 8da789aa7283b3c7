"""The commands and settings for tests in the editor keep working."""

import json
import tomllib

from tests.neovim.conftest import start_neovim  # noqa: F401
from tests.promises.test_editors import VSCODE
from tests.support.local_server import LocalServer
from tests.support.promises import FROZEN

PROMISED = tomllib.loads((FROZEN / "interface-testing.toml").read_text("utf-8"))
SCRIPT = '(env-data {"n": 1})\n(expect "two" 2 (read-msg "n"))\n(read-msg "m")\n'


def test_the_commands_and_the_setting_of_the_server(tmp_path, monkeypatch):
    (tmp_path / "a.repl").write_text(SCRIPT)
    server = LocalServer(tmp_path, monkeypatch)
    server.tell("workspace/didChangeConfiguration", settings={"abacist": {"tests": {"runAutomatically": False}}})
    server.open(tmp_path / "a.repl")
    server.rest()
    assert server.shown(tmp_path) == {}
    listed, answer = (
        server.ask("workspace/executeCommand", command=f"abacist.server.{name}", arguments=[{}])
        for name in ("listTests", "test")
    )
    assert [item["uri"] for item in listed["scripts"]] == [(tmp_path / "a.repl").as_uri()]
    (script,) = answer["scripts"]
    found = {"test": answer, "script": script, "failed-test": script["tests"][0], "stop": script["stop"]}
    for name, keys in PROMISED["server"].items():
        assert set(keys) <= set(found[name])


def test_vscode_declares_them():
    declared = json.loads((VSCODE / "package.json").read_text("utf-8"))["contributes"]
    settings, promised = declared["configuration"]["properties"], PROMISED["vscode"]
    assert set(promised["commands"]) <= {item["command"] for item in declared["commands"]}
    assert {name: settings[name]["default"] for name in promised["settings"]} == promised["settings"]


def test_the_commands_of_neovim(start_neovim):  # noqa: F811
    neovim = start_neovim("vim.g.abacist_pact = 'true'")
    neovim.open("a.repl", SCRIPT)
    for line, words in PROMISED["neovim"]["commands"].items():
        neovim.lua("vim.cmd.echo('\"\"'); vim.cmd(...)", line)
        neovim.wait_for_text(words)
