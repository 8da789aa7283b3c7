"""What a language finds out about one declaration. Every editor feature is built on these and nothing else.

Offsets are relative to the declaration's start. Wherever a span is asked for, a tree node will do.
"""

import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from abacist.semantics.codes import DUPLICATE_NAME
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Code, Diagnostic, Related, Severity, finding
from abacist.semantics.files import Unit
from abacist.semantics.symbols import (
    Candidate,
    Choose,
    Definition,
    Location,
    Offer,
    RecordLiteral,
    Reference,
    Symbol,
    SymbolKind,
)
from abacist.semantics.table import Entry, Row
from abacist.syntax.tree import Problem
from abacist.text.interruption import checkpoint
from abacist.text.spans import Fix, Spanned, covers
from abacist.text.suggestions import Suggestion, suggest_nearest
from abacist.text.wording import quoted

T = TypeVar("T")

_new = tuple.__new__  # Makes a named tuple of all its fields, in half the time that its class takes.
_MAX_SUGGESTIONS = 100  # In one declaration. Each costs a pass over all names.
# Each step of a long sum has a value of its own. Once a declaration's large values take this many bytes, only the
# outermost ones are kept.
_MAX_LARGE_VALUES = 8_000_000
_LARGE_VALUE = 500
_MAX_MARKED = 1_000  # How many of the latest references `mark_written` looks at.


class Expression(NamedTuple):
    start: int
    end: int
    type: object  # Shown through `str`.
    value: object = NO_VALUE
    is_literal: bool = False  # Its text already shows its value, as that of `-1`, `(2)` or `[1, 2]` does.
    notes: tuple[str, ...] = ()  # Further lines for hover: plain text, with code between backquotes.
    inline: str = ""  # An inline hint to draw in place of the usual one, even inside a larger constant.
    hint_offset: int | None = None  # Where its hint is drawn, if not at its end.


class Call(NamedTuple):
    """A use of an operator, a built-in or one of the user's functions. `start` and `end` cover its name."""

    start: int
    end: int
    target: Entry | Symbol
    extent: Spanned
    arguments: Sequence[Spanned] = ()
    row: Row | None = None  # The row of the entry that applied, if one did.
    types: Sequence[object] = ()  # Of the arguments, as they are written.
    result: object = None


class Promotion(NamedTuple):
    """An implicit conversion of the expression in this span."""

    start: int
    end: int
    source: object
    target: object


class Link(NamedTuple):
    start: int
    end: int
    path: Path


class Jump(NamedTuple):
    """A name whose definition is no symbol, such as a property of a schema. It cannot be renamed."""

    start: int
    end: int
    locate: Callable[[], Location | None]  # It is called only when someone asks to go there.


class Landmark(NamedTuple):
    """A heading in the outline that defines no name. `start` and `end` cover its title.

    A `SECTION` holds all that follows it, up to the next section or the next of `Facts.section_ends`.
    """

    start: int
    end: int
    title: str
    kind: SymbolKind
    extent: Spanned


class Implementation(NamedTuple):
    """A definition that supplies what an interface declares: a member, or the interface as a whole."""

    own: Symbol
    declared: Symbol


