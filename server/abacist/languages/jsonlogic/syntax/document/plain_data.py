"""Passes over valid data that holds no rule at the speed of Python's own parser, instead of token by token."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

from abacist.languages.jsonlogic.syntax.document import evidence
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Patterns, Steps
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary, shows_sign
from abacist.languages.jsonlogic.syntax.document.walker import KEYS, Position, Walker
from abacist.text.limits import MAX_NESTING

_KEY = re.compile(r'("(?:[^"\\\x00-\x1f]++|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*+")[ \t\r\n]*+:[ \t\r\n]*+')
_AFTER_VALUE = re.compile(r"[ \t\r\n]*+([,}\]])[ \t\r\n]*+")

_Columns = dict[Steps, list[Any]]
"""The values that stand at each path."""


class PlainData(NamedTuple):
    """The context of a piece of such data. It is all that is kept of it."""

    signs: frozenset[str]  # Of hosts.
    position: Position  # At its start.


class Run(NamedTuple):
    end: int
    position: Position  # At its end.
    context: PlainData


def _refuse_constant(word: str) -> NoReturn:
    raise ValueError(word)


# An object becomes a tuple of pairs, so that a key that is there twice is seen twice.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_constant=_refuse_constant)


def plain_run(text: str, position: Position, stated: Patterns[bool], vocabulary: Vocabulary) -> Run | None:
    """The items and members at the start of `text`, if none can hold a rule or something that a host checks.

    The text starts where an item or a member does, and so does what follows the run.
    """
    columns: _Columns = defaultdict(list)
    end, after = _read_values(text[: evidence.first_read(text)], position, columns)
    signs = set()
    for path, values in _with_inner_values(columns):
        if len(path) >= MAX_NESTING or (tuple in map(type, values) and _may_be_rule(path, stated, vocabulary)):
            return None
        if vocabulary.is_checked_by_host(path):
            return None
        if path[-1] == ITEM:
            continue
        for sign in vocabulary.host_signs.find(path):
            if any(shows_sign(sign, value if isinstance(value, str) else None) for value in values):
                signs.add(sign)
    return Run(end, after, PlainData(frozenset(signs), position)) if end else None


def _may_be_rule(path: Steps, stated: Patterns[bool], vocabulary: Vocabulary) -> bool:
    """Whether an object that reads no data may be one."""
    return evidence.is_likely_place(path) or any(stated.find(path)) or any(vocabulary.host_slots.find(path))


def _read_values(text: str, position: Position, columns: _Columns) -> tuple[int, Position]:
    """Read whole values while they are valid. Returns the start of the last item or member, and the position there."""
    walker, offset, last = Walker(position), 0, (0, position)
    while walker.closers:
        start = offset, walker.position
        if walker.expects not in KEYS:
            offset = _read_items(text, offset, columns[walker.path])
            start = offset, walker.position
        elif key := _KEY.match(text, offset):
            walker.read("STRING", key[1])
            walker.read(":", ":")
            offset = key.end()
        else:
            break
        try:
            value, end = _DECODER.raw_decode(text, offset)
        except (ValueError, RecursionError):
            break
        last = start
        columns[walker.path].append(value)
        walker.read("STRING" if isinstance(value, str) else "null", text[offset:end])
        while True:
            mark = _AFTER_VALUE.match(text, end)
            if mark is None or walker.read(mark[1], mark[1]):
                return last
            offset = end = mark.end()
            if mark[1] == ",":
                break
    return last


def _read_items(text: str, offset: int, items: list[Any]) -> int:
    """Read the items that follow each other in an array. Returns the start of the last one, which is read again."""
    last = offset
    try:
        while True:
            item, end = _DECODER.raw_decode(text, offset)
            items.append(item)
            last = offset
            mark = _AFTER_VALUE.match(text, end)
            if mark is None or mark[1] != ",":
                return last
            offset = mark.end()
    except (ValueError, RecursionError):
        return last


def _with_inner_values(columns: _Columns) -> Iterator[tuple[Steps, list[Any]]]:
    pending = list(columns.items())
    while pending:
        path, values = pending.pop()
        yield path, values
        inner: dict[str, list[Any]] = defaultdict(list)
        for value in () if {tuple, list}.isdisjoint(map(type, values)) else values:
            if type(value) is tuple:
                for key, member in value:
                    inner[key].append(member)
            elif type(value) is list:
                inner[ITEM] += value
        pending += (((*path, step), found) for step, found in inner.items())
