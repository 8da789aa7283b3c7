"""Comparisons that do not test what they seem to."""

from collections.abc import Iterator

from abacist.languages.archetype.codes import GUARD_FAILS_FIRST, NEVER_NEGATIVE, NOT_BINDS_FIRST
from abacist.languages.archetype.data.types import BOOL, NAT, TEZ
from abacist.languages.archetype.lint.uses import COMPARISONS, ORDERINGS, Uses, is_failure
from abacist.languages.archetype.syntax.nodes import bare
from abacist.semantics.codes import SELF_COMPARISON
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Related, Severity, finding
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Edit, Fix, Span
from abacist.text.wording import quoted

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<>": "<>"}
_NO_SIGN = {NAT: "a nat", TEZ: "an amount of tez"}
_MAX_EARLIER = 50  # So many subtractions and comparisons are held against each guard.


def comparisons(uses: Uses) -> Iterator[Diagnostic]:
    for node in uses.of_kind("chain"):
        if found := _not_binds_first(uses, node):
            yield found
    if not uses.comparisons:
        return
    differences = [node for node in uses.of_kind("binary") if _is_tez_difference(uses, node)][:_MAX_EARLIER]
    for node in uses.comparisons:
        found = _not_binds_first(uses, node) or _same_operands(uses, node) or _never_negative(uses, node)
        if found := found or (_fails_first(uses, node, differences) if differences else None):
            yield found


def _not_binds_first(uses: Uses, node: Node) -> Diagnostic | None:
    first = node.children[0]
    while first.kind == "binary" and first.children[1].kind not in COMPARISONS:
        first = first.children[0]
    if first.kind != "unary" or first.children[0].kind != "not" or uses.type_of(first) == BOOL:
        return None
    operand = first.children[1]
    return finding(
        NOT_BINDS_FIRST,
        node,
        f"`not` applies to {uses.quote(operand)} alone and flips its bits, so the comparison is not negated",
        help=f"write {quoted(f'not ({uses.source(Span(operand.start, node.end))})')}",
        fixes=[Fix("Negate the comparison", (Edit(operand.start, operand.start, "("), Edit(node.end, node.end, ")")))],
    )


def _same_operands(uses: Uses, node: Node) -> Diagnostic | None:
    left, operator, right = node.children
    if left.kind != right.kind or left.kind not in ("name", "member") or not uses.is_same_code(left, right):
        return None
    result = "true" if operator.kind in ("=", "<=", ">=") else "false"
    message = f"{uses.quote(left)} is compared with itself, so this is always {result}"
    return finding(SELF_COMPARISON, node, message, help="one of the two should be another name", severity=Severity.HINT)


def _never_negative(uses: Uses, node: Node) -> Diagnostic | None:
    left, operator, right = node.children
    for subject, spelling, other in ((left, operator.kind, right), (right, _MIRRORED[operator.kind], left)):
        limit = uses.sign_of(other)
        if limit is None or limit > 0 or (limit == 0 and spelling not in ("<", ">=")):
            continue
        value = uses.resolved(subject)
        type_ = uses.type_of(value)
        if type_ not in _NO_SIGN or uses.value_of(subject) is not NO_VALUE:
            continue
        if _is_in_query(uses, node):
            return None
        if _is_tez_difference(uses, value):
            return _subtracted_first(uses, node, value)
        result = "true" if spelling in (">", ">=", "<>") else "false"
        message = f"{uses.quote(subject)} is {_NO_SIGN[type_]} and is never negative, so this is always {result}"
        advice = "to refuse zero, test for `> 0`; to protect a subtraction, compare its operands before it"
        return finding(NEVER_NEGATIVE, node, message, help=advice)
    return None


def _is_in_query(uses: Uses, node: Node) -> bool:
    """A test that always holds is the way to select all items of an asset."""
    call = uses.parent(uses.parent(node))
    return call.kind == "method_call" and uses.type_of(call).kind == "asset_view"


def _is_tez_difference(uses: Uses, node: Node) -> bool:
    return node.kind == "binary" and node.children[1].kind == "-" and uses.type_of(node) == TEZ


def _fails_first(uses: Uses, node: Node, differences: list[Node]) -> Diagnostic | None:
    """A guard that tests a difference, or that compares its operands when they are already subtracted."""
    if node.children[1].kind not in ORDERINGS or not _is_in_guard(uses, node):
        return None
    operands = [uses.resolved(operand) for operand in node.children[::2]]
    for difference in differences:
        is_tested = difference in operands
        is_late = _compares_operands(uses, node, difference) and uses.always_precedes(difference, node)
        is_reached_first = is_tested or (is_late and not _changes_between(uses, difference, node))
        if is_reached_first and not _is_protected(uses, difference):
            return _subtracted_first(uses, node, difference)
    return None


def _compares_operands(uses: Uses, comparison: Node, difference: Node) -> bool:
    (left, right), (first, second) = comparison.children[::2], difference.children[::2]
    pairs = ((left, right), (right, left))
    return any(uses.is_same_value(one, first) and uses.is_same_value(other, second) for one, other in pairs)


def _is_protected(uses: Uses, difference: Node) -> bool:
    earlier = [node for node in uses.comparisons if node.end <= difference.start][-_MAX_EARLIER:]
    return any(_compares_operands(uses, node, difference) for node in earlier)


def _changes_between(uses: Uses, difference: Node, comparison: Node) -> bool:
    for symbol in filter(None, map(uses.symbol_of, uses.names_in(difference))):
        # The name of an assignment stands before the difference that it is given.
        if any(use.writes and use.start < comparison.start for use in uses.references_by_symbol[symbol]):
            return True
    return False


def _is_in_guard(uses: Uses, node: Node) -> bool:
    owner = ABSENT
    for owner, _ in uses.steps_up(node):
        if owner.kind not in ("binary", "unary", "parentheses"):
            break
    if owner.kind == "if":
        return any(map(is_failure, owner.children[1:]))
    return owner.kind in ("guard", "labelled_condition")


def _subtracted_first(uses: Uses, comparison: Node, difference: Node) -> Diagnostic:
    first, second = (uses.source(bare(operand)) for operand in difference.children[::2])
    is_elsewhere = difference.start < comparison.start
    return finding(
        GUARD_FAILS_FIRST,
        comparison,
        f"if {uses.quote(difference)} is negative, it fails with `NAT_NEG_ASSIGN` before this test is made",
        help=f"test {quoted(f'{first} >= {second}')} before the subtraction",
        related=[Related(Span(difference.start, difference.end), "it fails here")] if is_elsewhere else [],
    )
