"""The opt-in check for rules that would not carry over to another engine."""

import math
from collections.abc import Iterator

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis, Comparison
from abacist.languages.jsonlogic.library import ecmascript
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.text.interruption import with_checkpoints
from abacist.text.spans import Span
from abacist.text.wording import listed


def differences(comparison: Comparison) -> Iterator[Fault]:
    """One fault for each innermost part of the rule that some engine treats differently."""
    chosen = comparison.chosen
    engines = [item for item in comparison.compared if item is chosen or not item.dialect.variant_of]
    complaints: dict[Span, list[str]] = {}
    for analysis in engines[1:]:
        for term, message in _complaints(analysis):
            complaints.setdefault(Span(term.node.start, term.node.end), []).append(message)
    explained: set[Term] = set()
    for term in with_checkpoints(chosen.reading.terms):
        messages = [*complaints.get(Span(term.node.start, term.node.end), ()), *_differences_on_some_data(term)]
        if (
            not messages
            and term not in explained
            and (results := comparison.results(term.node, engines, uses_sample=False))
        ):
            messages = [f"this is {listed([f'`{item.text(30)}` in {item.dialect.name}' for item in results], 'and')}"]
        if messages:
            yield Fault(term.key or term.node, "; ".join(dict.fromkeys(messages)), own.DIALECT_DIFFERENCE)
        if (messages or term in explained) and term.parent:
            explained.add(term.parent)


def _complaints(analysis: Analysis) -> Iterator[tuple[Term, str]]:
    name = analysis.dialect.name
    for term, fault in analysis.reading.faulty.items():
        yield term, fault.message if name in fault.message else f"{fault.message} in {name}"
    if analysis.fails_to_negate:
        yield analysis.reading.root, f"{name} does not negate the operand when this is the whole rule"


def _differences_on_some_data(term: Term) -> Iterator[str]:
    if term.has(Trait.NEGATES) and term.arguments and term.arguments[0].has(Trait.NEGATES):
        yield "json-eval-rs cancels two `!`, and gives the operand itself instead of a boolean"
    texts = [argument.literal for argument in term.arguments if isinstance(argument.literal, str)]
    if term.has(Trait.ORDERING) and any(math.isnan(ecmascript.to_number(text)) for text in texts):
        yield "json-eval-rs compares text as numbers, where other engines go by the alphabet"
