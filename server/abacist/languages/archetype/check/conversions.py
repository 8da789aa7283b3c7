"""What to write so that a value has the type that is wanted. These become the help and fixes of diagnostics."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import read_literal
from abacist.languages.archetype.data.types import BYTES, DATE, DURATION, INT, NAT, RATIONAL, STRING, TEZ, Type
from abacist.languages.archetype.library.operators import UNWRAPPING, select_operator
from abacist.languages.archetype.syntax.habits import word_for
from abacist.languages.archetype.syntax.nodes import bare, plain_name
from abacist.semantics.overloads import Selection
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Span, replacement
from abacist.text.wording import listed, quoted

_FUNCTIONS = {
    INT: ((DATE, "int_to_date"), (BYTES, "int_to_bytes")),
    NAT: ((STRING, "nat_to_string"), (BYTES, "nat_to_bytes")),
    RATIONAL: ((INT, "floor"), (INT, "ceil")),
    TEZ: ((NAT, "mutez_to_nat"),),
    BYTES: ((NAT, "bytes_to_nat"), (INT, "bytes_to_int")),
    types.KEY: ((types.ADDRESS, "key_to_address"), (types.KEY_HASH, "key_to_key_hash")),
}
_UNITS = {NAT: ((TEZ, "1tz"), (TEZ, "1utz"), (DURATION, "1s")), INT: ((DURATION, "1s"),)}
_PLAIN_NUMBERS = (NAT, INT, RATIONAL)
_NEGATIVE = '"NEGATIVE"'  # The error of a conversion to a nat.
_NOT_FOUND = '"NOT_FOUND"'
_MAX_REWRITTEN = 500  # Characters of an expression in which a change of operators is tried.
_LOOSE_DATE = re.compile(r'"?([0-9]{1,4})[-/]([0-9]{1,2})[-/]([0-9]{1,4})"?')
_NUMBER = re.compile(r'"?([0-9]{1,30}(?:\.[0-9]{1,30})?)(?:i|tz)?"?')
_QUOTED_LITERAL = re.compile(r'"((?:tz[1-4]|KT1)[0-9A-Za-z]{33}|true|false)"')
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
    keeps_value: bool = False  # It is the same value, written in another way.
    title: str = ""

    def fix(self, node: Node) -> Fix:
        written = f"({self.text})" if self.needs_parentheses else self.text
        return replacement(node, written, self.title or f"Write {quoted(written)}", preferred=self.keeps_value)


def placeholder(type_: Type) -> str:
    """A value of this type, for the user to replace."""
    return _PLACEHOLDERS.get(type_.kind, '(fail_expr("TODO"))')


def enclosed(text: str, node: Node) -> str:
    written = text[node.start : node.end]
    return f"({written})" if node.kind in _LOOSE_KINDS else written


def _other_spellings(literal: str, found: Type) -> Iterator[Conversion]:
    """Literals that look like this one, but have another type."""
    spellings = []
    if number := _NUMBER.fullmatch(literal):
        digits = number[1].removesuffix(".0")
        endings = ("", "tz") if "." in digits else ("", "i", ".0", "tz", "utz", "s")
        spellings = [*(digits + ending for ending in endings), f'"{number[1]}"']
    elif in_quotes := _QUOTED_LITERAL.fullmatch(literal):
        spellings = [in_quotes[1]]
    for spelling in spellings:
        if not (read := read_literal(spelling)).refusal and read.type != found:
            # Adding or dropping a unit is a guess: `5` may be 5 tez, or 5 millionths of one.
            keeps_value = not number or (found in _PLAIN_NUMBERS and read.type in _PLAIN_NUMBERS)
            yield Conversion(read.type, spelling, keeps_value=keeps_value)


def _respelt_date(year: str, month: str, day: str) -> Iterator[Conversion]:
    """Only if the year comes first is the order of month and day known."""
    spelling = f"{year}-{month:0>2}-{day:0>2}"
    if len(year) == 4 and len(day) <= 2 and not read_literal(spelling).refusal:
        yield Conversion(DATE, spelling, keeps_value=True)


def _to_nat(text: str, node: Node) -> Conversion:
    """It fails for a negative number. `abs` would turn a debt into a credit."""
    cases = f"| some(as_nat) -> as_nat | none -> fail_expr({_NEGATIVE})"
    written = f"match int_to_nat({text[node.start : node.end]}) with {cases} end"
    return Conversion(NAT, written, needs_parentheses=True, title="Convert with `int_to_nat`, and fail below zero")


def _unwrappings(text: str, node: Node, option: Type) -> Iterator[Conversion]:
    """What `none` should become is for the author to say: a failure, or for some types a default."""
    content, start = option.arguments[0], f"{enclosed(text, node)} ? the : "
    yield Conversion(content, f"{start}fail_expr({_NOT_FOUND})", True, title="Take its value, and fail on `none`")
    if content in (*_PLAIN_NUMBERS, TEZ, DURATION, STRING, types.BOOL):
        default = placeholder(content)
        yield Conversion(content, start + default, True, title=f"Take its value, or `{default}` on `none`")


def _conversions(text: str, node: Node, found: Type) -> Iterator[Conversion]:
    """The same literal in other types, and then conversions at run time."""
    inner = bare(node)
    written = text[inner.start : inner.end]
    if date := _LOOSE_DATE.fullmatch(written):  # `2030-1-1` reads as the number 2028.
        yield from _respelt_date(*date.groups())
        return
    if found.kind == "option":
        yield from _unwrappings(text, node, found)
        return
    literals = list(_other_spellings(written, found)) if inner.kind == "literal" else []
    yield from literals
    computed = [_to_nat(text, inner)] if found == INT else []
    computed += [Conversion(target, f"{function}({written})") for target, function in _FUNCTIONS.get(found, ())]
    for target, unit in _UNITS.get(found, ()):
        computed.append(Conversion(target, f"{enclosed(text, node)} * {unit}", needs_parentheses=True))
    yield from (option for option in computed if all(option.type != literal.type for literal in literals))


def _of_first_type(options: Sequence[Conversion]) -> list[Conversion]:
    """Where there are several ways to one type, such as two units, the author must choose."""
    return [option for option in options if option.type == options[0].type]


def subtraction_fixes(text: str, assignment: Node) -> list[Fix]:
    """For `total := a - b` on nats, whose difference is an int. Both fixes fail where it would be negative."""
    target, operator, value = assignment.children
    left, _, right = bare(value).children
    source = {node: text[node.start : node.end] for node in (target, left, right)}
    rest, fixes = Span(operator.start, value.end), []
    if source[target] == source[left]:
        fixes.append(replacement(rest, f"-= {source[right]}", "Subtract with `-=`, which fails below zero"))
    written = f"?:= sub_nat({source[left]}, {source[right]}) : {_NEGATIVE}"
    return [*fixes, replacement(rest, written, "Subtract with `sub_nat`, and fail below zero")]


def _result(spelling: str, *operands: Type) -> Type | None:
    selection = select_operator(spelling, operands)
    return selection.result if isinstance(selection, Selection) else None


def division_fix(text: str, node: Node, expected: Type, type_at: Callable[[Node], Type]) -> Fix | None:
    """Write `div` for each `/` of a sum or a product, if it then has the expected type."""
    slashes: list[Node] = []

    def type_with_div(part: Node) -> Type | None:
        part = bare(part)
        if part.kind != "binary":
            return type_at(part)
        left_node, operator, right_node = part.children
        left, right = type_with_div(left_node), type_with_div(right_node)
        if operator.kind == "/":
            slashes.append(operator)
        return _result("div" if operator.kind == "/" else operator.kind, left, right) if left and right else None

    result = type_with_div(node) if node.end - node.start <= _MAX_REWRITTEN else None
    if not slashes or result is None or not types.fits(result, expected):
        return None
    edits = tuple(word_for(text, slash.start, "div") for slash in slashes)
    return Fix("Divide with `div`, which drops the remainder", edits)


def whole_division_fixes(text: str, assignment: Node, target: Type, value: Type) -> list[Fix]:
    """For `total /= 2` on a whole number."""
    target_node, operator, value_node = assignment.children
    if operator.kind != "/=" or not plain_name(target_node) or _result("div", target, value) != target:
        return []
    written = f":= {enclosed(text, target_node)} div {enclosed(text, value_node)}"
    return [replacement(Span(operator.start, value_node.end), written, "Divide with `div`, which drops the remainder")]


def container_advice(text: str, assignment: Node, target: Type, value: Type) -> tuple[str, list[Fix]] | None:
    """For `+=` or `-=` on a list, a set or a map, which only a field in an asset's `update` allows."""
    target_node, operator, value_node = assignment.children
    place, item = (text[node.start : node.end] for node in (target_node, value_node))
    is_item = bool(target.arguments) and value == target.arguments[0]
    match operator.kind, target.kind:
        case "+=", "list":
            advice = "`prepend` puts an item at the front, and `concat` joins two lists"
            forms = [f"{place} := concat({place}, {item})"] if value == target else []
            forms += [f"{place} := concat({place}, [{item}])", f"{place}.prepend({item})"] if is_item else []
        case (("+=" | "-="), "set"):
            method = "add" if operator.kind == "+=" else "remove"
            advice, forms = f"write `set.{method}(item)`", [f"{place}.{method}({item})"] if is_item else []
        case "+=", kind if kind in types.MAP_KINDS:
            advice, forms = "write `map.put(key, value)`", []
        case "-=", kind if kind in types.MAP_KINDS:
            advice, forms = "write `map.remove(key)`", [f"{place}.remove({item})"] if is_item else []
        case _:
            return None
    if assignment.kind != "assignment" or not plain_name(target_node):
        return advice, []
    return advice, [replacement(assignment, form, f"Write {quoted(form)}", preferred=len(forms) == 1) for form in forms]


