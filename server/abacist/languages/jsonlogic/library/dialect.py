"""What a dialect is: the operators of one engine, and the switches that say how it reads a rule."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.operators import Fault, Operator, Run, Term
from abacist.semantics.table import Table
from abacist.syntax.tree import Node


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
    has_only_finite_numbers: bool = False  # Arithmetic with no finite result may give null.
    is_javascript: bool = False  # JavaScript's own operators compare and add its values.
    orders_text: bool = True  # `<` and the like compare two strings as text, and not as numbers.
    finds_objects: bool = False  # `in` compares objects by their members, and not by identity.
    quoting: str = ""  # The operator that gives an object as data, if there is one.
    variant_of: str = ""  # The name of a dialect that takes the same rules, and differs only in some results.
    run_whole: Run | None = None  # Runs a whole rule, where that differs from running it inside another.
    unnegated_operand: Callable[[Term], Term | None] | None = None  # What a whole rule wrongly fails to negate.
    refuse_literal: Callable[[Node], Fault | None] | None = None

    @cached_property
    def table(self) -> Table:
        return Table(dict.fromkeys(operator.entry for operator in self.operators.values()))

    @cached_property
    def _families(self) -> list[tuple[str, Operator]]:
        return [(name.removesuffix("*"), operator) for name, operator in self.operators.items() if is_family(name)]

    def find(self, name: str) -> Operator | None:
        """An operator that is spelt `prefix*` answers to every name with that prefix."""
        return self.operators.get(name) or next(
            (item for prefix, item in self._families if name.startswith(prefix)), None
        )

    def extended(self, operators: Iterable[Operator]) -> "Dialect":
        return replace(self, operators={**self.operators, **by_spelling(operators)})


def is_family(spelling: str) -> bool:
    """Whether it is a prefix and then `*`. The operators `*` and `**` are not families."""
    return spelling.endswith("*") and spelling.strip("*") != ""


def by_spelling(operators: Iterable[Operator]) -> dict[str, Operator]:
    return {spelling: operator for operator in operators for spelling in operator.spellings}
