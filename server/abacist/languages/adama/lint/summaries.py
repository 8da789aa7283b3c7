"""Records what a routine, a handler or a formula does itself. `semantics/summarising.py` follows its calls."""

from collections.abc import Callable

from abacist.languages.adama.library.methods import is_change
from abacist.languages.adama.library.traits import traits_of
from abacist.languages.adama.lint.flow import always_jumps
from abacist.languages.adama.lint.uses import Uses, declared_kind, innermost, is_member, name_in
from abacist.languages.adama.names.projects import kind_of
from abacist.languages.adama.syntax.nodes import bare, root_name
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Call
from abacist.semantics.files import Unit
from abacist.semantics.summaries import Action, UnitSummaries
from abacist.semantics.symbols import Symbol
from abacist.semantics.table import Entry
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned, covers

WAITS = "it waits for the answer"

_RUNNING = frozenset(
    {"function", "procedure", "method", "dispatch", "formula", "bubble", "policy", "filter", "channel", "rpc", "state"}
    | {"constructor", "event", "authorization", "static", "web", "cron"}
)
_FOLLOWED = ("function", "procedure", "formula")
_REMOTE = ("service", "client")


def summarise(unit: Unit, found: UnitSummaries) -> None:
    if unit.tree.kind not in (*_RUNNING, "record", "message"):
        return
    uses = Uses(facts_of(unit))
    running = [
        (definition, definition.extent)
        for definition in uses.facts.definitions.values()
        if isinstance(definition.extent, Node) and definition.extent.kind in _RUNNING
    ]
    effects = _Effects(uses)
    if running:
        effects.gather()
    pending = sorted(effects.found, key=lambda effect: effect[2].start, reverse=True)
    for definition, extent in running:
        found.begin(definition.symbol, f"#{definition.name}" if extent.kind == "state" else definition.name)
        seen = set()
        while pending and pending[-1][2].start < extent.end:
            action, subject, at, detail, target = pending.pop()
            is_repeated = action in (Action.READS, Action.WRITES) and (action, subject, detail) in seen
            if covers(extent, at) and not is_repeated:
                seen.add((action, subject, detail))
                found.add(action, subject, at, detail, target)


