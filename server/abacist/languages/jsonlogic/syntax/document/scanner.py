"""Cuts a document into what may be rules, and the stretches between them.

It goes by a value's own path and text alone. Whether a host's place really holds a rule depends on signs elsewhere
in the file, so the checker decides that.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.syntax.document import evidence
from abacist.languages.jsonlogic.syntax.document.evidence import Evidence, Head
from abacist.languages.jsonlogic.syntax.document.extents import (
    Extent,
    Layout,
    late_member,
    object_extent,
    second_key_end,
)
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Patterns, Steps
from abacist.languages.jsonlogic.syntax.document.plain_data import plain_run
from abacist.languages.jsonlogic.syntax.document.vocabulary import HostSlot, Vocabulary
from abacist.languages.jsonlogic.syntax.document.walker import KEYS, Expect, Position, Walker
from abacist.languages.jsonlogic.syntax.lexer import PATTERNS
from abacist.syntax.cutting import Cut
from abacist.text.limits import MAX_NESTING

# The kinds of piece. The first two are the grammar's.
VALUE, MEMBER, STRETCH, LAST_STRETCH, BULK, TOO_DEEP = "value", "member", "stretch", "last", "bulk", "too-deep"
PLAIN_DATA = "data"

_STRETCH_SIZE = 2_000
# Short ones are tried first, so that little is lost where the data is not plain, and few pieces look far ahead.
_RUN_SIZES = (4_000, 8_000, 64_000)
_MANY_PIECES = 6  # Runs are tried only after so many pieces with no rule. Near rules most fail, at every keystroke.
_BULK_SIZE = 100_000
_TOKEN = re.compile(
    r"[ \t\r\n]*+(?:([{}\[\],:])|" + "|".join(f"({pattern})" for _, pattern in PATTERNS) + r"|([\s\S]))"
)
# The kind of token that each group of `_TOKEN` matches: None for what is skipped, and "" where the text is the kind.
_KINDS = [
    None,
    "",
    *({"NUMBER": "NUMBER", "NAME": "null", "COMMENT": None}.get(kind, "STRING") for kind, _ in PATTERNS),
    None,
]
_LAST_VALID_GROUP = 4  # The groups after punctuation, STRING, NUMBER and NAME match what JSON does not allow.


class Mode(NamedTuple):
    """What the file's name and the settings say."""

    is_one_rule: bool = False
    is_named: bool = False
    places: tuple[str, ...] = ()
    has_sample: bool = False  # The file is then one rule, if it starts as one.


class State(NamedTuple):
    mode: Mode
    position: Position = Position()
    layout: Layout = Layout()
    data_pieces: int = 0  # How many pieces in a row were cut for their size alone, at the start of an item or member.


class RuleContext(NamedTuple):
    """Where a piece that may be a rule stands, and how sure it is that it is one."""

    path: Steps
    evidence: Evidence
    lacks: Expect | None = None  # What should have come before it.
    unclosed: str = ""  # If the file ends with it, the brackets that are then still open.


@lru_cache(maxsize=16)
def user_places(patterns: tuple[str, ...]) -> Patterns[bool]:
    return Patterns((pattern, True) for pattern in patterns)


def scan(text: str, start: int, state: State, vocabulary: Vocabulary) -> Cut:
    mode = state.mode
    is_one_rule = start == 0 and (mode.is_one_rule or (mode.has_sample and evidence.begins_rule(text, vocabulary)))
    if is_one_rule and not _is_document(text, vocabulary):
        return Cut(len(text), VALUE if text.strip() else LAST_STRETCH, len(text), state, _whole(text))
    if start == 0 and state.mode.is_named and _is_bulk(text, vocabulary):
        return Cut(len(text), BULK, len(text), state)
    reading = _Scan(text, start, state, vocabulary)
    cut = (state.data_pieces == _MANY_PIECES and reading.plain_data()) or reading.run()
    return (
        cut._replace(reach=len(text)) if start == 0 and (mode.is_one_rule or mode.is_named or mode.has_sample) else cut
    )


def _is_bulk(text: str, vocabulary: Vocabulary) -> bool:
    if len(text) <= _BULK_SIZE:
        return False
    return not (evidence.may_hold_rules(text, vocabulary) or evidence.may_hold_rule_in_string(text))


