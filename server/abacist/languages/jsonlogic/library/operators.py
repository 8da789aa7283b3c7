"""What an operator is, and the term and the scope that it is run on."""

import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple, Protocol

from abacist.languages.jsonlogic.data.types import ANY, Type, named
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Code
from abacist.semantics.table import Entry, Example, Form, Kind, Risk, Row
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Fix, Spanned

AFTER_FIRST = range(1, sys.maxsize)
"""The indexes of all arguments but the first."""

Run = Callable[["Term", "Scope"], Value]
Resolver = Callable[[str, str], Value]
"""Given the names of a rule and of a dialect, it gives the rule's value on the sample data, or NO_VALUE."""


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
    # Where `==` converts fewer values than `convert` does: whether it turns this value into this result.
    holds_in_equality: Callable[[Value, Value], bool] | None = None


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
    traits: tuple[Trait, ...] = ()
    surplus_help: str = ""  # The advice for a call that has more arguments than the engine looks at.
    fails: str = ""
    notes: str = ""
    group: str = ""  # Its heading in the reference page.
    on_numbers: Risk | None = None  # For operands that are all numbers. It must hold in every dialect.

    @cached_property
    def spellings(self) -> list[str]:
        return self.signature.partition(" (")[0].split()

    @cached_property
    def trait_set(self) -> frozenset[Trait]:
        return frozenset(self.traits)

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

    def snippet(self, spelling: str) -> str:
        """A call, from the inside of its key's opening quote on, with a tab stop for each usual argument."""
        key = spelling.replace("$", r"\$")
        if Trait.TAKES_PATH in self.traits and self.takes_bare:
            return f'{key}": "$1"'
        count = self.needs if self.uses is not None else max(self.needs, 3 if spelling in ("if", "?:") else 2)
        stops = ", ".join(f"${number}" for number in range(1, (count or len(self.parameters)) + 1))
        return f'{key}": [{stops}]'

    def coercion_at(self, index: int) -> Coercion | None:
        if self.coercion is None or (self.uses is not None and index >= self.uses):
            return None
        return self.coercion if self.parameters[min(index, len(self.parameters) - 1)][0] == "#" else None

    @cached_property
    def entry(self) -> Entry:
        operand, _, shows = self.example.partition(" ==> ")
        return Entry(
            self.name,
            Kind.OPERATOR,
            Form.OBJECT,
            self.summary,
            self._rows,
            tuple(_title(parameter) for parameter in self.parameters),
            self.fails,
            self.notes,
            (Example(f'{{"{self.name}": {operand}}}', shows),),
            tuple(self.spellings[1:]),
            self.group,
            risk_of=self._risk,
        )

    def _risk(self, row: Row) -> Risk | None:
        """Only the row for numbers is exact. Any other tells of one operand, and says nothing of the rest."""
        return self.on_numbers if set(row.operands) == {"number"} else None

    def _rows(self) -> Iterator[Row]:
        """The usual use, then one row for each kind of value that the first coerced parameter may be given."""
        result = str(self.result)
        coercions = [self.coercion_at(index) for index in range(len(self.parameters))]
        usual = [coercion.target if coercion else str(ANY) for coercion in coercions]
        if self.equality:
            yield from (Row((*pair, *usual[2:]), result, note) for pair, note in self.equality.items())
            return
        yield Row(tuple(usual), result)
        if self.coercion and self.coercion in coercions:
            index = coercions.index(self.coercion)
            for kind, note in self.coercion.notes.items():
                yield Row((*usual[:index], kind, *usual[index + 1 :]), result, note)


def _title(parameter: str) -> str:
    name = parameter.lstrip("#")
    return name[:-1] + "…" if name[-1] in "*+" else name


def opaque(name: str, summary: str, result: str = "any") -> Operator:
    """An operator of which only the name is known, so that any use of it passes."""
    return Operator(f"{name} (argument*) {result}", summary, '[{"var": "x"}]', count=Count.ANY, takes_bare=True)


class Term:
    """A rule or a part of one. Its `form` is `literal`, `array`, `call`, or `template` for an object of rules."""

    __slots__ = (
        "arguments",
        "form",
        "index",
        "key",
        "keys",
        "literal",
        "loop",
        "name",
        "node",
        "operand",
        "operator",
        "parent",
        "refusal",
        "shown_type",
        "traits",
        "type",
    )

    def __init__(self, node: Node, form: str, literal: Value = NO_VALUE) -> None:
        self.node = node
        self.form = form
        self.literal = literal
        self.arguments: Sequence[Term] = ()  # Or the items of an array, or the values of a template.
        self.keys: Sequence[str] = ()  # Of a template.
        self.key = self.operand = ABSENT  # Of a call: the two sides of its colon.
        self.name = ""  # The operator's first spelling, if the dialect has the operator.
        self.operator: Operator | None = None
        self.traits: Collection[Trait] = ()  # The operator's.
        self.refusal: Fault | None = None
        self.parent: Term | None = None
        self.index = 0  # Among its parent's arguments.
        self.loop: Term | None = None  # The nearest call around it that gives it other data than the rule's own.
        self.type: Type = ANY  # What holds for all data.
        self.shown_type: Type = ANY  # Sample data makes this narrower.

    def has(self, trait: Trait) -> bool:
        """Whether it is a call of an operator with this trait."""
        return trait in self.traits

    @property
    def is_bare(self) -> bool:
        return self.operand.kind != "array"

    @property
    def used(self) -> Sequence["Term"]:
        """The arguments that the engine looks at."""
        return self.arguments[: self.operator.uses] if self.operator else self.arguments


class Scope(Protocol):
    """The data that a rule sees, and the means to evaluate an operator's arguments on it."""

    @property
    def data(self) -> Value:
        """Raises Unknown if no data is given."""

    @property
    def above(self) -> "Scope | None":
        """The scope around the loop that made this one."""

    @property
    def context(self) -> Value:
        """What the loop adds: an index, or the row of a table."""

    @property
    def is_round(self) -> bool:
        """Whether it is one round of a loop. In any other scope a term has one value, which is computed once."""

    def inner(self, data: Value, context: Value = None) -> "Scope":
        """A round of a loop that has data of its own."""

    def beside(self, context: Value) -> "Scope":
        """A round of a loop that keeps the data around it."""

    def value(self, term: Term) -> Value:
        """Raises Failure, Unknown or OverBudget if the term has no value."""

    def values(self, term: Term) -> list[Value]:
        """The values of a term's arguments."""

    def spend(self, steps: int = 1) -> None:
        """Charge for work. Raises OverBudget when there has been too much."""

    def spend_on(self, values: list[Value]) -> None:
        """Charge for the size of values, which a loop can double in each round."""

    def number(self, result: float) -> Value:
        """What the dialect makes of a computed number, which may be NaN or infinite."""

    def named_rule(self, name: str) -> Value:
        """The value of a rule that the document names, or NO_VALUE."""