class Facts:
    __slots__ = (
        "_large_size",
        "_large_values",
        "calls",
        "definitions",
        "diagnostics",
        "expected",
        "expressions",
        "failure",
        "implementations",
        "jumps",
        "landmarks",
        "links",
        "offers",
        "preferred",
        "promotions",
        "record_literals",
        "references",
        "result",
        "section_ends",
        "unit",
    )

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.diagnostics: list[Diagnostic] = []
        self.expressions: list[Expression] = []
        self._large_values: list[int] = []  # Indexes into `expressions`.
        self._large_size = 0
        self.calls: list[Call] = []
        self.promotions: list[Promotion] = []
        self.definitions: dict[str, Definition[Any]] = {}
        self.references: list[Reference] = []
        self.offers: list[Offer] = []
        self.preferred: list[Offer] = []
        self.expected: list[Expression] = []
        self.record_literals: list[RecordLiteral] = []
        self.links: list[Link] = []
        self.jumps: list[Jump] = []
        self.implementations: list[Implementation] = []
        self.landmarks: list[Landmark] = []
        self.section_ends: list[int] = []
        # For the unit of `abacist eval`: the whole expression, and how it fails if it must.
        self.result: Expression | None = None
        self.failure: Failure | None = None

    def report(
        self,
        code: Code,
        at: Spanned,
        message: str,
        *,
        label: str = "",
        help: str | Iterable[str] = (),
        fixes: Iterable[Fix] = (),
        related: Iterable[Related] = (),
        severity: Severity | None = None,
    ) -> None:
        checkpoint()
        self.diagnostics.append(
            finding(code, at, message, label=label, help=help, fixes=fixes, related=related, severity=severity)
        )

    def suggest(self, at: Spanned, name: str, known: Iterable[str]) -> Suggestion | None:
        """The nearest known name. A declaration with very many faults gets no more, and `known` is then not read."""
        return suggest_nearest(at, name, known) if len(self.diagnostics) < _MAX_SUGGESTIONS else None

    def report_unknown(
        self, code: Code, at: Spanned, name: str, message: str, known: Iterable[str], severity: Severity | None = None
    ) -> None:
        """Report a name that does not exist, with the nearest of those that do. `at` covers the name alone."""
        suggestion = self.suggest(at, name, known)
        if suggestion:
            self.report(code, at, message, help=suggestion.help, fixes=[suggestion.fix], severity=severity)
        else:
            self.report(code, at, message, severity=severity)

    def report_duplicate(self, at: Spanned, name: str, holder: str, first: Symbol | None, advice: str = "") -> None:
        """Report a name that is taken. `holder` is what has it, such as `a field`."""
        message = f"{quoted(name)} is already the name of {holder}"
        related = [Related(first, "it is first declared here")] if first else []
        self.report(DUPLICATE_NAME, at, message, help=advice, related=related)

    def report_problem(self, code: Code, problem: Problem) -> None:
        fixes = [problem.fix] if problem.fix else []
        related = [Related(*problem.related)] if problem.related else []
        self.report(code, problem, problem.message, help=problem.help, fixes=fixes, related=related)

    def expression(
        self,
        at: Spanned,
        type: object,
        value: object = NO_VALUE,
        is_literal: bool = False,
        notes: tuple[str, ...] = (),
        inline: str = "",
    ) -> Expression:
        checkpoint()
        expression = _new(Expression, (at.start, at.end, type, value, is_literal, notes, inline, None))
        if value is not NO_VALUE and (size := sys.getsizeof(value)) > _LARGE_VALUE:
            self._make_room(at, size)
        self.expressions.append(expression)
        return expression

    def _make_room(self, at: Spanned, size: int) -> None:
        """Note that the next expression has a large value. If there are too many, those inside it lose theirs."""
        self._large_size += size
        while self._large_size > _MAX_LARGE_VALUES and self._large_values:
            inner = self.expressions[self._large_values[-1]]
            if not covers(at, inner):
                break
            self.expressions[self._large_values.pop()] = inner._replace(value=NO_VALUE)
        self._large_values.append(len(self.expressions))

    def call(
        self,
        name: Spanned,
        target: Entry | Symbol,
        extent: Spanned,
        arguments: Sequence[Spanned] = (),
        row: Row | None = None,
        types: Sequence[object] = (),
        result: object = None,
    ) -> None:
        """Record a use, refused or not. A keyword, constant or type of the table is a use with no arguments."""
        self.calls.append(_new(Call, (name.start, name.end, target, extent, arguments, row, types, result)))

    def promote(self, at: Spanned, source: object, target: object) -> None:
        self.promotions.append(Promotion(at.start, at.end, source, target))

    def define(self, at: Spanned, name: str, kind: SymbolKind, type: T, key: str = "") -> Definition[T]:
        """Record a definition, and return it for the rest to be filled in.

        Other units refer to it as `Symbol(unit, key or name)`. A key that is taken gets the offset added.
        """
        checkpoint()
        key = key or name
        if key in self.definitions:
            key = f"{key}@{at.start}"
        definition = self.definitions[key] = Definition(Symbol(self.unit, key), name, kind, at.start, at.end, type)
        return definition

    def refer(self, at: Spanned, symbol: Symbol, writes: bool = False, is_guess: bool = False) -> None:
        self.references.append(_new(Reference, (at.start, at.end, symbol, writes, is_guess)))

    def mark_written(self, ends: Collection[int]) -> None:
        """The references that end at these offsets write. They must be in the call that is being checked."""
        first = max(len(self.references) - _MAX_MARKED, 0)
        for index, reference in enumerate(self.references[first:], first):
            if reference.end in ends:
                self.references[index] = reference._replace(writes=True)

    def offer(
        self,
        at: Spanned,
        candidates: Callable[[], Iterable[Candidate]],
        with_locals: bool = False,
        is_text: bool = False,
        with_keywords: bool = False,
    ) -> None:
        self.offers.append(Offer(at.start, at.end, candidates, with_locals, is_text, False, with_keywords))

    def offer_names(self, at: Spanned, candidates: Callable[[Choose], Iterable[Candidate]]) -> None:
        """An offer that replaces `Language.candidates` in a span. It takes a `Choose`, since it may hold many names."""
        self.offers.append(Offer(at.start, at.end, candidates, with_locals=True, chooses=True))

    def prefer(self, at: Spanned, candidates: Callable[[], Iterable[Candidate]]) -> None:
        """Completion lists these first in a span, and after them all else that may be written there."""
        self.preferred.append(Offer(at.start, at.end, candidates))

    def expect(self, at: Spanned, type: object) -> None:
        """The type that is wanted of an expression whose own type is unknown, as that of a half-typed name is."""
        self.expected.append(Expression(at.start, at.end, type))

    def link(self, at: Spanned, path: Path) -> None:
        self.links.append(Link(at.start, at.end, path))


def rows_help(entry: Entry, operands: Sequence[object]) -> list[str]:
    """The help for a refused use of an operator or built-in: the nearest rows of its table."""
    rows = entry.nearest_rows([str(operand) for operand in operands])
    if not rows:
        return []
    opening = "it takes" if len(rows) == len(entry.rows) else "the nearest rows of its table are"
    return [f"{opening} {', '.join(quoted(entry.signature(row), 120) for row in rows)}"]
