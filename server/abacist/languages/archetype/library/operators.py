"""Archetype's operators: their base signatures, the rule that chooses among them, and their documentation."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import product

from abacist.languages.archetype.data.types import (
    ADDRESS,
    BLS_FR,
    BLS_G1,
    BLS_G2,
    BOOL,
    BYTES,
    CAST_COSTS,
    DATE,
    DURATION,
    INT,
    NAT,
    RATIONAL,
    STRING,
    TEZ,
    Type,
    has_unknown,
    is_comparable,
    option_of,
    tuple_of,
)
from abacist.languages.archetype.library.overloads import (
    NO_TRAITS,
    Builtin,
    Match,
    Signature,
    Traits,
    ambiguity,
    matches,
    mismatch,
    open_selection,
    total_cost,
)
from abacist.languages.archetype.library.risks import ZERO_DENOMINATOR, ZERO_DIVISOR, operator_risk
from abacist.semantics import messages
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Entry, Example, Form, Kind, Row, spellings_of
from abacist.text.wording import quoted

COMPOUND_ASSIGNMENTS = {"+=": "+", "-=": "-", "*=": "*", "/=": "/", "&=": "and", "|=": "or"}

UNWRAPPING = "take the value out of the option: `x ? the : default`, or `const y ?= x : error`"

_CURVES = (BLS_FR, BLS_G1, BLS_G2)
_ORDERED = (NAT, INT, RATIONAL, TEZ, DURATION, DATE, STRING, BYTES, ADDRESS)
# Every type that an operator other than `=` and `<>` can take, in the order of the promotion tables.
_OPERAND_TYPES = (BOOL, *_ORDERED, *_CURVES)


@lru_cache(maxsize=4096)
def select_operator(spelling: str, operands: tuple[Type, ...]) -> Selection[Type] | Refusal[Type]:
    """The overload of a prefix (one operand) or infix (two operands) operator that applies to these types."""
    builtin = OPERATORS[spelling, len(operands)]
    entry = builtin.entry
    if builtin.traits.is_equality:
        return _select_equality(entry, operands)
    if selection := open_selection(builtin, operands):
        return selection
    candidates = matches(builtin.signatures, operands)
    if best := _most_specific(candidates):
        return Selection(spelling, operands, best.parameters, best.result, entry, _promotion_row(operands, best))
    advice = _advice(spelling, operands)
    return ambiguity(entry, operands, candidates, advice) if candidates else mismatch(builtin, operands, advice)


def _most_specific(candidates: list[Match]) -> Match | None:
    """The compiler's rule: the one cheapest signature wins, provided that it can itself be cast to all the others."""
    if not candidates:
        return None
    best, *others = candidates
    if all(other.cost > best.cost and total_cost(best.parameters, other.parameters) is not None for other in others):
        return best
    return None


def _choose(spelling: str, operands: tuple[Type, ...]) -> Match | None:
    return _most_specific(matches(OPERATORS[spelling, len(operands)].signatures, operands))


def _advice(spelling: str, operands: tuple[Type, ...]) -> str:
    """A similar use that is accepted, and that the user probably meant."""
    if spelling in ("*", "and") and (swapped := _accepted_use(spelling, operands[::-1])):
        return f"swap the operands: `{swapped}`"
    if spelling == "/" and (division := _accepted_use("div", operands)):
        return f"use `div`: `{division}`"
    contents = tuple(operand.arguments[0] if operand.kind == "option" else operand for operand in operands)
    if contents != operands and _choose(spelling, contents):
        return UNWRAPPING
    if spelling == "+" and operands[0].kind == "list":
        return "join two lists with `concat(a, b)`, or put an item at the front with `prepend(list, item)`"
    return ""


def _accepted_use(spelling: str, operands: tuple[Type, ...]) -> str:
    """The signature of an infix operator on these operands, or "" if it refuses them."""
    match = _choose(spelling, operands)
    return OPERATORS[spelling, 2].entry.signature(_promotion_row(operands, match)) if match else ""


def _promotion_row(operands: tuple[Type, ...], match: Match) -> Row:
    casts = [
        f"{found} as {wanted}" for found, wanted in zip(operands, match.parameters, strict=True) if found != wanted
    ]
    return Row(spellings_of(operands), str(match.result), ", ".join(dict.fromkeys(casts)))


def _promotion_table(spelling: str, arity: int) -> Iterator[Row]:
    for operands in product(_OPERAND_TYPES, repeat=arity):
        if match := _choose(spelling, operands):
            yield _promotion_row(operands, match)


_SAME_TYPES_ROW = Row(("T", "T"), "bool", "T is any comparable type")


