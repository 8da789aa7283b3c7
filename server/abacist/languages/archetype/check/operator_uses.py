"""Uses of operators and built-ins: choosing the row, evaluating it, and warning of what it does not promise."""

from collections.abc import Sequence

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.archetype.check.conversions import conversion_advice, operand_fixes
from abacist.languages.archetype.codes import NEGATED_DIVISION
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import BOOL, NAT, UNKNOWN, Type
from abacist.languages.archetype.data.values import Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.operators import select_operator
from abacist.languages.archetype.library.overloads import Refusal, Selection
from abacist.languages.archetype.library.pitfalls import DOUBLE_COMPLEMENT, Pitfall, find_pitfall
from abacist.languages.archetype.syntax.nodes import bare, joined
from abacist.semantics import codes
from abacist.semantics.constants import Failure
from abacist.semantics.table import Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Spanned


def apply(
    checker: Checker,
    name: Spanned,
    extent: Spanned,
    selection: Selection | Refusal,
    nodes: Sequence[Node],
    operands: Sequence[Typed],
) -> Typed:
    """Record and evaluate a use of an operator or a built-in, or report that it is refused."""
    found = [operand.type for operand in operands]
    if isinstance(selection, Refusal):
        _refuse(checker, name, extent, selection, nodes, found)
        return UNKNOWN_VALUE
    checker.facts.call(name, selection.entry, extent, nodes, selection.row, found, selection.result)
    outcomes = [operand.outcome for operand in operands]
    if len(selection.parameters) != len(nodes):  # A method's arguments are taken as one tuple.
        outcomes[1:] = [evaluation.make_tuple(outcomes[1:])]
    elif selection.parameters != selection.operands:
        for node, source, target in zip(nodes, found, selection.parameters, strict=True):
            if source != target:
                checker.facts.promote(node, source, target)
    if pitfall := find_pitfall(selection, outcomes):
        _warn(checker, extent, pitfall)
    outcome = evaluation.evaluate(selection, outcomes)
    if isinstance(outcome, Failure) and not any(outcome is operand for operand in outcomes):
        checker.must_fail(extent, outcome)
    return Typed(selection.result, outcome)


def _refuse(
    checker: Checker, name: Spanned, extent: Spanned, refusal: Refusal, nodes: Sequence[Node], found: list[Type]
) -> None:
    entry, culprit = refusal.entry, refusal.culprit
    fixes: list[Fix] = []
    code = codes.ARGUMENT_COUNT if refusal.reason == "arity" else codes.ARGUMENT_TYPE
    if entry:
        checker.facts.call(name, entry, extent, nodes, None, found)
        if entry.kind is Kind.OPERATOR:
            code, fixes = codes.OPERAND_TYPE, operand_fixes(checker.text, entry.name, nodes, found)
        elif culprit is not None and culprit < len(nodes) and len(entry.rows) == 1:
            wanted = types.BASE_TYPES.get(entry.rows[0].operands[culprit], UNKNOWN)
            fixes = conversion_advice(checker.text, nodes[culprit], found[culprit], wanted)[1]
    if culprit is None or culprit >= len(nodes):
        checker.report(code, extent, refusal.message, help=refusal.help, fixes=fixes)
    else:
        label = f"this has type {checker.spell(found[culprit])}"
        checker.report(code, nodes[culprit], refusal.message, label=label, help=refusal.help, fixes=fixes)


def _warn(checker: Checker, at: Spanned, pitfall: Pitfall) -> None:
    checker.report(codes.IMPLEMENTATION_DEFECT, at, pitfall.message, help=pitfall.help)


def _binary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    left_node, operator, right_node = node.children
    spelling = operator.kind
    left = checker.infer(left_node)
    decides = evaluation.is_true if spelling == "or" else evaluation.is_false
    with checker.dead_if(spelling in ("and", "or") and decides(left.outcome)):
        right = checker.infer(right_node)
    selection = select_operator(spelling, (left.type, right.type))
    is_by_zero = spelling == "/" and bare(right_node).kind == "literal" and evaluation.is_literal_zero(right.outcome)
    if is_by_zero and isinstance(selection, Selection):
        checker.report(codes.INVALID_EXPRESSION, right_node, "`/` cannot divide by a literal zero")
        right = Typed(right.type)
    return apply(checker, operator, node, selection, (left_node, right_node), (left, right))


def _unary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    operator, operand_node = node.children
    recorded = len(checker.facts.expressions)
    operand = checker.infer(operand_node)
    result = apply(checker, operator, node, select_operator(operator.kind, (operand.type,)), [operand_node], [operand])
    if operator.kind == "-":
        if result.type != UNKNOWN and operand.type != types.TEZ:
            _check_negated_division(checker, node, recorded)
        return result._replace(is_literal=operand_node.kind == "literal")
    inner = bare(operand_node)
    if inner.kind == "unary" and inner.children[0].kind == "not" and checker.type_at(inner.children[1]) == NAT:
        _warn(checker, node, DOUBLE_COMPLEMENT)
        return Typed(result.type)
    return result


def _check_negated_division(checker: Checker, node: Node, recorded: int) -> None:
    """Warn where the minus looks like a literal's sign, or where the two readings are known to differ."""
    operand = first = node.children[1]
    divisions = []
    while first.kind == "binary":
        if first.children[1].kind in ("div", "%"):
            divisions.append(first)
        first = first.children[0]
    values = {(item.start, item.end): item.value for item in checker.facts.expressions[recorded:]} if divisions else {}

    def may_differ(division: Node) -> bool:
        left, right = (values.get((side.start, side.end)) for side in division.children[::2])
        if isinstance(left, int) and isinstance(right, int):
            return bool(right and left % right)
        return first.kind == "literal"

    if division := next(filter(may_differ, reversed(divisions)), None):
        around = [
            (Edit(part.start, part.start, "("), Edit(end, end, ")"))
            for part, end in ((node, first.end), (operand, node.end))
        ]
        checker.report(
            NEGATED_DIVISION,
            node,
            f"this `-` negates the result of `{division.children[1].kind}`, not its left operand",
            help="the two differ unless the division is exact; add parentheses to say which you mean",
            fixes=[Fix("Negate the left operand", around[0]), Fix("Negate the result, as now", around[1], safe=True)],
        )


def _chain(checker: Checker, node: Node, expected: Type | None) -> Typed:
    left_node, left = node.children[0], checker.infer(node.children[0])
    links: list[Outcome] = []
    is_decided = False
    for operator, right_node in zip(node.children[1::2], node.children[2::2], strict=True):
        with checker.dead_if(is_decided):
            right = checker.infer(right_node)
        selection = select_operator(operator.kind, (left.type, right.type))
        link = apply(
            checker, operator, joined(left_node, right_node), selection, (left_node, right_node), (left, right)
        )
        links.append(link.outcome)
        is_decided = is_decided or evaluation.is_false(link.outcome)
        # An operand between two operators is blamed once.
        left_node, left = right_node, UNKNOWN_VALUE if isinstance(selection, Refusal) else right
    return Typed(BOOL, evaluation.evaluate_chain(links))


EXPRESSIONS: dict[str, ExpressionRule] = {"binary": _binary, "unary": _unary, "chain": _chain}
