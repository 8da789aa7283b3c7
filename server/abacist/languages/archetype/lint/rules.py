"""Runs the lints that suit each kind of declaration."""

from collections.abc import Callable, Iterable, Iterator

from abacist.languages.archetype.lint import conditions, copies, flow, literals, rows, states, storage, views
from abacist.languages.archetype.lint.unused import unused_definition
from abacist.languages.archetype.lint.uses import Uses
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import Unit

_Rule = Callable[[Uses], Iterable[Diagnostic]]

_BODY: tuple[_Rule, ...] = (
    flow.returns,
    flow.counting_loops,
    flow.indentation,
    conditions.comparisons,
    rows.updates,
    copies.lost_changes,
    copies.spent_tickets,
    literals.addresses,
    literals.entrypoint_names,
    storage.repeated_keys,
)
_STORED: tuple[_Rule, ...] = (storage.initial_values, storage.initial_keys, literals.addresses)
_RULES: dict[str, tuple[_Rule, ...]] = {
    **dict.fromkeys(("function", "entry", "getter", "transition"), _BODY),
    **dict.fromkeys(("variable", "asset"), _STORED),
    "view": (*_BODY, views.signature),
    "header": (*_STORED, storage.parameter_types),
    "constant": (storage.initial_values, storage.repeated_keys, literals.addresses),
    "record": (literals.addresses,),
    "states": (states.unreachable_states,),
}


def lint(unit: Unit) -> Iterator[Diagnostic]:
    yield from unused_definition(unit)
    facts = facts_of(unit)
    # An error leaves types and names unknown, and may be the cause of what a rule would see.
    if not any(diagnostic.severity is Severity.ERROR for diagnostic in facts.diagnostics):
        uses = Uses(facts)
        for rule in _RULES.get(unit.tree.kind, ()):
            yield from rule(uses)
