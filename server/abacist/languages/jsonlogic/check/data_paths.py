"""What a rule's reads lead to in the sample data."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.jsonlogic.data.values import Value, kind_of, string_text, write
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.text.spans import Span
from abacist.text.wording import shortened

TAKES_PATHS = frozenset([Trait.TAKES_PATH, Trait.TAKES_STEPS, Trait.TAKES_KEYS])
MAX_PATHS = 2_000
_MAX_ITEMS = 20


class Step(NamedTuple):
    name: str
    span: Span  # Of the whole path, if that is written with escapes.


def first_step(term: Term, dialect: Dialect) -> str | None:
    """The key with which a read starts, `""` if it reads the whole data, and None if it is no plain read."""
    if not term.has(Trait.READS_VALUE):
        return None
    path = string_of(term.arguments[0].node) if term.arguments else ""
    if not path or term.has(Trait.TAKES_STEPS):
        return path
    return None if path.startswith("../") else next(iter(dialect.segments(path)), "")


def path_arguments(call: Term) -> list[Term]:
    """The literal strings of a call that are paths into the data, or steps of one."""
    if call.has(Trait.TAKES_PATH):
        arguments = call.arguments[:1]
    elif call.has(Trait.TAKES_STEPS) or call.has(Trait.TAKES_KEYS):
        arguments = call.arguments
    else:
        return []
    items = (
        item for argument in arguments for item in (argument.arguments if argument.form == "array" else [argument])
    )
    return [item for item in items if item.node.kind == "STRING"]


def paths_of(call: Term, dialect: Dialect) -> list[list[Step]]:
    """The literal paths that a call reads, each as its steps."""
    if call.has(Trait.TAKES_STEPS):
        if any(argument.node.kind != "STRING" for argument in call.arguments):
            return []
        return [[Step(argument.literal, inside(argument.node)) for argument in call.arguments]]
    strings = [string for string in path_arguments(call) if not string.literal.startswith("../")]
    return [_steps(string, dialect) for string in strings]


def _steps(string: Term, dialect: Dialect) -> list[Step]:
    whole, path = inside(string.node), string.literal
    steps, end = [], 0
    for name in dialect.segments(path):
        start = path.find(name, end)
        end = max(start, end) + len(name)
        is_placed = start >= 0 and whole.end - whole.start == len(path)
        steps.append(Step(name, Span(whole.start + start, whole.start + end) if is_placed else whole))
    return steps


def loop_items(loop: Term, evaluation: Evaluation) -> list[Value]:
    """The items that an iterator is known to be given."""
    source = loop.arguments[0]
    arrays = [evaluation.value(source), *evaluation.rounds.get(source, ())]
    return next((array for array in arrays if isinstance(array, list) and array), [])


def data_seen_by(term: Term, evaluation: Evaluation) -> list[Value]:
    loop = term.loop
    if loop is None or not loop.has(Trait.ITERATES):
        return [] if evaluation.data is NO_VALUE else [evaluation.data]
    items = loop_items(loop, evaluation)[:_MAX_ITEMS]
    if not loop.has(Trait.FOLDS):
        return items
    initial = evaluation.value(loop.arguments[2]) if len(loop.arguments) > 2 else NO_VALUE
    return [{"current": item, "accumulator": initial} for item in items or [NO_VALUE]]


def path_candidates(read: Term, string: Term, evaluation: Evaluation) -> Iterator[Candidate]:
    """What may stand in a string of a read: a whole path, or for `val` and `exists` the next step."""
    is_step = read.has(Trait.TAKES_STEPS)
    values = data_seen_by(read, evaluation)
    if evaluation.data is NO_VALUE and not values:
        yield from _paths_beside(read, string, evaluation)
    for earlier in read.arguments[: string.index] if is_step else ():
        step = string_of(earlier.node)
        values = [value[step] for value in values if isinstance(value, dict) and step in value]
    pending = deque(("", value) for value in values)
    seen: set[str] = set()
    while pending and len(seen) < MAX_PATHS:
        prefix, value = pending.popleft()
        for key, item in _members(value):
            path = f"{prefix}{key}"
            if not is_step:
                pending.append((f"{path}.", item))
            if path not in seen:
                seen.add(path)
                yield Candidate(string_text(path)[1:-1], None, SymbolKind.FIELD, _detail(item, evaluation.dialect))


def _members(value: Value) -> list[tuple[str, Value]]:
    """An object's members. Of an array, only the first item is offered."""
    if isinstance(value, dict):
        return list(value.items())
    return [("0", value[0])] if isinstance(value, list) and value else []


def _paths_beside(read: Term, string: Term, evaluation: Evaluation) -> list[Candidate]:
    """With no sample, the paths that the rule reads elsewhere from the same data."""
    others = (
        term
        for term in evaluation.outcomes
        if term.has(Trait.READS_VALUE) and not term.has(Trait.NAMES_FIELD) and term.loop is read.loop
    )
    paths = {string_of(term.arguments[0].node) for term in others if term.arguments and term.arguments[0] is not string}
    return [Candidate(string_text(path)[1:-1], None, SymbolKind.FIELD) for path in sorted(filter(None, paths))]


def _detail(value: Value, dialect: Dialect) -> str:
    if value is NO_VALUE:
        return ""
    shown = "" if isinstance(value, list | dict) else f" = {shortened(write(value, dialect.number_text))}"
    return kind_of(value) + shown