def _equality_rows() -> dict[tuple[Type, ...], Row]:
    """Equality has no signatures. It takes two types if one can be cast to the other, though not duration to int."""
    return {
        operands: Row(spellings_of(operands), "bool", f"{source} as {target}")
        for source, target in CAST_COSTS
        if source != DURATION and is_comparable(source) and is_comparable(target)
        for operands in ((source, target), (target, source))
    }


def _equality_table() -> list[Row]:
    return [_SAME_TYPES_ROW, *_equality_rows().values()]


def _select_equality(entry: Entry, operands: tuple[Type, ...]) -> Selection[Type] | Refusal[Type]:
    left, right = operands
    if has_unknown(left) or has_unknown(right):
        return Selection(entry.name, operands, operands, BOOL, entry, None)
    refused = [index for index, operand in enumerate(operands) if not is_comparable(operand)]
    if refused:
        message = f"`{entry.name}` cannot compare values of type `{operands[refused[0]]}`"
        advice = "containers, contracts, lambdas, tickets, operations and BLS values are not comparable"
        return Refusal(Reason.MISMATCH, entry, message, (advice,), refused[0] if len(refused) == 1 else None)
    row = _SAME_TYPES_ROW if left == right else _equality_rows().get(operands)
    if row is None:
        advice = "both sides need the same type, except that nat, int and rational can be mixed"
        if left.kind == right.kind and left.arguments:
            advice = "both sides need exactly the same type: nothing is cast inside an option, an `or` or a tuple"
        return Refusal(Reason.MISMATCH, entry, messages.no_row(entry.name, [quoted(left), quoted(right)]), (advice,))
    return Selection(entry.name, operands, operands, BOOL, entry, row)


def _operator(
    spelling: str,
    group: str,
    summary: str,
    signatures: Iterable[tuple[Type, ...]],
    examples: dict[str, str],
    *,
    fails: str = "",
    notes: str = "",
    form: Form = Form.INFIX,
    traits: Traits = NO_TRAITS,
) -> Builtin:
    """Each signature lists its operands and then its result. Each example is an expression and what it shows."""
    parameters = ("left", "right") if form is Form.INFIX else ("operand",)
    entry = Entry(
        spelling,
        Kind.OPERATOR,
        form,
        summary,
        overloads=_equality_table if traits.is_equality else lambda: _promotion_table(spelling, len(parameters)),
        parameters=parameters,
        fails=fails,
        notes=notes,
        examples=tuple(Example(*example) for example in examples.items()),
        group=group,
        risk_of=partial(operator_risk, spelling),
    )
    return Builtin(entry, tuple(Signature(types[:-1], types[-1]) for types in signatures), traits)


def _same_type(*types: Type) -> list[tuple[Type, ...]]:
    """For each type, the signature that takes two of it and gives one."""
    return [(type_, type_, type_) for type_ in types]


def _comparison(spelling: str, relation: str, examples: dict[str, str]) -> Builtin:
    return _operator(
        spelling,
        "Comparison",
        f"Tells whether the left operand is {relation} the right one.",
        [(type_, type_, BOOL) for type_ in _ORDERED],
        examples,
        notes="Comparisons chain: `a < b <= c` means `a < b and b <= c`. Strings and bytes are in dictionary order.",
    )


_STORED_PAIRS = (
    "Two rationals are compared by value, but inside an option, a tuple or a record they are compared as the stored "
    "pairs, so there 2/4 differs from 1/2."
)
_SHIFT_SIGNATURES = [(NAT, NAT, NAT), (BYTES, NAT, BYTES)]

