"""A diagnostic with its place worked out, as plain data that needs no file to be printed."""

from typing import NamedTuple

from abacist.semantics.diagnostics import Code, Diagnostic, Severity
from abacist.semantics.files import File
from abacist.semantics.symbols import Location
from abacist.text.spans import Spanned

_CONTEXT = 60  # How much of a very long line is kept on each side of the span's start.
_MAX_LINE = 200


class Place(NamedTuple):
    """Lines and columns start at 1, and the end is exclusive."""

    file: str
    line: int = 1
    column: int = 1
    end_line: int = 1
    end_column: int = 1
    # The first line in three parts: before the span, in it, and after it.
    excerpt: tuple[str, str, str] | None = None


class Finding(NamedTuple):
    place: Place
    code: str
    severity: Severity
    message: str
    label: str = ""
    help: tuple[str, ...] = ()
    related: tuple[tuple[Place, str], ...] = ()


class Report(NamedTuple):
    files: int
    findings: list[Finding]

    def count(self, severity: Severity) -> int:
        return sum(finding.severity is severity for finding in self.findings)


def finding_of(diagnostic: Diagnostic, file: File, name: str) -> Finding:
    related = tuple(
        (_place(place.file, name if place.file is file else str(place.file.path), place), message)
        for place, message in diagnostic.related
        if isinstance(place, Location)
    )
    return Finding(
        _place(file, name, diagnostic),
        diagnostic.code.name,
        diagnostic.severity,
        diagnostic.message,
        diagnostic.label,
        diagnostic.help,
        related,
    )


def finding_about(name: str, code: Code, message: str) -> Finding:
    """A finding about a file as a whole."""
    return Finding(Place(name), code.name, code.severity, message)


def _place(file: File, name: str, span: Spanned) -> Place:
    start, end = file.lines.position(span.start), file.lines.position(span.end)
    first, last = file.lines.line_span(start.line)
    begin = first + start.column
    left = first if last - first <= _MAX_LINE else max(first, begin - _CONTEXT)
    right = min(last, left + _MAX_LINE)
    stop = min(max(span.end, begin), right)
    text = file.text
    excerpt = "…" * (left > first) + text[left:begin], text[begin:stop], text[stop:right] + "…" * (right < last)
    return Place(name, start.line + 1, start.column + 1, end.line + 1, end.column + 1, excerpt)
