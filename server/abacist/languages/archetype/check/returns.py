"""How the paths through a function's body end. `return` only stores the result, and the body goes on after it."""

from enum import Enum, auto

from abacist.syntax.tree import Node

_SEQUENCES = ("block", "sequence", "parentheses")


class Ending(Enum):
    NO_RESULT = auto()
    RESULT = auto()
    FAILS = auto()
    MIXED = auto()  # Paths with a result meet paths without one. The compiler then emits invalid Michelson.


def ending_of(node: Node, before: Ending = Ending.NO_RESULT) -> Ending:
    if before is Ending.MIXED:
        return before
    if before is Ending.FAILS:  # Michelson allows no instruction after a failure.
        return Ending.MIXED
    if node.kind in _SEQUENCES:
        for child in node.children:
            before = ending_of(child, before)
        return before
    if node.kind == "return":
        return Ending.RESULT
    if node.kind == "fail":
        return before if node.children[0].kind == "fail_some" else Ending.FAILS
    if node.kind == "if":
        return _joined({ending_of(branch, before) for branch in node.children[1:]})
    if node.kind == "match":
        return _joined({ending_of(branch.children[-1], before) for branch in node.children[2:]})
    if node.kind in ("for", "iter", "while"):
        return _joined({before, ending_of(node.children[-1], before)})
    return before


def _joined(endings: set[Ending]) -> Ending:
    going_on = endings - {Ending.FAILS}
    if len(going_on) > 1:
        return Ending.MIXED
    return going_on.pop() if going_on else Ending.FAILS
