"""How a native is declared, and how a call is matched against its signatures.

A signature is written `integer [a] -> a`. Its parameters are types, or functions such as `(a,b)->bool`; a last `...`
repeats the one before it. A single letter stands for any value, `*` for something unknown, and `row` for a row of the
table that is passed. A remark may follow after ` : `.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

from abacist.languages.pact.data.types import (
    BASE_TYPES,
    DECIMAL,
    INTEGER,
    OBJECT,
    TABLE,
    UNKNOWN,
    Type,
    element_of,
    fits,
    function_of,
    join,
    list_of,
    result_of,
    row_of,
)
from abacist.semantics.facts import rows_help
from abacist.semantics.table import Entry, Example, Form, Kind, Row, read_example
from abacist.text.wording import counted, counted_choices, listed, quoted

Bindings = dict[str, list[Type]]
Refinement = Callable[[Sequence[Type], Sequence[object]], Type | None]
"""Gives a sharper result than the signature's, if it can, from the arguments' types and outcomes."""

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


class Signature(NamedTuple):
    parameters: tuple[Type, ...]  # Patterns. That of a function holds its result, and then its parameters.
    result: Type
    row: Row
    repeats: bool

    def patterns(self, count: int) -> tuple[Type, ...] | None:
        """One for each argument, or None if it does not take that many."""
        extra = count - len(self.parameters)
        return self.parameters + self.parameters[-1:] * extra if extra == 0 or (extra > 0 and self.repeats) else None


@dataclass(frozen=True, eq=False)
class Native:
    entry: Entry
    written: tuple[str, ...]  # Its signatures, which are read when they are first needed.
    repl_only: bool = False
    properties_only: bool = False
    passes_functions: bool = False  # A letter may stand for a function too.
    same_types: bool = False  # A letter must stand for the same type throughout.
    refine: Refinement | None = None

    @property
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
        for signature in self.signatures:
            if (patterns := signature.patterns(count)) is not None:
                return tuple(position for position, pattern in enumerate(patterns) if pattern.kind == "function")
        return ()

    def takes_table(self, position: int) -> bool:
        return all(signature.parameters[position : position + 1] == (TABLE,) for signature in self.signatures)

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
        )
        return replace(self, entry=changed, written=written)


class Group(NamedTuple):
    """Calling this declares a native under one heading of the reference pages."""

    title: str
    kind: Kind = Kind.FUNCTION
    repl_only: bool = False
    properties_only: bool = False
    notes: str = ""  # Added to those of each native.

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
        )
        return Native(entry, written, self.repl_only, self.properties_only, passes_functions, refine=refine)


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


class Selection(NamedTuple):
    """A call that may succeed."""

    name: str
    operands: tuple[Type, ...]
    parameters: tuple[Type, ...]  # The operands after promotion.
    result: Type
    entry: Entry
    row: Row | None  # None where unknown operands leave several.
    dialect: str


class Refusal(NamedTuple):
    """A call that cannot."""

    reason: str  # "arity" or "mismatch"
    entry: Entry
    message: str
    help: tuple[str, ...] = ()
    culprit: int | None = None  # The guilty argument, if there is just one.
    wanted: Type | None = None  # The type that it should have, if there is just one.


def match_call(native: Native, operands: tuple[Type, ...], dialect: str) -> Selection | Refusal:
    if all(signature.patterns(len(operands)) is None for signature in native.signatures):
        return Refusal("arity", native.entry, count_fault(native, len(operands)))
    matches = _matches(native, operands)
    if not matches:
        return _mismatch(native, operands)
    if UNKNOWN not in operands:
        del matches[1:]
    result = join(substitute(signature.result, bindings) for signature, bindings in matches)
    row = matches[0][0].row if len(matches) == 1 else None
    is_promoted = set(operands) == {INTEGER, DECIMAL} and row is not None and row.note == PROMOTED
    parameters = (DECIMAL, DECIMAL) if is_promoted else operands
    return Selection(native.name, operands, parameters, result, native.entry, row, dialect)


PROMOTED = "promoted"
"""The remark on a signature whose integer operand is made a decimal."""


def _matches(native: Native, operands: Sequence[Type]) -> list[tuple[Signature, Bindings]]:
    found = []
    for signature in native.signatures:
        patterns = signature.patterns(len(operands))
        bindings: Bindings = {}
        if patterns is not None and all(bind(native, *pair, bindings) for pair in zip(patterns, operands, strict=True)):
            found.append((signature, bindings))
    return found


def bind(native: Native, pattern: Type, found: Type, bindings: Bindings) -> bool:
    """Whether a value of this type may fit the pattern. Notes what the pattern's letters stand for."""
    if pattern.kind == "variable":
        others = bindings.setdefault(pattern.name, [])
        if native.same_types and not all(fits(found, other) for other in others):
            return False
        others.append(found)
        return found.kind != "function" or native.passes_functions
    if UNKNOWN not in (pattern, found) and found.kind != pattern.kind:
        return False
    if pattern.kind == "table":
        bindings["row"] = [row_of(found)]
    if pattern.kind == "list":
        return bind(native, pattern.arguments[0], element_of(found), bindings)
    if pattern.kind == "function":
        # A function may give another, and what becomes of that is not followed.
        result = result_of(found)
        return bind(native, pattern.arguments[0], UNKNOWN if result.kind == "function" else result, bindings)
    return True


