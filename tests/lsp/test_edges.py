"""The rough edges of the protocol, each of which has broken other servers."""

import io
import json
import sys

import pytest
from lsprotocol import types

from abacist.lsp.inbox import Inbox
from tests.support.editor import Buffer, editing, exchange

WRONG = 'archetype shop\nconstant a : string = "" /* 😀e\u0301😀 */ constant b : nat = bb\nconstant c : nat = b'
INITIALIZE = {"id": 0, "method": "initialize", "params": {"capabilities": {}}}
DOCUMENT = {"textDocument": {"uri": "untitled:a"}}
OPEN = {
    "method": "textDocument/didOpen",
    "params": {"textDocument": {"uri": "untitled:a", "languageId": "archetype", "version": 1, "text": WRONG}},
}


def request(number, method, **params):
    return {"id": number, "method": f"textDocument/{method}", "params": DOCUMENT | params}


def change(version, text):
    document = {"uri": "untitled:a", "version": version}
    params = {"textDocument": document, "contentChanges": [{"text": text}]}
    return {"method": "textDocument/didChange", "params": params}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
async def test_emoji_combining_marks_line_ends_and_no_final_newline(client, line_end):
    buffer = Buffer(client, WRONG.replace("\n", line_end))
    (error,) = await buffer.shows("unknown-name")
    assert error.range == buffer.range("bb")
    buffer.replace("bb", "7")
    last = await buffer.ask(types.TEXT_DOCUMENT_HOVER, "nat = b$0")
    assert "= 7" in last.contents.value
    (found,) = await buffer.ask(types.TEXT_DOCUMENT_DEFINITION, "nat = $0b")
    assert found.range.start == buffer.at("constant $0b")


def test_the_editors_cover_all_three_encodings(client):
    wanted = {"visual-studio-code": "utf-16", "neovim": "utf-8", "emacs": "utf-32"}
    assert client.result.capabilities.position_encoding == wanted[client.editor]


async def test_places_past_the_end_mean_the_end(client):
    buffer = Buffer(client, WRONG.replace("bb", "2"))
    far = types.Range(types.Position(2, 999), types.Position(999, 999))
    buffer.change(types.TextDocumentContentChangePartial(far, " + 1"), buffer.text + " + 1")
    (hint,) = await buffer.ask(types.TEXT_DOCUMENT_INLAY_HINT, range=far)
    assert (hint.label, hint.position) == ("= 3", buffer.at("+ 1$0"))
    assert not await buffer.ask(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, position=far.end)


@pytest.mark.parametrize(
    "uri",
    [
        "file:///c%3A/My%20Files/a.arl",
        "file:///no/caf%C3%A9.arl",
        "file:///no/é a.arl",
        "untitled:Untitled-1",
        "file://",
    ],
)
async def test_any_uri_comes_back_as_it_was_spelled(client, uri):
    buffer = Buffer(client, WRONG, uri)
    await buffer.shows("unknown-name")
    (found,) = await buffer.ask(types.TEXT_DOCUMENT_DEFINITION, "c : nat = $0b")
    assert found.uri == uri
    buffer.close()


async def test_an_import_is_found_in_a_folder_with_spaces_and_accents(client, tmp_path):
    (folder := tmp_path / "my café #1").mkdir()
    (folder / "rates.arl").write_text("archetype rates\nconstant base : nat = 4")
    text = 'archetype user\nimport "rates.arl"\nconstant mine : nat = rates::base'
    (found,) = await Buffer(client, text, (folder / "user.arl").as_uri()).ask(
        types.TEXT_DOCUMENT_DEFINITION, "::$0base"
    )
    assert found.uri == (folder / "rates.arl").as_uri()


async def test_a_document_that_is_not_open_is_read_from_disk_or_gets_nothing(client, tmp_path):
    (tmp_path / "there.arl").write_text(WRONG, "utf-8")

    async def hover(uri):
        params = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(2, 9))
        return await client.text_document_hover_async(params)

    assert "c: nat" in (await hover((tmp_path / "there.arl").as_uri())).contents.value.replace(" :", ":")
    for uri in ((tmp_path / "missing.arl").as_uri(), "untitled:never", "file:///a%00.arl", "http://[", ""):
        assert await hover(uri) is None


async def test_a_client_with_few_capabilities_gets_plain_text_and_no_snippets():
    async with editing("bare") as client:
        buffer = Buffer(client, WRONG + "\n")
        await buffer.shows("unknown-name")
        found = await buffer.ask(types.TEXT_DOCUMENT_HOVER, "constant $0a")
        assert (found.contents.kind, "```" in found.contents.value) == ("plaintext", False)
        items = (await buffer.ask(types.TEXT_DOCUMENT_COMPLETION, "nat = b\n$0")).items
        assert "entry" in {item.text_edit.new_text for item in items}
        assert not any(item.insert_text_format or "$" in item.text_edit.new_text for item in items)
        assert {type(item.documentation) for item in items} <= {str, type(None)}
        assert isinstance((await buffer.ask(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL))[0], types.SymbolInformation)
        assert (client.asked, client.progress_reports) == ([], {})


