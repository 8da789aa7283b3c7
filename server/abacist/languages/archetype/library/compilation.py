"""Which uses of operators and built-ins the compiler treats in a way of its own, after its type checker."""

from collections.abc import Sequence

from abacist.languages.archetype.data.types import BOOL, RATIONAL, TEZ, Type

# By a name, and the kind of the first operand: the uses that are compiled to the call of a lambda.
_LAMBDAS = frozenset(
    {
        *((name, "list") for name in ("contains", "nth", "head", "tail")),
        ("contains", "asset_view"),
        ("simplify_rational", "rational"),
        ("is_implicit_address", "address"),
    }
)
_RATIONAL_TESTS = frozenset({"<", "<=", ">", ">=", "=", "<>", "min", "max"})

# What the compiler's evaluator of initial values computes.
_EVALUATED = frozenset(
    {"+", "-", "*", "/", "div", "%", "and", "or", "not", "abs", "floor", "ceil", "slice", *_RATIONAL_TESTS}
)
_EVALUATED_ON_TEXT = frozenset({"concat", "length"})
_LOGIC = frozenset({"and", "or", "not"})


def needs_lambda(name: str, operands: Sequence[Type]) -> bool:
    if (name, operands[0].kind) in _LAMBDAS:
        return True
    is_negation = name == "-" and len(operands) == 1
    return RATIONAL in operands and (is_negation or name in _RATIONAL_TESTS)


def crashes_evaluator(name: str, operands: Sequence[Type]) -> bool:
    """Whether the evaluator of initial values takes this use up, and then crashes on its operands."""
    if name in _LOGIC:
        return operands[0] != BOOL
    if name in ("=", "<>"):
        return bool(operands[0].arguments)
    if name == "*":
        return operands[0] == TEZ
    return name in ("/", "div", "%") and tuple(operands) == (TEZ, TEZ)


def is_evaluated(name: str, operands: Sequence[Type]) -> bool:
    """Whether the evaluator takes this use up. What it leaves may stand in a constant, but not in the storage."""
    return name in _EVALUATED or (name in _EVALUATED_ON_TEXT and operands[0].kind in ("string", "bytes"))