def _whole(text: str) -> RuleContext | Position:
    return RuleContext((), Evidence.STRONG) if text.strip() else Position()


def _is_document(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a file that is named as a rule is an object with several keys, and so can only hold rules."""
    start = len(text) - len(text.lstrip())
    if not text.startswith("{", start) or evidence.head_of(text, start, (), vocabulary) is Head.CALL:
        return False
    members = object_extent(text, start, Layout(), 0).members
    return members is not None and len(members) > 1


class _Scan:
    def __init__(self, text: str, start: int, state: State, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._text = text
        self._start = start
        self._state = state
        self._reach = start
        self._is_misindented = state.layout.is_misindented

    def plain_data(self) -> Cut | None:
        start, stated, longest = self._start, user_places(self._state.mode.places), None
        for size in _RUN_SIZES:
            self._reach = start + size
            run = plain_run(self._text[start : start + size], self._state.position, stated, self._vocabulary)
            if run is None or run.end < (longest.end + 1 if longest else _STRETCH_SIZE // 2):
                break
            longest = run
        if longest is None:
            return None
        state = self._state_at(start + longest.end, longest.position)._replace(data_pieces=_MANY_PIECES)
        return Cut(start + longest.end, PLAIN_DATA, self._reach, state, longest.context)

    def run(self) -> Cut:
        text, start, walker = self._text, self._start, Walker(self._state.position)
        position = start
        key: tuple[int, Position] | None = None  # The start of the member being read, and where the walker was then.
        while found := _TOKEN.match(text, position):
            group = found.lastindex or 0
            here, position = found.span(group)
            kind, token = _KINDS[group], found[group]
            if group > _LAST_VALID_GROUP:
                self._reach = max(self._reach, _line_end(text, position))
            if kind is None:
                key = None
                continue
            kind = kind or token
            if kind in ("{", "["):
                if _depth(walker.closers) >= MAX_NESTING:
                    return self._stretch(here, walker.position) if here > start else Cut(len(text), TOO_DEEP, len(text))
                if kind == "{" and (label := self._late_label(here, walker.path)):
                    if here > start:  # The item starts a piece, whose context then has its label.
                        return self._stretch(here, walker.position)
                    walker.path = (*walker.path[:-1], label)
                    self._state = self._state._replace(position=walker.position)
                is_member = key is not None and walker.expects is Expect.VALUE
                first, before = key if key and is_member else (here, walker.position)
                if kind == "{" and (cut := self._rule(first, before, here, walker)):
                    return cut
                if first - start > _STRETCH_SIZE:
                    return self._full_stretch(first, before, position)
            elif here - start > 2 * _STRETCH_SIZE and kind not in "}],:" and _starts_entry(walker.position):
                return self._full_stretch(here, walker.position, position)
            string = (here, walker.position) if kind == "STRING" else None
            if walker.read(kind, token) or kind != ":":
                key = string if string and walker.expects is Expect.COLON else None
        return Cut(len(text), LAST_STRETCH, len(text), self._state, self._state.position)

    def _late_label(self, opener: int, path: Steps) -> str | None:
        """The step of an item that names itself only after other members."""
        key = self._vocabulary.naming_keys.get(path[-2]) if len(path) > 1 and path[-1] == ITEM else None
        if key is None:
            return None
        name, seen = late_member(self._text, opener, key)
        self._reach = max(self._reach, seen)
        return None if name is None else f"[{name}]"

    def _stretch(self, end: int, position: Position) -> Cut:
        return Cut(end, STRETCH, max(self._reach, end + 1), self._state_at(end, position), self._state.position)

    def _full_stretch(self, end: int, position: Position, seen: int) -> Cut:
        self._reach = max(self._reach, seen + 1)
        count = min(self._state.data_pieces + 1, _MANY_PIECES) if _starts_entry(position) else 0
        state = self._state_at(end, position)._replace(data_pieces=count)
        return self._stretch(end, position)._replace(state=state)

    def _state_at(self, end: int, position: Position) -> State:
        layout = self._state.layout.after(self._text, self._start, end)
        return State(self._state.mode, position, layout._replace(is_misindented=self._is_misindented))

    def _rule(self, first: int, before: Position, opener: int, walker: Walker) -> Cut | None:
        """If an object may be a rule: its piece, or the stretch before it. `first` is its key, or else its bracket."""
        text, path, vocabulary = self._text, walker.path, self._vocabulary
        self._reach = max(self._reach, opener + evidence.WINDOW)
        head = evidence.head_of(text, opener, path, vocabulary)
        is_stated = any(user_places(self._state.mode.places).find(path)) if self._state.mode.places else False
        slots = [slot for slot in vocabulary.host_slots.find(path) if slot.admits(path)]
        if head is Head.DATA and not (is_stated or slots):
            return None
        is_certain = is_stated or any(slot.is_reserved for slot in slots)
        if is_certain and first > self._start:
            return self._stretch(first, before)
        if not is_certain and head is not Head.CALL and (seen := second_key_end(text, opener)):
            # It has two keys, so it is data. Stopping here saves reading a large object to its end.
            self._reach = max(self._reach, seen)
            return None
        layout = self._state_at(first, before).layout
        extent = object_extent(text, opener, layout, len(walker.closers))
        self._reach = max(self._reach, extent.reach)
        source = text[opener : extent.end]
        weight = Evidence.STRONG if is_stated else evidence.weigh(source, extent.members, head, path, vocabulary)
        is_possible = weight is not Evidence.NONE or bool(slots)
        if not is_certain and not (is_possible and _is_one_rule(source, extent, head, path, slots, vocabulary)):
            self._is_misindented |= extent.is_misindented
            return None
        if first > self._start:
            return self._stretch(first, before)
        self._is_misindented |= extent.is_misindented
        return self._rule_cut(first < opener, before, extent.end, weight, walker)

    def _rule_cut(self, has_key: bool, before: Position, end: int, weight: Evidence, walker: Walker) -> Cut:
        fits = (Expect.KEY, Expect.FIRST_KEY) if has_key else (Expect.VALUE, Expect.FIRST_VALUE)
        unclosed = walker.closers if end == len(self._text) else ""
        context = RuleContext(walker.path, weight, None if before.expects in fits else before.expects, unclosed)
        walker.end_value()
        return Cut(end, MEMBER if has_key else VALUE, self._reach, self._state_at(end, walker.position), context)


def _starts_entry(position: Position) -> bool:
    """Whether an item of an array or a member of an object starts here."""
    is_item = position.closers.endswith("]") and position.expects in (Expect.VALUE, Expect.FIRST_VALUE)
    return is_item or position.expects in KEYS


def _is_one_rule(
    source: str, extent: Extent, head: Head, path: Steps, slots: list[HostSlot], vocabulary: Vocabulary
) -> bool:
    """Whether an object has one key, and is not just a wrapper around rules."""
    members = extent.members
    has_one_key = head is not Head.DATA if members is None else evidence.has_one_key(source, members, path, vocabulary)
    if not has_one_key or any(word in source for word in vocabulary.wrapper_words):
        return False
    if head is Head.CALL or (members and _is_hosts_call(source, members, slots)):
        return True
    return not _wraps_rules(source, extent, head, vocabulary)


def _is_hosts_call(source: str, members: Mapping[str, Value], slots: list[HostSlot]) -> bool:
    """Whether it has a list of arguments, and matches the pattern of the host in whose place it stands."""
    has_list = all(isinstance(operand, list) for operand in members.values())
    return has_list and any(slot.matches_rule(source) for slot in slots)


def _wraps_rules(source: str, extent: Extent, head: Head, vocabulary: Vocabulary) -> bool:
    """Whether an object that is no sure call should be looked into instead. Of a broken one, the keys are not known."""
    return (head is Head.DATA or extent.members is None) and evidence.may_hold_rules(source[1:], vocabulary)


def _depth(closers: str) -> int:
    """An array that is directly inside an object, as a call's arguments are, adds no level."""
    return len(closers) - closers.count("}]")


def _line_end(text: str, position: int) -> int:
    """How far the lexer may have looked to match a token that JSON does not allow."""
    end = text.find("\n", position)
    return len(text) if end < 0 else end
