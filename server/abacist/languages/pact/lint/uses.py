"""Joins the tree of a unit to its facts: which native a call uses, and which definition a name means."""

from collections.abc import Iterator

from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import dialect_named
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Symbol
from abacist.semantics.table import Entry
from abacist.syntax.tree import Node

_NAMES = ("NAME", "QUALIFIED", "DYNAMIC")


class Uses:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._natives = natives(dialect_named(facts.unit.file.dialect).name)
        self._symbols = {reference.start: reference.symbol for reference in reversed(facts.references)}
        self._entries = {call.start: call.target for call in facts.calls if isinstance(call.target, Entry)}

    def symbol_of(self, node: Node) -> Symbol | None:
        return self._symbols.get(parts_of(node)[-1].start) if node.kind in _NAMES else None

    def subject_of(self, node: Node) -> Symbol | None:
        """What a name means, or what a call applies."""
        return self.symbol_of(node.children[0] if node.kind == "call" else node)

    def native_of(self, node: Node) -> Native | None:
        head = node.children[0] if node.kind == "call" else None
        return self._natives.get(head.text) if head and head.start in self._entries else None

    def natives(self) -> Iterator[tuple[Native, Node]]:
        """The calls of natives, except those whose failure is expected."""
        pending = [self.facts.unit.tree]
        while pending:
            node = pending.pop()
            native = self.native_of(node)
            if native:
                yield native, node
            if not (native and native.traits.expects_failure):
                pending += reversed(node.children)
