"""How the code of a module uses its own definitions.

Each answer is a query of its own, so that an edit which changes no answer lints no other definition again.
"""

from collections.abc import Iterator
from enum import Enum, auto

from abacist.languages.pact.check.inference import check
from abacist.languages.pact.lint.behaviours import trace_of
from abacist.languages.pact.lint.steps import Kind, Step
from abacist.languages.pact.lint.terms import MESSAGE, Term, mentions
from abacist.languages.pact.names.declarations import signature_of
from abacist.languages.pact.names.lookup import is_incomplete, kind_of
from abacist.languages.pact.names.modules import SCRIPT_FORMS, Module, header_of, is_contract
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.semantics.files import Unit
from abacist.semantics.queries import query

MODULE_GUARD = "create-module-guard"
_KEPT_INSIDE = ("defcap", "deftable")


class Role(Enum):
    NAMED = auto()  # A capability or a table.
    CALLED = auto()  # A function.
    ACQUIRED = auto()
    PROVING = auto()  # A capability that enforces a keyset from the message, which its user then stores or compares.
    GUARDING = auto()  # A capability that a guard is made of, or a module that makes a module guard.


@query()
def has_role(unit: Unit, role: Role) -> bool:
    """A module that cannot be read whole may use anything, but is not known to make a guard."""
    header = header_of(unit)
    if header is None or is_incomplete(Module(header)):
        return role is not Role.GUARDING
    return unit in _all_with_role(header, role)


@query()
def _all_with_role(header: Unit, role: Role) -> frozenset[Unit]:
    return frozenset().union(*(_given_role(unit, role) for unit in _users(header, role)))


def _users(header: Unit, role: Role) -> Iterator[Unit]:
    yield header
    yield from _members(header)
    if role is Role.GUARDING and is_contract(header.file):  # The forms after a module often open its accounts.
        yield from header.file.find(SCRIPT_FORMS, "")


@query()
def _members(header: Unit) -> tuple[Unit, ...]:
    return tuple(unit for _, unit in Module(header).all_members())


@query()
def _given_role(unit: Unit, role: Role) -> frozenset[Unit]:
    """What one unit gives a role to."""
    if role in (Role.NAMED, Role.CALLED):
        others = {item.symbol.unit for item in check(unit).references} - {unit} if unit.tree else set()
        near = (other for other in others if other.context == unit.context)
        return frozenset(other for other in near if (kind_of(other) in _KEPT_INSIDE) == (role is Role.NAMED))
    trace = trace_of(unit, False)
    if trace is None:
        return frozenset()
    if role is Role.ACQUIRED:
        acquired = (step.subject.symbol for step in trace.of(Kind.ACQUIRE) + trace.of(Kind.COMPOSE))
        return frozenset(symbol.unit for symbol in acquired if symbol)
    if role is Role.PROVING:
        sent = (step for step in trace.steps if step.kind is Kind.GUARD and step.subject.origins & MESSAGE)
        proofs = (step for step in sent if any(_uses_value(other, step.subject) for other in trace.steps))
        return frozenset(held.symbol.unit for step in proofs for held in step.held if held.symbol)
    guarding = {symbol.unit for symbol in trace.guarding}
    if any(use.name == MODULE_GUARD for use in trace.uses) and (header := header_of(unit)):
        guarding.add(header)
    return frozenset(guarding)


def _uses_value(step: Step, value: Term) -> bool:
    return step.kind is not Kind.GUARD and any(mentions(term, value) for term in (step.subject, *step.arguments))


def is_governance(unit: Unit, name: str) -> bool:
    header = header_of(unit)
    return header is not None and _governance_of(header) == name


@query()
def _governance_of(header: Unit) -> str:
    tree = header.tree
    return tree.body[0].text if isinstance(tree, Declaration) and tree.body and tree.body[0].kind == "NAME" else ""


@query()
def managed_by(header: Unit) -> dict[str, Unit]:
    """The capabilities of a module, by the name of their manager."""
    capabilities = (unit for unit in _members(header) if kind_of(unit) == "defcap")
    return {words[2]: unit for unit in capabilities if len(words := signature_of(unit).management) == 3}
