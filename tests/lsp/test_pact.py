"""The requests that only Pact gives a meaning to, through the real server."""

import pytest
from lsprotocol import types

from tests.support.editor import Buffer, Text, editing

INTERFACE = "(interface rounder (defun round:integer (n:decimal)))"
TOKEN = """(module token "admin"
  (implements rounder)
  (implements gas-payer-v1)
  (defun round:integer (n:decimal) 1)
  (defun use-it (payer:module{gas-payer-v1}) (round 1.0) (payer::create-gas-payer-guard)))"""
STATION = '(module station "admin" (implements gas-payer-v1) (defun create-gas-payer-guard:guard () (read-keyset "k")))'


@pytest.mark.parametrize("editor", ["visual-studio-code", "neovim"])
async def test_implementations_and_fixes_reach_files_that_are_not_open(editor, tmp_path):
    for name, text in {"rounder.pact": INTERFACE, "token.pact": TOKEN, "station.pact": STATION}.items():
        (tmp_path / name).write_text(text)
    async with editing(editor, [tmp_path]) as client:
        token = Buffer(client, TOKEN, (tmp_path / "token.pact").as_uri(), "pact")
        (found,) = await token.ask(types.TEXT_DOCUMENT_IMPLEMENTATION, "payer::$0create")
        assert found.uri == (tmp_path / "station.pact").as_uri()

        async def first_fix(words):
            context = types.CodeActionContext([])
            edit = (await token.ask(types.TEXT_DOCUMENT_CODE_ACTION, range=token.range(words), context=context))[0].edit
            return edit.changes or {change.text_document.uri: change.edits for change in edit.document_changes}

        renamed = await first_fix("round:")
        assert token.edited(renamed[token.uri]).count("own-round") == 2
        assert "own-round" in Text(client, INTERFACE).edited(renamed[(tmp_path / "rounder.pact").as_uri()])
        assert "(defcap GAS_PAYER:bool" in token.edited((await first_fix("gas-payer-v1"))[token.uri])


async def test_the_outline_of_a_script(client):
    script = Buffer(client, '(begin-tx "pay")\n(expect "sum" 2 (+ 1 1))\n(commit-tx)', language="pact")
    first, *rest = await script.ask(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [symbol.name for symbol in (first, *(rest or first.children))] == ["pay", "sum"]
