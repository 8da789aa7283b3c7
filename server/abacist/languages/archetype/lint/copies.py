"""A copy that is changed and then dropped, and a ticket that is used as if it could be copied."""

from collections.abc import Iterator
from itertools import islice

from abacist.languages.archetype.codes import LOST_CHANGE, TICKET_USED_TWICE
from abacist.languages.archetype.data.types import Type
from abacist.languages.archetype.lint.uses import SEQUENCES, STORED_KINDS, Uses, kind_of, name_in
from abacist.languages.archetype.names.declarations import find_shape
from abacist.languages.archetype.names.lookup import KINDS, TICKETS, Namespace
from abacist.languages.archetype.syntax.nodes import bare, root_name
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.semantics.symbols import Definition, Symbol
from abacist.syntax.tree import Node
from abacist.text.spans import Span, covers
from abacist.text.wording import quoted

_ASSIGNMENTS = ("assignment", "option_assignment")
_MAX_USES = 50  # So many other uses of a name are held against each one.


def lost_changes(uses: Uses) -> Iterator[Diagnostic]:
    if not any(local.is_assigned for local in uses.facts.definitions.values()):
        return
    changes: dict[Symbol, list[Node]] = {}
    written = {use.end for use in uses.facts.references if use.writes}
    for node in uses.of_kind(*_ASSIGNMENTS, "method_call"):
        token = root_name(node.children[0])
        symbol = uses.symbol_at(token)
        if symbol and not kind_of(symbol) and token.end in written:
            changes.setdefault(symbol, []).append(node)
    for symbol, nodes in changes.items():
        local = uses.facts.definitions[symbol.key]
        # `detach` both writes a local and reads it.
        roots = {root_name(node.children[0]).end for node in nodes}
        reads = [use for use in uses.references_by_symbol[symbol] if use.end not in roots]
        for node in nodes[-_MAX_USES:]:
            if any(uses.may_follow(node, read) for read in islice(reversed(reads), _MAX_USES)):
                continue
            loop = uses.loop_around(node, local)
            is_read_again = loop and any(covers(loop, read) and not covers(node, read) for read in reads)
            if not is_read_again and _is_copy(uses, local, node):
                yield finding(
                    LOST_CHANGE,
                    node,
                    f"{quoted(local.name)} is a copy that is not read or stored after this, so the change is lost",
                    help="put it back where it came from, or change the original",
                    related=[Related(symbol, "the copy is made here")],
                )


def _is_copy(uses: Uses, local: Definition[Type], change: Node) -> bool:
    """Whether the local starts as something that lives elsewhere, and the change builds on that."""
    is_replaced = change.kind != "method_call" and bare(change.children[0]).kind == "name"
    is_overwritten = is_replaced and change.children[1].kind == ":="
    if is_overwritten and local.symbol not in map(uses.symbol_of, uses.names_in(change.children[2])):
        return False
    for node in uses.of_kind("local", "option_local"):
        if covers(node.children[1], local):
            value = bare(node.children[3])
            if any(kind_of(uses.symbol_of(name)) in STORED_KINDS for name in uses.names_in(value)):
                return True
            return not is_replaced and value.kind in ("name", "call", "member", "index", "ternary", "match")
    return True


def spent_tickets(uses: Uses) -> Iterator[Diagnostic]:
    if not uses.unit.file.find(KINDS, TICKETS):
        return
    names: dict[Symbol, list[Node]] = {}
    for node in sorted(uses.of_kind("name"), key=lambda node: node.start):
        symbol = uses.symbol_of(node)
        if symbol and _holds_ticket(uses.unit.file, uses.type_of(node)):
            names.setdefault(symbol, []).append(node)
    for symbol, nodes in names.items():
        if found := _second_use(uses, symbol, nodes[:_MAX_USES]):
            yield found


@query(on_cycle=False)
def _holds_ticket(file: File, type_: Type) -> bool:
    if type_.kind == "record":
        shape = find_shape(Namespace(file), type_)
        return shape is not None and any(_holds_ticket(file, field.type) for field in shape.fields.values())
    if type_.kind in ("contract", "lambda"):
        return False
    return type_.kind == "ticket" or any(_holds_ticket(file, part) for part in type_.arguments)


def _second_use(uses: Uses, symbol: Symbol, nodes: list[Node]) -> Diagnostic | None:
    refills = [uses.parent(node) for node in nodes if _is_refilled(uses, node)]
    used = [node for node in nodes if not _is_refilled(uses, node)]
    for first in (node for node in used if _spends(uses, node)):
        for second in used:
            is_refilled = any(first.end <= refill.end <= second.start for refill in refills)
            if uses.may_follow(first, second) and not is_refilled:
                return _used_twice(symbol, first, second, "the ticket is already spent")
        local = uses.facts.definitions.get(symbol.key)
        loop = uses.loop_around(first, local or Span(0, 0))
        if loop and not any(covers(loop, refill) for refill in refills):
            return _used_twice(symbol, first, first, "the next round of the loop finds the ticket spent")
    return None


def _is_refilled(uses: Uses, name: Node) -> bool:
    parent = uses.parent(name)
    return parent.kind in _ASSIGNMENTS and parent.children[0] is name


def _spends(uses: Uses, name: Node) -> bool:
    """A use through a field, a key or a method takes out a part at most, and is not followed."""
    for parent, child in uses.steps_up(name):
        if parent.kind in ("member", "index", "method_call", "detach"):
            return child is not parent.children[0]
        if parent.kind == "match":
            return parent.children[0].kind != "match_detach"
        if parent.kind == "arguments":
            return uses.parent(parent).children[1].text != "read_ticket"
        if parent.kind not in SEQUENCES:
            break
    return True


def _used_twice(symbol: Symbol, first: Node, second: Node, problem: str) -> Diagnostic:
    return finding(
        TICKET_USED_TWICE,
        second,
        f"{quoted(name_in(symbol))} holds a ticket, which cannot be copied, and {problem}",
        help="the compiler makes no working contract of this; make a second ticket, or use `split_ticket`",
        related=[Related(Span(first.start, first.end), "it is spent here")] if first is not second else [],
    )
