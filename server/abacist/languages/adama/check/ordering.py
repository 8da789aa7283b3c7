"""Uses that fail because of the order in which the compiler checks declarations.

It goes from top to bottom, and first checks whatever a body or a formula names. It does not look ahead for the names in
a default value, nor for the fields that a query's clause names.
"""

from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.adama.check.checker import Checker
from abacist.languages.adama.data.types import STRUCTURES
from abacist.languages.adama.names.declarations import VALUES, Field
from abacist.languages.adama.names.projects import ALL, document_of
from abacist.languages.adama.syntax.nodes import name_token
from abacist.semantics import codes
from abacist.semantics.diagnostics import Related
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node
from abacist.text.wording import quoted


class _Mentions(NamedTuple):
    names: frozenset[str]
    members: frozenset[str]  # The words after a dot.
    computed: frozenset[str]  # The formulas, methods and replications of a record or message.


def _searched(node: Node) -> Iterator[Node]:
    """The nodes of a declaration in which the compiler looks for what to check first."""
    parts = node.children[1].children if node.kind in STRUCTURES else (node,)
    for part in parts:
        if part.kind not in ("field", "message_field"):
            yield from part.walk()


@query()
def _mentions(unit: Unit) -> _Mentions:
    nodes = list(_searched(unit.tree))
    return _Mentions(
        frozenset(node.text for node in nodes if node.kind == "NAME"),
        frozenset(node.children[1].text for node in nodes if node.kind == "member"),
        frozenset(name_token(node).text for node in nodes if node.kind in ("formula", "method", "replication"))
        if unit.tree.kind in STRUCTURES
        else frozenset(),
    )


@query()
def _is_checked_after(target: Unit, user: Unit) -> bool:
    """Whether the compiler surely checks `target` after `user`, since nothing up to `user` names it."""
    document = document_of(user.file)
    if document.is_partial or not document.precedes(user, target):
        return False
    units = document.find(*ALL)
    owners: dict[str, list[Unit]] = {}
    for unit in units:
        for name in _mentions(unit).computed:
            owners.setdefault(name, []).append(unit)
    pending = [unit for unit in units if not document.precedes(user, unit)]
    seen = set(pending)
    while pending and target not in seen:
        names, members, _ = _mentions(pending.pop())
        found = {unit for name in names for unit in document.find(VALUES, name)}
        found.update(unit for name in members for unit in owners.get(name, ()))
        pending += found - seen
        seen |= found
    return target not in seen


def check_column_order(checker: Checker, token: Node, field: Field) -> None:
    """Check a field that `where`, `order` or `unique` names."""
    # Constructors and filters are checked after everything else.
    if field.type or not field.symbol or checker.unit.tree.kind in ("constructor", "filter"):
        return
    if field.symbol.unit is not checker.unit and _is_checked_after(field.symbol.unit, checker.unit):
        message = f"the compiler does not know the formula {quoted(token.text)} yet, since its record comes later"
        related = [Related(field.symbol, "it is declared here")]
        checker.report(codes.UNKNOWN_MEMBER, token, message, help="move the record above this query", related=related)


def check_default_order(checker: Checker, token: Node, symbol: Symbol | None) -> None:
    """In a default value, report a use of a field, formula or method that is declared later."""
    if not (checker.place.in_default and symbol):
        return
    if symbol.unit is checker.unit:
        members = checker.unit.tree.children[1].children if checker.place.owner else ()
        is_late = not any(name_token(member).text == token.text and member.end < token.start for member in members)
    elif checker.place.owner:
        is_late = _is_checked_after(symbol.unit, checker.unit)
    else:
        is_late = checker.document.precedes(checker.unit, symbol.unit)
    if is_late:
        message = f"a default value can only use what is declared before it, and {quoted(token.text)} is not"
        checker.report(codes.UNKNOWN_NAME, token, message, related=[Related(symbol, "it is declared here")])


def check_recursion(checker: Checker) -> None:
    """A method is known only once its body is checked, so none can lead back to itself."""
    callees: dict[Symbol, set[Symbol]] = {}
    for caller, callee, token in checker.method_calls:
        pending, seen = [callee], {callee}
        while pending and caller not in seen:
            found = callees.get(pending.pop(), set()) - seen
            pending += found
            seen |= found
        if caller not in seen:
            callees.setdefault(caller, set()).add(callee)
        elif not checker.document.find(VALUES, token.text):
            message = f"{quoted(token.text)} leads back to this method, and a method cannot call itself"
            advice = "a `function` or `procedure` can be recursive"
            checker.report(codes.CIRCULAR_DEFINITION, token, message, help=advice)
