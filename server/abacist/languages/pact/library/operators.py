"""Pact's operators: what each takes and gives, and its documentation."""

from abacist.languages.pact.library.natives import PROMOTED, Group, Native
from abacist.languages.pact.library.refinements import merged
from abacist.languages.pact.library.traits import Traits
from abacist.semantics.table import Kind, Risk

NUMBER_PAIRS = (
    "integer integer -> integer",
    f"integer decimal -> decimal : {PROMOTED}",
    f"decimal integer -> decimal : {PROMOTED}",
    "decimal decimal -> decimal",
)
SAME_NUMBER = ("integer -> integer", "decimal -> decimal")
TO_DECIMAL = ("integer -> decimal", "decimal -> decimal")
ORDERINGS = {"<": "less than", "<=": "at most", ">": "greater than", ">=": "at least"}

_INTEGERS = "integer integer -> integer"
_WITH_DECIMAL = ("integer decimal", "decimal integer", "decimal decimal")
_ROUNDING = ("decimal -> integer", "decimal integer -> decimal")
_BINARY = "It is worked out to 53 binary digits, so only about the first 16 significant digits are right."
_PRECISION = "The precision is taken modulo 256: -1 keeps 255 places, and 256 none."

_arithmetic = Group("Arithmetic", Kind.OPERATOR, states_all_failures=True)
_rounding = Group("Rounding", Kind.OPERATOR, states_all_failures=True)
_comparison = Group("Comparison", Kind.OPERATOR, states_all_failures=True)
_logic = Group("Logic", Kind.OPERATOR, states_all_failures=True)
_bits = Group("Bits", Kind.OPERATOR, states_all_failures=True)


def comparing(*kinds: str) -> list[str]:
    return [f"{kind} {kind} -> bool" for kind in kinds]


def _ordering(name: str) -> Native:
    if_less, if_greater = ("true", "false") if name in ("<", "<=") else ("false", "true")
    return _comparison(
        f"{name} left right",
        comparing("integer", "decimal", "string", "time", "bool", "unit"),
        f"Whether the first operand is {ORDERINGS[name]} the second.",
        f"({name} 2 3) ==> {if_less}",
        f'({name} "a" "B") ==> {if_greater}',
        notes="An integer cannot be compared with a decimal. Strings go by code point, and `false` is before `true`.",
    )


