"""A server in the test's own process, with a clock that the test moves, so that waiting for its polls takes no time."""

import json
import os
import time
from pathlib import Path
from types import SimpleNamespace

from abacist.cli.checker import Checker, Source, Task
from abacist.lsp import disk, scheduler
from abacist.lsp.documents import path_of
from abacist.lsp.server import create_server
from abacist.project.configuration import Configuration, Flags
from abacist.project.discovery import Finder

_SEVERITIES = {1: "error", 2: "warning"}


class LocalServer:
    """It says that it has file watchers, but they report nothing. So the server must find every change by itself."""

    def __init__(self, root, monkeypatch, *, has_watchers=True):
        self.texts, self._shown, self._replies, self._skipped, self._version = {}, {}, [], 0, 0
        # Walks cost nothing by this clock, so a busy machine does not make the server rest longer.
        clock = SimpleNamespace(monotonic=lambda: self._skipped, process_time=lambda: 0, time_ns=time.time_ns)
        monkeypatch.setattr(scheduler, "time", clock)
        monkeypatch.setattr(disk, "time", clock)
        self._server = create_server()
        self._server.protocol.set_writer(self, include_headers=False)
        watching = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": has_watchers}}}
        self.ask("initialize", capabilities=watching, rootUri=root.as_uri())
        self.tell("initialized")

    def write(self, data):
        message = json.loads(data)
        if message.get("method") == "textDocument/publishDiagnostics":
            self._shown[path_of(message["params"]["uri"])] = message["params"]["diagnostics"]
        elif "method" not in message:
            self._replies.append(message)

    def tell(self, method, **params):
        self._server.protocol.receive({"method": method, "params": params})

    def ask(self, method, **params):
        self._server.protocol.receive({"id": 1, "method": method, "params": params})
        while not self._replies:  # The answer may wait for background work.
            self.work(1)
        reply = self._replies.pop()
        assert "error" not in reply, reply
        return reply["result"]

    def open(self, path):
        self.texts[path] = path.read_text()
        item = {"uri": path.as_uri(), "languageId": "", "version": 0, "text": self.texts[path]}
        self.tell("textDocument/didOpen", textDocument=item)

    def type(self, path, text):
        self.texts[path], self._version = text, self._version + 1
        document = {"uri": path.as_uri(), "version": self._version}
        self.tell("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])

    def close(self, path):
        del self.texts[path]
        self.tell("textDocument/didClose", textDocument={"uri": path.as_uri()})

    def rename(self, path, marked, new):
        """The new texts by path. `marked` is words of an open file with `$0` for the cursor."""
        text = self.texts[path]
        lines = text[: text.index(marked.replace("$0", "")) + marked.index("$0")].split("\n")
        place = {"line": len(lines) - 1, "character": len(lines[-1])}
        edit = self.ask("textDocument/rename", textDocument={"uri": path.as_uri()}, position=place, newName=new)
        return {path_of(uri): self._edited(path_of(uri), edits) for uri, edits in edit["changes"].items()}

    def _edited(self, path, edits):
        lines = (self.texts.get(path) or path.read_text()).split("\n")
        for edit in sorted(edits, key=lambda edit: -edit["range"]["start"]["character"]):
            start, end = edit["range"]["start"], edit["range"]["end"]
            line = lines[start["line"]]
            lines[start["line"]] = line[: start["character"]] + edit["newText"] + line[end["character"] :]
        return "\n".join(lines)

    def work(self, steps):
        """Do a little of the background work, so that the next change meets it half done."""
        for _ in range(steps):
            self._skipped += self._server.scheduler.wait()
            self._server.scheduler.step()

    def rest(self, seconds=3):
        """The default is much shorter than the pause between two full walks."""
        end = self._skipped + seconds
        while self._skipped < end:
            self.work(1)

    def shown(self, root):
        """The errors and warnings by file, in the form of `checked`."""
        return {
            path.relative_to(root): found
            for path, items in self._shown.items()
            if (found := sorted(_of_server(item) for item in items if item["severity"] in _SEVERITIES))
        }


def _of_server(item):
    start = item["range"]["start"]
    severity, message = _SEVERITIES[item["severity"]], item["message"].split("\n")[0]
    return start["line"] + 1, start["character"] + 1, item["code"], severity, message


def checked(root):
    """What a fresh `check` of a folder finds in each of its files."""
    configuration = Configuration(Flags(), root)
    checker = Checker(Task(Flags()), configuration)
    return {
        Path(os.path.relpath(path, root)): sorted(
            (item.place.line, item.place.column, item.code.name, item.severity.name.lower(), item.message)
            for item in checker.check(Source(path)).findings
        )
        for path in Finder(configuration).files(root)
    }
