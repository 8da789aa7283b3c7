"""Adama's library: reads `library.txt`, and selects the overload that a call means."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from abacist.languages.adama.data.types import Type, array_of, can_store, has_unknown, maybe_of
from abacist.languages.adama.library import pitfalls
from abacist.languages.adama.library.overloads import (
    Advice,
    Overload,
    advise_unwrapping,
    best_overloads,
    common_result,
    only_index,
    refusal,
)
from abacist.languages.adama.library.traits import NO_TRAITS, EntryWithTraits, Traits
from abacist.semantics import messages
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Entry, Example, Form, Kind, nearest_uses, read_example, spellings_of
from abacist.text.wording import quoted, wrong_count

LIBRARIES = {
    "Math": "Functions of numbers. Most also take a maybe, and work as methods.",
    "Statistics": "Sums, averages and spreads of lists of numbers.",
    "String": "Functions of strings. Most also take a maybe, and work as methods.",
    "Date": "Functions of dates and datetimes.",
    "Time": "The document's clock, and functions of times of day.",
    "TimeSpan": "Functions of timespans.",
    "Dynamic": "Builds and reads JSON that has no declared type.",
    "Json": "Reads JSON into a tree.",
    "Principal": "Tells who a principal is.",
    "Document": "The document itself: its name, its history and its end.",
    "ViewState": "Acts on the client that sent the current message.",
    "Messaging": "Sends clients messages that are not stored.",
    "Random": "Random numbers, from a seed that the document keeps.",
    "Vector": "Functions of vectors.",
    "Matrix": "Builds and inverts matrices.",
    "Token": "Sorted arrays of tokens, for searching.",
    "HTML": "Escapes HTML, and converts it to and from JSON.",
    "Template": "Fills in a declared `template`.",
    "Templates": "Stock emails.",
    "Mazes": "Generates mazes.",
    "Runtime": "Tells what kind of server runs the document.",
    **dict.fromkeys(["Graph", "Grid", "Map", "Search"], "A library that has no functions for documents to call."),
}

_FAILURES = {
    "Math.floorDiv": "If the divisor is zero.",
    "Math.floorMod": "If the divisor is zero.",
    "Random.genBoundInt": "If the bound is zero.",
    "Statistics.percentile": "If the share is exactly 1 and the list is not empty.",
    "String.charOf": "If the number is not a code point.",
}
_NEEDS_DOCUMENT = Traits(needs_document=True)
# The traits of a function, under its full name. Those of all functions of a library are under the library's name.
_TRAITS = {
    **dict.fromkeys(("Document", "ViewState", "Messaging", "Random"), _NEEDS_DOCUMENT),
    **dict.fromkeys(("Time.now", "Time.today", "Time.datetime", "Time.datetimeLive"), _NEEDS_DOCUMENT),
    **dict.fromkeys(("Time.time", "Time.zone", "Time.setZone"), _NEEDS_DOCUMENT),
    **dict.fromkeys(("Principal.principalOf", "Principal.isFromDocument", "Principal.isFromSpace"), _NEEDS_DOCUMENT),
    **dict.fromkeys(("Math.floorDiv", "Math.floorMod"), Traits(fails_on_zero=True)),
    "Random.genBoundInt": Traits(needs_document=True, fails_on_zero=True),
    "Math.abs": Traits(find_pitfall=pitfalls.in_absolute_value),
    "Math.round": Traits(find_pitfall=pitfalls.in_rounding),
    "Math.isNaN": Traits(result_for_empty=True),
    "Math.isInfinite": Traits(result_for_empty=False),
    "Math.isTrue": Traits(result_for_empty=False),
    "Math.forceId": Traits(result_for_empty=-1),
    "Math.lcm": Traits(depends_on_width=True),
    "String.camelject": Traits(ignores_empty_later_argument=True),
    "Time.cyclicAdd": Traits(find_pitfall=pitfalls.in_cyclic_add),
}

# The head of `library.txt` explains its format.
_STAND_INS = {"N": ("int", "long", "double"), "W": ("int", "long")}
_ITEM = re.compile(r"^\[(\w+)\]$|^(\w+)\((.*?)\) (.*)\n +(.*)$", re.MULTILINE)
_STAND_IN = re.compile(r"\b[NW]\b")
_OUTER_COMMA = re.compile(r", (?![^<]*>)")


class _Function(NamedTuple):
    entry: Entry
    overloads: tuple[Overload, ...]
    methods: tuple[Overload, ...]  # Those that may be called on their first argument.


@cache
def _library() -> dict[str, _Function]:
    functions, library = {}, ""
    for item in _ITEM.finditer(Path(__file__).with_name("library.txt").read_text("utf-8")):
        heading, name, parameters, overloads, description = item.groups()
        if heading:
            library = heading
        else:
            functions[f"{library}.{name}"] = _read_function(library, name, parameters, overloads, description)
    return functions


def _read_function(library: str, name: str, parameters: str, overloads_text: str, description: str) -> _Function:
    overloads, methods = _read_overloads(overloads_text)
    full_name = f"{library}.{name}"
    names = tuple(parameters.split(", ")) if parameters else ()
    summary, _, example = description.partition(" | ")
    entry = EntryWithTraits(
        full_name,
        Kind.FUNCTION,
        Form.CALL,
        summary,
        lambda: map(Overload.row, overloads),
        parameters=names,
        fails=_FAILURES.get(full_name, ""),
        notes=_method_note(name, names) if methods else "",
        examples=(read_example(example) if example else _default_example(full_name, names, overloads[0]),),
        group=library,
        traits=_TRAITS.get(full_name) or _TRAITS.get(library, NO_TRAITS),
    )
    return _Function(entry, overloads, methods)


def _method_note(name: str, parameters: Sequence[str]) -> str:
    receiver, *others = parameters
    return f"It is also a method: `{receiver}.{name}({'..' if others else ''})`."


def _default_example(full_name: str, parameters: Sequence[str], overload: Overload) -> Example:
    variables = tuple(zip(parameters, spellings_of(overload.parameters), strict=False))
    use = f"{full_name}({', '.join(variable for variable, _ in variables)})"
    return Example(use, f"type: {overload.result}", variables)


def _read_overloads(text: str) -> tuple[tuple[Overload, ...], tuple[Overload, ...]]:
    """All overloads of a function, and those of them that are also methods."""
    is_method: dict[Overload, bool] = {}
    for written in text.split("; "):
        for plain in _without_stand_ins(written.removeprefix("!")):
            for overload in _with_maybes(plain):
                is_method.setdefault(overload, bool(overload.parameters) and not written.startswith("!"))
    return tuple(is_method), tuple(filter(is_method.get, is_method))


def _without_stand_ins(written: str) -> list[str]:
    """A written overload, once for each type that its `N` or `W` stands for."""
    stand_in = _STAND_IN.search(written)
    if stand_in is None:
        return [written]
    return [_STAND_IN.sub(number, written) for number in _STAND_INS[stand_in.group()]]


def _with_maybes(written: str) -> Iterator[Overload]:
    """A written overload, once for each choice between `T` and `maybe<T>` where it says `T?`."""
    parameters_text, _, result_text = written.rpartition("-> ")
    parts = _OUTER_COMMA.split(parameters_text.strip()) if parameters_text else []
    plain, result = tuple(_read_type(part.removesuffix("?")) for part in parts), _read_type(result_text)
    choices = [
        (type_, maybe_of(type_)) if part.endswith("?") else (type_,) for part, type_ in zip(parts, plain, strict=True)
    ]
    for parameters in product(*choices):
        keeps_result = parameters == plain or result.kind == "maybe"
        yield Overload(parameters, result if keeps_result else maybe_of(result))


@cache
def _read_type(text: str) -> Type:
    if text.endswith("[]"):
        return array_of(_read_type(text[:-2]))
    kind, _, arguments = text.partition("<")
    return Type(kind, tuple(map(_read_type, arguments[:-1].split(", "))) if arguments else ())


@cache
def _extensions() -> dict[Type, dict[str, _Function]]:
    """The functions that can be called as methods, by the type of their receiver and their short name."""
    by_receiver: dict[Type, dict[str, _Function]] = {}
    for function in _library().values():
        for overload in function.methods:
            by_receiver.setdefault(overload.parameters[0], {})[short_name(function.entry)] = function
    return by_receiver


def entries() -> list[Entry]:
    return [function.entry for function in _library().values()]


def short_name(entry: Entry) -> str:
    """The name of a function without that of its library."""
    return entry.name.partition(".")[2]


def find_function(library: str, name: str) -> Entry | None:
    function = _library().get(f"{library}.{name}")
    return function.entry if function else None


def functions_of(library: str) -> list[Entry]:
    return [entry for entry in entries() if entry.group == library]


def has_extension(name: str, receiver: Type) -> bool:
    return name in _extensions().get(receiver, ())


def extensions_of(receiver: Type) -> dict[str, Entry]:
    return {name: function.entry for name, function in _extensions().get(receiver, {}).items()}


@lru_cache(maxsize=4096)
def select_function(library: str, name: str, arguments: tuple[Type, ...]) -> Selection[Type] | Refusal[Type] | None:
    function = _library().get(f"{library}.{name}")
    return _select(function.entry, function.overloads, arguments, is_method=False) if function else None


@lru_cache(maxsize=4096)
def select_extension(name: str, receiver: Type, arguments: tuple[Type, ...]) -> Selection[Type] | Refusal[Type] | None:
    """A function called as a method. The receiver's type must be exactly that of its first parameter."""
    function = _extensions().get(receiver, {}).get(name)
    if function is None:
        return None
    overloads = [overload for overload in function.methods if overload.parameters[0] == receiver]
    return _select(function.entry, overloads, (receiver, *arguments), is_method=True)


