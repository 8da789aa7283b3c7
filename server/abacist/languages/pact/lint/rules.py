"""Which rules each kind of unit gets."""

from collections.abc import Callable, Iterator

from abacist.languages.pact.lint import access, amounts, capabilities, failures, retyping, scripts
from abacist.languages.pact.lint.behaviours import RUNNING, Trace, trace_of
from abacist.languages.pact.lint.slips import slips
from abacist.languages.pact.lint.steps import Kind
from abacist.languages.pact.lint.unused import unused_definition
from abacist.languages.pact.names.modules import is_contract
from abacist.languages.pact.syntax.definitions import CALLABLES, SCRIPT, Declaration
from abacist.semantics.analysis import facts_of
from abacist.semantics.codes import SELF_COMPARISON, TEST_DISCARDED
from abacist.semantics.diagnostics import Diagnostic, Group, Severity
from abacist.semantics.files import Unit

_Rule = Callable[[Trace], Iterator[Diagnostic]]

_PUBLIC = ("defun", "defpact")
# Each rule, with the kinds of unit that get it, and the kinds of step of which the unit must take one.
_ABOUT_STEPS: tuple[tuple[_Rule, tuple[str, ...], set[Kind]], ...] = (
    (capabilities.foreign_accesses, CALLABLES, {Kind.ACQUIRE, Kind.WRITE}),
    (capabilities.unmet_requirements, CALLABLES, {Kind.REQUIRE}),
    (capabilities.illegal_in_capability, ("defcap",), {Kind.ACQUIRE, Kind.INSTALL}),
    (access.open_writes, _PUBLIC, {Kind.WRITE}),
    (access.open_payments, _PUBLIC, {Kind.OUTSIDE}),
    (access.references_under_capabilities, _PUBLIC, {Kind.ACQUIRE}),
    (amounts.transfer_faults, _PUBLIC, {Kind.WRITE}),
    (failures.pact_faults, ("defpact",), {Kind.RESUME, Kind.YIELD}),
    (scripts.missing_tables, (SCRIPT,), {Kind.CALL, Kind.READ, Kind.SCAN, Kind.WRITE}),
    (scripts.writes_without_administrator, (SCRIPT,), {Kind.WRITE}),
)
_OTHERS: dict[str, tuple[_Rule, ...]] = {
    "defun": (amounts.manager_faults,),
    "defcap": (access.capability_faults, capabilities.manager_count),
}


def lint(unit: Unit) -> list[Diagnostic]:
    """A unit that has an error gets no more, since one mistake gives one diagnostic."""
    facts, tree = facts_of(unit), unit.tree
    if not isinstance(tree, Declaration) or any(item.severity is Severity.ERROR for item in facts.diagnostics):
        return []
    found = list(unused_definition(facts, tree))
    trace = trace_of(unit, False) if tree.kind in RUNNING else None
    if trace is None:
        return found
    rules = [slips, retyping.argument_faults, failures.read_only_faults, *_OTHERS.get(tree.kind, ())]
    if taken := {step.kind for step in trace.steps}:
        rules += [rule for rule, units, kinds in _ABOUT_STEPS if tree.kind in units and not taken.isdisjoint(kinds)]
    for rule in rules:
        found += rule(trace)
    return list(_as_in_a_test(found)) if found and unit.file.path and not is_contract(unit.file) else found


def _as_in_a_test(found: list[Diagnostic]) -> Iterator[Diagnostic]:
    """A module that is written in a script is not deployed, and a test may do odd things on purpose."""
    for item in found:
        if item.code in (TEST_DISCARDED, SELF_COMPARISON):
            yield item._replace(severity=Severity.HINT)
        elif item.code.group is not Group.SECURITY:
            yield item
