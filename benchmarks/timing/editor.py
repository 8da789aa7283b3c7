"""A small editor that drives a real server process and times its answers."""

import json
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from abacist.text.lines import Encoding, LineIndex
from abacist.text.spans import Edit
from benchmarks.timing.processes import Failure, Install
from benchmarks.timing.programs import Program

Json = dict[str, Any]

# What VS Code and Neovim both declare, as far as it bears on the answers that are timed.
_CAPABILITIES = {
    "workspace": {"diagnostics": {"refreshSupport": True}},
    "textDocument": {
        "diagnostic": {},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "hover": {"contentFormat": ["markdown"]},
        "completion": {
            "completionItem": {"snippetSupport": True, "resolveSupport": {"properties": ["documentation"]}},
            "completionList": {"itemDefaults": ["editRange"]},
        },
    },
}


class Editor:
    """It has one document open at a time. Times run from the first byte sent to the last byte of the answer."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        self._pid, self._input, self._output = process.pid, process.stdin, process.stdout
        self._unsent: list[bytes] = []
        self._count = 0
        self._document: Json = {}
        self.lines = LineIndex("")
        self.answer: Any = None
        self._request("initialize", {"capabilities": _CAPABILITIES})
        self._queue(method="initialized", params={})

    def open(self, program: Program) -> float:
        """Seconds until the diagnostics of a document that the server has not seen."""
        self.close()
        self._document, self.lines = {"uri": program.path.as_uri()}, LineIndex(program.text)
        # Editors call a `.json` file JSON, whatever it holds, and likewise with YAML.
        language = {".json": "json", ".yaml": "yaml", ".yml": "yaml"}.get(program.path.suffix, program.language)
        item = {**self._document, "languageId": language, "version": 0, "text": program.text}
        self._queue(method="textDocument/didOpen", params={"textDocument": item})
        return self.ask("diagnostic")

    def close(self) -> None:
        if self._document:
            self._queue(method="textDocument/didClose", params={"textDocument": self._document})
            self.ask("diagnostic")
            self._document = {}

    def type(self, *edits: Edit) -> float:
        """Seconds until the diagnostics after the last edit. Those of each are asked for, but not waited for."""
        for edit in edits:
            change = {"range": self.range(edit.start, edit.end), "text": edit.text}
            self.lines.apply(edit)
            params = {"textDocument": {**self._document, "version": self._count}, "contentChanges": [change]}
            self._queue(method="textDocument/didChange", params=params)
            self._queue_request("textDocument/diagnostic", {"textDocument": self._document})
        return self._await_last()

    def ask(self, method: str, **params: object) -> float:
        return self._request(f"textDocument/{method}", {"textDocument": self._document, **params})

    def position(self, offset: int) -> Json:
        line, column = self.lines.position(offset, Encoding.UTF16)
        return {"line": line, "character": column}

    def range(self, start: int, end: int) -> Json:
        return {"start": self.position(start), "end": self.position(end)}

    def memory(self) -> int:
        """The server's resident bytes."""
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._pid)])) * 1024

    def _request(self, method: str, params: Json) -> float:
        self._queue_request(method, params)
        return self._await_last()

    def _queue_request(self, method: str, params: Json) -> None:
        self._count += 1
        self._queue(id=self._count, method=method, params=params)

    def _queue(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._unsent.append(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def _await_last(self) -> float:
        data, self._unsent = b"".join(self._unsent), []
        began = time.perf_counter()
        self._input.write(data)
        self._input.flush()
        while True:
            body = self._read()
            seconds = time.perf_counter() - began
            message = json.loads(body)
            if "method" in message:
                if "id" in message:
                    self._queue(id=message["id"], result=None)
            elif "error" in message:
                raise Failure(f"the server answered: {message['error']['message']}")
            elif message["id"] == self._count:
                self.answer = message["result"]
                return seconds

    def _read(self) -> bytes:
        length = 0
        while line := self._output.readline().strip():
            if line.startswith(b"Content-Length:"):
                length = int(line.split()[1])
        if not length:
            raise Failure("the server ended")
        return self._output.read(length)


@contextmanager
def editing(install: Install) -> Iterator[Editor]:
    """The server ends when its input does."""
    command, pipe = [install.command, "serve"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=install.environment()) as process:
        yield Editor(process)
