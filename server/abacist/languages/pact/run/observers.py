"""Watches a run: which lines ran, and what values the expressions of scripts had."""

from collections import defaultdict
from typing import Any

from abacist.languages.pact.data.values import ListValue, ObjectValue, Value, is_known, is_value, weight_of, write
from abacist.languages.pact.names.modules import is_contract
from abacist.languages.pact.run.state import Code, Frame
from abacist.languages.pact.syntax.definitions import CALLABLES
from abacist.semantics.files import File, Unit
from abacist.semantics.runs import RunRequest, Values
from abacist.semantics.symbols import Location
from abacist.syntax.tree import Node
from abacist.text.wording import shortened

_MAX_VALUES = 20  # Of one expression.
# In characters. Once the total is used up, only the first value of an expression is kept, and only a short text of it.
_MAX_TOTAL = 2_000_000
_LONG_TEXT = 20_000
_SHORT_TEXT = 200


class Observer:
    def __init__(self, request: RunRequest) -> None:
        self._request = request
        self.values: dict[Location, Values] = {}
        self._room = _MAX_TOTAL
        # For each expression in a function, by its offsets: how often it ran. A list of one is quick to add to.
        self._counts: dict[File, dict[tuple[int, int], list[int]]] = defaultdict(dict)

    @property
    def is_needed(self) -> bool:
        return self._request.wants_coverage or self._request.wants_values

    def wrap(self, unit: Unit, node: Node, code: Code) -> Code:
        span = (unit.start + node.start, unit.start + node.end)
        if self._request.wants_values and not is_contract(unit.file):
            code = self._watching(code, self.values.setdefault(Location(unit.file, *span), Values()))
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

    def text_of(self, value: Value) -> str:
        """To watch costs no steps, since that could change a verdict. So it has a limit of its own."""
        limit = _LONG_TEXT if self._room > 0 else _SHORT_TEXT
        text = shortened(_start_of(value, limit), limit)
        self._room -= len(text)
        return text

    def _watching(self, code: Code, values: Values) -> Code:
        def run(frame: Frame) -> Any:
            result = code(frame)
            is_full = len(values.texts) >= (_MAX_VALUES if self._room > 0 else 1)
            if is_full or not (is_value(result) and is_known(result)):
                values.has_others = True
            elif (text := self.text_of(result)) not in values.texts:
                values.texts.append(text)
            return result

        return run


def _start_of(value: Value, limit: int) -> str:
    """As `write`, but only the first `limit` characters are sure to be right. Its work is in proportion to those."""
    if weight_of(value) <= limit or not isinstance(value, str | ListValue | ObjectValue):
        return write(value)
    if isinstance(value, str):
        return write(value[: max(limit, 0)])
    if isinstance(value, ListValue):
        opener, separator, closer, parts = "[", " ", "]", (("", item) for item in value.items)
    else:
        opener, separator, closer = "{", ", ", "}"
        parts = ((f"{write(key)}: ", field) for key, field in value.fields.items())
    texts = []
    for label, part in parts:
        texts.append(label + _start_of(part, limit))
        limit -= len(texts[-1])
        if limit <= 0:
            break
    return opener + separator.join(texts) + closer


def _counting(code: Code, count: list[int]) -> Code:
    def run(frame: Frame) -> Any:
        count[0] += 1
        return code(frame)

    return run
