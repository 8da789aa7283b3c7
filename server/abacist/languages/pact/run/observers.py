"""Watches a run: which lines ran, and what values an expression had."""

from collections import defaultdict
from typing import Any

from abacist.languages.pact.data.values import is_known, is_value, write
from abacist.languages.pact.run.state import Code, Frame
from abacist.languages.pact.syntax.definitions import CALLABLES
from abacist.semantics.files import File, Unit
from abacist.semantics.runs import Observation, RunRequest
from abacist.syntax.tree import Node

_MAX_VALUES = 20


class Observer:
    def __init__(self, request: RunRequest) -> None:
        self._request = request
        self.values: list[Observation] = []
        # For each expression in a function, by its offsets: how often it ran. A list of one is quick to add to.
        self._counts: dict[File, dict[tuple[int, int], list[int]]] = defaultdict(dict)

    @property
    def is_needed(self) -> bool:
        return self._request.wants_coverage or self._request.watched is not None

    def wrap(self, unit: Unit, node: Node, code: Code) -> Code:
        span = (unit.start + node.start, unit.start + node.end)
        if self._request.watched == (unit.file, *span):
            code = self._watching(code)
        if self._request.wants_coverage and unit.context and unit.tree.kind in CALLABLES and not node.missing:
            code = _counting(code, self._counts[unit.file].setdefault(span, [0]))
        return code

    def coverage(self) -> dict[File, dict[int, int]]:
        """A line counts as often as the first expression that starts on it."""
        found: dict[File, dict[int, int]] = {}
        for file, counts in self._counts.items():
            lines = found[file] = {}
            for (start, _), (count,) in sorted(counts.items()):
                lines.setdefault(file.lines.position(start).line + 1, count)
        return found

    def _watching(self, code: Code) -> Code:
        def run(frame: Frame) -> Any:
            result, place = code(frame), self._request.watched
            if place and is_value(result) and is_known(result) and len(self.values) < _MAX_VALUES:
                self.values.append(Observation(place, write(result)))
            return result

        return run


def _counting(code: Code, count: list[int]) -> Code:
    def run(frame: Frame) -> Any:
        count[0] += 1
        return code(frame)

    return run
