"""Uses of operators and built-ins: choosing the row, evaluating it, and warning of its pitfalls."""

from collections.abc import Sequence

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.archetype.check.conversions import (
    container_advice,
    conversion_advice,
    division_fix,
    operand_fixes,
    whole_division_fixes,
)
from abacist.languages.archetype.check.foreign_uses import report_renamed_typed_call
from abacist.languages.archetype.codes import NEGATED_DIVISION
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import BOOL, NAT, UNKNOWN, Type
from abacist.languages.archetype.data.values import Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.assignments import assignment_row, can_store
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS, select_operator
from abacist.languages.archetype.library.pitfalls import DOUBLE_COMPLEMENT, find_pitfall
from abacist.languages.archetype.library.table import FORMS, traits_of
from abacist.languages.archetype.syntax.nodes import bare, joined
from abacist.semantics import codes, messages
from abacist.semantics.constants import Failure
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Spanned


def apply(
    checker: Checker,
    name: Spanned,
    extent: Spanned,
    selection: Selection[Type] | Refusal[Type],
    nodes: Sequence[Node],
    operands: Sequence[Typed],
    expected: Type | None = None,
) -> Typed:
    """Record and evaluate a use of an operator or a built-in, or report that it is refused."""
    found = [operand.type for operand in operands]
    if isinstance(selection, Refusal):
        _report_refusal(checker, name, extent, selection, nodes, found, expected or UNKNOWN)
        return UNKNOWN_VALUE
    checker.facts.call(name, selection.entry, extent, nodes, selection.row, found, selection.result)
    outcomes = [operand.outcome for operand in operands]
    if len(selection.parameters) != len(nodes):  # A method's arguments are taken as one tuple.
        outcomes[1:] = [evaluation.make_tuple(outcomes[1:])]
    else:
        _record_promotions(checker, nodes, selection)
    if pitfall := find_pitfall(selection, outcomes):
        checker.report_pitfall(extent, pitfall)
    outcome = evaluation.evaluate(selection, outcomes)
    # A failure that comes from an operand was reported there.
    if isinstance(outcome, Failure) and not any(outcome is operand for operand in outcomes):
        checker.report_failure(extent, outcome)
    return Typed(selection.result, outcome)


def apply_compound(checker: Checker, node: Node, target: Type, value: Typed) -> Type:
    """Check `x op= e`, and give the type of `x op e`."""
    target_node, operator, value_node = node.children
    spelling = COMPOUND_ASSIGNMENTS[operator.kind]
    selection = select_operator(spelling, (target, value.type))
    if isinstance(selection, Refusal):
        _report_refused_compound(checker, node, selection, target, value.type)
        return UNKNOWN
    result = apply(checker, operator, node, selection, (target_node, value_node), (Typed(target), value)).type
    # An assignment has rows of its own, since it may fail where its operator does not.
    call = checker.facts.calls.pop()
    row = assignment_row(call.row) if call.row and can_store(spelling, result, target) else None
    checker.facts.calls.append(call._replace(target=FORMS[operator.kind], row=row, result=target if row else None))
    return result


def _report_refused_compound(checker: Checker, node: Node, refusal: Refusal[Type], target: Type, value: Type) -> None:
    target_node, operator, value_node = node.children
    nodes, found = (target_node, value_node), (target, value)
    checker.facts.call(operator, FORMS[operator.kind], node, nodes, None, found)
    advice: Sequence[str] = refusal.help
    if for_container := container_advice(checker.text, node, target, value):
        advice, fixes = [for_container[0]], for_container[1]
    else:
        fixes = operand_fixes(checker.text, COMPOUND_ASSIGNMENTS[operator.kind], nodes, found, UNKNOWN)
        # What is assigned to cannot be converted or moved.
        fixes = [fix for fix in fixes if all(edit.start >= value_node.start for edit in fix.edits)]
        fixes += whole_division_fixes(checker.text, node, target, value)
    at = node if refusal.culprit is None else nodes[refusal.culprit]
    message = messages.no_row(operator.kind, [checker.spell(type_) for type_ in found])
    checker.report(codes.OPERAND_TYPE, at, message, help=advice, fixes=fixes)


def _record_promotions(checker: Checker, nodes: Sequence[Node], selection: Selection[Type]) -> None:
    for node, source, target in zip(nodes, selection.operands, selection.parameters, strict=True):
        if source != target:
            checker.facts.promote(node, source, target)


