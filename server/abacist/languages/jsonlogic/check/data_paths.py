"""What a rule's reads lead to in the sample data."""

from collections import deque
from collections.abc import Iterator

from abacist.languages.jsonlogic.data.values import Value, kind_of, string_text, write
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.shared import ITERATORS
from abacist.languages.jsonlogic.syntax.nodes import string_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.text.wording import shortened

_MAX_PATHS = 2_000
_MAX_ITEMS = 20


def first_step(term: Term, dialect: Dialect) -> str | None:
    """The key with which a read starts, `""` if it reads the whole data, and None if it is no plain read."""
    if term.name not in ("var", "$ref", "val") or (term.name == "$ref" and not dialect.shortcut):
        return None
    path = string_of(term.arguments[0].node) if term.arguments else ""
    if not path or term.name == "val":
        return path
    return None if path.startswith("../") else next(iter(dialect.segments(path)), "")


def loop_items(loop: Term, evaluation: Evaluation) -> list[Value]:
    """The items that an iterator is known to be given."""
    source = loop.arguments[0]
    arrays = [evaluation.value(source), *evaluation.rounds.get(source, ())]
    return next((array for array in arrays if isinstance(array, list) and array), [])


def _seen_by(term: Term, evaluation: Evaluation) -> list[Value]:
    loop = term.loop
    if loop is None or loop.name not in ITERATORS:
        return [] if evaluation.data is NO_VALUE else [evaluation.data]
    items = loop_items(loop, evaluation)[:_MAX_ITEMS]
    if loop.name != "reduce":
        return items
    initial = evaluation.value(loop.arguments[2]) if len(loop.arguments) > 2 else NO_VALUE
    return [{"current": item, "accumulator": initial} for item in items or [NO_VALUE]]


def path_candidates(read: Term, string: Term, evaluation: Evaluation) -> Iterator[Candidate]:
    """What may stand in a string of a read: a whole path, or for `val` and `exists` the next step."""
    is_step = read.name in ("val", "exists")
    values = _seen_by(read, evaluation)
    if evaluation.data is NO_VALUE and not values:
        yield from _paths_beside(read, string, evaluation)
    for earlier in read.arguments[: string.place] if is_step else ():
        step = string_of(earlier.node)
        values = [value[step] for value in values if isinstance(value, dict) and step in value]
    pending = deque(("", value) for value in values)
    seen: set[str] = set()
    while pending and len(seen) < _MAX_PATHS:
        prefix, value = pending.popleft()
        members = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
        for key, item in members:
            path = f"{prefix}{key}"
            if not is_step:
                pending.append((f"{path}.", item))
            if path not in seen:
                seen.add(path)
                yield Candidate(string_text(path)[1:-1], None, SymbolKind.FIELD, _detail(item, evaluation.dialect))


def _paths_beside(read: Term, string: Term, evaluation: Evaluation) -> list[Candidate]:
    """With no sample, the paths that the rule reads elsewhere from the same data."""
    others = (term for term in evaluation.outcomes if term.name in ("var", "val") and term.loop is read.loop)
    paths = {string_of(term.arguments[0].node) for term in others if term.arguments and term.arguments[0] is not string}
    return [Candidate(string_text(path)[1:-1], None, SymbolKind.FIELD) for path in sorted(filter(None, paths))]


def _detail(value: Value, dialect: Dialect) -> str:
    if value is NO_VALUE:
        return ""
    shown = "" if isinstance(value, list | dict) else f" = {shortened(write(value, dialect.number_text))}"
    return kind_of(value) + shown
