"""A `where` that takes every row, or none, since a column stands on both sides."""

from collections.abc import Iterator

from abacist.languages.adama.lint.uses import EQUALITIES, ORDERINGS, Uses
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics.codes import SELF_COMPARISON
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.symbols import Definition
from abacist.syntax.tree import Node
from abacist.text.spans import covers
from abacist.text.wording import quoted


def self_comparisons(uses: Uses) -> Iterator[Diagnostic]:
    for _, alias, condition in (clause.children for clause in uses.of_kind("where")):
        for node in _comparisons(condition):
            left, operator, right = map(bare, node.children)
            if left.kind in ("NAME", "member") and uses.is_same_code(left, right):
                effect = "every row" if operator.kind in ("==", "<=", ">=", "=?") else "no row"
                message = f"{uses.quote(left)} is compared with itself, so this holds for {effect}"
                yield _report(node, message, None if alias else _hidden(uses, left))
            elif not alias and (hidden := _hidden_on_both_sides(uses, left, right)):
                yield _report(node, f"{quoted(hidden.name)} is the column on both sides of this comparison", hidden)


def _comparisons(condition: Node) -> Iterator[Node]:
    pending = [condition]
    while pending:
        node = pending.pop()
        if node.kind == "binary" and node.children[1].kind in (*EQUALITIES, *ORDERINGS, "=?"):
            yield node
        elif node.kind in ("binary", "parentheses", "prefix", "ternary"):
            pending += node.children


def _hidden(uses: Uses, name: Node) -> Definition[object] | None:
    """The parameter or local that a column of this name hides."""
    if name.kind != "NAME" or uses.local_of(name):
        return None
    locals_ = uses.facts.definitions.values()
    return next(
        (each for each in locals_ if each.name == name.text and each.visible and covers(each.visible, name)), None
    )


def _hidden_on_both_sides(uses: Uses, left: Node, right: Node) -> Definition[object] | None:
    on_left = {name.text for name in _names_in(left)}
    return next(filter(None, (_hidden(uses, name) for name in _names_in(right) if name.text in on_left)), None)


def _names_in(node: Node) -> Iterator[Node]:
    if node.kind == "NAME":
        yield node
    elif node.kind in ("binary", "parentheses", "prefix", "call", "arguments", "member"):
        for child in node.children[:1] if node.kind == "member" else node.children:
            yield from _names_in(child)


def _report(node: Node, message: str, hidden: Definition[object] | None) -> Diagnostic:
    if hidden is None:
        return finding(SELF_COMPARISON, node, message, help="one of the two should be another name")
    advice = f"the column hides the other name: write {quoted(f'where_as row: row.{hidden.name} == {hidden.name}')}"
    return finding(SELF_COMPARISON, node, message, help=advice, related=[Related(hidden.symbol, "this is hidden")])