def _report_refusal(
    checker: Checker,
    name: Spanned,
    extent: Spanned,
    refusal: Refusal[Type],
    nodes: Sequence[Node],
    found: list[Type],
    expected: Type,
) -> None:
    entry, culprit = refusal.entry, refusal.culprit
    fixes: list[Fix] = []
    code = codes.ARGUMENT_COUNT if refusal.reason is Reason.ARITY else codes.ARGUMENT_TYPE
    if entry:
        checker.facts.call(name, entry, extent, nodes, None, found)
        if entry.kind is Kind.OPERATOR:
            code, fixes = codes.OPERAND_TYPE, operand_fixes(checker.text, entry.name, nodes, found, expected)
            if entry.name == "/" and isinstance(extent, Node):
                fixes += filter(None, [division_fix(checker.text, extent, expected, checker.type_at)])
        elif culprit is not None and culprit < len(nodes) and len(entry.rows) == 1:
            wanted = types.BASE_TYPES.get(entry.rows[0].operands[culprit], UNKNOWN)
            fixes = conversion_advice(checker.text, nodes[culprit], found[culprit], wanted)[1]
    if culprit is None or culprit >= len(nodes):
        checker.report(code, extent, refusal.message, help=refusal.help, fixes=fixes)
    else:
        label = messages.type_label(refusal.message, checker.spell(found[culprit]))
        checker.report(code, nodes[culprit], refusal.message, label=label, help=refusal.help, fixes=fixes)


def _binary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    left_node, operator, right_node = node.children
    spelling = operator.kind
    left = checker.infer(left_node)
    with checker.dead_if(evaluation.skips_right_operand(spelling, left.outcome)):
        right = checker.infer(right_node)
    selection = select_operator(spelling, (left.type, right.type))
    is_by_zero = bare(right_node).kind == "literal" and evaluation.is_literal_zero(right.outcome)
    if is_by_zero and traits_of(spelling).refuses_literal_zero and isinstance(selection, Selection):
        checker.report(codes.INVALID_EXPRESSION, right_node, f"`{spelling}` cannot divide by a literal zero")
        right = Typed(right.type)
    return apply(checker, operator, node, selection, (left_node, right_node), (left, right), expected)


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
        checker.report_pitfall(node, DOUBLE_COMPLEMENT)
        return Typed(result.type)
    return result


def _check_negated_division(checker: Checker, node: Node, recorded: int) -> None:
    """Warn of `-a div b` if the minus looks like a literal's sign, or if `(-a) div b` is known to differ.

    The facts about the operand start at the index `recorded`.
    """
    leftmost = node.children[1]
    divisions = []
    while leftmost.kind == "binary":
        if traits_of(leftmost.children[1].kind).is_euclidean:
            divisions.append(leftmost)
        leftmost = leftmost.children[0]
    if not divisions:
        return
    values = {(item.start, item.end): item.value for item in checker.facts.expressions[recorded:]}
    for division in reversed(divisions):
        left_node, operator, right_node = division.children
        left, right = values.get((left_node.start, left_node.end)), values.get((right_node.start, right_node.end))
        if isinstance(left, int) and isinstance(right, int):
            may_differ = right != 0 and left % right != 0
        else:
            may_differ = leftmost.kind == "literal"
        if may_differ:
            _report_negated_division(checker, node, leftmost, operator)
            return


def _report_negated_division(checker: Checker, node: Node, leftmost: Node, operator: Node) -> None:
    checker.report(
        NEGATED_DIVISION,
        node,
        f"this `-` negates the result of `{operator.kind}`, not its left operand",
        help="the two differ unless the division is exact; add parentheses to say which you mean",
        fixes=[
            Fix("Negate the left operand", _parentheses(node.start, leftmost.end)),
            Fix("Negate the result, as now", _parentheses(node.children[1].start, node.end), safe=True),
        ],
    )


def _parentheses(start: int, end: int) -> tuple[Edit, Edit]:
    return Edit(start, start, "("), Edit(end, end, ")")


def _chain(checker: Checker, node: Node, expected: Type | None) -> Typed:
    if report_renamed_typed_call(checker, node):
        return UNKNOWN_VALUE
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
        # An operand between two operators is reported only once.
        left_node = right_node
        left = UNKNOWN_VALUE if isinstance(selection, Refusal) else right
    return Typed(BOOL, evaluation.evaluate_chain(links))


EXPRESSIONS: dict[str, ExpressionRule] = {"binary": _binary, "unary": _unary, "chain": _chain}