_DEFINITIONS = (
    _operator(
        "+",
        "Arithmetic",
        "Adds two numbers, amounts or durations, moves a date forward, or joins two strings.",
        [
            *_same_type(NAT, INT, RATIONAL, TEZ, DURATION, STRING, *_CURVES),
            (DATE, DURATION, DATE),
            (DURATION, DATE, DATE),
            (INT, DURATION, DURATION),
            (DURATION, INT, DURATION),
        ],
        {"1 + 2i": "3i", "1tz + 500mtz": "1.5tz", "2024-02-28 + 2d": "2024-03-01", "1m + 30": "1m30s"},
        fails=f"`proto.alpha.tez.addition_overflow` if a sum of tez is more than 2^63 - 1 mutez. {ZERO_DENOMINATOR}",
        notes="A number that is added to a duration counts as seconds.",
    ),
    _operator(
        "-",
        "Arithmetic",
        "Subtracts the right operand from the left one, moves a date back, or gives the time between two dates.",
        [
            *_same_type(INT, RATIONAL, TEZ, DURATION),
            (DATE, DURATION, DATE),
            (DATE, DATE, DURATION),
            (INT, DURATION, DURATION),
            (DURATION, INT, DURATION),
        ],
        {"3 - 5": "-2i", "2025-01-01 - 2024-12-24": "1w1d", "1tz - 2tz": "fails: NAT_NEG_ASSIGN"},
        fails=f"`NAT_NEG_ASSIGN` if a difference of tez is negative. {ZERO_DENOMINATOR}",
        notes="The difference of two nats is an int. `sub_nat` and `sub_mutez` give an option instead.",
    ),
    _operator(
        "-",
        "Arithmetic",
        "Changes the sign of a number or a duration.",
        [(type_, type_) for type_ in (INT, RATIONAL, TEZ, DURATION, *_CURVES)],
        {"-(2 + 3)": "-5i", "-7 div 2": "-3i", "(-7) div 2": "-4i"},
        notes="It binds more loosely than `*`, `div` and `%`, so `-7 div 2` is `-(7 div 2)`. "
        "On tez it passes the type checker, but gives no usable contract.",
        form=Form.PREFIX,
    ),
    _operator(
        "*",
        "Arithmetic",
        "Multiplies two numbers, or scales an amount or a duration.",
        [
            *_same_type(NAT, INT, RATIONAL),
            (NAT, TEZ, TEZ),
            (TEZ, NAT, TEZ),
            (RATIONAL, TEZ, TEZ),
            (INT, DURATION, DURATION),
            (RATIONAL, DURATION, DURATION),
            (DURATION, RATIONAL, DURATION),
            *((curve, BLS_FR, curve) for curve in _CURVES),
            *((number, BLS_FR, BLS_FR) for number in (NAT, INT)),
            *((BLS_FR, number, BLS_FR) for number in (NAT, INT)),
        ],
        {"6 * 7": "42", "2.5% * 10tz": "0.25tz", "1.5 * 1h": "1h30m", "(-2) * 3tz": "6tz"},
        fails=f"If a product of tez is more than 2^63 - 1 mutez. {ZERO_DENOMINATOR}",
        notes="Write the factor first: an amount takes only a nat on its right, and a duration no number at all "
        "(`duration * rational` passes the type checker, but gives no usable contract). "
        "The result is rounded down to a whole mutez or second. A negative factor of tez loses its sign.",
    ),
    _operator(
        "/",
        "Arithmetic",
        "Divides exactly, giving a rational.",
        [(type_, type_, RATIONAL) for type_ in (RATIONAL, TEZ, DURATION)],
        {"6 / 8": "3 / 4", "(3 + 3) / 8": "6 / 8", "1h / 40m": "3 / 2", "floor(1 / (2 - 2))": "fails: DIV_BY_ZERO"},
        fails=f"{ZERO_DENOMINATOR} Dividing by a computed zero does not fail: it makes such a rational.",
        notes="A literal zero as the divisor is a compile error. Only an expression that is made wholly of literals "
        "and rational operations is put in lowest terms. For any other, use `simplify_rational`.",
        traits=Traits(refuses_literal_zero=True),
    ),
    _operator(
        "div",
        "Arithmetic",
        "Gives the quotient of a Euclidean division, whose remainder is never negative.",
        [
            *_same_type(NAT, INT),
            (TEZ, TEZ, NAT),
            (TEZ, NAT, TEZ),
            (DURATION, DURATION, INT),
            (DURATION, INT, DURATION),
        ],
        {"9 div 4": "2", "(-9) div 4": "-3i", "1tz div 3": "333333utz", "9 div 0": "fails: DIV_BY_ZERO"},
        fails=ZERO_DIVISOR,
        traits=Traits(is_euclidean=True),
    ),
    _operator(
        "%",
        "Arithmetic",
        "Gives the remainder of a Euclidean division, which is never negative.",
        [(INT, INT, NAT), (TEZ, TEZ, TEZ)],
        {"9 % 4": "1", "(-9) % 4": "3", "9 % (-4)": "1", "5tz % 2tz": "1tz"},
        fails=ZERO_DIVISOR,
        traits=Traits(is_euclidean=True),
        notes="It needs a space on each side: `9%` is a percentage, and `%4` is a name.",
    ),
    _operator(
        "/%",
        "Arithmetic",
        "Gives the quotient and the remainder of a Euclidean division, or `none` if the right operand is zero.",
        [
            (left, right, option_of(tuple_of(quotient, remainder)))
            for left, right, quotient, remainder in (
                (NAT, NAT, NAT, NAT),
                (NAT, INT, INT, NAT),
                (INT, NAT, INT, NAT),
                (INT, INT, INT, NAT),
                (TEZ, NAT, TEZ, TEZ),
                (TEZ, TEZ, NAT, TEZ),
            )
        ],
        {"9 /% 4": "some(((2, 1)))", "9 /% 0": "none"},
    ),
    _operator(
        "<<|",
        "Logic and bits",
        "Shifts bits to the left.",
        _SHIFT_SIGNATURES,
        {"3 <<| 4": "48", "0x81 <<| 1": "0x0102", "3 <<| 300": "fails: script_overflow"},
        fails="`script_overflow` if a nat is shifted by more than 256 bits, or bytes by more than 64,000.",
        notes="Bytes grow by one for every eight bits or part of that. It binds more loosely than `<`.",
        traits=Traits(is_shift=True),
    ),
    _operator(
        "|>>",
        "Logic and bits",
        "Shifts bits to the right, dropping the lowest ones.",
        _SHIFT_SIGNATURES,
        {"50 |>> 4": "3", "0x1234 |>> 8": "0x12"},
        fails="`script_overflow` if a nat is shifted by more than 256 bits.",
        notes="Bytes shrink by one for every full eight bits. It binds more loosely than `<`.",
        traits=Traits(is_shift=True),
    ),
    _operator(
        "and",
        "Logic and bits",
        "Tells whether both conditions hold, or keeps the bits that are set in both operands.",
        [*_same_type(BOOL, NAT, BYTES), (INT, NAT, NAT)],
        {"false and 1 div 0 = 0": "false", "12 and 10": "8", "(-1) and 10": "10", "0xff0f and 0x3c": "0x0c"},
        notes="If the left operand is `false`, the right one is not run. An int is read in two's complement. "
        "Bytes are aligned on the right, and the result is as long as the shorter operand.",
        traits=Traits(stops_on=False),
    ),
    _operator(
        "or",
        "Logic and bits",
        "Tells whether at least one condition holds, or keeps the bits that are set in either operand.",
        _same_type(BOOL, NAT, BYTES),
        {"true or 1 div 0 = 0": "true", "12 or 10": "14", "0xf000 or 0x0f": "0xf00f"},
        notes="If the left operand is `true`, the right one is not run. "
        "Bytes are aligned on the right, and the result is as long as the longer operand.",
        traits=Traits(stops_on=True),
    ),
    _operator(
        "xor",
        "Logic and bits",
        "Tells whether exactly one condition holds, or keeps the bits that are set in just one operand.",
        _same_type(BOOL, NAT, BYTES),
        {"true xor true": "false", "12 xor 10": "6"},
        notes="Both operands are always run. "
        "Bytes are aligned on the right, and the result is as long as the longer operand.",
    ),
    _operator(
        "not",
        "Logic and bits",
        "Negates a condition, or flips every bit.",
        [(BOOL, BOOL), (NAT, INT), (INT, INT), (BYTES, BYTES)],
        {"not false": "true", "not 9": "-10i", "not 0x0f": "0xf0"},
        notes="On a number `n` it gives `-n - 1`. It binds tightly, so `not a = b` is `(not a) = b`.",
        form=Form.PREFIX,
    ),
    _operator(
        "=",
        "Comparison",
        "Tells whether two values are equal.",
        [],
        {"2 = 2.0": "true", "1tz = 1000mtz": "true", "some(1) = none<nat>": "false"},
        notes=_STORED_PAIRS,
        traits=Traits(is_equality=True),
    ),
    _operator(
        "<>",
        "Comparison",
        "Tells whether two values differ.",
        [],
        {'"a" <> "A"': "true"},
        notes=_STORED_PAIRS,
        traits=Traits(is_equality=True),
    ),
    _comparison("<", "less than", {"1 < 1.5 < 2": "true", '"Z" < "a"': "true"}),
    _comparison("<=", "less than or equal to", {"60m <= 1h": "true"}),
    _comparison(">", "greater than", {"1tz > 999mtz": "true"}),
    _comparison(">=", "greater than or equal to", {"2024-01-01 >= 2024-06-01": "false"}),
    _operator(
        "<=>",
        "Comparison",
        "Gives -1, 0 or 1 as the left operand is less than, equal to or greater than the right one.",
        [(type_, type_, INT) for type_ in _ORDERED],
        {"3 <=> 8": "-1i", "1d <=> 24h": "0i", "2.5 <=> 3": "1i"},
        notes="It is wrong for rationals: it compares the stored numerators first, so 5/2 comes after 3/1.",
    ),
)

# By spelling and number of operands.
OPERATORS = {(builtin.entry.name, len(builtin.entry.parameters)): builtin for builtin in _DEFINITIONS}
