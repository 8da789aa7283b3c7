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
from abacist.languages.jsonlogic.syntax.document.extents import Extent, Layout, object_extent, second_key_end
from abacist.languages.jsonlogic.syntax.document.paths import Patterns, Steps
from abacist.languages.jsonlogic.syntax.document.vocabulary import HostSlot, Vocabulary
from abacist.languages.jsonlogic.syntax.document.walker import Expect, Position, Walker
from abacist.languages.jsonlogic.syntax.lexer import PATTERNS
from abacist.syntax.cutting import Cut
from abacist.text.limits import MAX_NESTING

# The kinds of piece. The first two are the grammar's.
VALUE, MEMBER, STRETCH, LAST_STRETCH, BULK, TOO_DEEP = "value", "member", "stretch", "last", "bulk", "too-deep"

_STRETCH_SIZE = 2_000
_BULK_SIZE = 100_000
_TOKEN = re.compile(
    r"[ \t\r\n]*+(?:([{}\[\],:])|" + "|".join(f"({pattern})" for _, pattern in PATTERNS) + r"|([\s\S]))"
)
_KINDS = [
    None,
    "",
    *({"NUMBER": "NUMBER", "NAME": "null", "COMMENT": None}.get(kind, "STRING") for kind, _ in PATTERNS),
    None,
]


class Mode(NamedTuple):
    """What the file's name and the settings say."""

    is_one_rule: bool = False
    is_named: bool = False
    places: tuple[str, ...] = ()


class State(NamedTuple):
    mode: Mode
    position: Position = Position()
    layout: Layout = Layout()


class Place(NamedTuple):
    """The context of a piece that may be a rule."""

    path: Steps
    evidence: Evidence
    lacks: Expect | None = None  # What should have come before it.
    unclosed: str = ""  # If the file ends with it, the brackets that are then still open.


@lru_cache(maxsize=16)
def _user_places(patterns: tuple[str, ...]) -> Patterns[bool]:
    return Patterns((pattern, True) for pattern in patterns)


def scan(text: str, start: int, state: State, vocabulary: Vocabulary) -> Cut:
    if start == 0 and state.mode.is_one_rule and not _is_document(text, vocabulary):
        return Cut(len(text), VALUE if text.strip() else LAST_STRETCH, len(text), state, _whole(text))
    if start == 0 and state.mode.is_named and len(text) > _BULK_SIZE and not evidence.may_hold_rules(text, vocabulary):
        return Cut(len(text), BULK, len(text), state)
    cut = _Scan(text, start, state, vocabulary).run()
    return cut._replace(reach=len(text)) if start == 0 and (state.mode.is_one_rule or state.mode.is_named) else cut


