"""Asks the server for every feature at many places in the files of some folders, whole and cut off at random.

    python -m benchmarks.sweep FOLDER... [--files N] [--places N] [--seed N]

It finds fault with an exception, a range that is not inside its document, an edit that overlaps another, and a rename
to a fresh name that makes a valid file invalid. The server runs in this process; the files on disk are only read.
"""

import argparse
import json
import logging
import math
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from lsprotocol import types

from abacist.lsp.documents import path_of
from abacist.lsp.scheduler import Job
from abacist.lsp.server import create_server
from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder
from abacist.project.reading import Unreadable, normalised, read_file
from abacist.project.stack import with_deep_stack
from abacist.semantics.analysis import facts_of
from abacist.text.lines import Encoding, LineIndex, width
from abacist.text.spans import Edit, apply_edits

Json = dict[str, Any]

_CAPABILITIES = {
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "completion": {"completionItem": {"resolveSupport": {"properties": ["documentation"]}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "hover": {"contentFormat": ["markdown"]},
    }
}
_WHOLE = ("documentSymbol", "foldingRange", "documentLink")
_AT_A_PLACE = ("hover", "signatureHelp", "definition", "typeDefinition", "documentHighlight", "prepareRename")
_FRESH = "zq_fresh"


class Sweep(logging.Handler):
    """Plays the editor: it is the server's output, and its log."""

    def __init__(self, root: Path, seed: int = 0, places: int = 10) -> None:
        super().__init__(logging.ERROR)
        self.counts: Counter[str] = Counter()
        self.faults: list[str] = []
        self.refusals: list[str] = []
        self._random = random.Random(seed)
        self._places = places
        self._reply: Json = {}
        self._texts: dict[str, LineIndex] = {}
        self._uri = self._about = ""
        self._server = create_server()
        self._server.protocol.set_writer(self, include_headers=False)
        hints = {"inlayHints": {"promotions": True}}
        params = {"capabilities": _CAPABILITIES, "initializationOptions": hints, "rootUri": root.as_uri()}
        self._send("initialize", params, id=0)
        self._send("initialized", {})
        logging.getLogger("abacist").addHandler(self)
        for job in (Job.SCAN, Job.INDEX):
            self._server.scheduler.run_now(job, math.inf)
        logging.getLogger("abacist").removeHandler(self)

    def write(self, data: bytes) -> None:
        self._reply = json.loads(data)

    def emit(self, record: logging.LogRecord) -> None:
        self._fault(self.format(record))

    def visit(self, uri: str, language: str, text: str) -> None:
        logging.getLogger("abacist").addHandler(self)
        self._uri, self._about, self._texts = uri, uri, {}
        self._open(uri, language, text)
        document = self._server.session.documents.get(uri)
        if document and document.is_ours:
            self.counts["files"] += 1
            self._ask_everything(self._some_places(text))
            self._try_renames(language)
            cut = self._random.randrange(len(text) + 1)
            self._about = f"{uri} cut at {cut}"
            self._open(uri, language, text[:cut])
            self._ask_everything([cut, *self._some_places(text[max(cut - 300, 0) : cut], max(cut - 300, 0))[::2]])
        self._send("textDocument/didClose", {"textDocument": {"uri": uri}})
        # A real server is idle now. Until a closed file is indexed again, every search for references reads it.
        self._server.scheduler.run_now(Job.INDEX, math.inf)
        logging.getLogger("abacist").removeHandler(self)

    def _some_places(self, text: str, start: int = 0) -> list[int]:
        """Mostly at the edges of words and symbols, where features have something to say."""
        edges = [edge for match in re.finditer(r"\w+|\S", text) for edge in match.span()] or [0]
        places = [*self._random.choices(edges, k=self._places - 1), self._random.randrange(len(text) + 1)]
        return [start + place for place in places]

    def _ask_everything(self, places: list[int]) -> None:
        whole = {"start": self._position(0), "end": self._position(len(self._texts[self._uri].text))}
        for method in _WHOLE:
            self._ask(method)
        self._ask("inlayHint", range=whole)
        self._check_tokens(self._ask("semanticTokens/full"))
        faults = [item["range"] for item in self._ask("diagnostic")["items"]]
        for range in faults[: self._places]:
            self._ask("codeAction", range=range, context={"diagnostics": []})
        for place in places:
            self.counts["places"] += 1
            self._ask_at(self._position(place), self._position(place + self._random.randrange(30)))

    def _ask_at(self, position: Json, later: Json) -> None:
        for method in _AT_A_PLACE:
            self._ask(method, position=position)
        self._ask("references", position=position, context={"includeDeclaration": True})
        self._ask("selectionRange", positions=[position])
        if items := (self._ask("completion", position=position) or {}).get("items"):
            self._request(types.COMPLETION_ITEM_RESOLVE, self._random.choice(items))
        for item in self._ask("prepareCallHierarchy", position=position) or ():
            self._request(types.CALL_HIERARCHY_INCOMING_CALLS, {"item": item})
            self._request(types.CALL_HIERARCHY_OUTGOING_CALLS, {"item": item}, item["uri"])
        self._check_tokens(self._ask("semanticTokens/range", range={"start": position, "end": later}))
        for range in ({"start": position, "end": position}, {"start": position, "end": later}):
            self._ask("codeAction", range=range, context={"diagnostics": []})
            self._command("evaluate", range=range)
        self._command("explain", position=position)

    def _try_renames(self, language: str) -> None:
        document = self._server.session.documents.get(self._uri)
        if document is None or self._errors(self._uri):
            return
        units = document.file.units
        names = [unit.start + item.start for unit in units for item in facts_of(unit).definitions.values()]
        fresh = _FRESH if document.file.language.is_name(_FRESH) else _FRESH.replace("_", "")
        for place in self._random.sample(names, min(len(names), max(self._places // 3, 1))):
            self._about = f"{self._uri} renamed at {self._texts[self._uri].position(place)}"
            edit = self._ask("rename", position=self._position(place), newName=fresh)
            if edit is None:
                self.counts["renames refused"] += 1
                self.refusals.append(f"{self._about}: {self._reply.get('error', {}).get('message')}")
                continue
            self.counts["renames"] += 1
            before = {uri: self._lines(uri).text for uri in edit["changes"]}
            for uri, text in before.items():
                self._open(uri, language, apply_edits(text, self._edits(uri, edit["changes"][uri])))
            if errors := self._errors(self._uri):
                self._fault(f"the file is no longer valid: {errors[0]['message']}")
            for uri, text in before.items():
                self._open(uri, language, text)
                if uri != self._uri:
                    self._send("textDocument/didClose", {"textDocument": {"uri": uri}})

    def _errors(self, uri: str) -> list[Json]:
        found = self._request(types.TEXT_DOCUMENT_DIAGNOSTIC, {"textDocument": {"uri": uri}})["items"]
        return [item for item in found if item["severity"] == types.DiagnosticSeverity.Error]

    def _open(self, uri: str, language: str, text: str) -> None:
        self._texts[uri] = LineIndex(text)
        if self._server.session.documents.get(uri):
            document = {"uri": uri, "version": 2}
            self._send("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]})
        else:
            item = {"uri": uri, "languageId": language, "version": 1, "text": text}
            self._send("textDocument/didOpen", {"textDocument": item})

    def _command(self, name: str, **arguments: object) -> None:
        params = {"command": f"abacist.server.{name}", "arguments": [{"textDocument": {"uri": self._uri}, **arguments}]}
        self._request(types.WORKSPACE_EXECUTE_COMMAND, params)

    def _ask(self, method: str, **params: object) -> Any:
        return self._request(f"textDocument/{method}", {"textDocument": {"uri": self._uri}, **params})

    def _request(self, method: str, params: Json, uri: str = "") -> Any:
        self.counts["requests"] += 1
        self._send(method, params, id=1)
        if (error := self._reply.get("error")) and error["code"] != types.LSPErrorCodes.RequestFailed:
            self._fault(f"{method} {params.get('position') or params.get('range')}: {error['message']}")
        self._check(method, self._reply.get("result"), uri or self._uri)
        return self._reply.get("result")

    def _send(self, method: str, params: Json, **more: int) -> None:
        self._reply = {}
        self._server.protocol.receive({"jsonrpc": "2.0", "method": method, "params": params, **more})

    def _check(self, method: str, value: object, uri: str) -> None:
        if isinstance(value, list):
            for item in value:
                self._check(method, item, uri)
        elif isinstance(value, dict):
            uri = value.get("uri") or value.get("from", {}).get("uri") or uri
            if value.keys() == {"line", "character"}:
                self.counts["positions checked"] += 1
                if not self._is_inside(uri, value["line"], value["character"]):
                    self._fault(f"{method} gave {value}, which is outside {uri}")
            elif value.keys() == {"start", "end"} and _ordered(value["start"]) > _ordered(value["end"]):
                self._fault(f"{method} gave {value}, which is backwards")
            elif "endLine" in value and not value["startLine"] < value["endLine"] < self._lines(uri).line_count:
                self._fault(f"{method} gave {value}")
            elif "selectionRange" in value and not _holds(value["range"], value["selectionRange"]):
                self._fault(f"{method} gave a name outside its declaration: {value['name']}")
            for other, edits in value.get("changes", {}).items():
                self._check(method, edits, other)
                if any(first.end > second.start for first, second in pairwise(sorted(self._edits(other, edits)))):
                    self._fault(f"{method} gave edits that overlap")
            self._check(method, [part for key, part in value.items() if key not in ("changes", "data")], uri)

    def _check_tokens(self, tokens: Json | None) -> None:
        line = column = end = 0
        for down, across, length, _, _ in zip(*[iter(tokens["data"] if tokens else ())] * 5, strict=True):
            line, column = line + down, across + (0 if down else column)
            if (not down and column < end) or not self._is_inside(self._uri, line, column + length):
                self._fault(f"the token at {line}:{column} overlaps another or leaves its line")
            end = column + length

    def _is_inside(self, uri: str, line: int, column: int) -> bool:
        lines = self._lines(uri)
        return 0 <= line < lines.line_count and 0 <= column <= width(lines.line_text(line), Encoding.UTF16)

    def _lines(self, uri: str) -> LineIndex:
        if uri not in self._texts:
            self._texts[uri] = LineIndex(read_file(path_of(uri) or Path()).text)
        return self._texts[uri]

    def _position(self, offset: int) -> Json:
        line, character = self._texts[self._uri].position(offset, Encoding.UTF16)
        return {"line": line, "character": character}

    def _edits(self, uri: str, edits: list[Json]) -> list[Edit]:
        def offset(position: Json) -> int:
            return self._lines(uri).offset(*_ordered(position), Encoding.UTF16)

        return [Edit(offset(item["range"]["start"]), offset(item["range"]["end"]), item["newText"]) for item in edits]

    def _fault(self, message: str) -> None:
        self.faults.append(f"{self._about}: {message}")


def _ordered(position: Json) -> tuple[int, int]:
    return position["line"], position["character"]


def _holds(outer: Json, inner: Json) -> bool:
    return _ordered(outer["start"]) <= _ordered(inner["start"]) and _ordered(inner["end"]) <= _ordered(outer["end"])


def sources(folder: Path, limit: int | None = None, seed: int = 0) -> Iterator[tuple[str, str, str]]:
    configuration = Configuration()
    paths = list(Finder(configuration).files(normalised(folder)))
    for path in random.Random(seed).sample(paths, limit) if limit and limit < len(paths) else paths:
        try:
            yield path.as_uri(), configuration.language_for(path) or "", read_file(path).text
        except Unreadable:
            continue


def main() -> int:
    parser = argparse.ArgumentParser(description="Asks for every editor feature at many places in many files.")
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--files", type=int, metavar="N", help="take a sample of each folder (default: all)")
    parser.add_argument("--places", type=int, default=10, metavar="N", help="places in each file (default: 10)")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--refusals", action="store_true", help="also print the renames that were refused")
    options = parser.parse_args()
    faults = 0
    for folder in options.folders:
        sweep = Sweep(normalised(folder), options.seed, options.places)
        for source in sources(folder, options.files, options.seed):
            faulted, refused = len(sweep.faults), len(sweep.refusals)
            sweep.visit(*source)
            for line in (*sweep.faults[faulted:], *(sweep.refusals[refused:] if options.refusals else ())):
                print(line, flush=True)
        counts = ", ".join(f"{count:,} {name}" for name, count in sweep.counts.items())
        print(f"{folder}: {counts}, {len(sweep.faults):,} faults", flush=True)
        faults += len(sweep.faults)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(with_deep_stack(main))
