"""Who calls a definition, and what it calls. A use of a table, a capability or an event counts as a call."""

from typing import Any

from abacist.ide.navigation import Search, name_at, uses_of
from abacist.semantics.analysis import definition_of, facts_of, locate
from abacist.semantics.files import File, Unit
from abacist.semantics.summaries import Action
from abacist.semantics.summarising import own_summaries
from abacist.semantics.symbols import Definition, Location, SymbolKind
from abacist.text.spans import Spanned, covers
from abacist.text.wording import listed

Calls = dict[Definition[Any], list[Location]]
"""For each caller or callee, the names in the calls."""

_USES = (Action.READS, Action.WRITES, Action.ACQUIRES, Action.REQUIRES, Action.EMITS)


def callable_at(file: File, offset: int) -> Definition[Any] | None:
    name = name_at(file, offset)
    return next(filter(_is_callable, name.definitions), None) if name else None


def incoming_calls(definition: Definition[Any], search: Search) -> Calls:
    calls: Calls = {}
    for use in uses_of(definition, search):
        caller = _enclosing_definition(use.unit, use.reference)
        if caller and caller.start != use.reference.start:  # The name of an implementation is not a call.
            calls.setdefault(caller, []).append(use.location)
    return calls


def outgoing_calls(definition: Definition[Any]) -> Calls:
    unit = definition.symbol.unit
    calls: Calls = {}
    for reference in sorted(set(facts_of(unit).references), key=lambda item: item.start):
        if definition.extent and covers(definition.extent, reference) and reference.start != definition.start:
            callee = definition_of(reference.symbol)
            if callee and _is_callable(callee):
                calls.setdefault(callee, []).append(locate(unit, reference))
    return calls


def how_used(callee: Definition[Any], caller: Definition[Any]) -> str:
    """What one definition itself does with a table or a capability, such as `reads and writes`. May be empty."""
    unit = caller.symbol.unit
    summary = own_summaries(unit).get(caller.symbol.key)
    effects = [effect for effect in (summary.effects if summary else ()) if effect.target == callee.symbol]
    actions = {effect.action for effect in effects if not effect.through}
    return listed([action for action in _USES if action in actions], "and") if actions.intersection(_USES) else ""


def _is_callable(definition: Definition[Any]) -> bool:
    return definition.kind in (SymbolKind.FUNCTION, SymbolKind.METHOD, SymbolKind.EVENT, SymbolKind.TABLE)


def _enclosing_definition(unit: Unit, span: Spanned) -> Definition[Any] | None:
    """The innermost declaration around a span."""
    around = [item for item in facts_of(unit).definitions.values() if item.extent and covers(item.extent, span)]
    return max(around, key=lambda item: item.start, default=None)
