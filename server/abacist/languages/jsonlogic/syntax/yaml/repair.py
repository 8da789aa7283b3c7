"""Reads YAML that may be broken. It tells the first mistake, and mends lines until the reader takes the rest."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.jsonlogic.syntax.yaml.items import Item, Kind, Refusal, read_items
from abacist.languages.jsonlogic.syntax.yaml.scalars import json_string
from abacist.syntax.advice import UNCLOSED_STRING, not_an_escape, problem_at
from abacist.syntax.scanning import start_of_line
from abacist.syntax.tree import Problem
from abacist.text.spans import Edit, Span, apply_edits, replacement
from abacist.text.wording import character_name, quoted

_MAX_ROUNDS = 6
_MAX_EFFORT = 200_000  # Characters that are read again for one text.
_LOOK_BACK = 30  # Lines in which an open quote is looked for.
_NO_COLON = "could not find expected ':'"
_REST_OF_LINE = re.compile(r"[^\r\n]*")
_WORD = re.compile(r"[^\s,\[\]{}]{1,40}|\S")
_RESERVED = re.compile(r"""[>|*%@`](?:[^\s:,\[\]{}"']|:(?=\S))*+""")
_STAR_KEY = re.compile(r"(?<![^\s\[{,])\*(?=:\s)")  # The reader takes it for an alias, and stops only after it.
_FALSE_SPACE = re.compile(r"(?<=[:-])[\u00a0\u2002\u2003\u2007\u2009\u202f\u3000]")
_QUOTED = r"""(?<![^\s\[{,:])(?:"(?:[^"\\]|\\.)*+"|'(?:[^']|'')*+')"""
_LINE_TOKEN = re.compile(rf"""{_QUOTED}|(?<![^\s\[{{,:])["']|(?<!\S)#|[\[\]{{}}]""")
# YAML allows these tabs, and so do the hosts' readers, but ruamel.yaml does not.
_HARMLESS_TABS = re.compile(r"""(?<![ \t])[ \t]++(?=#|[\r\n]|\Z)|(?<=:)[ \t]++""")
_CLOSERS = {"[": "]", "{": "}"}


class Mended(NamedTuple):
    """Places are those of the original text."""

    root: Item | None
    problem: Problem | None = None
    guessed: Span | None = None  # Where the tree may not follow the text.
    has_lost_text: bool = False


def read_mended(text: str, wanted: Kind | None) -> Mended:
    """`wanted` is the kind of the collection of which the text is an entry."""
    outcome = _attempt(text, wanted)
    if isinstance(outcome, Refusal) and text.startswith("\t", outcome.offset):
        text = _HARMLESS_TABS.sub(lambda found: " " * len(found[0]), text)
        outcome = _attempt(text, wanted)
    if not isinstance(outcome, Refusal):
        return Mended(outcome)
    problem, current, effort = _describe(text, outcome), text, 0
    edits: list[Edit] = []
    for _ in range(_MAX_ROUNDS):
        best: tuple[int, Edit, Refusal] | None = None
        for edit in dict.fromkeys(_repairs(current, outcome)):
            effort += len(current)
            if effort > _MAX_EFFORT:
                break
            tried = _attempt(apply_edits(current, [edit]), wanted)
            if not isinstance(tried, Refusal):
                return _mended(text, tried, problem, [*edits, edit])
            reached = _before(tried.offset, [edit])
            if reached > (best[0] if best else outcome.offset):
                best = reached, edit, tried
        if best is None:
            break
        _, edit, outcome = best
        edits.append(edit)
        current = apply_edits(current, [edit])
    return _first_lines(text, wanted, problem)


def _attempt(text: str, wanted: Kind | None) -> Item | Refusal | None:
    try:
        root = read_items(text)
    except Refusal as refusal:
        return refusal
    if root and wanted and (root.kind is not wanted or root.style):
        return Refusal(root.end, _NO_COLON, root.start)
    return root


def _first_lines(text: str, wanted: Kind | None, problem: Problem) -> Mended:
    """The last resort: only what stands before the mistake."""
    end = start_of_line(text, problem.start)
    for _ in range(_MAX_ROUNDS):
        outcome = _attempt(text[:end], wanted)
        if not isinstance(outcome, Refusal):
            return Mended(outcome, problem, Span(len(text[:end].rstrip()), len(text)), has_lost_text=True)
        end = start_of_line(text, max(min(outcome.opener, end - 1), 0))
    return Mended(None, problem, Span(0, len(text)), has_lost_text=True)


def _mended(text: str, root: Item | None, problem: Problem, edits: list[Edit]) -> Mended:
    pending = [root] if root else []
    for item in pending:
        item.start, item.end = _before(item.start, edits), _before(item.end, edits)
        item.tag = item.tag and Span(*(_before(offset, edits) for offset in item.tag))
        item.properties = item.properties and Span(*(_before(offset, edits) for offset in item.properties))
        pending += item.children
    places = [_before(edit.start, edits[:index]) for index, edit in enumerate(edits)]
    if edits[0].text[:1] in ('"', "'") and edits[0].start == edits[0].end:
        line = _line_at(text, places[0])
        problem = problem_at(Span(_unclosed(text, line)[1], places[0]), UNCLOSED_STRING)
    has_lost_text = any(not edit.text.strip() or edit.text.endswith(":") for edit in edits)
    start = len(text[: min(*places, problem.start)].rstrip())
    return Mended(root, problem, Span(start, max(*places, problem.end)), has_lost_text)


def _before(offset: int, edits: list[Edit]) -> int:
    """Where an offset was before the edits."""
    for start, end, text in reversed(edits):
        if offset >= start + len(text):
            offset += end - start - len(text)
        elif offset > start:
            offset = min(offset, end)
    return offset


def _line_at(text: str, offset: int) -> Span:
    start = start_of_line(text, offset)
    rest = _REST_OF_LINE.match(text, start)
    return Span(start, start + len(rest[0].rstrip() if rest else ""))


def _lines_before(text: str, offset: int) -> Iterator[Span]:
    """The line of the last text at or before an offset, and then those above it. Empty lines are left out."""
    end = len(text[: offset + 1].rstrip())
    for _ in range(_LOOK_BACK):
        if not end:
            return
        line = _line_at(text, end - 1)
        if not text[line.start : line.end].lstrip().startswith("#"):
            yield line
        end = len(text[: line.start].rstrip())


def _unclosed(text: str, line: Span) -> tuple[str, int, int]:
    """What would close a line's quote and brackets, where the quote opens, and where the line's code ends."""
    closers = ""
    for found in _LINE_TOKEN.finditer(text, line.start, line.end):
        token = found[0]
        if token == "#":
            return closers, line.start, line.start + len(text[line.start : found.start()].rstrip())
        if token in ('"', "'"):
            return token + closers, found.start(), line.end
        if token in _CLOSERS:
            closers = _CLOSERS[token] + closers
        elif token in ("]", "}"):
            closers = closers[1:]
    return closers, line.start, line.end


def _repairs(text: str, refusal: Refusal) -> Iterator[Edit]:
    """The likeliest first."""
    if reserved := _reserved_word(text, refusal):
        yield Edit(*reserved, json_string(text[reserved.start : reserved.end]))
    above = list(_lines_before(text, refusal.offset))
    is_in_block = "block" in refusal.context
    lines = [*([] if is_in_block else [_line_at(text, refusal.opener)]), *above[:2]]
    if text.startswith("\t", refusal.offset) and len(above) > 1:
        yield from _indentations(text, above[0], above[1:])
    open_quotes = [line for line in above if _unclosed(text, line)[0][:1] in ('"', "'")]
    for line in (*open_quotes[:2], *lines):
        closers, _, end = _unclosed(text, line)
        if closers:
            yield Edit(end, end, closers)
        if ":" not in text[line.start : end]:
            yield Edit(end, end, f"{closers}:")
    if closer := _CLOSERS.get(text[refusal.opener : refusal.opener + 1]):
        for end in (min(refusal.offset, len(text.rstrip())), *(_unclosed(text, line)[2] for line in above[1:3])):
            yield Edit(end, end, closer)
    if is_in_block and len(above) > 1:
        yield from _indentations(text, above[0], above[1:])
    for line in (*above[:2], *lines):
        yield Edit(*line, "")


def _indentations(text: str, line: Span, above: list[Span]) -> Iterator[Edit]:
    """Edits that line it up with one of the lines above."""
    widths = [len(text[start:end]) - len(text[start:end].lstrip()) for start, end in (line, *above)]
    for width in list(dict.fromkeys(widths[1:]))[:3]:
        yield Edit(line.start, line.start + widths[0], " " * width)


def _reserved_word(text: str, refusal: Refusal) -> Span | None:
    """Text that needs quotes for its first character."""
    if star := _STAR_KEY.search(text, start_of_line(text, refusal.offset), refusal.offset):
        return Span(*star.span())
    is_header = "block scalar" in refusal.context or "alias" in refusal.context
    found = _RESERVED.match(text, refusal.opener if is_header else refusal.offset)
    return Span(*found.span()) if found and (is_header or "cannot start" in refusal.complaint) else None


def needs_quotes(text: str, at: Span) -> Problem:
    word = text[at.start : at.end]
    message = f"in YAML, text that starts with {quoted(word[0])} needs quotes"
    return problem_at(at, message, f"write {quoted(json_string(word))}", replacement(at, json_string(word)))


def _describe(text: str, refusal: Refusal) -> Problem:
    last = max(len(text.rstrip()) - 1, 0)
    offset, opener, complaint = min(refusal.offset, last), refusal.opener, refusal.complaint
    word = _WORD.match(text, offset)
    at = Span(offset, word.end() if word else offset + 1)
    last_lines = [*_lines_before(text, offset)][:2]
    if last_lines and (space := _FALSE_SPACE.search(text, last_lines[-1].start, offset + 2)):
        fix = replacement(Span(*space.span()), " ", "Write an ordinary space")
        return problem_at(Span(*space.span()), f"{character_name(space[0])} is no space to YAML", "", fix)
    if reserved := _reserved_word(text, refusal):
        problem = needs_quotes(text, reserved)
        is_whole = text[reserved.end : _line_at(text, reserved.end).end].lstrip()[:1] in ("", ":", ",", "]", "}", "#")
        return problem if is_whole else problem._replace(help="put all of it in quotes", fix=None)
    if text.startswith("\t", refusal.offset):
        return problem_at(Span(refusal.offset, refusal.offset + 1), "YAML is indented with spaces, and this is a tab")
    if complaint == _NO_COLON:
        return problem_at(Span(opener, _line_at(text, opener).end), "expected `:` after this key")
    if "escape" in complaint:
        return problem_at(Span(offset - 1, offset + 1), not_an_escape(text[max(offset - 1, 0) : offset + 1]))
    if "quoted scalar" in refusal.context:
        return problem_at(Span(opener, _line_at(text, opener).end), UNCLOSED_STRING)
    if "cannot start" in complaint:
        return problem_at(at, f"unexpected character {character_name(text[offset])}")
    found = quoted(text[at.start : at.end], 30) if refusal.offset <= last else "nothing more"
    if "flow" in refusal.context and (closer := _CLOSERS.get(text[opener : opener + 1])):
        problem = problem_at(at, f"expected `,` or `{closer}`, found {found}")
        return problem._replace(related=(Span(opener, opener + 1), f"this `{text[opener]}` is still open"))
    if "mapping values" in complaint:
        advice = "put text that holds `: ` in quotes, and line a key up with those beside it"
        return problem_at(at, "a key cannot start here, so this `:` is unexpected", advice)
    if "node" in refusal.context:
        return problem_at(at, f"expected a value, found {found}")
    if not text[start_of_line(text, offset) : offset].strip():
        return problem_at(at, "this line does not line up with the keys or items above it")
    return problem_at(at, f"unexpected {found}")
