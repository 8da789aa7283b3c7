"""How each row of an operator can fail, or mislead, in the compiled contract."""

from abacist.semantics.table import Risk, Row

TEZ_SUM = "`proto.alpha.tez.addition_overflow` if the sum is more than 2^63 - 1 mutez."
TEZ_PRODUCT = "If the product is more than 2^63 - 1 mutez."
NEGATIVE = "`NAT_NEG_ASSIGN` if the difference is negative."
ZERO_DIVISOR = "`DIV_BY_ZERO` if the right operand is zero."
ZERO_DENOMINATOR = "`DIV_BY_ZERO` if a rational operand has the denominator 0."
_NAT_SHIFT = "`script_overflow` if the shift is by more than 256 bits."
_BYTES_SHIFT = "`script_overflow` if the shift is by more than 64,000 bits."
_NO_CONTRACT = "The type checker accepts it, but the compiler makes no usable contract."

# By an operator's spelling and the type of its result.
_FAILURES = {
    ("+", "tez"): TEZ_SUM,
    ("-", "tez"): NEGATIVE,
    ("*", "tez"): TEZ_PRODUCT,
    ("<<|", "nat"): _NAT_SHIFT,
    ("|>>", "nat"): _NAT_SHIFT,
    ("<<|", "bytes"): _BYTES_SHIFT,
}
# By an operator's spelling and the types of its operands.
_WARNINGS = {
    ("-", "tez"): _NO_CONTRACT,
    ("-", "nat", "nat"): "The difference of two nats is an int.",
    ("*", "duration", "rational"): _NO_CONTRACT,
    ("*", "int", "tez"): "A negative factor loses its sign.",
    ("*", "rational", "tez"): "The product is rounded down to a whole mutez, and a negative factor loses its sign.",
    ("*", "rational", "duration"): "The product is rounded down to a whole second.",
    ("div", "tez", "nat"): "The quotient is rounded down to a whole mutez.",
}


def operator_risk(spelling: str, row: Row) -> Risk:
    failures = []
    if len(row.operands) == 2:
        failures.append(ZERO_DIVISOR if spelling in ("div", "%") else _FAILURES.get((spelling, row.result), ""))
        if spelling in ("+", "-", "*", "/") and "rational" in row.operands:
            failures.append(ZERO_DENOMINATOR)
    return Risk(" ".join(filter(None, failures)), _warning(spelling, row))


def _warning(spelling: str, row: Row) -> str:
    if spelling == "/":
        return "A divisor that is zero at run time gives the denominator 0, on which later arithmetic fails."
    if spelling == "/%":
        return "It gives `none` if the right operand is zero."
    if spelling == "<=>" and "rational" in row.operands:
        return "It is wrong for rationals: it compares the stored numerators first."
    if spelling in ("+", "-") and row.result == "duration" and {"nat", "int"} & set(row.operands):
        return "The number counts as seconds."
    return _WARNINGS.get((spelling, *row.operands), "")
