"""Guarded fields that a public formula or a bubble sends without their rule."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from abacist.languages.adama.codes import PRIVACY_LEAK
from abacist.languages.adama.data import types
from abacist.languages.adama.lint.uses import Uses, declared_kind, is_member, name_in
from abacist.languages.adama.syntax.nodes import SELECTING_CLAUSES, bare, name_token
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.semantics.table import Entry, Kind
from abacist.syntax.tree import Node
from abacist.text.wording import one_line, quoted

_PRIVATE = "private"
# The expressions whose value holds that of these children.
_HOLDERS = {
    **dict.fromkeys((*SELECTING_CLAUSES, "parentheses", "subscript", "maybe_of"), slice(0, 1)),
    **dict.fromkeys(("array_literal", "tuple", "pair"), slice(None)),
    **dict.fromkeys(("ternary", "object"), slice(1, None)),
    **dict.fromkeys(("lambda", "map", "reduce"), slice(-1, None)),
}


class _Secret(NamedTuple):
    field: Symbol
    rule: str  # As it is written.


def leaks(uses: Uses) -> Iterator[Diagnostic]:
    for node in uses.of_kind("formula", "bubble"):
        value = node.children[-1]
        is_public = node.children[0].kind == "public" if node.kind == "formula" else not node.children[0]
        secret = _secret_in(uses, value) if is_public else None
        # A bubble that asks who the viewer is has a rule of its own.
        if secret is None or (node.kind == "bubble" and any(part.text == "@who" for part in value.walk())):
            continue
        if secret.field.unit is uses.unit and secret.rule.startswith("require"):
            continue
        yield finding(
            PRIVACY_LEAK,
            value,
            f"this sends {quoted(name_in(secret.field))} to every viewer, without its rule {quoted(secret.rule)}",
            help="publish the whole rows, which keep their rules, or use a bubble that selects by `@who`",
            related=[Related(secret.field, "it is guarded here")],
        )


@query()
def _rules_of(unit: Unit) -> dict[str, str]:
    """The privacy rule of each field of a record that has one, or that of a field of the document."""
    tree = unit.tree
    members = tree.children[1].children if tree.kind == "record" else [tree]
    required = next((f"require {member.children[0].text}" for member in members if member.kind == "require"), "")
    rules = {}
    for member in members:
        if member.kind in ("field", "formula"):
            privacy = member.children[0]
            own = one_line(unit.text[privacy.start : privacy.end]) if privacy.kind != "public" else ""
            if own or required:
                rules[name_token(member).text] = own or required
    return rules


def _secret_of(symbol: Symbol | None, is_column: bool = False) -> _Secret | None:
    """One private value is often published on purpose. A whole private column is not."""
    if symbol is None or not (is_member(symbol) or declared_kind(symbol) in ("field", "formula")):
        return None
    rule = _rules_of(symbol.unit).get(name_in(symbol))
    return _Secret(symbol, rule) if rule and (is_column or rule != _PRIVATE) else None


def _first_secret(uses: Uses, nodes: Iterable[Node]) -> _Secret | None:
    return next(filter(None, (_secret_in(uses, node) for node in nodes)), None)


def _secret_in(uses: Uses, node: Node) -> _Secret | None:
    """A guarded field whose very value is part of that of an expression. What is computed from one is not followed."""
    if node.kind in _HOLDERS and not node.text:
        return _first_secret(uses, node.children[_HOLDERS[node.kind]])
    if node.kind == "entry":
        return _secret_in(uses, node.children[1] or node.children[0])
    if node.kind == "member":
        base, token = node.children
        symbol = uses.symbol_at(token)
        return _secret_of(symbol, types.is_plain_list(uses.type_of(base)) or _is_row_of_lambda(uses, base))
    if node.kind == "call":
        return _secret_in_call(uses, node)
    if node.kind != "NAME":
        return None
    if origin := uses.origin_of(node):
        return _secret_in(uses, origin)
    symbol = uses.symbol_at(node)
    if symbol and declared_kind(symbol) in ("formula", "function", "procedure"):
        return _secret_of(symbol) or _secret_given_by(symbol.unit)
    return _secret_of(symbol)


def _is_row_of_lambda(uses: Uses, node: Node) -> bool:
    local = uses.local_of(node)
    return local is not None and any(each.children[0].end == local.end for each in uses.of_kind("lambda"))


def _secret_in_call(uses: Uses, node: Node) -> _Secret | None:
    callee, call = bare(node.children[0]), uses.call_of(node)
    if call is None or not isinstance(call.target, Entry):
        return _secret_in(uses, callee) if callee.kind == "NAME" else None
    if call.target.kind is not Kind.METHOD or callee.kind != "member":
        return None
    # A method of a list or a maybe that gives its elements again.
    receiver = callee.children[0]
    gives_elements = any("T" in row.result or "U" in row.result for row in call.target.rows)
    return _secret_in(uses, receiver) if gives_elements else None


@query(on_cycle=None)
def _secret_given_by(unit: Unit) -> _Secret | None:
    if unit.broken:
        return None
    uses = Uses(facts_of(unit))
    if unit.tree.kind == "formula":
        return _secret_in(uses, unit.tree.children[-1])
    # A routine that returns on some paths only may have tested who can see the value.
    returns = uses.of_kind("return")
    return _secret_in(uses, returns[0].children[0]) if len(returns) == 1 else None
