"""The dialects of Adama, and the switches in which they differ."""

from typing import NamedTuple


class Dialect(NamedTuple):
    name: str
    has_manual_rows: bool  # The operator rows that the manual prints replace those of the compiler.
    ternaries_nest: bool  # A branch of a ternary may be another ternary, without parentheses.
    comparisons_chain: bool  # `low < x <= high` tests a range.


COMPILER = Dialect("adama", has_manual_rows=False, ternaries_nest=False, comparisons_chain=True)
MANUAL = Dialect("adama-manual", has_manual_rows=True, ternaries_nest=True, comparisons_chain=False)
DIALECTS = {dialect.name: dialect for dialect in (COMPILER, MANUAL)}


def dialect_named(name: str | None) -> Dialect:
    return DIALECTS.get(name or "", COMPILER)
