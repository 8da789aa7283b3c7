"""What to write so that a value has the type that is wanted. These become the help and fixes of diagnostics."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import read_literal
from abacist.languages.archetype.data.types import BYTES, DATE, DURATION, INT, NAT, RATIONAL, STRING, TEZ, Type
from abacist.languages.archetype.library.operators import select_operator
from abacist.languages.archetype.syntax.nodes import bare
from abacist.semantics.overloads import Selection
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, replacement
from abacist.text.wording import quoted

_FUNCTIONS = {
    INT: ((NAT, "abs"), (DATE, "int_to_date"), (BYTES, "int_to_bytes")),
    NAT: ((STRING, "nat_to_string"), (BYTES, "nat_to_bytes")),
    RATIONAL: ((INT, "floor"),),
    TEZ: ((NAT, "mutez_to_nat"),),
    BYTES: ((NAT, "bytes_to_nat"), (INT, "bytes_to_int")),
    types.KEY: ((types.ADDRESS, "key_to_address"), (types.KEY_HASH, "key_to_key_hash")),
}
_UNITS = {NAT: ((TEZ, "1utz"), (DURATION, "1s")), INT: ((DURATION, "1s"),)}
_NUMBER = re.compile(r'"?([0-9]{1,30}(?:\.[0-9]{1,30})?)(?:i|tz)?"?')
_QUOTED_LITERAL = re.compile(r'"((?:tz[1-4]|KT1)[0-9A-Za-z]{33}|[0-9]{4}-[0-9]{2}-[0-9]{2}|true|false)"')
_PLACEHOLDERS = {
    **dict.fromkeys(("list", "set", "aggregate", "partition", *types.MAP_KINDS), "[]"),
    "nat": "0",
    "int": "0i",
    "rational": "0.0",
    "tez": "0tz",
    "duration": "0s",
    "date": "now",
    "bool": "false",
    "string": '""',
    "bytes": "0x",
    "address": "caller",
    "unit": "Unit",
    "option": "none",
}
# The expressions that need parentheses to be an operand.
_LOOSE_KINDS = frozenset({"binary", "unary", "chain", "ternary", "if", "tuple", "let", "let_some"})


class Conversion(NamedTuple):
    type: Type
    text: str  # What replaces the expression.
    needs_parentheses: bool = False

    def fix(self, node: Node) -> Fix:
        written = f"({self.text})" if self.needs_parentheses else self.text
        return replacement(node, written, f"Write {quoted(written)}")


def placeholder(type_: Type) -> str:
    """A value of this type, for the user to replace."""
    return _PLACEHOLDERS.get(type_.kind, '(fail_expr("TODO"))')


def _enclosed(text: str, node: Node) -> str:
    written = text[node.start : node.end]
    return f"({written})" if node.kind in _LOOSE_KINDS else written


def _other_spellings(literal: str) -> list[str]:
    """Literals that look like this one, but may have another type."""
    if number := _NUMBER.fullmatch(literal):
        digits = number[1].removesuffix(".0")
        endings = ("", "tz") if "." in digits else ("", "i", ".0", "tz", "s")
        return [*(digits + ending for ending in endings), f'"{number[1]}"']
    if in_quotes := _QUOTED_LITERAL.fullmatch(literal):
        return [in_quotes[1]]
    return []


def _conversions(text: str, node: Node, found: Type) -> Iterator[Conversion]:
    """The likeliest first: the same literal in another type, and then conversions at run time."""
    inner = bare(node)
    written = text[inner.start : inner.end]
    if inner.kind == "literal":
        for spelling in _other_spellings(written):
            if not (read := read_literal(spelling)).refusal and read.type != found:
                yield Conversion(read.type, spelling)
    for target, function in _FUNCTIONS.get(found, ()):
        yield Conversion(target, f"{function}({written})")
    for target, unit in _UNITS.get(found, ()):
        yield Conversion(target, f"{_enclosed(text, node)} * {unit}", needs_parentheses=True)


def conversion_advice(text: str, node: Node, found: Type, expected: Type) -> tuple[str, list[Fix]]:
    inner = bare(node)
    if expected.kind == "option" and found == expected.arguments[0]:
        return "wrap it in `some(..)`", [replacement(node, f"some({_enclosed(text, node)})", "Wrap it in `some`")]
    if found.kind == "option" and types.fits(found.arguments[0], expected):
        return "take the value out of the option: `x ? the : default`, or `const y ?= x : error`", []
    if found.kind == expected.kind == "option" and types.fits(found.arguments[0], expected.arguments[0]):
        advice = "a cast does not reach inside an option"
        content = inner.children[0] if inner.kind == "some" else None
        fixes = conversion_advice(text, content, found.arguments[0], expected.arguments[0])[1] if content else []
        return advice, fixes
    if found.kind == expected.kind and found.arguments and all(map(types.fits, found.arguments, expected.arguments)):
        return f"a cast does not reach inside a value of kind `{found.kind}`: give its parts the exact types", []
    return _advice_to_convert(text, node, found, expected)


def _advice_to_convert(text: str, node: Node, found: Type, expected: Type) -> tuple[str, list[Fix]]:
    options = list(_conversions(text, node, found))
    exact = (option for option in options if option.type == expected)
    option = next(exact, None) or next((option for option in options if types.fits(option.type, expected)), None)
    if option is None:
        return "", []
    advice = f"write {quoted(option.text)}"
    if (found, expected) == (INT, NAT) and option.text.startswith("abs("):
        advice = "`int_to_nat` gives `none` for a negative number, and `abs` drops the sign"
    return advice, [option.fix(node)]


def operand_fixes(text: str, spelling: str, operands: Sequence[Node], found: Sequence[Type]) -> list[Fix]:
    """Changes to one operand, or to their order, after which the operator applies."""
    fixes = []
    if spelling == "*" and isinstance(select_operator("*", (found[1], found[0])), Selection):
        left, right = operands
        swapped = (
            Edit(left.start, left.end, _enclosed(text, right)),
            Edit(right.start, right.end, _enclosed(text, left)),
        )
        fixes.append(Fix("Swap the operands", swapped))
    literals = [index for index, operand in enumerate(operands) if bare(operand).kind == "literal"]
    others = [index for index in range(len(operands)) if index not in literals]
    for index in literals + others:
        for option in _conversions(text, operands[index], found[index]):
            if isinstance(select_operator(spelling, (*found[:index], option.type, *found[index + 1 :])), Selection):
                fixes.append(option.fix(operands[index]))
                break
    return fixes
