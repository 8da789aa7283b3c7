"""Which rules each kind of unit gets."""

from collections.abc import Callable, Iterator

from abacist.languages.pact.lint import access, amounts, capabilities, failures, retyping, scripts
from abacist.languages.pact.lint.behaviours import RUNNING, Trace, trace_of
from abacist.languages.pact.lint.slips import slips
from abacist.languages.pact.lint.unused import unused_definition
from abacist.languages.pact.names.modules import is_contract
from abacist.languages.pact.syntax.definitions import SCRIPT, Declaration
from abacist.semantics.analysis import facts_of
from abacist.semantics.codes import SELF_COMPARISON, TEST_DISCARDED
from abacist.semantics.diagnostics import Diagnostic, Group, Severity
from abacist.semantics.files import Unit

_Rule = Callable[[Trace], Iterator[Diagnostic]]

_IN_MODULES = (failures.read_only_faults, capabilities.foreign_accesses, capabilities.unmet_requirements)
_PUBLIC = (access.open_writes, access.open_payments, access.references_under_capabilities, amounts.transfer_faults)
# These have nothing to say of a unit that takes no step.
_ABOUT_STEPS: dict[str, tuple[_Rule, ...]] = {
    "defun": (*_IN_MODULES, *_PUBLIC),
    "defpact": (*_IN_MODULES, *_PUBLIC, failures.pact_faults),
    "defcap": (*_IN_MODULES, capabilities.illegal_in_capability),
    SCRIPT: (failures.read_only_faults, scripts.missing_tables, scripts.writes_without_administrator),
    "defconst": (failures.read_only_faults,),
}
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
    rules = (slips, retyping.argument_faults, *_OTHERS.get(tree.kind, ()))
    if trace.steps or trace.read_only:
        rules += _ABOUT_STEPS[tree.kind]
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