def _whole(text: str) -> Place | Position:
    return Place((), Evidence.STRONG) if text.strip() else Position()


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
        self._is_ragged = state.layout.is_ragged

    def run(self) -> Cut:
        text, start, walker = self._text, self._start, Walker(self._state.position)
        position = start
        key: tuple[int, Position] | None = None  # The start of the member being read, and where the walker was then.
        while found := _TOKEN.match(text, position):
            group = found.lastindex or 0
            here, position = found.span(group)
            kind, token = _KINDS[group], found[group]
            if group > 4:
                self._reach = max(self._reach, _line_end(text, position))
            if kind is None:
                key = None
                continue
            kind = kind or token
            if kind in ("{", "["):
                if len(walker.closers) - walker.closers.count("}]") >= MAX_NESTING:
                    return self._stretch(here, walker.position) if here > start else Cut(len(text), TOO_DEEP, len(text))
                is_member = key is not None and walker.expects is Expect.VALUE
                first, before = key if key and is_member else (here, walker.position)
                if kind == "{" and (cut := self._rule(first, before, here, walker)):
                    return cut
                if first - start > _STRETCH_SIZE:
                    self._reach = max(self._reach, position)
                    return self._stretch(first, before)
            string = (here, walker.position) if kind == "STRING" else None
            if walker.read(kind, token) or kind != ":":
                key = string if string and walker.expects is Expect.COLON else None
        return Cut(len(text), LAST_STRETCH, len(text), self._state, self._state.position)

    def _stretch(self, end: int, position: Position) -> Cut:
        return Cut(end, STRETCH, max(self._reach, end + 1), self._state_at(end, position), self._state.position)

    def _state_at(self, end: int, position: Position) -> State:
        layout = self._state.layout.after(self._text, self._start, end)
        return State(self._state.mode, position, layout._replace(is_ragged=self._is_ragged))

    def _rule(self, first: int, before: Position, opener: int, walker: Walker) -> Cut | None:
        """If an object may be a rule: its piece, or the stretch before it. `first` is its key, or else its bracket."""
        text, path, vocabulary = self._text, walker.path, self._vocabulary
        self._reach = max(self._reach, opener + evidence.WINDOW)
        head = evidence.head_of(text, opener, path, vocabulary)
        is_stated = any(_user_places(self._state.mode.places).find(path)) if self._state.mode.places else False
        places = [place for place in vocabulary.host_slots.find(path) if place.admits(path)]
        is_reserved = [place.is_reserved for place in places]
        if head is Head.DATA and not (is_stated or is_reserved):
            return None
        is_certain = is_stated or any(is_reserved)
        if is_certain and first > self._start:
            return self._stretch(first, before)
        if not is_certain and head is not Head.CALL and (seen := second_key_end(text, opener)):
            # This spares a document's outermost objects a reading to their end.
            self._reach = max(self._reach, seen)
            return None
        layout = self._state_at(first, before).layout
        extent = object_extent(text, opener, layout, len(walker.closers))
        self._reach = max(self._reach, extent.reach)
        source = text[opener : extent.end]
        weight = Evidence.STRONG if is_stated else evidence.weigh(source, extent.members, head, path, vocabulary)
        if not is_certain:
            is_single = (
                evidence.has_one_key(extent.members, vocabulary)
                if extent.members is not None
                else head is not Head.DATA
            )
            is_call = head is Head.CALL or (extent.members and _is_hosts_call(source, extent.members, places))
            is_wrapper = any(word in source for word in vocabulary.wrapper_words) or (
                not is_call and _wraps_rules(source, extent, head, vocabulary)
            )
            if not is_single or is_wrapper or (weight is Evidence.NONE and not is_reserved):
                self._is_ragged |= extent.shows_ragged
                return None
        if first > self._start:
            return self._stretch(first, before)
        self._is_ragged |= extent.shows_ragged
        fits = (Expect.KEY, Expect.FIRST_KEY) if first < opener else (Expect.VALUE, Expect.FIRST_VALUE)
        unclosed = walker.closers if extent.end == len(text) else ""
        place = Place(path, weight, None if before.expects in fits else before.expects, unclosed)
        walker.end_value()
        state = self._state_at(extent.end, walker.position)
        return Cut(extent.end, MEMBER if first < opener else VALUE, self._reach, state, place)


def _is_hosts_call(source: str, members: Mapping[str, Value], places: list[HostSlot]) -> bool:
    """Whether it has a list of arguments and the telltale of the host in whose place it stands, whatever its name."""
    has_list = all(isinstance(operand, list) for operand in members.values())
    return has_list and any(place.is_told_by(source) for place in places)


def _wraps_rules(source: str, extent: Extent, head: Head, vocabulary: Vocabulary) -> bool:
    """Whether an object that is no sure call should be looked into instead. Of a broken one, the keys are not known."""
    return (head is Head.DATA or extent.members is None) and evidence.may_hold_rules(source[1:], vocabulary)


def _line_end(text: str, position: int) -> int:
    """A token that is not JSON's was told from the others by the rest of its line."""
    end = text.find("\n", position)
    return len(text) if end < 0 else end
