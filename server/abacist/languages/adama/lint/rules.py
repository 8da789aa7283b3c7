"""Runs the lints on one declaration."""

from collections.abc import Callable, Iterable, Iterator

from abacist.languages.adama.lint import failures, flow, java, privacy, results, rows, transitions
from abacist.languages.adama.lint.unused import unused_definition
from abacist.languages.adama.lint.uses import Uses
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import Unit

_Rule = Callable[[Uses], Iterable[Diagnostic]]

# Each rule, with the kinds of node that it starts from. It runs only on a declaration that has one of them.
_RULES: tuple[tuple[_Rule, set[str]], ...] = (
    (flow.bodies, {"if", "while", "for", "foreach"}),
    (flow.code_after_jumps, {"break", "continue"}),
    (flow.cases, {"switch"}),
    (transitions.overwritten, {"transition", "evaluate"}),
    (results.unused_results, {"evaluate"}),
    (rows.self_comparisons, {"where"}),
    (privacy.leaks, {"formula", "bubble"}),
    (failures.waits, {"constructor", "event"}),
    (failures.zero_arguments, {"call"}),
    (java.widened_maybes, {"local"}),
    (java.keys, {"object"}),
    (java.comparisons, {"binary"}),
    (java.lifted_methods, {"member"}),
)
_WITHOUT_CODE = frozenset({"empty", "include", "enum", "future_channel", "view", "template", "assoc"})


def lint(unit: Unit) -> Iterator[Diagnostic]:
    yield from unused_definition(unit)
    facts = facts_of(unit)
    if unit.tree.kind in _WITHOUT_CODE or not facts.expressions:
        return
    # An error leaves types and names unknown, and may be the cause of what a rule would see.
    if not any(diagnostic.severity is Severity.ERROR for diagnostic in facts.diagnostics):
        uses = Uses(facts)
        for rule, kinds in _RULES:
            if not kinds.isdisjoint(uses.by_kind):
                yield from rule(uses)
