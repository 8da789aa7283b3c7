"""States that the contract can never be in."""

from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.archetype.codes import UNREACHABLE_STATE
from abacist.languages.archetype.lint.uses import Uses
from abacist.languages.archetype.names.lookup import KINDS, Namespace
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import alternatives, name_span, plain_name
from abacist.semantics.diagnostics import Diagnostic, Related, Severity, finding
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.text.wording import quoted

_ANY = ""


class _Transition(NamedTuple):
    symbol: Symbol
    origins: frozenset[str]
    targets: frozenset[str]


@query()
def _transition_of(unit: Unit) -> _Transition | None:
    if unit.broken:
        return None
    origins, targets = set(), set()
    for section in unit.tree.children[-1].children:
        if section.kind == "from_states":
            origins = {name_of(plain_name(origin)) for origin in alternatives(section.children[0])}
        elif section.kind == "to_state":
            targets.add(name_of(section.children[0]))
    symbol = Symbol(unit, f"transition {name_of(unit.tree.children[0])}")
    return _Transition(symbol, frozenset(origins), frozenset(targets))


@query()
def _needs_state(unit: Unit) -> bool:
    """Whether an entry has `state is`, or compares `state` in a guard."""
    guards = (node for node in unit.tree.walk() if node.kind in ("state_is", "guard", "labelled_condition"))
    return any(node.kind == "state_is" or any(part.text == "state" for part in node.walk()) for node in guards)


def unreachable_states(uses: Uses) -> Iterator[Diagnostic]:
    variants, names = uses.tree.children, Namespace(uses.unit.file)
    tokens = {name_of(variant.children[0]): variant.children[0] for variant in variants}
    units = uses.unit.file.find(KINDS, "transition")
    transitions = list(filter(None, map(_transition_of, units)))
    is_sound = all(each.origins | each.targets <= {_ANY, *tokens} for each in transitions)
    if len(transitions) < len(units) or not is_sound or any(map(names.may_be_declared, tokens)):
        return
    initial = next((variant for variant in variants if variant.children[2:]), variants[0])
    reached = _reached_from(name_of(initial.children[0]), transitions)
    # With no transition and no `state is`, the states are only declared so far.
    entries = (unit for kind in ("entry", "getter") for unit in uses.unit.file.find(KINDS, kind))
    is_in_use = bool(transitions) or any(map(_needs_state, entries))
    for name, token in tokens.items():
        if name in reached:
            continue
        leading = [each.symbol for each in transitions if name in each.targets]
        reason = "no transition that can run leads" if leading else "no transition leads"
        yield finding(
            UNREACHABLE_STATE,
            name_span(token),
            f"{reason} to {quoted(name)}, so whatever needs this state always fails with `INVALID_STATE`",
            help="add a transition to it from a state that is reached, or remove it",
            related=[Related(symbol, "this starts from a state that is never reached") for symbol in leading],
            severity=None if is_in_use else Severity.HINT,
        )


def _reached_from(initial: str, transitions: list[_Transition]) -> set[str]:
    successors: dict[str, set[str]] = {}
    for transition in transitions:
        for origin in transition.origins:
            successors.setdefault(origin, set()).update(transition.targets)
    reached, pending = {initial, _ANY}, [initial, _ANY]
    while pending:
        found = successors.get(pending.pop(), set()) - reached
        reached |= found
        pending += found
    return reached
