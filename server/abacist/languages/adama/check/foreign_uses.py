"""Says what to write for a method that other languages have."""

from collections.abc import Collection

from abacist.languages.adama.check.checker import Checker
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.library.foreign_names import ADDING_METHODS, ADVICE_FOR_METHODS, FOREIGN_METHODS
from abacist.syntax.tree import Node
from abacist.text.spans import Fix, Span, replacement
from abacist.text.wording import quoted


def method_advice(checker: Checker, member: Node, receiver: Type, methods: Collection[str]) -> tuple[str, list[Fix]]:
    """The help and fixes for a member that the receiver lacks. The help is empty if the name is no known habit."""
    base, token = member.children
    name = token.text
    meant = next((other for other in FOREIGN_METHODS.get(name, ()) if other in methods), None)
    if receiver.kind == "table" and name in ADDING_METHODS:
        advice = f"a table gets a row by ingestion: write {quoted(f'{checker.source(base)} <- {{field: value}};')}"
        statement, call = _around(checker, member)
        arguments = call.children[1].children if statement.kind == "evaluate" and call.kind == "call" else ()
        if len(arguments) != 1:
            return advice, []
        written = f" <- {checker.source(arguments[0])}"
        return advice, [replacement(Span(base.end, call.end), written, "Ingest it with `<-`")]
    if meant:
        _, call = _around(checker, member)
        is_called = call.kind == "call" and call.children[0] is member
        return f"write `{meant}(..)`", [replacement(token, meant if is_called else f"{meant}()")]
    return ADVICE_FOR_METHODS.get((receiver.kind, name), ""), []


def _around(checker: Checker, member: Node) -> tuple[Node, Node]:
    """The grandparent and the parent of a node. Where there is none, the node itself stands in."""
    path = [member, member, *checker.unit.tree.path_to(member.children[1].start + 1)]
    place = max(index for index, node in enumerate(path) if node is member)
    return path[place - 2], path[place - 1]