def test_whatever_is_malformed_gets_an_error_reply_and_the_server_goes_on():
    replies, _, status = exchange(
        request(1, "hover", position={"line": 0, "character": 0}),
        INITIALIZE,
        OPEN,
        request(2, "hover"),
        request(3, "hover", position={"line": -1, "character": "x"}),
        {"id": 4, "method": "textDocument/hover"},
        {"id": 5, "method": "no/such"},
        {"id": 6, "method": "workspace/executeCommand", "params": {"command": "abacist.server.evaluate"}},
        {"id": 7, "method": ["hover"]},
        {"method": "textDocument/didChange", "params": {"textDocument": 3}},
        b"{not json",
        request(8, "diagnostic"),
        {"id": 9, "method": "shutdown"},
        request(10, "diagnostic"),
        {"method": "exit"},
    )
    errors = {number: reply["error"]["code"] for number, reply in replies.items() if "error" in reply}
    malformed = dict.fromkeys((2, 3, 4, 6), -32602)
    assert errors == {1: -32002, **malformed, 5: -32601, 7: -32600, None: -32700, 10: -32600}
    assert (len(replies[8]["result"]["items"]), status) == (1, 0)


def test_a_bug_is_logged_standard_output_stays_clean_and_closing_the_input_ends_the_server():
    faulty = (
        "import os, sys; from abacist.lsp import reading, server\n"
        "def hover(*_): print('noise'); os.write(1, b'more noise'); raise KeyError('a planted bug')\n"
        "reading.hover = hover; sys.exit(server.serve())"
    )
    messages = INITIALIZE, OPEN, request(1, "hover", position={"line": 0, "character": 0}), request(2, "diagnostic")
    replies, log, status = exchange(*messages, command=[sys.executable, "-c", faulty])
    assert (replies[1]["error"]["code"], len(replies[2]["result"]["items"]), status) == (-32603, 1, 1)
    assert "KeyError: 'a planted bug'" in log
    assert "more noise" in log


def test_a_burst_of_typing_is_analysed_once():
    cancel = {"method": "$/cancelRequest", "params": {"id": 5}}
    sent = [request(1, "diagnostic"), request(2, "inlayHint"), change(2, "a"), request(3, "diagnostic")]
    sent += [change(3, "ab"), change(4, "abc"), request(4, "inlayHint"), request(5, "hover"), cancel]
    bodies = [json.dumps(message).encode() for message in sent]
    inbox = Inbox(io.BytesIO(b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)))
    inbox.reader.join()
    taken = []
    for _ in range(6):
        message = inbox.take(0)
        taken.append((message.get("id") or len(message["params"]["contentChanges"]) * "+", inbox.is_cancelled()))
    assert taken[:2] == [(2, False), ("+++", False)]
    assert sorted(taken[2:]) == [(1, False), (3, False), (4, False), (5, True)]


def test_a_request_is_answered_although_a_change_waits_behind_it():
    everything = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
    messages = [INITIALIZE, OPEN]
    for number in (1, 2, 3):
        text = f"archetype a\nconstant c : nat = 10 * {number}"
        messages += [change(number + 1, text), request(number, "inlayHint", range=everything)]
    replies, _, _ = exchange(*messages)
    assert [replies[number]["result"][0]["label"] for number in (1, 2, 3)] == ["= 10", "= 20", "= 30"]


def test_values_that_an_enumeration_does_not_have_yet_are_ignored():
    numbers = {"valueSet": [1, 27, 999]}
    document = {
        "documentSymbol": {"symbolKind": numbers, "tagSupport": numbers},
        "completion": {"completionItemKind": numbers, "insertTextMode": 9},
        "hover": {"contentFormat": ["html", "markdown"]},
        "publishDiagnostics": {"tagSupport": numbers},
        "rename": {"prepareSupportDefaultBehavior": 7},
        "foldingRange": {"foldingRangeKind": {"valueSet": ["new"]}},
    }
    edit = {"resourceOperations": ["copy"], "failureHandling": "new"}
    workspace = {"symbol": {"symbolKind": numbers}, "workspaceEdit": edit}
    capabilities = {"textDocument": document, "workspace": workspace, "general": {"positionEncodings": ["x", "utf-8"]}}
    place = {"line": 1, "character": 9}
    replies, _, _ = exchange(
        INITIALIZE | {"params": {"capabilities": capabilities, "trace": "compact"}},
        OPEN,
        request(1, "hover", position=place),
        request(2, "completion", position=place, context={"triggerKind": 9}),
    )
    assert replies[0]["result"]["capabilities"]["positionEncoding"] == "utf-8"
    assert replies[1]["result"]["contents"]["kind"] == "markdown"
    assert "result" in replies[2]


def test_changes_that_come_together_give_the_same_text():
    def typed(column, text):
        place = {"line": 2, "character": column}
        return {"range": {"start": place, "end": place}, "text": text}

    burst = change(2, "")
    burst["params"]["contentChanges"] = [{"text": WRONG.replace("bb", "2")}, typed(20, " *"), typed(22, " 4")]
    everything = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
    replies, _, _ = exchange(INITIALIZE, OPEN, burst, request(1, "inlayHint", range=everything))
    assert [hint["label"] for hint in replies[1]["result"]] == ["= 8"]
