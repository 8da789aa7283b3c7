"""What an operator and a dialect are. Reading, inference, evaluation and the reference pages all work from these."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from abacist.languages.jsonlogic.types import ANY, Type, named
from abacist.languages.jsonlogic.values import Value
from abacist.semantics import codes
from abacist.semantics.diagnostics import Code
from abacist.semantics.table import Entry, Example, Form, Kind, Row, Table
from abacist.syntax.tree import Node
from abacist.text.spans import Fix, Spanned

if TYPE_CHECKING:
    from abacist.languages.jsonlogic.evaluation import Scope
    from abacist.languages.jsonlogic.reading import Term

Run = Callable[["Term", "Scope"], Value]


class Count(Enum):
    """Which argument counts an engine refuses."""

    ANY = "none: a missing argument is undefined"
    VOID = "none: with too few or too many, the call does nothing"
    ENOUGH = "too few"
    EXACT = "too few and too many"


class Coercion(NamedTuple):
    """How an operator reads an argument as another type."""

    target: str
    convert: Callable[[Value], Value]
    notes: Mapping[str, str]  # What becomes of each other kind of value.


class Fault(NamedTuple):
    """Something in a rule that an engine refuses or passes over."""

    at: Spanned
    message: str
    code: Code = codes.ARGUMENT_TYPE
    help: str = ""
    fix: Fix | None = None


@dataclass(frozen=True, eq=False)
class Operator:
    """`signature` is its spellings, then its parameters, then its result, as in `left LEFT (text count?) string`.

    A parameter that ends in `?` is optional, in `*` stands for any number of arguments, and in `+` for at least one.
    One that starts with `#` is coerced by `coercion`. `example` is the arguments of a call, `==>`, and its value.
    """

    signature: str
    summary: str
    example: str
    run: Run | None = None  # None where it has no value that could be known.
    count: Count = Count.ENOUGH
    takes_bare: bool = False  # Whether one argument may be written without the array around it.
    spreads: bool = False  # A bare argument that comes to an array is then the list of arguments.
    coercion: Coercion | None = None
    equality: Mapping[tuple[str, str], str] | None = None  # For a comparison: how pairs of kinds are compared.
    infer: Callable[[Sequence[Type]], Type] | None = None  # Where the result's type follows from the arguments'.
    scoped: range = range(0)  # The arguments that see other data than the call does.
    is_quoting: bool = False  # Its operand is not read as a rule.
    rewrite: Callable[[Sequence[Node]], Sequence[Node]] | None = None  # Expands the shorthands in its arguments.
    refuse: Callable[["Term"], Fault | None] | None = None  # What the engine asks of it beyond the count.
    fails: str = ""
    notes: str = ""
    group: str = ""  # Its heading in the reference page.

    @cached_property
    def spellings(self) -> list[str]:
        return self.signature.partition(" (")[0].split()

    @cached_property
    def name(self) -> str:
        return self.spellings[0]

    @cached_property
    def parameters(self) -> list[str]:
        return self.signature.partition(" (")[2].partition(")")[0].split()

    @cached_property
    def result(self) -> Type:
        return named(self.signature.rpartition(")")[2] or "any")

    @cached_property
    def needs(self) -> int:
        return sum(parameter[-1] not in "?*" for parameter in self.parameters)

    @cached_property
    def uses(self) -> int | None:
        """How many arguments it looks at, if there is a limit."""
        return None if any(parameter[-1] in "*+" for parameter in self.parameters) else len(self.parameters)

    def coercion_at(self, place: int) -> Coercion | None:
        if self.coercion is None or (self.uses is not None and place >= self.uses):
            return None
        return self.coercion if self.parameters[min(place, len(self.parameters) - 1)][0] == "#" else None

    @cached_property
    def entry(self) -> Entry:
        operand, _, shows = self.example.rpartition(" ==> ")
        return Entry(
            self.name,
            Kind.OPERATOR,
            Form.OBJECT,
            self.summary,
            self._rows,
            tuple(_title(parameter) for parameter in self.parameters),
            self.fails,
            self.notes,
            (Example(f'{{"{self.name}": {operand or shows}}}', shows if operand else ""),),
            tuple(self.spellings[1:]),
            self.group,
        )

    def _rows(self) -> Iterator[Row]:
        """The usual use, then one row for each kind of value that the first coerced parameter may be given."""
        result = str(self.result)
        coercions = [self.coercion_at(place) for place in range(len(self.parameters))]
        usual = [coercion.target if coercion else str(ANY) for coercion in coercions]
        if self.equality:
            yield from (Row((*pair, *usual[2:]), result, note) for pair, note in self.equality.items())
            return
        yield Row(tuple(usual), result)
        if self.coercion and self.coercion in coercions:
            place = coercions.index(self.coercion)
            for kind, note in self.coercion.notes.items():
                yield Row((*usual[:place], kind, *usual[place + 1 :]), result, note)


def _title(parameter: str) -> str:
    name = parameter.lstrip("#")
    return name[:-1] + "…" if name[-1] in "*+" else name


class Objects(Enum):
    """What an engine makes of an object with several keys."""

    DATA = "it is data, and nothing in it runs"
    FIRST_KEY = "the first key is the operator, and the rest is ignored"
    REFUSED = "it is refused"
    TEMPLATE = "any object that is not a known call is output, and its values are rules"


@dataclass(frozen=True, eq=False)
class Dialect:
    name: str
    operators: Mapping[str, Operator] = field(repr=False)  # By each spelling.
    objects: Objects
    number_text: Callable[[float], str]
    segments: Callable[[str], list[str]]  # The steps of a `var` path.
    compiles: bool = False  # It refuses a faulty call before it runs anything.
    names_failures: bool = False  # Its errors have types, such as `Invalid Arguments`.
    empty_object_is_null: bool = False
    number: Callable[[float], Value] = float  # What it makes of a literal, or of an operator's result.
    shortcut: Run | None = None  # Runs a whole rule, where that differs from running it inside another.
    refuse_literal: Callable[[Node], Fault | None] | None = None

    @cached_property
    def table(self) -> Table:
        return Table(dict.fromkeys(operator.entry for operator in self.operators.values()))

    @cached_property
    def _families(self) -> list[tuple[str, Operator]]:
        return [
            (name[:-1], operator) for name, operator in self.operators.items() if name[-1] == "*" and name.strip("*")
        ]

    def find(self, name: str) -> Operator | None:
        """An operator that is spelt `prefix*` answers to every name with that prefix."""
        return self.operators.get(name) or next(
            (item for prefix, item in self._families if name.startswith(prefix)), None
        )

    def extended(self, operators: Iterable[Operator]) -> "Dialect":
        return replace(self, operators={**self.operators, **by_spelling(operators)})


def by_spelling(operators: Iterable[Operator]) -> dict[str, Operator]:
    return {spelling: operator for operator in operators for spelling in operator.spellings}


def opaque(name: str, summary: str, result: str = "any") -> Operator:
    """An operator of which only the name is known, so that any use of it passes."""
    return Operator(f"{name} (argument*) {result}", summary, '[{"var": "x"}]', count=Count.ANY, takes_bare=True)
