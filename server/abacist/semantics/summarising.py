"""The queries that give summaries. Lints, hover and `abacist summary` all read these."""

from collections import deque

from abacist.semantics.files import Unit
from abacist.semantics.language import full_language
from abacist.semantics.queries import query
from abacist.semantics.summaries import Action, Effect, Site, Summary, UnitSummaries
from abacist.semantics.symbols import Symbol, UnitSpan

_MAX_THROUGH = 8  # Of a longer chain of calls, only the first are named.


@query()
def _recorded(unit: Unit) -> UnitSummaries:
    found = UnitSummaries(unit)
    if unit.tree:
        full_language(unit.file).summarise(unit, found)
    return found


@query()
def own_summaries(unit: Unit) -> dict[str, Summary]:
    """The summaries of a unit's definitions as the language recorded them, by the key of each symbol."""
    return _recorded(unit).summaries()


def summary_of(symbol: Symbol) -> Summary | None:
    """What a definition does, itself and through all that it calls. None for one that does not run."""
    return _followed(symbol.unit, symbol.key)


@query()
def _followed(unit: Unit, key: str) -> Summary | None:
    summary = own_summaries(unit).get(key)
    if summary is None:
        return None
    effects: list[Effect] = []
    seen = {summary.symbol}
    pending: deque[tuple[Summary, tuple[str, ...]]] = deque([(summary, ())])
    while pending:
        reached, through = pending.popleft()
        for effect in reached.effects:
            effects.append(effect._replace(through=through + effect.through) if through else effect)
            callee = effect.target if effect.action is Action.CALLS else None
            if callee and callee not in seen and (called := own_summaries(callee.unit).get(callee.key)):
                seen.add(callee)
                pending.append((called, (*through, called.name)[:_MAX_THROUGH]))
    return summary._replace(effects=tuple(effects))


def place_of(site: Site) -> UnitSpan:
    """A query that asks this runs again at each edit of that unit, so ask only for what is reported."""
    return UnitSpan(site.unit, *_recorded(site.unit).places[site.number])