def conversion_advice(text: str, node: Node, found: Type, expected: Type) -> tuple[str, list[Fix]]:
    inner = bare(node)
    if expected.kind == "option" and found == expected.arguments[0]:
        fix = replacement(node, f"some({enclosed(text, node)})", "Wrap it in `some`", preferred=True)
        return "wrap it in `some(..)`", [fix]
    if found.kind == "option" and types.fits(found.arguments[0], expected):
        return UNWRAPPING, [option.fix(node) for option in _unwrappings(text, node, found)]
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
    exact = [option for option in options if option.type == expected]
    chosen = exact or _of_first_type([option for option in options if types.fits(option.type, expected)])
    advice = f"write {listed([quoted(option.text) for option in chosen])}" if chosen else ""
    if expected == DATE and not chosen and _LOOSE_DATE.fullmatch(text, node.start, node.end):
        advice = "a date has its year, month and day in this form: `2030-01-31`"
    elif (found, expected) == (INT, NAT) and not any(option.keeps_value for option in chosen):
        advice = "`int_to_nat` and `sub_nat` give `none` for a negative number, and `-=` on a nat fails for one"
    return advice, [option.fix(node) for option in chosen]


def operand_fixes(
    text: str, spelling: str, operands: Sequence[Node], found: Sequence[Type], expected: Type
) -> list[Fix]:
    """Changes to one operand, or to their order, after which the operator gives the expected type."""

    def works(*given: Type) -> bool:
        selection = select_operator(spelling, given)
        return isinstance(selection, Selection) and types.fits(selection.result, expected)

    fixes = []
    if spelling == "*" and works(found[1], found[0]):
        left, right = operands
        swapped = (
            Edit(left.start, left.end, enclosed(text, right)),
            Edit(right.start, right.end, enclosed(text, left)),
        )
        # If both operands can fail, their order decides which failure is seen.
        has_literal = any(bare(operand).kind == "literal" for operand in operands)
        fixes.append(Fix("Swap the operands", swapped, preferred=has_literal))
    if spelling == "+" and found[0].kind == "list" and found[0] == found[1]:
        written = f"concat({', '.join(text[operand.start : operand.end] for operand in operands)})"
        whole = Span(operands[0].start, operands[1].end)
        fixes.append(replacement(whole, written, f"Write {quoted(written)}", preferred=True))
    literals = [index for index, operand in enumerate(operands) if bare(operand).kind == "literal"]
    others = [index for index in range(len(operands)) if index not in literals]
    for index in literals + others:
        options = [
            option
            for option in _conversions(text, operands[index], found[index])
            if works(*found[:index], option.type, *found[index + 1 :])
        ]
        for option in _of_first_type(options):
            # With another type of number, the operator may round in another way.
            fixes.append(option._replace(keeps_value=option.keeps_value and option.type == DATE).fix(operands[index]))
    return fixes
