"""A rename says which places it could not be sure of, and keeps few files in memory."""

import json
import math
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from lsprotocol import types

from abacist.ide import rename
from abacist.ide.occurrences import Source
from abacist.languages import get_language
from abacist.lsp.scheduler import Job
from abacist.lsp.server import create_server
from abacist.project.workspace import Workspace
from tests.support.command import write
from tests.support.editor import Buffer, Text, editing, edits_by_uri, until

BANK = "(module bank G\n  (defcap G () true)\n  (defschema account balance:decimal))\n"
OTHERS = {
    "abacist.toml": "",
    "tests/rows.repl": '(expect "a row" {"balance": 1.0} (read-msg "row"))\n',
    "limit.logic.json": '{">": [{"var": "account.balance"}, 10]}',
    "package.json": '{"main": "balance"}',
    "shop.pact": '(module shop "ks" (defschema s balance:string)\n(defun f (r:object{s}) (at "balance" r)))',
}


async def renamed_column(client, folder):
    bank = Buffer(client, BANK, (folder / "bank.pact").as_uri(), "pact")
    return await bank.ask(types.TEXT_DOCUMENT_RENAME, "$0balance", new_name="funds")


async def test_unsure_places_need_confirmation(tmp_path):
    async with editing("visual-studio-code", [write(tmp_path, {**OTHERS, "bank.pact": BANK})]) as client:
        result = await renamed_column(client, tmp_path)
    edits = {uri.removeprefix(f"{tmp_path.as_uri()}/"): found for uri, found in edits_by_uri(result).items()}
    annotations = {name: getattr(edit, "annotation_id", None) for name, (edit,) in edits.items()}
    assert annotations == {"bank.pact": None, "tests/rows.repl": "unsure", "limit.logic.json": "unsure"}
    assert result.change_annotations["unsure"].needs_confirmation
    assert '{"funds": 1.0}' in Text(client, OTHERS["tests/rows.repl"]).edited(edits["tests/rows.repl"])


async def test_without_confirmation_they_are_listed_and_left_alone(tmp_path):
    files = {**OTHERS, "bank.pact": BANK, "z.repl": "(at 'balance (read-msg 'row))\n" * 20}
    async with editing("bare", [write(tmp_path, files)]) as client:
        result = await renamed_column(client, tmp_path)
        (shown,) = await until(lambda: client.messages)
    assert list(edits_by_uri(result)) == [(tmp_path / "bank.pact").as_uri()]
    lines = shown.message.splitlines()
    assert lines[0] == "Not renamed: 22 places that may also mean `balance`"
    assert {"limit.logic.json:1:25", "tests/rows.repl:1:19", "and 10 more, which are in the server's log"} < set(lines)
    assert "z.repl:20:6" in client.log_messages[-1].message


def test_the_server_holds_few_files_at_a_time(tmp_path):
    users = {f"u{n}.arl": f'archetype u{n}\nimport "lib.arl"\nconstant c : nat = lib::base' for n in range(20)}
    write(tmp_path, {"lib.arl": "archetype lib\nconstant base : nat = 1", **users})
    server, sent, held, hold = create_server(), [], [], Workspace.hold
    server.protocol.set_writer(SimpleNamespace(write=sent.append), include_headers=False)
    server.protocol.receive(
        {"id": 1, "method": "initialize", "params": {"capabilities": {}, "rootUri": tmp_path.as_uri()}}
    )
    server.protocol.receive({"method": "initialized", "params": {}})
    server.scheduler.run_now(Job.SCAN, math.inf)

    def counting_hold(workspace, *arguments):
        held.append(len(list(workspace.files())))
        return hold(workspace, *arguments)

    place = {"textDocument": {"uri": (tmp_path / "lib.arl").as_uri()}, "position": {"line": 1, "character": 9}}
    with patch.object(Workspace, "hold", counting_hold):
        server.protocol.receive({"id": 2, "method": "textDocument/rename", "params": {**place, "newName": "rate"}})
    assert len(json.loads(sent[-1])["result"]["changes"]) == len(held) == 21
    assert max(held) <= 3


class Folder:
    """Sources that are loaded anew each time, and counted."""

    def __init__(self, folder, workspace):
        self.loads = 0
        self._folder, self._workspace = folder, workspace

    def around(self, homes):
        return [Source(path, get_language("pact"), path.read_text()) for path in sorted(self._folder.glob("*.pact"))]

    def may_use(self, source, home):
        return True

    def load(self, source):
        self.loads += 1
        return source.buffer or self._workspace.load(source.path, source.language)


def rename_in(folder, files):
    workspace, text = Workspace(), "(module lib G (defcap G () (enforce-keyset 'k)) (defun base () 1))"
    users = {f"u{n}.pact": f"(module u{n} G (defcap G () true) (defun f () (lib.base)))" for n in range(10)}
    sources = Folder(write(folder, {"lib.pact": text, **users, **files}), workspace)
    home = workspace.open(folder / "lib.pact", get_language("pact"), text)
    with patch.object(rename, "_ALWAYS_TRIED", 0):
        return rename.rename(workspace, home, text.index("base"), "rate", sources), sources


def test_a_file_in_which_no_meaning_can_change_is_checked_once(tmp_path):
    with patch.object(Workspace, "open", autospec=True, side_effect=Workspace.open) as opened:
        result, sources = rename_in(tmp_path, {})
    assert len(result.sure) == sources.loads == 11
    assert [call.args[1].name for call in opened.call_args_list] == ["lib.pact", "lib.pact"]


@pytest.mark.parametrize(
    "files",
    [
        {"z.pact": "(module z G (defcap G () true) (use lib) (defun f (rate) (base)))"},
        {
            "y.pact": "(module y G (defcap G () true) (defun rate () 2))",
            "z.pact": "(module z G (defcap G () true) (use lib) (use y) (defun f () (base)))",
        },
    ],
)
def test_a_clash_is_found_however_many_files_come_before_it(tmp_path, files):
    with pytest.raises(rename.RenameRefused, match=r"of z\.pact"):
        rename_in(tmp_path, files)
