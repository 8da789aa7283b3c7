"""Uses of operators and built-ins: choosing the row, evaluating it, and warning of its pitfalls."""

from collections.abc import Sequence

from abacist.languages.adama.check.checker import (
    TARGET,
    UNKNOWN_VALUE,
    Checker,
    ExpressionRule,
    Typed,
    expected_of_base,
)
from abacist.languages.adama.check.composites import check_joined, join_values
from abacist.languages.adama.check.conversions import rewritten
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import BOOL, INT, LONG, UNKNOWN, Type
from abacist.languages.adama.data.values import Constant, Outcome
from abacist.languages.adama.library import evaluation
from abacist.languages.adama.library.operator_selection import select_operator, select_range, select_ternary
from abacist.languages.adama.library.operators import operator_entry
from abacist.languages.adama.library.pitfalls import find_pitfall
from abacist.languages.adama.library.traits import traits_of
from abacist.languages.adama.syntax.nodes import bare, root_name
from abacist.languages.adama.syntax.restrictions import dialect_problem
from abacist.semantics import codes, messages
from abacist.semantics.constants import Failure
from abacist.semantics.diagnostics import Code
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Form, Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Span, Spanned
from abacist.text.wording import quoted


def apply(
    checker: Checker,
    name: Spanned,
    extent: Spanned,
    selection: Selection[Type] | Refusal[Type],
    nodes: Sequence[Node],
    operands: Sequence[Typed],
) -> Typed:
    """Record and evaluate a use of an operator or a built-in, or report that it is refused."""
    found = [operand.type for operand in operands]
    if isinstance(selection, Refusal):
        if selection.entry:
            checker.facts.call(name, selection.entry, extent, nodes, None, found)
        _report_refusal(checker, extent, selection, nodes, found)
        return UNKNOWN_VALUE
    checker.facts.call(name, selection.entry, extent, nodes, selection.row, found, selection.result)
    _record_promotions(checker, selection, nodes)
    outcomes = [operand.outcome for operand in operands]
    outcome = evaluation.evaluate(selection, outcomes)
    if not checker.is_dead:
        _warn(checker, extent, selection, outcomes, outcome)
    return Typed(selection.result, outcome)


def _record_promotions(checker: Checker, selection: Selection[Type], nodes: Sequence[Node]) -> None:
    if selection.parameters != selection.operands:
        for node, source, target in zip(nodes, selection.operands, selection.parameters, strict=False):
            if not types.same(source, target):
                checker.facts.promote(node, source, target)


def _warn(
    checker: Checker, extent: Spanned, selection: Selection[Type], operands: Sequence[Outcome], outcome: Outcome
) -> None:
    if pitfall := find_pitfall(selection, operands):
        checker.report(pitfall.code, extent, pitfall.message, help=pitfall.help)
    # The failure of an operand is already reported at that operand.
    if isinstance(outcome, Failure) and not any(outcome is operand for operand in operands):
        checker.report(codes.CONSTANT_FAILURE, extent, outcome.warning)


def _code_of(refusal: Refusal[Type]) -> Code:
    if refusal.entry and refusal.entry.kind is Kind.OPERATOR:
        return codes.OPERAND_TYPE
    return codes.ARGUMENT_COUNT if refusal.reason is Reason.ARITY else codes.ARGUMENT_TYPE


def _report_refusal(
    checker: Checker, extent: Spanned, refusal: Refusal[Type], nodes: Sequence[Node], found: Sequence[Type]
) -> None:
    code = _code_of(refusal)
    for node, type_ in zip(nodes, found, strict=False):
        if type_.kind == "function" and refusal.reason is not Reason.ARITY:
            message = f"{quoted(checker.source(node), 40)} is a function, but a value is wanted here"
            checker.report(code, node, message, help="to call it, add `()`")
            return
    culprit = refusal.culprit
    if culprit is None or culprit >= len(nodes):
        checker.report(code, extent, refusal.message, help=refusal.help)
        return
    fixes = [rewritten(checker.text, nodes[culprit], refusal.rewrite)] if refusal.rewrite else []
    label = messages.type_label(refusal.message, quoted(found[culprit]))
    checker.report(code, nodes[culprit], refusal.message, label=label, help=refusal.help, fixes=fixes)


