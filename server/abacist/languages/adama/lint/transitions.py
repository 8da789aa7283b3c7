"""A `transition` that a later one always replaces."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.languages.adama.codes import OVERWRITTEN_TRANSITION
from abacist.languages.adama.lint.flow import JUMPS
from abacist.languages.adama.lint.uses import LOOPS, Uses, declared_kind
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span

_MAX_TRANSITIONS = 50  # In one declaration. Each is held against all the code after it.


class _Transitions(NamedTuple):
    """Whether a procedure names the next state."""

    sometimes: bool = False
    always: bool = False


def overwritten(uses: Uses) -> Iterator[Diagnostic]:
    found = _transitions_in(uses)
    for node in found[:_MAX_TRANSITIONS] if len(found) > 1 else ():
        later = _replacement(uses, node)
        if later and not uses.is_same_code(node, later):
            yield finding(
                OVERWRITTEN_TRANSITION,
                node,
                "a later `transition` always replaces this one, so the state that it names never runs",
                help="`transition` does not leave the block: put the later one in an `else`, or `return` here",
                related=[Related(Span(later.start, later.end), "this replaces it")],
            )


def _transitions_in(uses: Uses) -> list[Node]:
    return uses.of_kind("transition") + [node for node in uses.of_kind("evaluate") if _called(uses, node).sometimes]


def _called(uses: Uses, statement: Node) -> _Transitions:
    value = statement.children[0]
    symbol = uses.symbol_of(value.children[0]) if value.kind == "call" else None
    return _of_procedure(symbol.unit) if symbol and declared_kind(symbol) == "procedure" else _Transitions()


@query(on_cycle=_Transitions())
def _of_procedure(unit: Unit) -> _Transitions:
    if unit.broken:
        return _Transitions()
    uses = Uses(facts_of(unit))
    if not _transitions_in(uses):
        return _Transitions()
    return _Transitions(sometimes=True, always=_always_transitions(uses, unit.tree.children[-1]))


def _always_transitions(uses: Uses, node: Node) -> bool:
    if node.kind == "block":
        return _first_decisive(uses, node.children)[1]
    if node.kind == "if":
        return all(_always_transitions(uses, branch) for branch in node.children[2:])
    return node.kind == "transition" or (node.kind == "evaluate" and _called(uses, node).always)


def _first_decisive(uses: Uses, statements: Sequence[Node]) -> tuple[Node, bool]:
    """The first statement that always names a state, with True, or that may jump away, with False."""
    for statement in statements:
        if _always_transitions(uses, statement):
            return statement, True
        if any(part.kind in JUMPS for part in statement.walk()):
            return statement, False
    return ABSENT, False


def _replacement(uses: Uses, node: Node) -> Node:
    is_leaving = False  # After a `break`, until the loop or the `switch` is left.
    for parent, child in uses.steps_up(node):
        if is_leaving:
            is_leaving = parent.kind not in (*LOOPS, "switch")
        elif parent.kind in LOOPS and any(part.kind in ("return", "abort") for part in parent.walk()):
            break
        elif parent.kind == "block":
            decisive, replaces = _first_decisive(uses, parent.children[parent.children.index(child) + 1 :])
            is_leaving = decisive.kind == "break"
            if decisive and not is_leaving:
                return decisive if replaces else ABSENT
    return ABSENT