def _select(
    entry: Entry, overloads: Sequence[Overload], operands: tuple[Type, ...], is_method: bool
) -> Selection[Type] | Refusal[Type]:
    same_length = [overload.parameters for overload in overloads if len(overload.parameters) == len(operands)]
    if not same_length:
        return _refuse_count(entry, overloads, len(operands), is_method)
    if any(map(has_unknown, operands)):
        result = common_result(overload.result for overload in overloads if _takes(overload, operands))
        parameters = same_length[0] if len(same_length) == 1 else operands
        return Selection(entry.name, operands, parameters, result, entry, None)
    if chosen := _choose(overloads, operands):
        return Selection(entry.name, operands, chosen.parameters, chosen.result, entry, chosen.row())
    advice = advise_unwrapping(operands, lambda plain: _choose(overloads, plain) is not None)
    message = messages.no_row(entry.name, [quoted(operand) for operand in operands])
    return refusal(entry, message, advice or _advise(entry, same_length, operands))


def _refuse_count(entry: Entry, overloads: Sequence[Overload], given: int, is_method: bool) -> Refusal[Type]:
    counts = sorted({len(overload.parameters) for overload in overloads})
    name, parameters = entry.name, entry.parameters[: counts[-1]]
    if is_method:  # The user does not count the receiver as an argument.
        name, parameters = short_name(entry), parameters[1:]
        counts, given = [count - 1 for count in counts], given - 1
    message = wrong_count(entry.name, counts, given)
    return Refusal(Reason.ARITY, entry, message, (f"write `{name}({', '.join(parameters)})`",))


