"""Plays an editor against the real server process."""

import asyncio
import itertools
import sys

from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

SERVER = ClientServerConfig(server_command=[sys.executable, "-m", "abacist", "serve", "--stdio"])
_numbers = itertools.count()


async def start(client, editor):
    """pytest-lsp's VS Code is too old to pull diagnostics, which makes it the test of pushing."""
    client.result = await client.initialize_session(types.InitializeParams(capabilities=client_capabilities(editor)))
    client.pulls = client.capabilities.text_document.diagnostic is not None
    client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)(lambda *_: None)


class Buffer:
    def __init__(self, client, text, uri=None, language="archetype"):
        self.client, self.text, self.version = client, text, 1
        self.uri = uri or f"untitled:buffer-{next(_numbers)}"
        self.id = types.TextDocumentIdentifier(self.uri)
        item = types.TextDocumentItem(self.uri, language, self.version, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def position(self, offset):
        before = self.text[:offset].split("\n")
        encoding = self.client.result.capabilities.position_encoding
        codec, unit = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}[encoding]
        return types.Position(len(before) - 1, len(before[-1].encode(codec)) // unit)

    def range(self, words):
        start = self.text.index(words)
        return types.Range(self.position(start), self.position(start + len(words)))

    def replace(self, old, new):
        change = types.TextDocumentContentChangePartial(self.range(old), new)
        self.text, self.version = self.text.replace(old, new, 1), self.version + 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.diagnostics.pop(self.uri, None)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self):
        self.client.diagnostics.pop(self.uri, None)
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def diagnostics(self):
        if self.client.pulls:
            report = await self.client.text_document_diagnostic_async(types.DocumentDiagnosticParams(self.id))
            return list(report.items)
        while self.uri not in self.client.diagnostics:
            await asyncio.wait_for(self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS), 60)
        return list(self.client.diagnostics.pop(self.uri))
