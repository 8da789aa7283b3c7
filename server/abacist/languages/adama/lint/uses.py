"""Joins the tree of a unit to its facts: what a name means, what a local was given, and what a call applies."""

from collections.abc import Iterator
from functools import cached_property

from abacist.languages.adama.data.types import UNKNOWN, Type
from abacist.languages.adama.names.projects import kind_of
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics.facts import Call
from abacist.semantics.symbols import Definition, Symbol
from abacist.semantics.table import Entry
from abacist.semantics.uses import UnitUses
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Spanned

LOOPS = ("while", "do", "for", "foreach")
LABELS = ("case", "default")
ORDERINGS = ("<", "<=", ">", ">=")
EQUALITIES = ("==", "!=")

# For each statement that binds a local: the indexes of its name, and of the expression that it comes from.
_BINDERS = {"let": (0, 1), "local": (1, 2), "if": (1, 0), "foreach": (0, 1)}


def is_member(symbol: Symbol) -> bool:
    return symbol.key.startswith(".")


def declared_kind(symbol: Symbol | None) -> str:
    """The kind of the declaration of a name of the document. It is empty for a local and for a member."""
    return kind_of(symbol.unit) if symbol and "@" not in symbol.key and not is_member(symbol) else ""


def name_in(symbol: Symbol) -> str:
    return symbol.key.removeprefix(".").removeprefix("policy ").partition("(")[0].partition("@")[0]


def innermost(type_: Type) -> Type:
    """What a list, an array or a maybe holds."""
    while type_.kind in ("list", "array", "maybe"):
        type_ = type_.arguments[0]
    return type_


class Uses(UnitUses):
    def type_of(self, node: Spanned) -> Type:
        found = self.expression(node)
        return found.type if found and isinstance(found.type, Type) else UNKNOWN

    def symbol_of(self, node: Node) -> Symbol | None:
        """What an expression means, if it is just a name."""
        node = bare(node)
        return self.symbol_at(node) if node.kind == "NAME" else None

    def local_of(self, node: Node) -> Definition[Type] | None:
        symbol = self.symbol_of(node)
        local = self.facts.definitions.get(symbol.key) if symbol and symbol.unit is self.unit else None
        return local if local and local.visible else None

    @cached_property
    def _origins(self) -> dict[int, Node]:
        """By the end of each local's name."""
        origins: dict[int, Node] = {}
        for kind, (name, value) in _BINDERS.items():
            origins |= {node.children[name].end: node.children[value] for node in self.of_kind(kind)}
        return origins

    def origin_of(self, node: Node) -> Node:
        """What a local was first given, or the maybe or list that it was taken out of. ABSENT for anything else."""
        local = self.local_of(node)
        return self._origins.get(local.end, ABSENT) if local else ABSENT

    def resolved(self, node: Node) -> Node:
        """The expression, or the one that it stands for if it names a local that never changes."""
        while (local := self.local_of(node)) and not local.is_assigned and (origin := self.origin_of(node)):
            if self.parent(origin).kind not in ("let", "local"):
                break
            node = origin
        return bare(node)

    def call_of(self, node: Node) -> Call | None:
        """What a `call` node applies."""
        callee = bare(node.children[0])
        return self.call_at(callee.children[1] if callee.kind == "member" else callee)

    def built_in_calls(self) -> Iterator[tuple[Entry, Call, Node]]:
        for node in self.of_kind("call"):
            if (call := self.call_of(node)) and isinstance(call.target, Entry):
                yield call.target, call, node

    def is_dead(self, node: Node) -> bool:
        """Whether a constant condition rules this out."""
        for parent, child in self.steps_up(node):
            if parent.kind in ("if", "ternary", "while") and child is not parent.children[0]:
                is_else = parent.kind != "while" and child is parent.children[-1]
                if self.value_of(parent.children[0]) is is_else:
                    return True
        return False
