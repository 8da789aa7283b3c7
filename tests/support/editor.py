"""Plays an editor against the real server process."""

import asyncio
import itertools
import json
import re
import subprocess
import sys
from contextlib import asynccontextmanager
from copy import deepcopy

from lsprotocol import converters, types
from pytest_lsp import ClientServerConfig, client_capabilities

COMMAND = [sys.executable, "-m", "abacist", "serve", "--stdio"]
SERVER = ClientServerConfig(server_command=COMMAND)
# Between them they use all three encodings, and both ways of getting diagnostics.
EDITORS = ["visual-studio-code", "neovim", "emacs"]

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_LINE_END = re.compile(r"\r\n?|\n")
_PATIENCE = 60
_numbers = itertools.count()

# pytest-lsp's VS Code is 1.65. These are what it has gained since.
_NEWER_VS_CODE = {
    "workspace": {"diagnostics": {"refreshSupport": True}, "inlayHint": {"refreshSupport": True}},
    "textDocument": {
        "diagnostic": {"relatedDocumentSupport": False},
        "inlayHint": {},
        "completion": {"completionList": {"itemDefaults": ["editRange"]}},
    },
}


def capabilities(editor):
    """`bare` is an editor that states none."""
    converter = converters.get_converter()
    stated = {} if editor == "bare" else converter.unstructure(client_capabilities(editor))
    stated = _merged(stated, _NEWER_VS_CODE) if editor == "visual-studio-code" else stated
    return converter.structure(stated, types.ClientCapabilities)


def _merged(first, second):
    if not (isinstance(first, dict) and isinstance(second, dict)):
        return deepcopy(second)
    return first | {key: _merged(first.get(key), part) for key, part in second.items()}


async def start(client, editor, roots=(), options=None):
    client.editor, client.asked = editor, []
    for method in (
        types.CLIENT_REGISTER_CAPABILITY,
        types.WORKSPACE_INLAY_HINT_REFRESH,
        types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    ):
        client.feature(method)(lambda params, method=method: client.asked.append((method, params)))
    folders = [types.WorkspaceFolder(root.as_uri(), root.name) for root in roots] or None
    params = types.InitializeParams(capabilities(editor), workspace_folders=folders, initialization_options=options)
    client.result = await client.initialize_session(params)
    client.pulls = client.result.capabilities.diagnostic_provider is not None


@asynccontextmanager
async def editing(editor, roots=(), options=None, server=SERVER):
    """A server of the test's own."""
    client = await server.start()
    try:
        await start(client, editor, roots, options)
        yield client
    finally:
        await client.shutdown_session()
        await client.stop()


async def until(condition):
    """For what the server does in its own time. `condition` may be a coroutine function."""
    async with asyncio.timeout(_PATIENCE):
        while not (result := await outcome if asyncio.iscoroutine(outcome := condition()) else outcome):
            await asyncio.sleep(0.02)
    return result


def pushed(client, path):
    return [item.code for item in client.diagnostics.get(path.as_uri(), ())]


class Text:
    """Places in a text, worked out independently of the server's way."""

    def __init__(self, client, text):
        self.client, self.text = client, text
        self._codec, self._unit = _CODECS[client.result.capabilities.position_encoding]

    def position(self, offset):
        before = _LINE_END.split(self.text[:offset])
        return types.Position(len(before) - 1, len(before[-1].encode(self._codec)) // self._unit)

    def offset(self, position):
        start = [0, *(match.end() for match in _LINE_END.finditer(self.text))][position.line]
        before = self.text[start:].encode(self._codec)[: position.character * self._unit]
        return start + len(before.decode(self._codec))

    def range(self, words):
        start = self.text.index(words)
        return types.Range(self.position(start), self.position(start + len(words)))

    def at(self, marked):
        """The place of `$0` in words of the text."""
        return self.position(self.text.index(marked.replace("$0", "")) + marked.index("$0"))

    def words(self, range):
        return self.text[self.offset(range.start) : self.offset(range.end)]

    def edited(self, edits):
        text = self.text
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            text = text[: self.offset(edit.range.start)] + edit.new_text + text[self.offset(edit.range.end) :]
        return text


class Buffer(Text):
    def __init__(self, client, text, uri=None, language="archetype"):
        super().__init__(client, text)
        self.version = 1
        self.uri = uri or f"untitled:buffer-{next(_numbers)}"
        self.id = types.TextDocumentIdentifier(self.uri)
        item = types.TextDocumentItem(self.uri, language, self.version, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def replace(self, old, new):
        self.change(types.TextDocumentContentChangePartial(self.range(old), new), self.text.replace(old, new, 1))

    def rewrite(self, text):
        self.change(types.TextDocumentContentChangeWholeDocument(text), text)

    def change(self, change, result):
        self.text, self.version = result, self.version + 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def ask(self, method, at=None, **others):
        """Sends a request about this buffer. `at` is words of it with `$0` for the position."""
        place = {"position": self.at(at)} if at else {}
        params = types.METHOD_TO_TYPES[method][2](text_document=self.id, **place, **others)
        return await self.client.protocol.send_request_async(method, params)

    async def diagnostics(self):
        return list((await self.ask(types.TEXT_DOCUMENT_DIAGNOSTIC)).items)

    async def shows(self, *codes):
        """Waits until the editor has these diagnostics, got in the way that it gets them."""
        found = None

        async def has_them():
            nonlocal found
            found = await self.diagnostics() if self.client.pulls else self.client.diagnostics.get(self.uri)
            if found and "unused-name" not in codes:  # Most snippets declare things that they never use.
                found = [item for item in found if item.code != "unused-name"]
            return found is not None and tuple(item.code for item in found) == codes

        try:
            await until(has_them)
        except TimeoutError:
            raise AssertionError(f"wanted {codes}, but the editor has {found}") from None
        return found


def edits_by_uri(edit):
    return edit.changes or {change.text_document.uri: change.edits for change in edit.document_changes}


def framed(message):
    body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def exchange(*messages, command=COMMAND):
    """Writes all messages at once and closes the input. Returns the replies by id, the log and the exit status."""
    sent = b"".join(map(framed, messages))
    done = subprocess.run(command, input=sent, capture_output=True, timeout=_PATIENCE)
    replies, rest = {}, done.stdout
    while rest:
        header = re.match(rb"Content-Length: (\d+)\r\n(?:Content-Type: [^\r]*\r\n)?\r\n", rest)
        assert header, f"not the protocol: {rest[:80]!r}"
        end = header.end() + int(header[1])
        reply, rest = json.loads(rest[header.end() : end]), rest[end:]
        if "method" not in reply:
            replies[reply["id"]] = reply
    return replies, done.stderr.decode(), done.returncode
