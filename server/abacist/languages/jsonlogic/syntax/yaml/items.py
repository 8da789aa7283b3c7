"""Reads YAML into a tree with places, from the events of ruamel.yaml. Aliases and tags stay as they are written."""

import re
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, field
from enum import Enum
from functools import cache
from typing import Any

from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.text.interruption import checkpoint
from abacist.text.limits import MAX_NESTING
from abacist.text.spans import Span

_PROPERTY = re.compile(r"([&!]\S*+)(?:\s++|#[^\r\n]*+)*+")


class Kind(Enum):
    SCALAR = "ScalarEvent"
    ALIAS = "AliasEvent"
    MAPPING = "MappingStartEvent"
    SEQUENCE = "SequenceStartEvent"


_KINDS = {kind.value: kind for kind in Kind}


@dataclass(slots=True)
class Item:
    kind: Kind
    start: int  # After its anchor and its tag.
    end: int
    value: str = ""  # Of a scalar; or the name that an alias refers to.
    style: str = ""  # The quote, `|`, `>` or bracket that opens it, if one does.
    anchor: str = ""
    tag: Span | None = None
    properties: Span | None = None  # Its anchor and its tag together.
    children: list["Item"] = field(default_factory=list)  # In a mapping, keys and values in turn.


class Refusal(Exception):
    """Why the reader stopped, in its own words. `opener` is the start of what it was reading."""

    def __init__(self, offset: int, complaint: str, opener: int | None = None, context: str = "") -> None:
        self.offset = offset
        self.complaint = complaint
        self.opener = offset if opener is None else opener
        self.context = context


class TooDeep(Exception):
    def __init__(self, offset: int) -> None:
        self.offset = offset


@cache
def _reader() -> Any:
    from ruamel.yaml import YAML

    return YAML(typ="safe", pure=True)


def _events(text: str) -> Generator[Any, None, None]:
    from ruamel.yaml.error import MarkedYAMLError
    from ruamel.yaml.reader import ReaderError

    try:
        yield from _reader().parse(text)
    except MarkedYAMLError as error:
        stop, opener = error.problem_mark, error.context_mark or error.problem_mark
        raise Refusal(stop.index, error.problem or "", opener.index, error.context or "") from None
    except ReaderError as error:
        raise Refusal(error.position, "found a character that cannot start any token") from None
    except (ValueError, OverflowError):
        escape = text.find("\\U")
        raise Refusal(escape + 1, "found unknown escape character") from None


def read_items(text: str) -> Item | None:
    """The one value in a text. None if it has only comments."""
    # The reader needs seconds for brackets that are nested so deeply.
    has_many_brackets = text.count("[") + text.count("{") > MAX_NESTING
    if has_many_brackets and (bracket := PARSER.first_too_deep(PARSER.lex(text).tokens)):
        raise TooDeep(bracket.start)
    top = Item(Kind.SEQUENCE, 0, 0)
    around = [top]
    with closing(_events(text)) as events:
        for event in events:
            checkpoint()
            name = type(event).__name__
            if kind := _KINDS.get(name):
                item = _item(kind, event, text)
                if top.children and len(around) == 1:
                    raise Refusal(item.start, "expected '<document start>'")
                around[-1].children.append(item)
                if kind in (Kind.MAPPING, Kind.SEQUENCE):
                    around.append(item)
                if len(around) > 2 * MAX_NESTING + 2:  # A call is a mapping around a sequence.
                    raise TooDeep(item.start)
            elif name in ("MappingEndEvent", "SequenceEndEvent"):
                item = around.pop()
                item.end = event.end_mark.index if item.style else max(child.end for child in item.children[-2:])
    return top.children[0] if top.children else None


def first_entry_end(text: str) -> tuple[int, bool]:
    """The end of the first member or item, and True. If the reader stops before that: where it does, and False."""
    depth, values, wanted, end = 0, 0, 0, 0
    try:
        with closing(_events(text)) as events:
            for event in events:
                checkpoint()
                kind = _KINDS.get(type(event).__name__)
                if kind in (Kind.MAPPING, Kind.SEQUENCE):
                    wanted = wanted or (2 if kind is Kind.MAPPING else 1)
                    depth += 1
                elif depth:
                    if event.start_mark.index < event.end_mark.index:
                        end = event.end_mark.index
                    depth -= 0 if kind else 1
                    values += 1 if depth == 1 else 0
                    if values == wanted:
                        return end, True
    except Refusal as refusal:
        return refusal.offset + 1, False
    return end, False


def _item(kind: Kind, event: Any, text: str) -> Item:
    start, end = event.start_mark.index, event.end_mark.index
    if kind is Kind.ALIAS:
        return Item(kind, start, end, event.anchor)
    item = Item(kind, start, end, anchor=event.anchor or "")
    for _ in range(bool(event.anchor) + (event.ctag is not None)):
        if found := _PROPERTY.match(text, item.start, end):
            item.start, item.properties = found.end(), Span(start, found.end(1))
            if found[1].startswith("!"):
                item.tag = Span(*found.span(1))
    if kind is Kind.SCALAR:
        item.value, item.style = event.value, event.style or ""
        if item.style in ("|", ">"):
            item.end = item.start + len(text[item.start : end].rstrip())
    elif event.flow_style and text[item.start : item.start + 1] == ("{" if kind is Kind.MAPPING else "["):
        # The one pair in `[{a: b}: c]` has no braces of its own, but such a key is of no use to any host.
        item.style = text[item.start]
    return item