OPERATORS = (
    _arithmetic(
        "+ left right",
        (*NUMBER_PAIRS, "string string -> string", "[a] [a] -> [a]", "object object -> object"),
        "Adds two numbers exactly, joins two strings or lists, or merges two objects.",
        "(+ 2 0.25) ==> 2.25",
        '(+ "k:" "abc") ==> "k:abc"',
        '(+ {"fee": 1} {"fee": 2, "tip": 3}) ==> {"fee": 1, "tip": 3}',
        notes="Where both objects have a field, the left one wins.",
        risks={"object object": Risk(warning="Where both objects have a field, the left one wins.")},
        refine=merged,
        traits=Traits(
            reshapes_objects=True, reuses_literals=True, help_for_strings="to put a value into a string, use `format`"
        ),
    ),
    _arithmetic(
        "- left right",
        (*NUMBER_PAIRS, *SAME_NUMBER),
        "Subtracts the second number from the first, or negates a single one.",
        "(- 10 0.25) ==> 9.75",
        "(- 4) ==> -4",
    ),
    _arithmetic(
        "* left right",
        NUMBER_PAIRS,
        "Multiplies two numbers.",
        "(* 6 7) ==> 42",
        "(* 200 0.015) ==> 3.0",
        notes="A decimal product is rounded half to even at 255 places.",
    ),
    _arithmetic(
        "/ left right",
        NUMBER_PAIRS,
        "Divides the first number by the second. Two integers give an integer, rounded down.",
        "(/ 7 2) ==> 3",
        "(/ -7 2) ==> -4",
        "(/ 7 2.0) ==> 3.5",
        "(/ 7 0) ==> fails: ArithmeticException",
        fails="if the divisor is zero.",
        notes="A decimal quotient is rounded half to even at 255 places.",
        risks={"integer integer": Risk("if the divisor is zero.", "The remainder is dropped.")},
    ),
    _arithmetic(
        "mod left right",
        _INTEGERS,
        "The remainder of a division that rounds down, so it has the sign of the divisor.",
        "(mod 7 3) ==> 1",
        "(mod -7 3) ==> 2",
        fails="if the divisor is zero.",
    ),
    _arithmetic(
        "^ base exponent",
        NUMBER_PAIRS,
        "Raises a number to a power. This is exact only for two integers.",
        "(^ 10 18) ==> 1000000000000000000",
        "(^ 10.0 23) ==> 99999999999999991611392.0",
        "(^ 10 -2) ==> fails: ArithmeticException",
        fails="for two integers, if the exponent is negative; otherwise if the result is not a finite real number.",
        notes="With a decimal it is worked out to 53 binary digits, about 16 decimal ones.",
        risks={
            "integer integer": Risk("if the exponent is negative."),
            **dict.fromkeys(_WITH_DECIMAL, Risk("if the result is not a finite real number.", _BINARY)),
        },
        traits=Traits(is_transcendental=True),
    ),
    _arithmetic(
        "log base number",
        NUMBER_PAIRS,
        "The logarithm of a number to a base. For two integers it is rounded to the nearest integer.",
        "(log 2 12) ==> 4",
        "(log 4.0 2.0) ==> 0.5",
        fails="if the base is negative or 1, or the number is not positive.",
        notes=f"{_BINARY} `(log 10.0 1000.0)` is just under 3.",
        traits=Traits(is_transcendental=True),
    ),
    _arithmetic(
        "sqrt number",
        TO_DECIMAL,
        "The square root of a number.",
        "(sqrt 49) ==> 7.0",
        fails="if the number is negative.",
        notes=_BINARY,
        traits=Traits(is_transcendental=True),
    ),
    _arithmetic(
        "ln number",
        TO_DECIMAL,
        "The natural logarithm of a number.",
        "(round (ln 10) 4) ==> 2.3026",
        fails="if the number is not positive.",
        notes=_BINARY,
        traits=Traits(is_transcendental=True),
    ),
    _arithmetic(
        "exp number",
        TO_DECIMAL,
        "e raised to a power.",
        "(round (exp 1) 4) ==> 2.7183",
        fails="if the result is too large to be finite.",
        notes=_BINARY,
        traits=Traits(is_transcendental=True),
    ),
    _arithmetic("abs number", SAME_NUMBER, "A number without its sign.", "(abs -2.5) ==> 2.5"),
    _arithmetic("negate number", SAME_NUMBER, "A number with the opposite sign.", "(map (negate) [1 -2]) ==> [-1 2]"),
    _arithmetic("dec number", "integer -> decimal", "Converts an integer to a decimal.", "(dec 12) ==> 12.0"),
    _rounding(
        "round number precision",
        _ROUNDING,
        "Rounds a decimal to the nearest integer, or to a number of places. A half goes to the even neighbour.",
        "(round 2.5) ==> 2",
        "(round 0.375 2) ==> 0.38",
        notes=_PRECISION,
    ),
    _rounding(
        "floor number precision",
        _ROUNDING,
        "Rounds a decimal down, to an integer or to a number of places.",
        "(floor -2.1) ==> -3",
        "(floor 0.379 2) ==> 0.37",
        notes=_PRECISION,
    ),
    _rounding(
        "ceiling number precision",
        _ROUNDING,
        "Rounds a decimal up, to an integer or to a number of places.",
        "(ceiling 2.1) ==> 3",
        "(ceiling 0.371 2) ==> 0.38",
        notes=_PRECISION,
    ),
    _comparison(
        "= left right",
        "a b -> bool",
        "Whether two values are equal. Lists and objects are compared part by part.",
        "(= 1.5 1.50) ==> true",
        "(= 1 1.0) ==> false",
        notes="Values of different types are never equal, not even an integer and a decimal.",
    ),
    _comparison(
        "!= left right",
        "a b -> bool",
        "Whether two values differ.",
        '(!= "alice" "bob") ==> true',
        "(!= 0 0.0) ==> true",
        notes="Values of different types always differ, even an integer and a decimal.",
    ),
    *map(_ordering, ORDERINGS),
    _logic(
        "and left right",
        "bool bool -> bool",
        "Whether both of two conditions hold. The second is evaluated only if the first does.",
        "(and (> 3 2) (> 2 3)) ==> false",
        notes="It takes exactly two. For a list, write `(fold (and) true conditions)`.",
        traits=Traits(is_head_only=True, may_skip_code=True, settled_by=False, is_skipped_when_bare=False),
    ),
    _logic(
        "or left right",
        "bool bool -> bool",
        "Whether either of two conditions holds. The second is evaluated only if the first does not.",
        "(or (> 3 2) (> 2 3)) ==> true",
        notes="It takes exactly two. For a list, write `(fold (or) false conditions)`.",
        traits=Traits(is_head_only=True, may_skip_code=True, settled_by=True, is_skipped_when_bare=False),
    ),
    _logic("not condition", "bool -> bool", "The opposite of a condition.", "(not (= 1 2)) ==> true"),
    _logic(
        "and? first second value",
        "(a)->bool (a)->bool a -> bool",
        "Whether a value passes both of two tests. The second runs only if it passes the first.",
        "(and? (< 0) (> 10) 4) ==> true",
        fails="if a test does.",
        notes="The value comes last in each test: `(< 0)` asks whether 0 is less than it.",
        traits=Traits(may_skip_code=True, combines_tests=True),
    ),
    _logic(
        "or? first second value",
        "(a)->bool (a)->bool a -> bool",
        "Whether a value passes either of two tests. The second runs only if it fails the first.",
        "(or? (= 0) (< 10) 4) ==> false",
        fails="if a test does.",
        notes="The value comes last in each test: `(< 10)` asks whether 10 is less than it.",
        traits=Traits(may_skip_code=True, combines_tests=True),
    ),
    _logic(
        "not? test value",
        "(a)->bool a -> bool",
        "Whether a value fails a test.",
        '(filter (not? (= "")) ["a" ""]) ==> ["a"]',
        fails="if the test does.",
    ),
    _bits("& left right", _INTEGERS, "The bits that are set in both integers.", "(& 12 10) ==> 8"),
    _bits("| left right", _INTEGERS, "The bits that are set in either integer.", "(| 12 10) ==> 14"),
    _bits("xor left right", _INTEGERS, "The bits that are set in just one of two integers.", "(xor 12 10) ==> 6"),
    _bits("~ number", "integer -> integer", "Flips every bit of an integer, in two's complement.", "(~ 12) ==> -13"),
    _bits(
        "shift number count",
        _INTEGERS,
        "Moves an integer's bits to the left, or for a negative count to the right, keeping its sign.",
        "(shift 3 4) ==> 48",
        "(shift -9 -1) ==> -5",
    ),
)
