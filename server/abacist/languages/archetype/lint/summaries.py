"""Records what a function, a view or an entry does itself. `semantics/summarising.py` follows its calls."""

from collections.abc import Callable

from abacist.languages.archetype.data.types import INT, NAT, RATIONAL, TEZ
from abacist.languages.archetype.library import risks
from abacist.languages.archetype.lint.rows import unchecked_updates
from abacist.languages.archetype.lint.uses import STORED_KINDS, Uses, is_failure, kind_of, name_in, operand_types
from abacist.languages.archetype.names.lookup import PHASES, Phase, symbol_of
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Call
from abacist.semantics.files import Unit
from abacist.semantics.summaries import Action, UnitSummaries
from abacist.semantics.symbols import Symbol
from abacist.semantics.table import Entry, Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned

_DEFAULT_FAILURES = {
    "called_by": "`INVALID_CALLER`",
    "sourced_by": "`INVALID_SOURCE`",
    "no_transfer": "`NO_TRANSFER`",
    "state_is": "`INVALID_STATE`",
}
# For the built-ins that move tez: the index of the amount, and where it goes.
_PAYING = {"make_operation": (0, "in an operation"), "create_contract": (2, "to a new contract")}


def summarise(unit: Unit, found: UnitSummaries) -> None:
    tree = unit.tree
    if PHASES.get(tree.kind) not in (Phase.FUNCTIONS, Phase.ENTRIES):
        return
    name = name_of(tree.children[1 if tree.kind == "view" else 0])
    found.begin(symbol_of(unit, tree.kind, name), name)
    effects = _Effects(Uses(facts_of(unit)))
    effects.gather()
    for action, subject, at, detail, target in sorted(effects.found, key=lambda effect: effect[2].start):
        found.add(action, subject, at, detail, target)


