"""How a native is declared: its entry, its signatures and its traits.

A signature is written `integer [a] -> a`. Its parameters are types, or functions such as `(a,b)->bool`; a last `...`
repeats the one before it. A single letter stands for any value, `*` for something unknown, and `row` for a row of the
table that is passed. A remark may follow after ` : `.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

from abacist.languages.pact.data.types import (
    BASE_TYPES,
    TABLE,
    UNKNOWN,
    Type,
)
from abacist.languages.pact.library.traits import NO_TRAITS, Traits
from abacist.semantics.table import Entry, Example, Form, Kind, Risk, Row, read_example

Refinement = Callable[[Sequence[Type], Sequence[object]], Type | None]
"""Gives a sharper result than the signature's, if it can, from the arguments' types and outcomes."""

PROMOTED = "promoted"
"""The remark on a signature whose integer operand is made a decimal."""


class Signature(NamedTuple):
    parameters: tuple[Type, ...]  # Patterns. That of a function holds its result, and then its parameters.
    result: Type
    row: Row
    repeats: bool

    def patterns(self, count: int) -> tuple[Type, ...] | None:
        """One for each argument, or None if it does not take that many."""
        extra = count - len(self.parameters)
        if extra == 0:
            return self.parameters
        if extra > 0 and self.repeats:
            return self.parameters + (self.parameters[-1],) * extra
        return None


@dataclass(frozen=True, eq=False)
class Native:
    entry: Entry
    written: tuple[str, ...]  # Its signatures, which are read when they are first needed.
    repl_only: bool = False
    properties_only: bool = False
    passes_functions: bool = False  # A letter may stand for a function too.
    same_types: bool = False  # A letter must stand for the same type throughout.
    refine: Refinement | None = None
    traits: Traits = NO_TRAITS

    @cached_property
    def name(self) -> str:
        return self.entry.name

    @cached_property
    def signatures(self) -> tuple[Signature, ...]:
        return tuple(map(_read_signature, self.written))

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The numbers of arguments that it takes, or nothing if there is no upper limit."""
        if any(signature.repeats for signature in self.signatures):
            return ()
        return tuple(sorted({len(signature.parameters) for signature in self.signatures}))

    def functions(self, count: int) -> tuple[int, ...]:
        """The positions at which a call with this many arguments takes a function."""
        known = self._functions_by_count
        if count not in known:
            known[count] = self._find_functions(count)
        return known[count]

    @cached_property
    def _functions_by_count(self) -> dict[int, tuple[int, ...]]:
        return {}

    def _find_functions(self, count: int) -> tuple[int, ...]:
        for signature in self.signatures:
            if (patterns := signature.patterns(count)) is not None:
                return tuple(position for position, pattern in enumerate(patterns) if pattern.kind == "function")
        return ()

    def takes_table(self, position: int) -> bool:
        return all(signature.parameters[position : position + 1] == (TABLE,) for signature in self.signatures)

    def with_traits(self, traits: Traits) -> Native:
        return replace(self, traits=traits)

    def with_risks(self, risks: Mapping[str, Risk], otherwise: Risk) -> Native:
        """This native with the risk of each row. A key is the parameters of a signature."""
        return replace(self, entry=replace(self.entry, risk_of=partial(_risk, risks, otherwise)))

    def varied(self, *signatures: str, examples: Iterable[str] = (), **texts: str) -> Native:
        """This native as another dialect has it. `texts` replace the entry's `summary`, `fails` or `notes`."""
        written, entry = signatures or self.written, self.entry
        changed = replace(
            entry,
            overloads=_rows(written),
            examples=read_examples(examples) or entry.examples,
            summary=texts.get("summary", entry.summary),
            fails=texts.get("fails", entry.fails),
            notes=texts.get("notes", entry.notes),
            risk_of=None if "fails" in texts else entry.risk_of,
        )
        return replace(self, entry=changed, written=written)


class Group(NamedTuple):
    """Calling this declares a native under one heading of the reference pages."""

    title: str
    kind: Kind = Kind.FUNCTION
    repl_only: bool = False
    properties_only: bool = False
    notes: str = ""  # Added to those of each native.
    states_all_failures: bool = False  # A native that has no `fails` cannot fail.

    def __call__(
        self,
        usage: str,
        signatures: str | Sequence[str],
        summary: str,
        *examples: str,
        fails: str = "",
        notes: str = "",
        syntax: str = "",
        snippet: str = "",
        passes_functions: bool = False,
        refine: Refinement | None = None,
        traits: Traits = NO_TRAITS,
        risks: Mapping[str, Risk] | None = None,
    ) -> Native:
        """`usage` is the name and then those of the parameters. An example is `code`, or `code ==> what it shows`."""
        name, *parameters = usage.split()
        written = (signatures,) if isinstance(signatures, str) else tuple(signatures)
        entry = Entry(
            name,
            self.kind,
            Form.LIST,
            summary,
            _rows(written),
            tuple(parameters),
            fails,
            f"{notes} {self.notes}".strip(),
            read_examples(examples),
            group=self.title,
            snippet=snippet,
            syntax=syntax,
            risk_of=partial(_risk, risks or {}, Risk(fails)) if self.states_all_failures else None,
        )
        return Native(
            entry, written, self.repl_only, self.properties_only, passes_functions, refine=refine, traits=traits
        )


def _risk(risks: Mapping[str, Risk], otherwise: Risk, row: Row) -> Risk:
    return risks.get(" ".join(row.operands), otherwise)


def read_examples(examples: Iterable[str]) -> tuple[Example, ...]:
    return tuple(map(read_example, examples))


def _rows(written: Sequence[str]) -> Callable[[], list[Row]]:
    return lambda: [_read_signature(text).row for text in written]


@cache
def _read_signature(text: str) -> Signature:
    text, _, note = text.partition(" : ")
    *words, _, result = text.split()
    repeats = words[-1:] == ["..."]
    parameters = tuple(map(_read_pattern, words[:-1] if repeats else words))
    shown = tuple(word.replace("->", "→") for word in words)
    return Signature(parameters, _read_pattern(result), Row(shown, result, note), repeats)


def _read_pattern(word: str) -> Type:
    if word.startswith("["):
        return Type("list", (_read_pattern(word[1:-1]),))
    if word.startswith("("):
        parameters, _, result = word[1:].partition(")->")
        return Type("function", tuple(_read_pattern(part) for part in (result, *parameters.split(",")) if part))
    if word == "*":
        return UNKNOWN
    return Type("variable", name=word) if len(word) == 1 or word == "row" else BASE_TYPES.get(word, Type(word))
