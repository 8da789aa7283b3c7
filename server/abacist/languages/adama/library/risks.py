"""How each row of an operator can mislead. In today's compiler, none can fail."""

from abacist.semantics.table import Risk, Row

_WIDTHS = {"int": 32, "long": 64}
_WRAPPING = ("+", "-", "*", "+=", "-=", "*=", "++", "--")


def operator_risk(spelling: str, row: Row) -> Risk:
    return Risk(warning=_warning(spelling, row))


def manual_risk(spelling: str, row: Row) -> Risk:
    """The manual's `%` gives a plain number, so it has no result for a divisor of zero."""
    if spelling == "%" and row.result in _WIDTHS:
        return Risk("If the divisor is zero.")
    return operator_risk(spelling, row)


def _warning(spelling: str, row: Row) -> str:
    maybes = sum(operand.startswith("maybe<") for operand in row.operands)
    if spelling in ("/", "%") and row.result.startswith("maybe<"):
        cause = "the divisor is zero, or an operand is empty" if maybes else "the divisor is zero"
        is_wrong = all("complex" in operand for operand in row.operands)
        return f"The result is empty if {cause}." + (" The implementation computes it wrongly." if is_wrong else "")
    if spelling in ("==", "!=") and any("double" in operand or "complex" in operand for operand in row.operands):
        return "Values within 1e-8 of each other count as equal."
    if spelling == "^^" and maybes == 2:
        return "With a maybe on both sides, the implementation always gives false."
    if maybes:
        return _on_empty_maybe(spelling, row.result)
    if spelling in _WRAPPING and row.result in _WIDTHS and not row.note:
        return f"The result wraps around at {_WIDTHS[row.result]} bits."
    return ""


def _on_empty_maybe(spelling: str, result: str) -> str:
    if spelling in ("==", "!="):
        return "An empty maybe equals no plain value."
    if result == "bool":
        return "An empty maybe counts as false."
    if result == "string":
        return "An empty maybe adds nothing to the string."
    return "An empty operand makes the result empty." if result.startswith("maybe<") else ""