def _takes(overload: Overload, operands: tuple[Type, ...]) -> bool:
    return len(overload.parameters) == len(operands) and all(map(can_store, overload.parameters, operands))


def _choose(overloads: Sequence[Overload], operands: tuple[Type, ...]) -> Overload | None:
    """Of the best overloads that fit, the one with the fewest maybes.

    Where several are rated alike, the compiler's choice depends on the JVM, so any that fits is accepted.
    """
    best = best_overloads([overload.parameters for overload in overloads], operands)
    fitting = [overloads[index] for index in best if _takes(overloads[index], operands)]
    return min(fitting, key=_count_maybes, default=None)


def _count_maybes(overload: Overload) -> int:
    return [parameter.kind for parameter in overload.parameters].count("maybe")


def _advise(entry: Entry, candidates: Sequence[tuple[Type, ...]], operands: tuple[Type, ...]) -> Advice:
    """`candidates` are the parameters of the overloads that take this many operands."""
    misfits = [
        index
        for index, operand in enumerate(operands)
        if not any(can_store(parameters[index], operand) for parameters in candidates)
    ]
    culprit = only_index(misfits)
    if culprit is not None:
        takes_double = any(parameters[culprit].kind == "double" for parameters in candidates)
        if takes_double and operands[culprit].kind == "long":
            return Advice("a long is not taken as a double: multiply it by `1.0`", culprit, "({} * 1.0)")
    return Advice(nearest_uses(entry, operands), culprit)