class _Effects:
    def __init__(self, uses: Uses) -> None:
        self.uses = uses
        self.found: list[tuple[Action, str, Spanned, str, Symbol | None]] = []
        self._guarded: set[Node] = set()  # Each `abort` that is already listed as part of a guard.

    def add(self, action: Action, subject: str, at: Spanned, detail: str = "", target: Symbol | None = None) -> None:
        self.found.append((action, subject, at, detail, target))

    def gather(self) -> None:
        self._names()
        for call in self.uses.facts.calls:
            if isinstance(call.target, Symbol):
                self._call(call, call.target)
            elif call.row and call.target.name in ("/", "%") and not self._is_not_zero(call.arguments[-1]):
                detail = f"is empty if {self.uses.quote(call.arguments[-1])} is zero, and nothing fails here"
                self.add(Action.MISLEADS, self.uses.source(call.extent), call.extent, detail)
        for entry, call, node in self.uses.built_in_calls():
            self._built_in(entry, call, node)
        for kind, rule in _RULES.items():
            for node in self.uses.of_kind(kind):
                rule(self, node)

    def _names(self) -> None:
        # The rows of a `where` are part of its table, so a record's fields count only in the record's own code.
        for use in self.uses.facts.references:
            symbol, kind = use.symbol, declared_kind(use.symbol)
            is_own_field = symbol.unit is self.uses.unit and is_member(symbol) and not symbol.key.endswith(")")
            if kind == "field" or (is_own_field and not symbol.key.startswith(".policy ")):
                self.add(Action.WRITES if use.writes else Action.READS, name_in(symbol), use, target=symbol)
            elif kind in _FOLLOWED:
                self.add(Action.CALLS, name_in(symbol), use, target=symbol)

    def _call(self, call: Call, callee: Symbol) -> None:
        if kind_of(callee.unit) in _REMOTE:
            self.add(Action.CALLS, self.uses.source(call.extent).partition("(")[0], call, "a service")
        elif declared_kind(callee) not in _FOLLOWED:
            self.add(Action.CALLS, name_in(callee), call, target=callee)

    def _is_not_zero(self, node: Spanned) -> bool:
        value = self.uses.value_of(node)
        return isinstance(value, int | float) and value != 0

    def _built_in(self, entry: Entry, call: Call, node: Node) -> None:
        uses, traits = self.uses, traits_of(entry)
        if traits.waits:
            self.add(Action.REQUIRES, uses.source(node), node, WAITS)
        elif is_change(entry):
            self._write_through_local(bare(node.children[0]))
        elif traits.needs_document and uses.type_of(node).kind == "void":
            self.add(Action.CALLS, entry.name, node, "it acts on the document or its clients")
        is_safe = traits.fails_on_zero and self._is_not_zero(call.arguments[-1])
        if entry.fails and not is_safe and uses.value_of(node) is NO_VALUE:
            self.add(Action.FAILS, uses.source(node), node, entry.fails[0].lower() + entry.fails[1:].removesuffix("."))

    def _write_through_local(self, place: Node) -> None:
        """A local that holds rows points at them, so a change through it changes their table."""
        uses, root = self.uses, root_name(place)
        if not uses.local_of(root):
            return
        type_ = innermost(uses.type_of(root))
        if type_.kind != "record":
            return
        while origin := uses.origin_of(root):
            root = root_name(origin)
        table = uses.symbol_of(root)
        if table and declared_kind(table) == "field":
            self.add(Action.WRITES, name_in(table), place, target=table)
        else:
            self.add(Action.WRITES, type_.name, place, "a record of this type")

    def change(self, node: Node) -> None:
        if node.kind in ("prefix", "postfix") and not any(child.kind in ("++", "--") for child in node.children):
            return
        place = bare(node.children[1 if node.kind == "prefix" else 0])
        if place.kind != "NAME" or node.kind == "ingest":
            self._write_through_local(place)

    def guard(self, node: Node) -> None:
        for token in node.children[0].children:
            policy = self.uses.symbol_at(token)
            self.add(Action.ENFORCES, token.text, token, "a policy that must hold for the sender or viewer", policy)
            self.add(Action.CALLS, token.text, token, target=policy)

    def channel(self, node: Node) -> None:
        if node.kind == "rpc" or not node.children[4]:
            self.add(Action.REQUIRES, "@connected", node.children[0], "the sender must have a connection")

    def branch(self, node: Node) -> None:
        """An `if` is a guard if it aborts, or if it asks who the sender is."""
        condition, token, then, otherwise = node.children
        subject = self.uses.source(condition) + (".has()" if token else "")
        asks_who = any(part.text == "@who" for part in condition.walk())
        for branch, text in ((then, f"!({subject})"), (otherwise, subject)):
            last = branch.children[-1] if branch.kind == "block" and branch.children else branch
            if last.kind == "abort":
                self._guarded.add(last)
                self.add(Action.ENFORCES, text, condition, "or aborts")
                return
        if asks_who and always_jumps(then) and not otherwise and self.uses.tree.kind != "policy":
            self.add(Action.ENFORCES, f"!({subject})", condition, "or leaves early")
        elif asks_who:
            self.add(Action.ENFORCES, subject, condition, "for the branch that follows")

    def abort(self, node: Node) -> None:
        if node not in self._guarded:
            self.add(Action.FAILS, "abort", node, "and undoes all changes of the message")

    def block(self, node: Node) -> None:
        self.add(Action.REQUIRES, "block", node, WAITS)

    def transition(self, node: Node) -> None:
        self.add(Action.WRITES, "the next state", node, f"to {self.uses.quote(node.children[0])}")

    def invoke(self, node: Node) -> None:
        label = node.children[0]
        self.add(
            Action.CALLS,
            self.uses.source(label),
            node,
            target=self.uses.symbol_at(label) if label.kind == "LABEL" else None,
        )


_RULES: dict[str, Callable[[_Effects, Node], None]] = {
    **dict.fromkeys(("assign", "ingest", "compound", "prefix", "postfix"), _Effects.change),
    **dict.fromkeys(("channel", "rpc"), _Effects.channel),
    **dict.fromkeys(("transition", "preempt"), _Effects.transition),
    "guard": _Effects.guard,
    "if": _Effects.branch,
    "abort": _Effects.abort,  # After `if`, which takes some of them.
    "block_statement": _Effects.block,
    "invoke": _Effects.invoke,
}
