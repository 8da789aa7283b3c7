"""Warnings about comparisons that the schema of the data shows to be wrong, and what it offers for completion."""

from collections import deque
from collections.abc import Iterator, Sequence

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.data_paths import MAX_PATHS, paths_of
from abacist.languages.jsonlogic.check.path_checks import Fields
from abacist.languages.jsonlogic.data.json_schema import Shape
from abacist.languages.jsonlogic.data.values import Value, is_same, is_truthy, string_text, write
from abacist.languages.jsonlogic.library.ecmascript import loosely_equal, number_text
from abacist.languages.jsonlogic.library.evaluation import Evaluation, Input
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.text.suggestions import suggest
from abacist.text.wording import listed, nearest, one_line, quoted

_MAX_DEPTH = 6  # Of the paths that are offered. A schema that refers to itself has no deepest one.
_MAX_LISTED = 8
_MAX_GUARDS = 100  # A test with more around it is taken as guarded, which keeps a long chain cheap.


def listed_values(values: Sequence[Value]) -> str:
    shown = [quoted(write(value, number_text), 30) for value in values[:_MAX_LISTED]]
    return listed([*shown, "others"] if len(values) > _MAX_LISTED else shown)


def compared_literals(call: Term, fields: Fields) -> Iterator[tuple[Term, Term, Sequence[Value]]]:
    """Each literal that a call compares with a read, the read, and all the values that the schema lists for it."""
    if len(call.arguments) < 2:
        return
    first, second = call.arguments[:2]
    candidates: list[tuple[Term, Sequence[Term], bool]] = []
    if call.has(Trait.EQUALITY):
        candidates = [(first, [second], False), (second, [first], False)]
    elif call.has(Trait.SEARCHES):
        candidates = [(first, second.arguments if second.form == "array" else (), False), (second, [first], True)]
    for read, others, is_array in candidates:
        if field := fields.read_by(read):
            values = (field.shape.item() if is_array else field.shape).values
            yield from ((other, read, values) for other in others if values and other.form == "literal")


def value_candidates(values: Sequence[Value]) -> list[Candidate]:
    texts = (value for value in values if isinstance(value, str))
    return [Candidate(string_text(text)[1:-1], None, SymbolKind.CONSTRUCTOR) for text in texts]


def unlisted_values(call: Term, fields: Fields) -> Iterator[Fault]:
    is_loose = call.has(Trait.EQUALITY) and not call.has(Trait.STRICT)
    equals = loosely_equal if is_loose else is_same
    for literal, read, values in compared_literals(call, fields):
        value = literal.literal
        # A form's field may be empty, whatever its options are.
        if value is None or (value == "" and fields.schema.path is None):
            continue
        defaults = read.arguments[1:2] if read.has(Trait.TAKES_PATH) else ()
        if any(equals(value, other) for other in values) or any(item.form != "literal" for item in defaults):
            continue
        if any(equals(value, default.literal) for default in defaults):
            continue
        path = ".".join(step.name for step in paths_of(read, fields.dialect)[0])
        subject = quoted(path) if path else "the item"
        message = (
            f"{quoted(write(value, number_text), 40)} is not among the values of {subject} in {fields.schema.owner}"
        )
        texts = [other for other in values if isinstance(other, str)]
        meant = nearest(value, texts) if isinstance(value, str) else None
        if meant:
            suggestion = suggest(inside(literal.node), string_text(meant)[1:-1])
            yield Fault(literal.node, message, own.NO_SUCH_VALUE, suggestion.help, suggestion.fix)
        else:
            yield Fault(literal.node, message, own.NO_SUCH_VALUE, f"it can be {listed_values(values)}")


class NullTests:
    """Finds upper bounds that a missing value passes, since null counts as 0."""

    def __init__(self, reading: Reading, fields: Fields) -> None:
        self._reading = reading
        self._fields = fields
        self._on_nothing: Evaluation | None = None

    def faults(self, test: Term) -> Iterator[Fault]:
        reads = [argument for argument in test.used if argument.form != "literal"]
        if len(reads) != 1 or test.name not in ORDERINGS or len(test.used) < 2:
            return
        read, field = reads[0], self._fields.read_by(reads[0])
        if field is None or not field.is_found or (read.has(Trait.TAKES_PATH) and len(read.arguments) > 1):
            return
        if field.is_always_there and not field.shape.type.may_be("null"):
            return
        numbers = [0.0 if argument is read else argument.literal for argument in test.used]
        if not all(isinstance(number, float) for number in numbers) or max(numbers) <= 0:
            return
        if all(map(ORDERINGS[test.name], numbers, numbers[1:])) and not self._is_guarded(test, read):
            path = ".".join(step.name for step in paths_of(read, self._fields.dialect)[0])
            subject = quoted(path) if path else "the item"
            message = f"{subject} may be {'null' if field.is_always_there else 'absent'}, and then this test is true"
            advice = "null counts as 0; test for it first, give `var` a default, or require it in the schema"
            yield Fault(test.node, message, own.NULL_PASSES, advice)

    def _is_guarded(self, test: Term, read: Term) -> bool:
        """Whether a test of the same path, or of an object around it, keeps the data without it from here."""
        path = [step.name for step in paths_of(read, self._fields.dialect)[0]]
        for count, (guard, must_be) in enumerate(_guards(test)):
            if count == _MAX_GUARDS:
                return True
            if self._mentions(guard, path):
                self._on_nothing = self._on_nothing or Evaluation(self._reading, Input({}))
                value = self._on_nothing.value(guard)
                if value is NO_VALUE or is_truthy(value) != must_be:
                    return True
        return False

    def _mentions(self, term: Term, path: list[str]) -> bool:
        for steps in paths_of(term, self._fields.dialect):
            if [step.name for step in steps] == path[: len(steps)]:
                return True
        return any(self._mentions(argument, path) for argument in term.arguments)


def _guards(term: Term) -> Iterator[tuple[Term, bool]]:
    """The tests that decide whether a term counts, each with the truth that it must then have."""
    while parent := term.parent:
        if parent.has(Trait.STOPS_AT_FALSE) or parent.has(Trait.STOPS_AT_TRUE):
            yield from ((other, parent.has(Trait.STOPS_AT_FALSE)) for other in parent.arguments if other is not term)
        elif parent.has(Trait.CHOOSES):
            yield from ((test, test.index == term.index - 1) for test in parent.arguments[: term.index : 2])
        term = parent


def schema_candidates(read: Term, string: Term, fields: Fields) -> Iterator[Candidate]:
    """What may stand in a string of a read: a whole path, or for `val` and `exists` the next step."""
    is_step = read.has(Trait.TAKES_STEPS)
    start: Shape | None = fields.data_seen_by(read)
    for earlier in read.arguments[: string.index] if is_step else ():
        start = start.member(string_of(earlier.node) or "") if start else None
    pending = deque([("", start, 0)] if start else [])
    count = 0
    while pending and count < MAX_PATHS:
        prefix, shape, depth = pending.popleft()
        members = {**shape.properties, **({"0": shape.items} if shape.items else {})}
        for name, later in members.items():
            member, count = later(), count + 1
            if not is_step and depth < _MAX_DEPTH:
                pending.append((f"{prefix}{name}.", member, depth + 1))
            detail = " · ".join(
                filter(None, ["" if member.type.is_any else str(member.type), one_line(member.description)])
            )
            yield Candidate(string_text(prefix + name)[1:-1], None, SymbolKind.FIELD, detail)
