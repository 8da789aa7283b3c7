"""A diagnostic with its place worked out, as plain data that needs no file to be printed."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from abacist.project.fixes import edits_of
from abacist.project.reading import readable_path
from abacist.semantics.diagnostics import Code, Diagnostic, Severity
from abacist.semantics.symbols import Location
from abacist.text.lines import LineIndex
from abacist.text.spans import Fix, Spanned

STANDARD_INPUT = "<stdin>"

_CONTEXT = 60  # How much of a very long line is kept on each side of the span's start.
_MAX_LINE = 200


class SourceRange(NamedTuple):
    """Lines and columns start at 1, and the end is exclusive."""

    file: str
    line: int = 1
    column: int = 1
    end_line: int = 1
    end_column: int = 1
    # The first line in three parts: before the span, in it, and after it.
    excerpt: tuple[str, str, str] | None = None


class FoundFix(NamedTuple):
    title: str
    is_safe: bool
    is_preferred: bool
    edits: tuple[tuple[SourceRange, str], ...]  # Each place, with its new text.


class Finding(NamedTuple):
    place: SourceRange
    code: Code
    severity: Severity
    message: str
    label: str = ""
    help: tuple[str, ...] = ()
    related: tuple[tuple[SourceRange, str], ...] = ()
    fixes: tuple[FoundFix, ...] = ()

    @property
    def is_fixable(self) -> bool:
        """By `--fix`."""
        return any(fix.is_safe for fix in self.fixes)

    @property
    def source(self) -> str:
        """The text that identifies it in a baseline. It stays the same when its line moves or is indented anew."""
        before, inside, after = self.place.excerpt or ("", "", "")
        is_cut = before.startswith("…") or after.endswith("…")  # Of a very long line, only the span is used.
        return " ".join((inside[:_CONTEXT] if is_cut else before + inside + after).split())

    @property
    def paragraphs(self) -> list[str]:
        """The message, label and help, for the formats that have one field for them all."""
        return [self.message, *filter(None, [self.label]), *(f"help: {advice}" for advice in self.help)]


class Report(NamedTuple):
    files: list[str]
    findings: list[Finding]
    fixed: int = 0
    in_baseline: int = 0  # These are not among the findings.

    def count(self, severity: Severity) -> int:
        return sum(finding.severity is severity for finding in self.findings)

    def fingerprints(self, lasting_name: Callable[[str], str]) -> Iterator[str]:
        """For each finding, a name of its own that lasts from one commit to the next."""
        from hashlib import sha256  # Only two formats need it, and it is slow to import.

        seen: Counter[tuple[str, str, str]] = Counter()
        for finding in self.findings:
            key = (lasting_name(finding.place.file), finding.code.name, finding.source)
            seen[key] += 1
            yield sha256(ascii((*key, seen[key])).encode()).hexdigest()[:32]


def name_of(path: Path | None) -> str:
    """Relative to the working folder if it is inside it, else absolute."""
    if path is None:
        return STANDARD_INPUT
    return readable_path(str(path).removeprefix(os.path.join(os.getcwd(), "")))


def finding_of(diagnostic: Diagnostic, lines: LineIndex, name: str) -> Finding:
    related = tuple(
        (
            source_range(place.file.lines, name if place.file.lines is lines else name_of(place.file.path), place),
            message,
        )
        for place, message in diagnostic.related
        if isinstance(place, Location)
    )
    return Finding(
        source_range(lines, name, diagnostic) if lines.text and not lines.text.isspace() else SourceRange(name),
        diagnostic.code,
        diagnostic.severity,
        diagnostic.message,
        diagnostic.label,
        diagnostic.help,
        related,
        tuple(_found_fix(fix, lines, name) for fix in diagnostic.fixes),
    )


def finding_about(name: str, code: Code, message: str) -> Finding:
    """A finding about a file as a whole."""
    return Finding(SourceRange(name), code, code.severity, message)


def _found_fix(fix: Fix, lines: LineIndex, name: str) -> FoundFix:
    edits = tuple((source_range(lines, name, edit), edit.text) for edit in edits_of(lines, [fix]))
    return FoundFix(fix.title, fix.safe, fix.is_preferred, edits)


def source_range(lines: LineIndex, name: str, span: Spanned) -> SourceRange:
    start, end = lines.position(span.start), lines.position(span.end)
    first, last = lines.line_span(start.line)
    begin = first + start.column
    left = first if last - first <= _MAX_LINE else max(first, begin - _CONTEXT)
    right = min(last, left + _MAX_LINE)
    stop = min(max(span.end, begin), right)
    text = lines.text
    before, after = text[left:begin], text[stop:right]
    if left > first:
        before = f"…{before}"
    if right < last:
        after = f"{after}…"
    excerpt = before, text[begin:stop], after
    return SourceRange(name, start.line + 1, start.column + 1, end.line + 1, end.column + 1, excerpt)
