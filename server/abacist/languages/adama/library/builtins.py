"""Adama's library: reads `library.txt`, and selects the overload that a call means."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from abacist.languages.adama.data.types import Type, array_of, can_store, has_unknown, maybe_of
from abacist.languages.adama.library.overloads import Refusal, Selection, Signature, agreed, best_overloads, unwrapping
from abacist.semantics.table import Entry, Example, Form, Kind, nearest_uses, read_example, spellings_of
from abacist.text.wording import listed, quoted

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
_STAND_INS = {"N": ("int", "long", "double"), "W": ("int", "long")}
_ITEM = re.compile(r"^\[(\w+)\]$|^(\w+)\((.*?)\) (.*)\n +(.*)$", re.MULTILINE)
_OUTER_COMMA = re.compile(r", (?![^<]*>)")


class _Function(NamedTuple):
    entry: Entry
    signatures: tuple[Signature, ...]
    methods: tuple[Signature, ...]  # Those that may be called on their first argument.


@cache
def _library() -> dict[str, _Function]:
    functions, library = {}, ""
    for item in _ITEM.finditer(Path(__file__).with_name("library.txt").read_text("utf-8")):
        heading, name, parameters, overloads, description = item.groups()
        if heading:
            library = heading
        else:
            functions[f"{library}.{name}"] = _function(library, name, parameters, overloads, description)
    return functions


def _function(library: str, name: str, parameters: str, overloads: str, description: str) -> _Function:
    is_method: dict[Signature, bool] = {}
    for overload in overloads.split("; "):
        for signature in _signatures(overload.removeprefix("!")):
            is_method.setdefault(signature, bool(signature.parameters) and not overload.startswith("!"))
    signatures, full_name = tuple(is_method), f"{library}.{name}"
    names = tuple(parameters.split(", ")) if parameters else ()
    summary, _, example = description.partition(" | ")
    variables = tuple(zip(names, spellings_of(signatures[0].parameters), strict=False))
    use = f"{full_name}({', '.join(variable for variable, _ in variables)})"
    entry = Entry(
        full_name,
        Kind.FUNCTION,
        Form.CALL,
        summary,
        lambda: map(Signature.row, signatures),
        parameters=names,
        fails=_FAILURES.get(full_name, ""),
        notes=f"It is also a method: `{names[0]}.{name}({'..' if names[1:] else ''})`."
        if any(is_method.values())
        else "",
        examples=(read_example(example) if example else Example(use, f"type: {signatures[0].result}", variables),),
        group=library,
    )
    return _Function(entry, signatures, tuple(filter(is_method.get, signatures)))


def _signatures(overload: str) -> Iterator[Signature]:
    stand_in = re.search(r"\b[NW]\b", overload)
    for number in _STAND_INS[stand_in.group()] if stand_in else ("",):
        written, _, result_text = re.sub(r"\b[NW]\b", number, overload).rpartition("-> ")
        parts = _OUTER_COMMA.split(written.strip()) if written else []
        plain, result = tuple(_type(part.removesuffix("?")) for part in parts), _type(result_text)
        choices = [
            (type_, maybe_of(type_)) if part[-1] == "?" else (type_,) for part, type_ in zip(parts, plain, strict=True)
        ]
        for parameters in product(*choices):
            yield Signature(parameters, result if parameters == plain or result.kind == "maybe" else maybe_of(result))


@cache
def _type(text: str) -> Type:
    if text.endswith("[]"):
        return array_of(_type(text[:-2]))
    kind, _, arguments = text.partition("<")
    return Type(kind, tuple(map(_type, arguments[:-1].split(", "))) if arguments else ())


@cache
def _extensions() -> dict[Type, dict[str, _Function]]:
    by_receiver: dict[Type, dict[str, _Function]] = {}
    for name, function in _library().items():
        for signature in function.methods:
            by_receiver.setdefault(signature.parameters[0], {})[name.partition(".")[2]] = function
    return by_receiver


def entries() -> list[Entry]:
    return [function.entry for function in _library().values()]


def has_function(library: str, name: str) -> bool:
    return f"{library}.{name}" in _library()


def functions_of(library: str) -> list[Entry]:
    return [entry for entry in entries() if entry.group == library]


def has_extension(name: str, receiver: Type) -> bool:
    return name in _extensions().get(receiver, ())


def extensions_of(receiver: Type) -> dict[str, Entry]:
    return {name: function.entry for name, function in _extensions().get(receiver, {}).items()}


@lru_cache(maxsize=4096)
def select_function(library: str, name: str, arguments: tuple[Type, ...]) -> Selection | Refusal | None:
    function = _library().get(f"{library}.{name}")
    return function and _select(function.entry, function.signatures, arguments, 0)


@lru_cache(maxsize=4096)
def select_extension(name: str, receiver: Type, arguments: tuple[Type, ...]) -> Selection | Refusal | None:
    """A function called as a method. The receiver's type must be exactly that of its first parameter."""
    function = _extensions().get(receiver, {}).get(name)
    if function is None:
        return None
    signatures = [signature for signature in function.methods if signature.parameters[0] == receiver]
    return _select(function.entry, signatures, (receiver, *arguments), 1)