def check_target(checker: Checker, node: Node, may_be_readonly: bool = False) -> Type:
    """Check the left side of an assignment, and give the type of the place."""
    checker.assigned = bare(node)
    type_ = checker.infer(node, TARGET).type
    checker.facts.mark_written([root_name(node).end])
    if type_.is_writable or type_.kind in ("unknown", "record") or (may_be_readonly and type_.is_stored):
        return type_
    message, advice = messages.read_only(checker.source(node), "it is read-only"), ""
    if type_.kind == "maybe" and bare(node).kind in ("member", "subscript") and not type_.is_stored:
        message = f"{quoted(checker.source(node), 40)} is a maybe that was looked up, and cannot be assigned to"
        advice = "unwrap the element with `if (... as x)`, and change `x`"
    checker.report(codes.READ_ONLY, node, message, help=advice)
    return UNKNOWN


def _as_assigned(type_: Type) -> Type:
    """The left operand of `+=` as the table sees it: stored fields and columns have rows of their own."""
    if types.is_plain_list(type_):
        return types.list_of(_as_assigned(type_.arguments[0]))
    return types.native(type_)._replace(is_stored=type_.is_stored and not type_.arguments)


def _refuse_cell(checker: Checker, node: Node, operand: Typed) -> Typed:
    """What is looked up in a stored map or grid is the cell itself, for which no binary operator has a row."""
    cell = types.content(operand.type)
    if not cell.is_stored or cell.kind not in types.BASE_TYPES:
        return operand
    advice = "unwrap it with `if (... as x)`" if cell is not operand.type else "put it in a local first"
    checker.report(codes.OPERAND_TYPE, node, "an operator cannot take a cell of a stored map or grid", help=advice)
    return UNKNOWN_VALUE


def refuse_collection(checker: Checker, node: Node, operand: Typed) -> Typed:
    """Operators and the library take no stored list or map, although its type is written like a local one."""
    if not (operand.type.is_stored and operand.type.kind in ("list", "map")):
        return operand
    message = f"a {quoted(operand.type)} in the document is changed where it is, and cannot be passed on"
    checker.report(codes.TYPE_MISMATCH, node, message)
    return UNKNOWN_VALUE


def _binary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    left_node, operator, right_node = node.children
    left = checker.infer(left_node)
    if operator.missing:
        checker.infer(right_node)
        return UNKNOWN_VALUE
    entry = operator_entry(operator.kind, Form.INFIX, checker.dialect)
    traits = traits_of(entry)
    with checker.dead_if(evaluation.skips_right(traits, left.outcome)):
        right = checker.infer(right_node)
    if not traits.looks_up_key:
        left, right = _refuse_cell(checker, left_node, left), _refuse_cell(checker, right_node, right)
    selection = select_operator(entry, (types.native(left.type), types.native(right.type)), checker.dialect)
    if traits.casts_to_long and not isinstance(selection, Refusal) and set(selection.operands) == {INT, LONG}:
        return _compare_as_longs(checker, node, selection, left, right)
    result = apply(checker, operator, node, selection, (left_node, right_node), (left, right))
    if isinstance(selection, Refusal):
        return Typed(BOOL) if traits.is_test else result
    if isinstance(result.outcome, Constant) and selection.result == INT and isinstance(right.outcome, Constant):
        first = _as_long(left_node, left)
        if isinstance(first, Constant):
            return result._replace(as_long=evaluation.operate_on_longs(selection.name, first, right.outcome))
    return result


def _as_long(node: Node, operand: Typed) -> Outcome:
    """Java's cast takes only the first operand of `a + b`, so the sum does not wrap. Brackets prevent that."""
    if node.kind == "binary" and operand.as_long:
        return operand.as_long
    return evaluation.cast(operand.outcome, LONG)


def _compare_as_longs(checker: Checker, node: Node, selection: Selection[Type], left: Typed, right: Typed) -> Typed:
    left_node, operator, right_node = node.children
    result = apply(checker, operator, node, selection, (left_node, right_node), (left, right))
    longs = (_as_long(left_node, left), _as_long(right_node, right))
    return result._replace(outcome=evaluation.evaluate(selection._replace(operands=(LONG, LONG)), longs))


