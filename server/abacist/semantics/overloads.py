"""What comes of matching the types of operands against the rows of an operator or a built-in."""

from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar

from abacist.semantics.diagnostics import Code
from abacist.semantics.table import Entry, Row

T = TypeVar("T")  # The class of the language's types.


class Selection(NamedTuple, Generic[T]):
    """The row that a use resolves to."""

    name: str
    operands: tuple[T, ...]
    parameters: tuple[T, ...]  # The operands after promotion.
    result: T
    entry: Entry
    row: Row | None  # None where an unknown operand leaves the choice open.


class Reason(StrEnum):
    """Why no row fits."""

    ARITY = "arity"
    MISMATCH = "mismatch"
    AMBIGUOUS = "ambiguous"
    UNKNOWN_NAME = "unknown-name"


class Refusal(NamedTuple, Generic[T]):
    """A use that resolves to no row."""

    reason: Reason
    entry: Entry | None
    message: str
    help: tuple[str, ...] = ()
    culprit: int | None = None  # The index of the operand at fault, if it is clearly one of them.
    wanted: T | None = None  # The type that the culprit should have, if there is just one.
    rewrite: str = ""  # What to write for the culprit, in which `{}` stands for it.


class Pitfall(NamedTuple):
    """A use that is accepted, but does not do what it seems to."""

    code: Code
    message: str
    help: str
