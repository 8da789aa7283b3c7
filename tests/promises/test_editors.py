"""The settings and commands of the server and of both editors keep working."""

import json
from pathlib import Path

import pytest
from lsprotocol import types

from tests.neovim.conftest import start_neovim  # noqa: F401
from tests.support.command import COMMAND, write
from tests.support.editor import Buffer, editing, exchange, pushed, until
from tests.support.promises import INTERFACE

VSCODE = Path(__file__).parents[2] / "vscode-client"
SHOP = "archetype shop\nconstant six : nat = 2 * 3\nentry f(n : nat) { const a = n + 0.5; do_require(a > 0.5, 1) }"


def configure(client, key, value):
    group, name = key.split(".")
    settings = {group: {name: value}}
    client.set_configuration(settings, section="abacist")
    client.workspace_did_change_configuration(types.DidChangeConfigurationParams({"abacist": settings}))


@pytest.mark.parametrize("flags", [[], ["--stdio"]])
def test_serve_offers_its_commands(flags):
    start = {"id": 1, "method": "initialize", "params": {"capabilities": {}}}
    replies, _, status = exchange(start, {"id": 2, "method": "shutdown"}, command=[*COMMAND, "serve", *flags])
    offered = replies[1]["result"]["capabilities"]["executeCommandProvider"]["commands"]
    assert set(INTERFACE["server"]["commands"]) <= set(offered)
    assert status == 0


async def test_the_commands_of_the_server():
    async with editing("neovim") as client:

        async def run(name, **arguments):
            return await client.workspace_execute_command_async(types.ExecuteCommandParams(name, [arguments]))

        buffer = Buffer(client, SHOP)
        place = {"textDocument": buffer.id, "range": buffer.range("2 * 3"), "position": buffer.at("2 $0* 3")}
        for name, keys in INTERFACE["server"]["commands"].items():
            assert set(keys) <= set(await run(name, **place))
        assert (await run("abacist.server.evaluate", **place, expression="6 * 7"))["value"] == "42"
        assert (await run("abacist.server.evaluate", **place, expression="6 *"))["error"]
        assert (await run("abacist.server.explain", topic="div", language="archetype"))["topic"] == "div"
        assert (await run("abacist.server.explain", topic="div", language="adama"))["error"]


async def test_the_settings_of_the_server(tmp_path):
    write(tmp_path, {"closed.arl": "archetype closed\nconstant a : nat = missing"})
    async with editing("neovim", [tmp_path]) as client:
        buffer = Buffer(client, SHOP)
        for key, label in INTERFACE["server"]["hints"].items():
            for is_on in (True, False):

                async def is_obeyed(label=label, is_on=is_on):
                    hints = await buffer.ask(types.TEXT_DOCUMENT_INLAY_HINT, range=buffer.range(SHOP))
                    return (label in [hint.label for hint in hints or ()]) == is_on

                configure(client, key, is_on)
                await until(is_obeyed)
        await until(lambda: pushed(client, tmp_path / "closed.arl"))
        configure(client, "diagnostics.workspace", False)
        await until(lambda: not pushed(client, tmp_path / "closed.arl"))


def test_vscode_declares_and_registers_them():
    """`.ci/vscode` runs the extension itself."""
    promised = INTERFACE["vscode"]
    declared = json.loads((VSCODE / "package.json").read_text("utf-8"))["contributes"]
    settings = declared["configuration"]["properties"]
    source = "".join(path.read_text("utf-8") for path in (VSCODE / "src").rglob("*.mts"))
    assert set(promised["commands"]) <= {item["command"] for item in declared["commands"]}
    assert [name for name in promised["commands"] if f'register("{name}"' not in source] == []
    assert set(promised["languages"]) <= {item["id"] for item in declared["languages"]}
    assert {name: settings[name]["default"] for name in promised["settings"]} == promised["settings"]
    for name, choices in promised["choices"].items():
        assert set(choices) <= set(settings[name]["enum"])


@pytest.mark.parametrize(("line", "words"), INTERFACE["neovim"]["commands"].items())
def test_a_command_of_neovim(start_neovim, line, words):  # noqa: F811
    neovim = start_neovim()
    neovim.open("shop.arl", SHOP)
    neovim.lua("vim.cmd(...)", line)
    neovim.wait_for_text(words)


@pytest.mark.parametrize(("settings", "is_on"), [("", True), ("vim.g.abacist_inlay_hints = false", False)])
def test_the_setting_of_neovim(start_neovim, settings, is_on):  # noqa: F811
    neovim = start_neovim(settings)
    neovim.open("shop.arl", f"{SHOP}\nconstant b : nat = missing")
    neovim.wait_until(neovim.errors)
    assert neovim.lua("return vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })") is is_on
