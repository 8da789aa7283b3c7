"""The JSON that some YAML stands for, and the way back from its places to those of the YAML."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable
from enum import Enum
from operator import itemgetter
from typing import NamedTuple

from abacist.syntax.tree import Problem
from abacist.text.spans import Span, Spanned, meet, shifted, shifted_edit

_FIRST = itemgetter(0)


class Segment(NamedTuple):
    """Some of the JSON, with the YAML that it comes from. If both are as long, their characters match."""

    first: int
    last: int
    start: int
    end: int

    @property
    def is_exact(self) -> bool:
        return self.last - self.first == self.end - self.start


class Mark(Enum):
    """What the JSON does not show."""

    ALIAS = "an alias"
    PROPERTY = "an anchor or a tag"
    LONG_TEXT = "a scalar of several lines"
    JSON = "JSON in a block scalar"
    QUOTED_JSON = "JSON in quotes"
    TAG = "an operator that is read as a tag"
    TAG_AROUND_READ = "the same, in what is surely a rule"
    RELATION = "a relation of `sem_ver` that is read as nothing"
    BOOLEAN = "a word that Kubernetes reads as a boolean"
    LOST_RULE = "broken text that seems to hold a rule"
    REPEATED_KEY = "a key that flagd finds twice"


class Note(NamedTuple):
    start: int
    end: int
    mark: Mark
    text: str = ""
    value_end: int = 0  # Of the value that a tag stands before, counted from the note's start.


class Source(NamedTuple):
    json: str
    segments: tuple[Segment, ...]  # They cover the JSON, in order.
    notes: tuple[Note, ...] = ()
    comments: tuple[Span, ...] = ()
    problems: tuple[Problem, ...] = ()  # In offsets of the YAML.
    has_lost_text: bool = False
    # If it starts a member of a mapping that is read member by member: that mapping's path, and the key.
    member: tuple[Hashable, Note] | None = None

    def start_of(self, offset: int) -> int:
        if not self.segments:
            return 0
        segment = self.segments[max(bisect_right(self.segments, offset, key=_FIRST) - 1, 0)]
        if offset >= segment.last:
            return segment.end
        return segment.start + offset - segment.first if segment.is_exact else segment.start

    def end_of(self, offset: int) -> int:
        if not self.segments:
            return 0
        segment = self.segments[max(bisect_left(self.segments, offset, key=_FIRST) - 1, 0)]
        return min(segment.start + offset - segment.first, segment.end) if segment.is_exact else segment.end

    def place(self, at: Spanned) -> Span:
        """Where a span of the JSON stands in the YAML."""
        start = self.start_of(at.start)
        return Span(start, max(self.end_of(at.end), start) if at.start < at.end else start)

    def is_in(self, at: Spanned, *marks: Mark) -> bool:
        return any(note.mark in marks and note.start <= at.start and at.end <= note.end for note in self.notes)

    def part(self, json: Span, yaml: Span) -> "Source":
        """With offsets that count from the start of each span."""
        low = max(bisect_right(self.segments, json.start, key=_FIRST) - 1, 0)
        segments = []
        for first, last, start, end in self.segments[low : bisect_left(self.segments, json.end, key=_FIRST)]:
            if last - first == end - start:
                before, after = max(json.start - first, 0), max(last - json.end, 0)
                first, last, start, end = first + before, last - after, start + before, end - after
            segments.append(Segment(first - json.start, last - json.start, start - yaml.start, end - yaml.start))
        low, high = (bisect_left(self.comments, offset, key=_FIRST) for offset in yaml)
        return Source(
            self.json[json.start : json.end],
            tuple(segments),
            tuple(_clipped(note, yaml) for note in self.notes if meet(note, yaml)),
            tuple(shifted(comment, -yaml.start) for comment in self.comments[low:high]),
        )


def _clipped(note: Note, to: Span) -> Note:
    """Embedded JSON may be long, and a piece must not change when it grows elsewhere."""
    start, end = note.start - to.start, note.end - to.start
    if note.mark in (Mark.JSON, Mark.QUOTED_JSON):
        start, end = max(start, 0), min(end, to.end - to.start)
    return note._replace(start=start, end=end)


def shifted_problem(problem: Problem, by: int) -> Problem:
    fix, related = problem.fix, problem.related
    return problem._replace(
        start=problem.start + by,
        end=problem.end + by,
        fix=fix and fix._replace(edits=tuple(shifted_edit(edit, by) for edit in fix.edits)),
        related=related and (shifted(related[0], by), related[1]),
    )
