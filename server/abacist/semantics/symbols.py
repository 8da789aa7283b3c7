"""Names: where they are defined, where they are used, and which are offered."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar

from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import File, Unit
from abacist.semantics.table import Entry
from abacist.text.spans import Edit, Span, Spanned

T = TypeVar("T")


class SymbolKind(StrEnum):
    MODULE = "module"
    INTERFACE = "interface"
    RECORD = "record"
    ENUM = "enum"
    CONSTRUCTOR = "constructor"
    EVENT = "event"
    TABLE = "table"
    FIELD = "field"
    FUNCTION = "function"
    METHOD = "method"
    CONSTANT = "constant"
    VARIABLE = "variable"
    PARAMETER = "parameter"
    TYPE = "type"
    KEYWORD = "keyword"
    SECTION = "section"  # A part of a script, such as a transaction.
    TEST = "test"


class Symbol(NamedTuple):
    """The identity of a definition. It holds no offsets, so it stays the same while its unit is edited."""

    unit: Unit
    key: str  # Unique within the unit. Unless the language says otherwise, the name.


class Location(NamedTuple):
    """A span in offsets of the whole file."""

    file: File
    start: int
    end: int


class UnitSpan(NamedTuple):
    """A span in offsets of its unit. Unlike a location, it stays right while other units are edited."""

    unit: Unit
    start: int
    end: int

    def location(self) -> Location:
        """For features only: a query that used it would go stale."""
        return Location(self.unit.file, self.unit.start + self.start, self.unit.start + self.end)


@dataclass(slots=True, eq=False)
class Definition(Generic[T]):
    """`start` and `end` cover the name and nothing else, so that a rename can replace them."""

    symbol: Symbol
    name: str
    kind: SymbolKind
    start: int
    end: int
    type: T  # Shown through `str`. For a function, its result. None if it has no type.
    value: object = NO_VALUE
    extent: Spanned | None = None  # The whole declaration. Those that have one appear in the outline.
    parent: Symbol | None = None  # The record of a field, the module of a function.
    visible: Spanned | None = None  # For a local, where it is in scope.
    keyword: str = ""  # The word that declares it, for hover.
    parameters: tuple[str, ...] | None = None  # For anything that is called: each as written, such as `n : nat`.
    signature: str = ""  # The declaration in the language's own syntax, if `keyword name: type` would not do.
    doc: str = ""  # Its doc string. Without one, hover shows the comments above it.
    annotation: Callable[[], Edit | None] | None = None  # For an inferred type: the edit that would write it out.
    is_type_inferred: bool = False  # It gets a type hint, though the language has no way to write its type out.
    is_shared: bool = False  # A local that other declarations refer to, as implementers do to a parameter.
    read_only: bool = False
    is_read: bool = False
    is_assigned: bool = False


class Reference(NamedTuple):
    """A use of a name. Like a definition, it covers the name alone: no qualifier, no quotes."""

    start: int
    end: int
    symbol: Symbol
    writes: bool = False
    is_guess: bool = False  # It may as well mean another definition, so a rename asks about it.


class Mention(NamedTuple):
    """A word that may name a definition when the program runs, such as a key in a string. It covers the name alone."""

    start: int
    end: int
    kinds: frozenset[SymbolKind]  # What it could name.


class Candidate(NamedTuple):
    """Something that completion may offer. Its details come from `target`, so making one must be cheap."""

    name: str
    target: Symbol | Entry | None = None
    kind: SymbolKind = SymbolKind.VARIABLE  # Used only where there is no target.
    detail: str = ""
    snippet: str = ""


Choose = Callable[[Collection[str]], list[str]]
"""Picks the names that are worth looking up for completion, in order. `sorted` picks them all."""


class Offer(NamedTuple):
    """What may be written in a span, in place of the usual names: members after a dot, types where a type goes.

    The innermost offer around the cursor wins. `candidates` is called only when someone asks for completion.
    """

    start: int
    end: int
    candidates: Callable[..., Iterable[Candidate]]
    with_locals: bool = False
    is_text: bool = False  # The span is the inside of a string, and a candidate replaces all of it.
    chooses: bool = False  # `candidates` takes a `Choose`.
    with_keywords: bool = False  # Those that the grammar takes there. An offer with locals always has them.


class Guess(NamedTuple):
    """What the text alone suggests at a cursor. In code, it is listed with the rest."""

    candidates: Iterable[Candidate]  # Read once at most.
    # The inside of a string or a path, which a candidate replaces. The guess then stands in for an offer that is
    # missing, or that knows of nothing which starts as typed.
    text: Span | None = None
    is_preferred: bool = False  # It comes first.


class RecordLiteral(NamedTuple):
    """A value that is written field by field, between brackets. Signature help shows the fields that it takes."""

    start: int
    end: int
    owner: str
    fields: Callable[[], Mapping[str, object]]  # The type of each, by name.
    items: Sequence[Spanned]
