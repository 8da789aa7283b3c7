"""A declaration that takes very long holds up nothing else."""

import asyncio
import sys
from subprocess import DEVNULL, PIPE

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import ClientServerConfig

from tests.support.editor import Buffer, editing, exchange, framed, pushed, until

# The check of a declaration that has the word `endless` makes a file to say that it has begun, and never ends.
ENDLESS = """
import pathlib, sys
from abacist.languages import get_language
from abacist.lsp import server
from abacist.semantics.facts import Facts

language, usual = get_language("archetype"), get_language("archetype").check

def check(unit):
    if "endless" in unit.text:
        pathlib.Path(sys.argv[1]).touch()
    while "endless" in unit.text:
        Facts(unit).expression(unit.tree, None)
    return usual(unit)

language.check = check
server._LAST_SECONDS = 1.5
sys.exit(server.serve())
"""
SLOW = "archetype slow\nconstant endless : nat = 1\n"
WRONG = "archetype wrong\nconstant bad : nat = 1tz\n"


@pytest.fixture
def begun(tmp_path_factory):
    return tmp_path_factory.mktemp("signal") / "begun"


def config(begun):
    return ClientServerConfig(server_command=[sys.executable, "-c", ENDLESS, str(begun)])


async def test_an_unopened_one_holds_up_no_request_no_other_file_and_no_exit(tmp_path, begun):
    (tmp_path / "a.arl").write_text(SLOW)
    (tmp_path / "b.arl").write_text(WRONG)
    async with editing("neovim", [tmp_path], server=config(begun)) as client:
        await until(lambda: pushed(client, tmp_path / "b.arl") == ["type-mismatch"])
        begun.unlink()
        await until(begun.exists)
        await Buffer(client, WRONG).shows("type-mismatch")
        (tmp_path / "a.arl").write_text(WRONG)
        await until(lambda: pushed(client, tmp_path / "a.arl") == ["type-mismatch"])


async def test_an_open_one_can_be_edited_and_a_request_about_it_cancelled(begun):
    async with editing("bare", server=config(begun)) as client:
        buffer = Buffer(client, SLOW)
        await until(begun.exists)
        await Buffer(client, WRONG).shows("type-mismatch")
        params = types.HoverParams(buffer.id, buffer.at("$0endless"))
        hover = asyncio.create_task(client.protocol.send_request_async(types.TEXT_DOCUMENT_HOVER, params, "slow"))
        await asyncio.sleep(0.5)
        client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("slow"))
        with pytest.raises(JsonRpcException, match="no longer wanted"):
            await asyncio.wait_for(hover, 60)
        buffer.rewrite(WRONG)
        await buffer.shows("type-mismatch")


async def test_closing_the_input_ends_the_process_during_background_work(tmp_path, begun):
    (tmp_path / "a.arl").write_text(SLOW)
    process = await asyncio.create_subprocess_exec(*config(begun).server_command, stdin=PIPE, stdout=DEVNULL)
    try:
        start = {"capabilities": {}, "rootUri": tmp_path.as_uri()}
        process.stdin.write(framed({"id": 0, "method": "initialize", "params": start}))
        process.stdin.write(framed({"method": "initialized", "params": {}}))
        await until(begun.exists)
    finally:
        process.stdin.close()
    assert await asyncio.wait_for(process.wait(), 60) == 1


def test_closing_the_input_ends_the_process_during_a_request(begun):
    item = {"uri": "untitled:a", "languageId": "archetype", "version": 1, "text": SLOW}
    replies, _, status = exchange(
        {"id": 0, "method": "initialize", "params": {"capabilities": {}}},
        {"method": "textDocument/didOpen", "params": {"textDocument": item}},
        {"id": 1, "method": "textDocument/diagnostic", "params": {"textDocument": {"uri": "untitled:a"}}},
        command=config(begun).server_command,
    )
    assert (list(replies), status) == ([0], 1)
