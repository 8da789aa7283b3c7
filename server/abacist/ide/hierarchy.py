"""Who calls a definition, and what it calls."""

from typing import Any

from abacist.ide.navigation import Search, name_at, uses_of
from abacist.semantics.analysis import definition_of, facts_of, locate
from abacist.semantics.files import File, Unit
from abacist.semantics.symbols import Definition, Location, SymbolKind
from abacist.text.spans import Spanned, covers

Calls = dict[Definition[Any], list[Location]]
"""For each caller or callee, the names in the calls."""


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


def _is_callable(definition: Definition[Any]) -> bool:
    return definition.kind in (SymbolKind.FUNCTION, SymbolKind.METHOD)


def _enclosing_definition(unit: Unit, span: Spanned) -> Definition[Any] | None:
    """The innermost declaration around a span."""
    around = [item for item in facts_of(unit).definitions.values() if item.extent and covers(item.extent, span)]
    return max(around, key=lambda item: item.start, default=None)