def _select(
    entry: Entry, signatures: Sequence[Signature], operands: tuple[Type, ...], hidden: int
) -> Selection | Refusal:
    """`hidden` is 1 if the first operand is a receiver, which the user does not count as an argument."""
    counts = sorted({len(signature.parameters) for signature in signatures})
    if len(operands) not in counts:
        wanted = listed([str(count - hidden) for count in counts])
        noun = "argument" if wanted == "1" else "arguments"
        message = f"`{entry.name}` takes {wanted} {noun}, not {len(operands) - hidden}"
        names = entry.parameters[hidden : counts[-1]]
        name = entry.name.partition(".")[2] if hidden else entry.name
        return Refusal(entry, message, f"write `{name}({', '.join(names)})`", is_arity=True)
    if any(map(has_unknown, operands)):
        possible = (signature.result for signature in signatures if _takes(signature, operands))
        alike = [signature.parameters for signature in signatures if len(signature.parameters) == len(operands)]
        return Selection(entry.name, operands, alike[0] if len(alike) == 1 else operands, agreed(possible), entry, None)
    chosen = _choose(signatures, operands)
    if chosen is None:
        return _refuse(entry, signatures, operands)
    return Selection(entry.name, operands, chosen.parameters, chosen.result, entry, chosen.row())


def _takes(signature: Signature, operands: tuple[Type, ...]) -> bool:
    return len(signature.parameters) == len(operands) and all(map(can_store, signature.parameters, operands))


def _choose(signatures: Sequence[Signature], operands: tuple[Type, ...]) -> Signature | None:
    """The order in which the compiler meets tied overloads is left to the JVM, so any that fits will do."""
    best = best_overloads([signature.parameters for signature in signatures], operands)
    fitting = [signatures[index] for index in best if _takes(signatures[index], operands)]
    return min(fitting, key=lambda signature: sum(part.kind == "maybe" for part in signature.parameters), default=None)


def _refuse(entry: Entry, signatures: Sequence[Signature], operands: tuple[Type, ...]) -> Refusal:
    culprit, advice, rewrite = unwrapping(operands, lambda plain: _choose(signatures, plain) is not None)
    if not advice:
        alike = [signature.parameters for signature in signatures if len(signature.parameters) == len(operands)]
        misfits = [
            index
            for index, operand in enumerate(operands)
            if not any(can_store(parameters[index], operand) for parameters in alike)
        ]
        culprit, advice = misfits[0] if len(misfits) == 1 else None, nearest_uses(entry, operands)
        if culprit is not None and operands[culprit].kind == "long" and any(p[culprit].kind == "double" for p in alike):
            advice, rewrite = "a long is not taken as a double: multiply it by `1.0`", "({} * 1.0)"
    message = f"`{entry.name}` cannot be applied to {listed([quoted(operand) for operand in operands], 'and')}"
    return Refusal(entry, message, advice, culprit, rewrite=rewrite)