def substitute(pattern: Type, bindings: Bindings) -> Type:
    if pattern.kind == "variable":
        return join(bindings.get(pattern.name, [OBJECT] if pattern.name == "row" else []))
    if pattern.kind == "list":
        return list_of(substitute(pattern.arguments[0], bindings))
    return function_of(substitute(pattern.arguments[0], bindings)) if pattern.kind == "function" else pattern


def count_fault(native: Native, count: int) -> str:
    if native.counts:
        takes = counted_choices(native.counts, "argument") if native.counts[-1] else "no arguments"
    else:
        takes = f"at least {counted(min(len(signature.parameters) for signature in native.signatures), 'argument')}"
    return f"{quoted(native.name)} takes {takes}, but {count or 'none'} {'is' if count == 1 else 'are'} given"


def _mismatch(native: Native, operands: tuple[Type, ...]) -> Refusal:
    count = len(operands)
    help_lines = (*_advice(native, operands), *rows_help(native.entry, operands))

    def with_only(position: int) -> list[Type]:
        return [operand if index == position else UNKNOWN for index, operand in enumerate(operands)]

    def without(position: int) -> list[Type]:
        return [UNKNOWN if index == position else operand for index, operand in enumerate(operands)]

    positions = range(min(count, len(_ORDINALS)))
    hopeless = [position for position in positions if not _matches(native, with_only(position))]
    suspects = hopeless or [position for position in positions if _matches(native, without(position))]
    if len(suspects) != 1:
        given = listed([described(operand) for operand in operands[: len(_ORDINALS)]], "and")
        return Refusal("mismatch", native.entry, f"{quoted(native.name)} cannot take {given}", help_lines)
    culprit = suspects[0]
    allowed = list(
        dict.fromkeys(
            substitute((signature.patterns(count) or ())[culprit], {})
            for signature, _ in _matches(native, without(culprit)) or _matches(native, [UNKNOWN] * count)
        )
    )
    place = f" as its {_ORDINALS[culprit]} argument" if count > 1 else ""
    needs = "a value" if UNKNOWN in allowed else listed([described(type_) for type_ in allowed])
    message = f"{quoted(native.name)} needs {needs}{place}, not {described(operands[culprit])}"
    wanted = allowed[0] if len(allowed) == 1 and allowed[0] != UNKNOWN else None
    return Refusal("mismatch", native.entry, message, help_lines, culprit, wanted)


def _advice(native: Native, operands: tuple[Type, ...]) -> tuple[str, ...]:
    """The step that makes the call fit, for the usual mistakes."""
    if INTEGER in operands:
        for position, operand in enumerate(operands[: len(_ORDINALS)]):
            if operand == INTEGER and _matches(native, (*operands[:position], DECIMAL, *operands[position + 1 :])):
                return ("an integer is not promoted here: write it as a decimal, or convert it with `dec`",)
    if len(operands) == 2 and UNKNOWN not in operands and _matches(native, operands[::-1]):
        return ("the arguments fit the other way round",)
    if native.name == "+" and any(operand.kind == "string" for operand in operands):
        return ("to put a value into a string, use `format`",)
    return ()


def described(type_: Type) -> str:
    """A type in a sentence, such as `an integer`."""
    if type_.kind == "unknown":
        return "a value"
    if type_.kind == "function":
        return "a function" if result_of(type_) == UNKNOWN else f"a function that gives {described(result_of(type_))}"
    if type_.kind == "module":
        return "a module reference"
    if type_.name or element_of(type_) != UNKNOWN:
        return f"{'an' if type_.kind == 'object' else 'a'} {quoted(type_)}"
    return f"{'an' if type_.kind in ('integer', 'object') else 'a'} {type_.kind}"
