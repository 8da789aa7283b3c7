"""The rewrites that json-eval-rs makes before it runs a rule, where they show in the result."""

from collections.abc import Sequence

from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import made_call, string_of
from abacist.syntax.tree import Node
from abacist.text.spans import Span

COMPARISONS = frozenset(["==", "!=", "===", "!==", *ORDERINGS])
_CONNECTIVES = {"&&": "and", "||": "or", **{name: name for name in ("and", "or", "!", "not", "if")}}


def compiled(term: Term) -> Term:
    """A term without the pairs of `!` that the engine cancels."""
    while is_negation(term) and is_negation(term.arguments[0]):
        term = term.arguments[0].arguments[0]
    return term


def is_negation(term: Term) -> bool:
    return term.has(Trait.NEGATES) and not term.refusal


def spliced(term: Term) -> list[Term]:
    """A call's operands, with those of the same operator's calls directly inside it."""
    operands, pending = [], [term]
    while pending:
        operand = compiled(pending.pop())
        if operand.name == term.name and not operand.refusal:
            pending.extend(reversed(operand.arguments))
        else:
            operands.append(operand)
    return operands


def _column(node: Node) -> Node:
    return made_call("var", node, node) if node.kind == "STRING" else node


def table_condition(node: Node) -> Node:
    """Expands a condition on a table's rows, in which a string is a column and an array may start with an operator."""
    children = node.children
    if node.kind == "array":
        head = string_of(children[0]) if children else None
        if head in COMPARISONS and len(children) > 2:
            return made_call(head, [table_condition(children[2]), children[1]], node)
        if head in _CONNECTIVES:
            return made_call(_CONNECTIVES[head], [table_condition(child) for child in children[1:]], node)
    elif node.kind == "member":
        if string_of(children[0]) in ("var", "ref", "$ref"):
            return node
        return Node("member", node.start, node.end, "", [children[0], table_condition(children[1])])
    elif node.kind != "object":
        return _column(node)
    return Node(node.kind, node.start, node.end, "", [table_condition(child) for child in children])


def option_conditions(nodes: Sequence[Node]) -> list[Node]:
    """Expands the conditions of `MAPOPTIONSIF`, where one may also be a value, an operator and a column."""
    conditions, index = [], 0
    while index < len(nodes):
        node = nodes[index]
        if node.kind == "array" and (condition := _infix(node.children)):
            index += 1
        elif condition := _infix(nodes[index : index + 3]):
            index += 3
        else:
            condition = table_condition(node)
            index += 1
        conditions.append(condition)
    return conditions


def _infix(nodes: Sequence[Node]) -> Node | None:
    name = string_of(nodes[1]) if len(nodes) == 3 else None
    if name is None or name not in COMPARISONS:
        return None
    return made_call(name, [nodes[0], _column(nodes[2])], Span(nodes[0].start, nodes[2].end))
