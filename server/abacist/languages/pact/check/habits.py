"""Recognises a call that is written as in C, `name(arguments)`, which Pact reads as two expressions."""

from itertools import pairwise

from abacist.languages.pact.check.checker import HEAD_ONLY, UNKNOWN_VALUE, Checker
from abacist.semantics import codes
from abacist.semantics.diagnostics import Severity
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix
from abacist.text.wording import quoted

_COUNTING = (codes.ARGUMENT_COUNT, codes.SYNTAX_ERROR)


def explain_foreign_calls(checker: Checker, tree: Node) -> None:
    """Put one diagnostic in place of those that the two halves drew. Where they drew none, the text means well."""
    if not checker.facts.diagnostics:
        return
    places = {(item.start, item.end) for item in checker.facts.diagnostics}
    for outer in tree.walk():
        for place, (name, group) in enumerate(pairwise(outer.children)):
            if name.end != group.start or not name.text or group.kind not in ("call", "unit"):
                continue
            spans = {(node.start, node.end) for node in (name, group, *group.children[:1])}
            is_reported = (outer.start, outer.end) in places or not places.isdisjoint(spans)
            if is_reported and _is_function(checker, name) and not _may_be_function(checker, outer, place):
                _explain(checker, outer, name, group, spans)


def _is_function(checker: Checker, name: Node) -> bool:
    return (
        name.text in HEAD_ONLY
        or name in checker.uncalled
        or checker.known.get(name, UNKNOWN_VALUE).function is not None
    )


def _may_be_function(checker: Checker, outer: Node, place: int) -> bool:
    """Whether a function belongs at this place among the children of `outer`."""
    if outer.kind != "call":
        return False
    function = checker.known.get(outer.children[0], UNKNOWN_VALUE).function
    native = function.native if function else None
    return place == 0 or (native is not None and any(place - 1 in native.functions(count) for count in native.counts))


def _explain(checker: Checker, outer: Node, name: Node, group: Node, spans: set[tuple[int, int]]) -> None:
    diagnostics = checker.facts.diagnostics
    drawn = [
        item
        for item in diagnostics
        if (item.start, item.end) in spans
        or (outer.kind == "call" and (item.start, item.end) == (outer.start, outer.end) and item.code in _COUNTING)
    ]
    if not drawn:
        return
    diagnostics[:] = [item for item in diagnostics if item not in drawn]
    opening = f"({name.text}{' ' * bool(group.children)}"
    checker.facts.report(
        codes.INVALID_EXPRESSION,
        name,
        f"to call {quoted(name.text)}, put its name inside the parentheses",
        help=f"write {quoted(opening + ('...)' if group.children else ')'))}",
        fixes=[Fix("Move the `(` before the name", (Edit(name.start, group.start + 1, opening),))],
        severity=None if any(item.severity is Severity.ERROR for item in drawn) else Severity.WARNING,
    )
