"""The rows of `+=` and its like, which follow from those of the operators that they apply."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from abacist.languages.archetype.data.types import BASE_TYPES, INT, NAT, Type, fits
from abacist.languages.archetype.library import risks
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS, OPERATORS
from abacist.semantics.table import Entry, Form, Risk, Row

_FAILURES = {
    "+": OPERATORS["+", 2].entry.fails,
    "-": f"`NAT_NEG_ASSIGN` if a nat or an amount of tez would go below zero. {risks.ZERO_DENOMINATOR}",
    "*": OPERATORS["*", 2].entry.fails,
    "/": risks.ZERO_DENOMINATOR,
}


def can_store(spelling: str, result: Type, target: Type) -> bool:
    """Whether `x op= e` can put its result in `x`. `-=` on a nat is allowed, and fails if the result is negative."""
    subtracts_from_nat = spelling == "-" and target == NAT and result == INT
    return subtracts_from_nat or fits(result, target)


def assignment_row(row: Row) -> Row:
    """The row of `x op= e`, given that of `x op e`."""
    return Row(row.operands, row.operands[0])


def with_rows(entry: Entry) -> Entry:
    """The entry with its table, if it is that of a compound assignment."""
    spelling = COMPOUND_ASSIGNMENTS.get(entry.name)
    if spelling is None:
        return entry
    return replace(
        entry,
        form=Form.INFIX,
        overloads=partial(_rows, spelling),
        parameters=("place", "value"),
        fails=_FAILURES.get(spelling, ""),
        risk_of=partial(_risk, spelling),
    )


def _rows(spelling: str) -> Iterator[Row]:
    for row in OPERATORS[spelling, 2].entry.rows:
        if can_store(spelling, BASE_TYPES[row.result], BASE_TYPES[row.operands[0]]):
            yield assignment_row(row)


def _risk(spelling: str, row: Row) -> Risk:
    return Risk(risks.NEGATIVE) if (spelling, row.result) == ("-", "nat") else risks.operator_risk(spelling, row)
