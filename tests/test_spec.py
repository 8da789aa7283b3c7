"""Runs the Markdown tests under tests/spec/."""

import json
import re

import pytest

from abacist.ide.hints import hints
from abacist.ide.hover import hover
from abacist.ide.markup import plain
from abacist.languages import ENDINGS
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Group, Severity
from abacist.text.spans import Span, apply_edits
from tests.support.files import open_text, outcome
from tests.support.spec import cases

_DIAGNOSTIC = re.compile(r"(error|warning|hint)\[([\w-]+)\]\s*(.*)")


@pytest.mark.parametrize("case", cases(), ids=lambda case: case.id)
def test_spec(case, tmp_path):
    for snippet in case.snippets:
        if "file" in snippet.options:
            path = tmp_path / snippet.options["file"]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(snippet.text, "utf-8")
    checked = [snippet for snippet in case.snippets if snippet.language in ENDINGS]
    assert checked, "no block names a language"
    for snippet in checked:
        if "eval" in snippet.options:
            check_values(snippet)
        else:
            check_file(
                snippet,
                tmp_path / snippet.options.get("file", f"main{ENDINGS[snippet.language][0]}"),
                "/lint/" in case.id,
            )


def check_values(snippet):
    variables, data, wrong = {}, NO_VALUE, []
    for line in filter(None, snippet.text.split("\n")):
        if line.startswith("given "):
            name, _, type = line.removeprefix("given ").partition(":")
            variables[name.strip()] = type.strip()
        elif line.startswith("data "):
            data = json.loads(line.removeprefix("data "))
        else:
            code, shows = map(str.strip, line.split(" ==> "))
            got = outcome(snippet.language, code, shows, snippet.options.get("dialect"), variables, data)
            if got != shows:
                wrong.append(f"{code} ==> {got}, not {shows}")
    assert not wrong, "\n".join(wrong)


def check_file(snippet, path, is_about_lints=True):
    enabled = frozenset(snippet.options.get("enable", "").split())
    file = open_text(snippet.language, snippet.text, snippet.options.get("dialect"), path, enabled_codes=enabled)
    unclaimed = diagnostics_of(file)
    assert not [item.label for item in unclaimed if repeats_message(item)], "a label repeats its message"
    last = None
    for mark in snippet.marks:
        line = file.lines.line_span(mark.line)
        span = None if mark.start is None else Span(line.start + mark.start, line.start + mark.end)
        where = f"line {mark.line + 1}: {file.lines.line_text(mark.line).strip()}\nwanted {mark.claim}"
        if claim := _DIAGNOSTIC.fullmatch(mark.claim):
            last = next((item for item in unclaimed if fits(item, claim, line, span)), None)
            assert last, f"{where}\ngot {described(file, unclaimed)}"
            unclaimed.remove(last)
        elif mark.claim.startswith("fix: "):
            assert last and last.fixes, where
            fixed = open_text(snippet.language, apply_edits(file.text, last.fixes[0].edits), file.dialect, path)
            assert mark.claim.removeprefix("fix: ") in fixed.text, f"{where}\ngot {fixed.text}"
        elif mark.claim.startswith("hover: "):
            found = hover(file, span.start)
            assert found and mark.claim.removeprefix("hover: ") in plain(found.blocks), where
        elif mark.claim.startswith("type: "):
            unit = file.unit_at(span.start)
            inside = Span(span.start - unit.start, span.end - unit.start)
            types = [f"type: {item.type}" for item in facts_of(unit).expressions if item[:2] == inside]
            assert types[-1:] == [mark.claim], where
        elif mark.claim == "no value":
            assert not hints(file, Span(span.end, span.end) if span else line), where
        else:
            assert mark.claim in [hint.label for hint in hints(file, Span(span.end, span.end) if span else line)], where
    unexpected = [item for item in unclaimed if item.severity is not Severity.HINT or "hints" in snippet.options]
    unexpected = [item for item in unexpected if is_about_lints or item.code.group is not Group.SECURITY]
    assert not unexpected, described(file, unexpected)


def repeats_message(diagnostic):
    """A label must quote some code that the message does not, or else have words of its own."""
    parts = re.findall(r"`[^`]+`", diagnostic.label) or [diagnostic.label]
    return bool(diagnostic.label) and all(part in diagnostic.message for part in parts)


def fits(diagnostic, claim, line, span):
    severity, code, words = claim.groups()
    if span:  # Carets can only show a span's first line.
        is_placed = (diagnostic.start, min(diagnostic.end, line.end)) == span
    else:
        is_placed = line.start <= diagnostic.start <= line.end
    said = "\n".join([diagnostic.message, diagnostic.label, *diagnostic.help])
    return is_placed and (diagnostic.severity, diagnostic.code.name) == (severity, code) and words in said


def described(file, diagnostics):
    return "".join(
        f"\n  line {file.lines.position(item.start).line + 1} at {file.text[item.start : item.end]!r}: "
        f"{item.severity}[{item.code.name}] {item.message} {' '.join(item.help)}"
        for item in diagnostics
    )
