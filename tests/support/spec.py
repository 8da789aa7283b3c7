"""Reads the Markdown tests under tests/spec/. docs/testing.md describes the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path

SPEC = Path(__file__).parent.parent / "spec"

_BLOCK = re.compile(r"^#+ ([^\n]+)$|^(`{3,})([\w-]*)([^\n]*)\n(.*?)^\2$", re.MULTILINE | re.DOTALL)
_MARK = re.compile(r"^\s*(?://|;|#)\s*?(\^+|<-)\s+(.*)$")


@dataclass
class Mark:
    """An expectation about the line above. `start` and `end` are columns, or None for anywhere in the line."""

    line: int
    start: int | None
    end: int | None
    claim: str


@dataclass
class Snippet:
    language: str
    text: str
    marks: list[Mark]
    options: dict[str, str]


@dataclass
class Case:
    """The blocks under one heading. They see each other as files."""

    id: str
    snippets: list[Snippet] = field(default_factory=list)


def snippet(language, block, options=None):
    lines, marks = [], []
    for line in block.split("\n"):
        if match := _MARK.match(line):
            columns = match.span(1) if match[1][0] == "^" else (None, None)
            marks.append(Mark(len(lines) - 1, *columns, match[2].rstrip()))
        else:
            lines.append(line)
    return Snippet(language, "\n".join(lines), marks, options or {})


def cases(folder=SPEC):
    found = []
    for path in sorted(folder.rglob("*.md")):
        name = path.relative_to(folder).with_suffix("").as_posix()
        found.append(Case(name))
        for heading, _, language, words, block in _BLOCK.findall(path.read_text("utf-8")):
            if heading:
                found.append(Case(f"{name}: {heading}"))
            else:
                options = dict(word.partition("=")[::2] for word in words.split())
                found[-1].snippets.append(snippet(language, block, options))
    return [case for case in found if case.snippets]
