"""Calls that are sure to fail: a wait where nothing can wait, and a zero that the library cannot take."""

from collections.abc import Iterable, Iterator

from abacist.languages.adama.codes import CANNOT_WAIT
from abacist.languages.adama.library.traits import traits_of
from abacist.languages.adama.lint.flow import JUMPS
from abacist.languages.adama.lint.summaries import WAITS
from abacist.languages.adama.lint.uses import Uses, declared_kind, name_in
from abacist.semantics import codes
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.summaries import Action
from abacist.semantics.summarising import own_summaries, place_of, summary_of
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned, same_span
from abacist.text.wording import quoted

_CONDITIONAL = ("if", "ternary", "while", "for", "foreach", "switch")


def waits(uses: Uses) -> Iterator[Diagnostic]:
    for entry, _, node in uses.built_in_calls():
        if traits_of(entry).waits and not uses.is_dead(node):
            yield _cannot_wait(uses, node, "this waits", [])
    called = [(call.extent, call.target) for call in uses.facts.calls if isinstance(call.target, Symbol)]
    for node in uses.of_kind("invoke"):
        if state := uses.symbol_at(node.children[0]):
            called.append((node, state))
    for at, callee in called:
        summary = summary_of(callee) if _may_wait(callee.unit, callee.key) else None
        found = [effect for effect in summary.of(Action.REQUIRES) if effect.detail == WAITS] if summary else []
        if found:
            related = [Related(place_of(found[0].site), "it waits here")]
            yield _cannot_wait(uses, at, f"{quoted(name_in(callee))} waits", related)


@query(on_cycle=True)
def _may_wait(unit: Unit, key: str) -> bool:
    """A quick test, which is True for any routine that calls itself."""
    summary = own_summaries(unit).get(key)
    for effect in summary.effects if summary else ():
        callee = effect.target if effect.action is Action.CALLS else None
        if effect.detail == WAITS or (callee and _may_wait(callee.unit, callee.key)):
            return True
    return False


def _cannot_wait(uses: Uses, at: Spanned, what: str, related: list[Related]) -> Diagnostic:
    if uses.tree.kind == "constructor":
        problem = "a constructor cannot, so creating the document fails"
    else:
        problem = f"{quoted(uses.tree.children[0].text)} cannot, so it fails"
    advice = "move the wait into a state, and `transition` to that"
    return finding(CANNOT_WAIT, at, f"{what} for an answer, but {problem}", help=advice, related=related)


def zero_arguments(uses: Uses) -> Iterator[Diagnostic]:
    for node, argument, name in _divisors(uses):
        is_reported = any(same_span(reported, node) for reported in uses.facts.diagnostics)
        if _is_zero(uses, argument) and not is_reported and not uses.is_dead(node):
            message = f"this always fails: {quoted(name)} throws when it is given a zero"
            yield finding(codes.CONSTANT_FAILURE, node, message, help="pass a number that is not zero")


def _is_zero(uses: Uses, node: Node) -> bool:
    value = uses.value_of(uses.resolved(node))
    return type(value) is int and value == 0


def _divisors(uses: Uses) -> Iterator[tuple[Node, Node, str]]:
    """Each call with an argument that must not be zero, and the function of the library that would throw."""
    for node in uses.of_kind("call"):
        arguments = node.children[1].children
        call = uses.call_of(node) if arguments else None
        if call is None:
            continue
        if not isinstance(call.target, Symbol):
            if traits_of(call.target).fails_on_zero:
                yield node, arguments[-1], call.target.name
        elif _may_hold_zero(uses, arguments) and declared_kind(call.target) in ("function", "procedure"):
            for index, name in _divisor_parameters(call.target.unit).items():
                if index < len(arguments):
                    yield node, arguments[index], name


def _may_hold_zero(uses: Uses, arguments: Iterable[Node]) -> bool:
    return any(_is_zero(uses, argument) or uses.local_of(argument) for argument in arguments)


@query(on_cycle={})
def _divisor_parameters(unit: Unit) -> dict[int, str]:
    """The parameters that every run of a routine passes on as such an argument."""
    if unit.broken:
        return {}
    uses, found = Uses(facts_of(unit)), {}
    positions = {parameter.children[2].end: index for index, parameter in enumerate(unit.tree.children[1].children)}
    for node, argument, name in _divisors(uses):
        local = uses.local_of(uses.resolved(argument))
        if local is None or local.is_assigned or local.end not in positions:
            continue
        is_guarded = any(jump.end <= node.start for jump in uses.of_kind(*JUMPS))
        for parent, _ in uses.steps_up(node):
            is_logic = parent.kind == "binary" and parent.children[1].kind in ("&&", "||")
            is_guarded = is_guarded or is_logic or parent.kind in _CONDITIONAL
        if not is_guarded:
            found[positions[local.end]] = name
    return found