class _Effects:
    def __init__(self, uses: Uses) -> None:
        self.uses = uses
        self.found: list[tuple[Action, str, Spanned, str, Symbol | None]] = []
        self._adding = {update.node.start for update in unchecked_updates(uses)}  # These need no item to exist.
        self._signs: dict[Node, bool] = {}
        self._guarded: set[Node] = set()  # Each `fail` that is already listed as part of a guard.

    def add(self, action: Action, subject: str, at: Spanned, detail: str = "", target: Symbol | None = None) -> None:
        self.found.append((action, subject, at, detail, target))

    def gather(self) -> None:
        self._storage()
        for call in self.uses.facts.calls:
            if isinstance(call.target, Entry):
                self._built_in(call, call.target)
            elif kind_of(call.target) != "constructor":
                self.add(Action.CALLS, name_in(call.target), call, target=call.target)
        for kind, rule in _RULES.items():
            for node in self.uses.of_kind(kind):
                rule(self, node)

    def _storage(self) -> None:
        for symbol, references in self.uses.references_by_symbol.items():
            if kind_of(symbol) in STORED_KINDS:
                for writes, first in {use.writes: use for use in reversed(references)}.items():
                    self.add(Action.WRITES if writes else Action.READS, name_in(symbol), first, target=symbol)

    def _built_in(self, call: Call, entry: Entry) -> None:
        uses = self.uses
        if entry.name in _PAYING and len(call.arguments) > _PAYING[entry.name][0]:
            index, detail = _PAYING[entry.name]
            self._move(call.arguments[index], call.extent, detail)
        elif entry.name == "check_signature" and call.arguments:
            detail = f"its signature of {uses.quote(call.arguments[-1])} is tested"
            self.add(Action.SIGNS, uses.source(call.arguments[0]), call.extent, detail)
        elif call.types and uses.value_of(call.extent) is NO_VALUE:
            if failure := self._failure(call, entry):
                self.add(Action.FAILS, uses.source(call.extent), call.extent, _as_clause(failure))
            if warning := self._wrong_result(call, entry):
                self.add(Action.MISLEADS, uses.source(call.extent), call.extent, warning)

    def _failure(self, call: Call, entry: Entry) -> str:
        risk = entry.risk(call.row)
        if risk is None:
            if entry.kind is Kind.METHOD and call.extent.start in self._adding:
                return ""
            return entry.fails if entry.kind in (Kind.FUNCTION, Kind.METHOD) else ""
        failure = risk.fails
        if self.uses.sign_of(call.arguments[-1]):
            failure = failure.replace(risks.ZERO_DIVISOR, "")
        operands = zip(call.arguments, call.types, strict=False)
        if not any(type_ == RATIONAL and self.uses.value_of(node) is NO_VALUE for node, type_ in operands):
            failure = failure.replace(risks.ZERO_DENOMINATOR, "")
        return failure.strip()

    def _wrong_result(self, call: Call, entry: Entry) -> str:
        if len(call.arguments) != 2:
            return ""
        (first, second), operands = call.arguments, operand_types(call)
        if entry.name in ("/", "/=") and not self.uses.sign_of(second):
            return f"has the denominator 0 if {self.uses.quote(second)} is zero, and nothing fails here"
        is_factor = entry.name == "*" and operands[0] in (INT, RATIONAL) and operands[1] == TEZ
        if is_factor and isinstance(first, Node) and self._may_be_negative(first):
            return f"is positive even if {self.uses.quote(first)} is negative, since the sign is dropped"
        return ""

    def _may_be_negative(self, node: Node) -> bool:
        node = self.uses.resolved(node)
        if (sign := self.uses.sign_of(node)) is not None:
            return sign < 0
        if node.kind == "binary" and node.children[1].kind in ("+", "*", "/", "div"):
            if node not in self._signs:
                self._signs[node] = any(map(self._may_be_negative, node.children[::2]))
            return self._signs[node]
        is_magnitude = node.kind == "call" and node.children[1].text == "abs"
        return not is_magnitude and self.uses.type_of(node) not in (NAT, TEZ)

    def _move(self, amount: Spanned, at: Spanned, detail: str) -> None:
        if self.uses.value_of(amount) != 0:
            self.add(Action.MOVES, self.uses.source(amount), at, detail)

    def transfer(self, node: Node) -> None:
        uses, (amount, *rest) = self.uses, node.children
        if node.kind == "transfer_operation":
            self.add(Action.CALLS, uses.source(amount), node, "an operation that is made elsewhere")
        elif node.kind == "transfer_self":
            self._move(amount, node, "to this contract")
        else:
            receiver = rest[1] if node.kind == "transfer_import_entry" else rest[0]
            self._move(amount, node, f"to {uses.quote(receiver)}")
            if node.kind == "transfer_entry":
                self.add(Action.CALLS, uses.source(receiver), node, "an entrypoint of another contract")
            elif node.kind != "transfer_to":
                entry = rest[1] if node.kind == "transfer_call" else rest[2]
                self.add(Action.CALLS, name_of(entry), node, f"an entrypoint of {uses.quote(receiver)}")

    def call_view(self, node: Node) -> None:
        _, address, name, _ = node.children
        self.add(Action.CALLS, self.uses.source(name), node, f"a view of {self.uses.quote(address)}")

    def emit(self, node: Node) -> None:
        self.add(Action.EMITS, self.uses.source(node.children[0]), node)

    def section(self, node: Node) -> None:
        *subject, failure = node.children
        detail = f"or fails with {self.uses.quote(failure) if failure else _DEFAULT_FAILURES[node.kind]}"
        text = " ".join([node.kind.replace("_", " "), *map(self.uses.source, subject)])
        self.add(Action.REQUIRES if node.kind == "state_is" else Action.ENFORCES, text, node, detail)

    def from_states(self, node: Node) -> None:
        if bare(node.children[0]).kind != "any":
            subject = f"state is {self.uses.source(node.children[0])}"
            self.add(Action.REQUIRES, subject, node, "or fails with `INVALID_STATE`")

    def to_state(self, node: Node) -> None:
        token, condition, _ = node.children
        detail = f"to {self.uses.quote(token)}" + (f" when {self.uses.quote(condition)}" if condition else "")
        self.add(Action.WRITES, "state", token, detail)

    def _enforce(self, condition: Node, must_hold: bool, failure: str) -> None:
        subject = self.uses.source(bare(condition))
        self.add(Action.ENFORCES, subject if must_hold else f"not ({subject})", condition, f"or fails with {failure}")

    def conditions(self, node: Node) -> None:
        for label, condition, failure in (item.children for item in node.children):
            default = f'`("INVALID_CONDITION", "{name_of(label)}")`'
            self._enforce(condition, node.kind == "require", self.uses.quote(failure) if failure else default)

    def guard(self, node: Node) -> None:
        keyword, condition, failure = node.children
        self._enforce(condition, keyword.kind == "do_require", self.uses.quote(failure))

    def branch(self, node: Node) -> None:
        condition, then, otherwise = node.children
        for branch, must_hold in ((then, False), (otherwise, True)):
            if is_failure(branch):
                self._guarded.add(bare(branch))
                self._enforce(condition, must_hold, self.uses.quote(bare(branch).children[1]))

    def fail(self, node: Node) -> None:
        if node not in self._guarded:
            self.add(Action.FAILS, self.uses.source(node), node, f"with {self.uses.quote(node.children[1])}")

    def unwrap(self, node: Node) -> None:
        option, failure = (node.children[index] for index in _UNWRAPPING[node.kind])
        shown = self.uses.quote(failure) if failure else "`OPTION_IS_NONE`"
        self.add(Action.FAILS, self.uses.source(option), option, f"with {shown} if it is `none`")

    def entrypoint(self, node: Node) -> None:
        detail = f"with {self.uses.quote(node.children[-1])} if there is no such entrypoint"
        self.add(Action.FAILS, self.uses.source(node), node, detail)

    def field_of_item(self, node: Node) -> None:
        row = bare(node.children[0])
        is_item = row.kind == "index" and kind_of(self.uses.symbol_of(row.children[0])) == "asset"
        if is_item and node.start not in self._adding:
            self.add(Action.FAILS, self.uses.source(node), node, "with `ASSET_NOT_FOUND` if there is no such key")


def _as_clause(sentence: str) -> str:
    """A failure as the table words it, made to follow the code that fails."""
    clause = f"with {sentence}" if sentence.startswith("`") else sentence[0].lower() + sentence[1:]
    return clause.removesuffix(".").replace(". `", ", and with `")


# For the constructs that fail on `none`: the indexes of the option and of the failure.
_UNWRAPPING = {"option_local": (3, 4), "option_assignment": (1, 2), "section_option_constant": (1, 2), "detach": (0, 2)}
_TRANSFERS = ("operation", "to", "call", "entry", "import_entry", "self")
_RULES: dict[str, Callable[[_Effects, Node], None]] = {
    **dict.fromkeys((f"transfer_{form}" for form in _TRANSFERS), _Effects.transfer),
    **dict.fromkeys(_DEFAULT_FAILURES, _Effects.section),
    **dict.fromkeys(_UNWRAPPING, _Effects.unwrap),
    **dict.fromkeys(("require", "fail_if"), _Effects.conditions),
    "call_view": _Effects.call_view,
    "emit": _Effects.emit,
    "from_states": _Effects.from_states,
    "to_state": _Effects.to_state,
    "guard": _Effects.guard,
    "if": _Effects.branch,
    "fail": _Effects.fail,  # After `if`, which takes some of them.
    "require_entrypoint": _Effects.entrypoint,
    "member": _Effects.field_of_item,
}