def _compound(checker: Checker, node: Node, expected: Type | None) -> Typed:
    left_node, operator, right_node = node.children
    left = Typed(check_target(checker, left_node))
    right = _refuse_cell(checker, right_node, checker.infer(right_node))
    entry = operator_entry(operator.kind, Form.INFIX, checker.dialect)
    selection = select_operator(entry, (_as_assigned(left.type), types.native(right.type)), checker.dialect)
    return Typed(types.native(apply(checker, operator, node, selection, (left_node, right_node), (left, right)).type))


def _unary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    if node.kind == "prefix":
        (operator, operand_node), form = node.children, Form.PREFIX
    else:
        (operand_node, operator), form = node.children, Form.POSTFIX
    entry = operator_entry(operator.kind, form, checker.dialect)
    if traits_of(entry).assigns:
        # The compiler does not ask whether a stored field is `readonly` here.
        operand = Typed(check_target(checker, operand_node, may_be_readonly=True))
        if operand.type.is_stored and operand.type.kind == "list":
            message = f"`{operator.kind}` cannot step a {quoted(operand.type)} in the document"
            checker.report(codes.OPERAND_TYPE, operand_node, message, help="it takes a number, or a table's column")
            return UNKNOWN_VALUE
        type_ = _as_assigned(operand.type)
    else:
        operand = refuse_collection(checker, operand_node, checker.infer(operand_node))
        type_ = types.native(operand.type)
    selection = select_operator(entry, (type_,), checker.dialect)
    result = apply(checker, operator, node, selection, [operand_node], [operand])
    is_literal = operator.kind == "-" and operand_node.kind in ("INT", "LONG", "DOUBLE")
    return Typed(types.writable(types.native(result.type), operand.type.is_writable), result.outcome, is_literal)


def _check_dialect(checker: Checker, node: Node) -> bool:
    dialect = checker.dialect
    problem = dialect_problem(node, ternaries_nest=dialect.ternaries_nest, comparisons_chain=dialect.comparisons_chain)
    if problem:
        checker.facts.report_problem(codes.SYNTAX_ERROR, problem)
    return problem is None


def _range(checker: Checker, node: Node, expected: Type | None) -> Typed:
    nodes, (first, second) = node.children[::2], node.children[1::2]
    operands = [checker.infer(part) for part in nodes]
    if not _check_dialect(checker, node):
        return Typed(BOOL)
    found = tuple(types.native(operand.type) for operand in operands)
    selection = select_range(first.kind, second.kind, found, checker.dialect)
    result = apply(checker, first, node, selection, nodes, operands)
    # The second comparison shows the same use as the first.
    checker.facts.calls.append(checker.facts.calls[-1]._replace(start=second.start, end=second.end))
    return Typed(BOOL, result.outcome)


def _ternary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    condition_node, first_node, second_node = node.children
    _check_dialect(checker, node)
    condition = checker.require(condition_node, "bool")
    inner = UNKNOWN if expected == UNKNOWN else expected_of_base(expected)
    with checker.dead_if(evaluation.is_false(condition.outcome)):
        first = checker.infer(first_node, inner)
    with checker.dead_if(evaluation.is_true(condition.outcome)):
        second = checker.infer(second_node, inner)
    joined = join_values(checker, second_node, first.type, second.type, "the other branch has")
    check_joined(checker, (first_node, second_node), joined)
    # A choice between two fields can be assigned to.
    if expected is TARGET and joined.kind != "unknown" and first.type.is_stored and second.type.is_stored:
        return Typed(types.writable(first.type, first.type.is_writable and second.type.is_writable))
    selection = select_ternary(types.native(first.type), types.native(second.type), checker.dialect)
    if joined.kind == "unknown" or selection is None:
        return Typed(joined)
    mark = max(checker.text.find("?", condition_node.end, first_node.start), condition_node.end)
    result = apply(checker, Span(mark, mark + 1), node, selection, node.children, (condition, first, second))
    return Typed(joined, result.outcome)


EXPRESSIONS: dict[str, ExpressionRule] = {
    "binary": _binary,
    "compound": _compound,
    "prefix": _unary,
    "postfix": _unary,
    "range": _range,
    "ternary": _ternary,
}
