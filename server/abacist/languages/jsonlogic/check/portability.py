"""The opt-in check for rules that would not carry over to another engine."""

from collections.abc import Iterator

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis, Comparison
from abacist.languages.jsonlogic.library import ecmascript
from abacist.languages.jsonlogic.library.json_eval_rs.operators import JSON_EVAL_RS_SAFE_NAN
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.text.spans import Span
from abacist.text.wording import listed


def differences(comparison: Comparison) -> Iterator[Fault]:
    """One fault for each innermost part of the rule that some engine treats differently."""
    chosen = comparison.chosen
    engines = [
        item for item in comparison.everyone if item is chosen or item.dialect.name != JSON_EVAL_RS_SAFE_NAN.name
    ]
    complaints: dict[Span, list[str]] = {}
    for analysis in engines[1:]:
        for term, message in _complaints(analysis):
            complaints.setdefault(Span(term.node.start, term.node.end), []).append(message)
    explained: set[Term] = set()
    for term in chosen.reading.terms:
        messages = [*complaints.get(Span(term.node.start, term.node.end), ()), *_hazards(term)]
        if not messages and term not in explained and (results := comparison.results(term.node, engines, False)):
            messages = [f"this is {listed([f'`{item.text(30)}` in {item.dialect.name}' for item in results], 'and')}"]
        if messages:
            yield Fault(term.key or term.node, "; ".join(dict.fromkeys(messages)), own.DIALECT_DIFFERENCE)
        if (messages or term in explained) and term.parent:
            explained.add(term.parent)


def _complaints(analysis: Analysis) -> Iterator[tuple[Term, str]]:
    name = analysis.dialect.name
    for term, fault in analysis.reading.faulty.items():
        yield term, fault.message if name in fault.message else f"{fault.message} in {name}"
    if analysis.unnegated:
        yield analysis.reading.root, f"{name} does not negate the operand when this is the whole rule"


def _hazards(term: Term) -> Iterator[str]:
    """Differences that show only on some data."""
    if term.name == "!" and term.arguments and term.arguments[0].name == "!":
        yield "json-eval-rs cancels two `!`, and gives the operand itself instead of a boolean"
    texts = [argument.literal for argument in term.arguments if isinstance(argument.literal, str)]
    if term.name in ORDERINGS and any(ecmascript.to_text(ecmascript.to_number(text)) == "NaN" for text in texts):
        yield "json-eval-rs compares text as numbers, where other engines go by the alphabet"
