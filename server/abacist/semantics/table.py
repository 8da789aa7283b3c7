"""What a language's operators and built-ins do. Inference, hover, completion and the docs all read this one table."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple


class Kind(StrEnum):
    OPERATOR = "operator"
    FUNCTION = "function"
    METHOD = "method"
    CONSTANT = "constant"
    KEYWORD = "keyword"
    TYPE = "type"


class Form(StrEnum):
    """How a use is written, which is how its signature is shown."""

    INFIX = "infix"  # a + b
    PREFIX = "prefix"  # -a
    POSTFIX = "postfix"  # a++
    CALL = "call"  # f(a, b)
    METHOD = "method"  # a.f(b); the receiver is the first operand
    LIST = "list"  # (f a b)
    OBJECT = "object"  # {"f": [a, b]}
    WORD = "word"  # now


class Row(NamedTuple):
    """One line of a promotion table, or one overload, with types as the language spells them."""

    operands: tuple[str, ...]
    result: str
    note: str = ""


class Risk(NamedTuple):
    """What can go wrong when one row runs, apart from running out of gas or memory. The texts are Markdown."""

    fails: str = ""  # When it fails. Empty if it cannot.
    warning: str = ""  # How it can give a wrong or surprising result without failing.


def no_risk(row: Row) -> Risk:
    return Risk()


class Example(NamedTuple):
    """An expression that the tests evaluate.

    `shows` is its value as the language writes it, or `fails: NAME` for a failure, or `type: TYPE` where it has no
    constant value. An example with an empty `shows` is a fragment that only makes sense inside a file.
    """

    code: str
    shows: str = ""
    variables: tuple[tuple[str, str], ...] = ()  # Names with their types.


@dataclass(frozen=True, eq=False)
class Entry:
    """An operator, built-in or keyword. Its texts are Markdown."""

    name: str
    kind: Kind
    form: Form
    summary: str
    # A function, where the rows take time to derive and most runs do not need them.
    overloads: Sequence[Row] | Callable[[], Iterable[Row]] = ()
    parameters: tuple[str, ...] = ()  # They head the table's columns.
    fails: str = ""  # When it fails at run time.
    notes: str = ""  # Surprises, and where it may be used.
    examples: tuple[Example, ...] = ()
    aliases: tuple[str, ...] = ()
    group: str = ""  # Its heading in the reference pages.
    snippet: str = ""  # What completion inserts, in LSP's snippet syntax.
    syntax: str = ""  # Shown instead of a signature where no form fits, as for `c ? a : b`.
    # The risk of each row. Where it is None, `fails` holds, and the row is not said to be unable to fail.
    risk_of: Callable[[Row], Risk | None] | None = None

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        return tuple(self.overloads() if callable(self.overloads) else self.overloads)

    def risk(self, row: Row | None) -> Risk | None:
        return self.risk_of(row) if row and self.risk_of else None

    def written(self, operands: Sequence[str]) -> str:
        """A use of this entry with the given operands."""
        name = self.name
        match self.form:
            case Form.INFIX if len(operands) > 1:
                return f" {name} ".join(operands)
            case Form.INFIX | Form.PREFIX if operands:
                return f"{name}{' ' if name[-1].isalpha() else ''}{operands[0]}"
            case Form.POSTFIX if operands:
                return f"{operands[0]}{name}"
            case Form.METHOD if operands:
                return f"{operands[0]}.{name}({', '.join(operands[1:])})"
            case Form.CALL | Form.METHOD:
                return f"{name}({', '.join(operands)})"
            case Form.LIST:
                return f"({' '.join([name, *operands])})"
            case Form.OBJECT:
                return f'{{"{name}": [{", ".join(operands)}]}}'
        return name

    def signature(self, row: Row) -> str:
        """Such as `tez * nat → tez`."""
        if self.form is Form.WORD:
            return (
                f"{self.name}: {', '.join(row.operands)} → {row.result}"
                if row.operands
                else f"{self.name}: {row.result}"
            )
        return f"{self.written(row.operands)} → {row.result}"

    def nearest_rows(self, operands: Sequence[str], limit: int = 4) -> list[Row]:
        """The rows that agree with most of the given operand types, for the help of a refused use."""

        def score(row: Row) -> tuple[bool, int, int]:
            in_place = sum(wanted == found for wanted, found in zip(row.operands, operands, strict=False))
            return len(row.operands) == len(operands), in_place, len(set(row.operands) & set(operands))

        ranked = sorted(self.rows, key=score, reverse=True)
        best = [row for row in ranked if score(row)[:2] == score(ranked[0])[:2]]
        # Show rows that keep the first operand's type and rows that do not, so that the user may change either operand.
        keeps_first = [row for row in best if list(row.operands[:1]) == list(operands[:1])]
        others = [row for row in best if row not in keeps_first]
        return (keeps_first[: max(limit - len(others), limit // 2)] + others)[:limit]


class Table:
    """The entries of a language or dialect. A spelling may have several, as `-` is both infix and prefix."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = tuple(entries)
        self._by_name: dict[str, tuple[Entry, ...]] = {}
        for entry in self._entries:
            for name in (entry.name, *entry.aliases):
                self._by_name[name] = (*self._by_name.get(name, ()), entry)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def names(self) -> Iterable[str]:
        return self._by_name.keys()

    def find(self, name: str) -> tuple[Entry, ...]:
        return self._by_name.get(name, ())

    def get(self, name: str, form: Form | None = None) -> Entry | None:
        for entry in self.find(name):
            if form is None or entry.form is form:
                return entry
        return None

    def overlaid(self, entries: Iterable[Entry] = (), without: Iterable[str] = ()) -> "Table":
        """A dialect: this table with some entries replaced or added, and some names taken out."""
        dropped = set(without)
        new = {(entry.name, entry.form): entry for entry in entries}
        kept = [new.pop((entry.name, entry.form), entry) for entry in self._entries if entry.name not in dropped]
        return Table([*kept, *new.values()])


def read_example(text: str) -> Example:
    """An example that is written `code`, or `code ==> what it shows`."""
    code, _, shows = text.partition(" ==> ")
    return Example(code, shows)


def typed_example(code: str, result: str, /, **variables: str) -> Example:
    """An example that has a type and no constant value."""
    return Example(code, f"type: {result}", tuple(variables.items()))


def spellings_of(types: Iterable[object]) -> tuple[str, ...]:
    """Types as a row holds them."""
    return tuple(map(str, types))


def by_spelling(entries: Iterable[Entry]) -> dict[str, Entry]:
    return {spelling: entry for entry in entries for spelling in (entry.name, *entry.aliases)}


def nearest_uses(entry: Entry, operands: Iterable[object]) -> str:
    """The help for operand types that fit no row."""
    rows = entry.nearest_rows(spellings_of(operands))
    return f"the nearest that it takes: {', '.join(f'`{entry.signature(row)}`' for row in rows)}"
