"""Summaries as people read them: for the hover of a definition, and for `abacist summary`."""

from collections.abc import Iterator
from typing import Any

from abacist.ide.markup import Block, Text
from abacist.semantics.analysis import definition_of
from abacist.semantics.files import File
from abacist.semantics.summaries import Action, Effect, Summary
from abacist.semantics.summarising import own_summaries, summary_of
from abacist.semantics.symbols import Definition
from abacist.text.wording import quoted

_MAX_IN_HOVER = 5  # Of each action.
_TITLES = {Action.SIGNS: "Needs a signature", Action.FAILS: "Can fail at", Action.MISLEADS: "May be wrong"}
_WITH_DETAIL = (Action.MOVES, Action.FAILS, Action.MISLEADS)


def summaries_in(file: File) -> Iterator[tuple[Definition[Any], Summary]]:
    for unit in file.units:
        for own in own_summaries(unit).values():
            definition, summary = definition_of(own.symbol), summary_of(own.symbol)
            if definition and summary:
                yield definition, summary


def ordered_effects(summary: Summary) -> list[Effect]:
    """By action. An effect that is reached in several ways comes once."""
    distinct: dict[object, Effect] = {}
    for effect in summary.effects:
        distinct.setdefault((effect.action, effect.subject, effect.detail, effect.site), effect)
    order = list(Action)
    return sorted(distinct.values(), key=lambda effect: order.index(effect.action))


def document_summary(definition: Definition[Any]) -> list[Block]:
    """One paragraph for each action. The calls are left to the call hierarchy, unless something is said of them."""
    summary = None if definition.visible else summary_of(definition.symbol)
    phrases: dict[Action, dict[str, None]] = {}
    for effect in ordered_effects(summary) if summary else ():
        if effect.action is not Action.CALLS or effect.detail:
            detail = f" {effect.detail}" if effect.detail and effect.action in _WITH_DETAIL else ""
            phrases.setdefault(effect.action, {})[quoted(effect.subject, 60) + detail] = None
    return [_paragraph(action, list(found)) for action, found in phrases.items()]


def _paragraph(action: Action, phrases: list[str]) -> Text:
    more = [f"and {len(phrases) - _MAX_IN_HOVER} more"] if len(phrases) > _MAX_IN_HOVER else []
    separator = "; " if action in _WITH_DETAIL else ", "
    return Text(f"{_TITLES.get(action, action.capitalize())}: {separator.join(phrases[:_MAX_IN_HOVER] + more)}")
