"""Views whose compiled argument is not the declared one."""

from collections.abc import Iterator

from abacist.languages.archetype.codes import VIEW_SIGNATURE
from abacist.languages.archetype.data.values import Rational
from abacist.languages.archetype.library.compilation import needs_lambda
from abacist.languages.archetype.lint.uses import Uses, name_in, operand_types
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.facts import Call
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.table import Entry
from abacist.text.wording import quoted


def signature(uses: Uses) -> Iterator[Diagnostic]:
    for call, cause, related in _causes(uses):
        yield finding(
            VIEW_SIGNATURE,
            call.extent,
            f"{cause} makes the compiler add a lambda to the view's argument, so a call as declared finds no view",
            help="search a set or a map, go through a list with `for`, and compare rationals as whole numbers",
            related=related,
        )
        return


def _causes(uses: Uses) -> Iterator[tuple[Call, str, list[Related]]]:
    for call in uses.facts.calls:
        if isinstance(call.target, Entry) and call.types and needs_lambda(call.target.name, operand_types(call)):
            is_literal = len(call.types) == 1 and isinstance(uses.value_of(call.extent), Rational)
            if not (is_literal and _is_folded(uses, call)):
                yield call, f"{quoted(call.target.name)} on {quoted(call.types[0])}", []
    for callee, call in uses.function_calls():
        if cause := _cause_in(callee.unit):
            yield call, f"{cause} in {quoted(name_in(callee))}", [Related(callee, f"it uses {cause}")]


def _is_folded(uses: Uses, call: Call) -> bool:
    """The compiler folds a minus before literals."""
    return not any(call.extent.start <= use.start < call.extent.end for use in uses.facts.references)


@query(on_cycle="")
def _cause_in(function: Unit) -> str:
    return next((cause for _, cause, _ in _causes(Uses(facts_of(function)))), "")
