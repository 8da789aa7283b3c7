"""Guarded fields that a public formula or a bubble sends without their rule."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.adama.codes import PRIVACY_LEAK
from abacist.languages.adama.data import types
from abacist.languages.adama.lint.uses import Uses, declared_kind, innermost, is_member, name_in
from abacist.languages.adama.names.declarations import find_shape
from abacist.languages.adama.names.projects import document_of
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
_ELEMENT = re.compile(r"\b[TU]\b")  # How the table of methods writes the type of an element.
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
        secret = _Search(uses).secret_in(value) if is_public else None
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


class _Search:
    """Finds a guarded field whose very value is part of that of an expression. What is computed from one is not."""

    def __init__(self, uses: Uses) -> None:
        self._uses = uses
        self._visited: set[Node] = set()  # The first values of the locals that are already searched.

    def secret_in(self, node: Node) -> _Secret | None:
        if node.kind in _HOLDERS and not node.text:
            return next(filter(None, map(self.secret_in, node.children[_HOLDERS[node.kind]])), None)
        match node.kind:
            case "entry":
                return self.secret_in(node.children[1] or node.children[0])
            case "member":
                return _secret_of(self._uses.symbol_at(node.children[1]), self._is_column(node.children[0]))
            case "call":
                return self._in_call(node)
            case "convert":
                return self._in_conversion(node)
            case "NAME":
                return self._in_name(node)
        return None

    def _in_name(self, node: Node) -> _Secret | None:
        origin, symbol = self._uses.origin_of(node), self._uses.symbol_at(node)
        if origin and origin not in self._visited:
            self._visited.add(origin)
            return self.secret_in(origin)
        if symbol and declared_kind(symbol) in ("formula", "function", "procedure"):
            return _secret_of(symbol) or _secret_given_by(symbol.unit)
        return _secret_of(symbol)

    def _is_column(self, base: Node) -> bool:
        local = self._uses.local_of(base)
        if local and any(each.children[0].end == local.end for each in self._uses.of_kind("lambda")):
            return True
        return types.is_plain_list(self._uses.type_of(base))

    def _in_call(self, node: Node) -> _Secret | None:
        callee, call = bare(node.children[0]), self._uses.call_of(node)
        if call is None or not isinstance(call.target, Entry):
            return self.secret_in(callee) if callee.kind == "NAME" else None
        # A method of a list or a maybe may give its elements again.
        gives_elements = call.target.kind is Kind.METHOD and any(
            _ELEMENT.search(row.result) for row in call.target.rows
        )
        return self.secret_in(callee.children[0]) if gives_elements and callee.kind == "member" else None

    def _in_conversion(self, node: Node) -> _Secret | None:
        """`@convert` copies the fields of records into messages, which have no rules."""
        document = document_of(self._uses.unit.file)
        source, target = (innermost(self._uses.type_of(part)) for part in (node.children[1], node))
        if source.kind != "record":
            return None
        copied = find_shape(document, target).fields
        symbols = (field.symbol for name, field in find_shape(document, source).fields.items() if name in copied)
        return next(filter(None, map(_secret_of, symbols)), None)


@query(on_cycle=None)
def _secret_given_by(unit: Unit) -> _Secret | None:
    if unit.broken:
        return None
    uses = Uses(facts_of(unit))
    if unit.tree.kind == "formula":
        return _Search(uses).secret_in(unit.tree.children[-1])
    # A routine that returns on some paths only may have tested who can see the value.
    returns = uses.of_kind("return")
    return _Search(uses).secret_in(returns[0].children[0]) if len(returns) == 1 else None
