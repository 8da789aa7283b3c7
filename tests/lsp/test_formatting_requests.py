"""Formatting over the protocol."""

import pytest

from abacist.text.lines import LineIndex
from abacist.text.spans import Edit, apply_edits
from tests.support.command import write
from tests.support.local_server import LocalServer

TEXT = "#s {  \na( );\n\n\n\n      b( );\n}"
OPTIONS = {"tabSize": 8, "insertSpaces": False}


def place(line, character=0):
    return {"line": line, "character": character}


@pytest.fixture
def ask(tmp_path, monkeypatch):
    def ask(method, text, name="a.adama", **params):
        write(tmp_path, {"abacist.toml": 'indent-width = 3\nexclude = ["old.adama"]', name: text})
        server = LocalServer(tmp_path, monkeypatch)
        server.open(tmp_path / name)
        document = {"uri": (tmp_path / name).as_uri()}
        return server.ask(f"textDocument/{method}", textDocument=document, options=OPTIONS, **params)

    return ask


def applied(text, edits):
    lines = LineIndex(text)
    spans = [[lines.offset(*edit["range"][end].values()) for end in ("start", "end")] for edit in edits]
    return apply_edits(text, [Edit(*span, edit["newText"]) for span, edit in zip(spans, edits, strict=True)])


def test_a_document_gets_small_edits(ask):
    edits = ask("formatting", TEXT)
    assert applied(TEXT, edits) == "#s {\n   a();\n\n   b();\n}\n"
    assert [edit["newText"] for edit in edits if edit["newText"]] == ["   ", "\n"]


def test_a_range_leaves_the_other_lines(ask):
    edits = ask("rangeFormatting", TEXT, range={"start": place(1, 2), "end": place(2)})
    assert applied(TEXT, edits) == "#s {  \n   a();\n\n\n\n      b( );\n}"


def test_typing_indents_unfinished_code(ask):
    assert applied("#s {\n", ask("onTypeFormatting", "#s {\n", position=place(1), ch="\n")) == "#s {\n   "
    assert ask("onTypeFormatting", "#s {\na()", position=place(1, 3), ch=")") == []


@pytest.mark.parametrize(("name", "text"), [("a.adama", "int  a"), ("old.adama", TEXT), ("a.jsonlogic", '{ "+":[1] }')])
def test_broken_excluded_and_json_files_get_no_edits(ask, name, text):
    assert not ask("formatting", text, name)
