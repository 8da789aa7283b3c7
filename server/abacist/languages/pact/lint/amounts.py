"""Amounts that make or steal money: one that may be negative, a row that is written twice, an endless allowance."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from abacist.languages.pact import codes
from abacist.languages.pact.data.types import DECIMAL, INTEGER, UNKNOWN
from abacist.languages.pact.lint.behaviours import Trace, shown
from abacist.languages.pact.lint.steps import Change, Kind, Step, changes_of, exclude_each_other, is_granted, may_refuse
from abacist.languages.pact.lint.terms import FALSE, ORDERINGS, STORED, Form, Term, alternatives, mentions, written
from abacist.languages.pact.lint.usage import managed_by
from abacist.languages.pact.names.declarations import signature_of
from abacist.languages.pact.names.modules import header_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.symbols import Symbol
from abacist.text.wording import quoted

_MAX_PAIRS = 200
_ROUNDINGS = ("floor", "round", "ceiling", "dec")


def transfer_faults(trace: Trace) -> Iterator[Diagnostic]:
    writes = trace.of(Kind.WRITE)
    if len(writes) < 2 or _needs_caller(trace.steps):
        return
    changes = [change for step in writes for change in changes_of(step)]
    pairs = [
        (first, second)
        for first, second in islice(combinations(changes, 2), _MAX_PAIRS)
        if first.is_added != second.is_added and first.row != second.row
        if not exclude_each_other(first.step, second.step) and not _is_reported_in_callee(trace, first, second)
    ]
    for rule in (_negative_amount, _same_row):
        yield from islice(filter(None, (rule(trace, *pair) for pair in pairs)), 1)


def _is_reported_in_callee(trace: Trace, first: Change, second: Change) -> bool:
    """Whether one call makes both changes, and anyone can make that call."""
    place = trace.places[first.step.entry]
    callee = next((symbol for node, symbol in trace.calls if node is place), None)
    behaviour = trace.behaviour_of(callee) if callee and first.step.entry == second.step.entry else None
    if behaviour is None or _needs_caller(behaviour.steps):
        return False
    return sum(bool(changes_of(step)) for step in behaviour.steps) > 1


def _needs_caller(steps: Sequence[Step]) -> bool:
    """A function that requires a capability has its checks in its callers."""
    return any(step.kind is Kind.REQUIRE and not is_granted(step) for step in steps)


def _negative_amount(trace: Trace, first: Change, second: Change) -> Diagnostic | None:
    taken, added = (second, first) if first.is_added else (first, second)
    amount = next((term for term in (taken.amount, added.amount) if _is_plain_input(term)), None)
    if amount is None or _direction(taken.amount, amount) != 1 or _direction(added.amount, amount) != 1:
        return None
    if any(_may_bound(step, amount) for step in trace.steps):
        return None
    name, receiver = trace.tree.name, shown(added.step.arguments[0])
    message = f"{quoted(name.text)} takes a negative {shown(amount)}, which moves money out of the row {receiver}"
    bound = quoted(f'(enforce (> {written(amount)} 0.0) "the amount must be positive")', 200)
    related = [trace.related(taken.step, "it is subtracted here"), trace.related(added.step, "it is added here")]
    return finding(codes.NEGATIVE_AMOUNT, name, message, help=f"write {bound} first", related=related)


def _is_plain_input(term: Term) -> bool:
    """Whether the caller can give it any value."""
    if term.form is Form.FIELD:
        return _is_plain_input(term.parts[0])
    return term.form is Form.PARAMETER or (term.form is Form.NATIVE and term.name.startswith("read-"))


def _direction(term: Term, amount: Term) -> int | None:
    """1 if a term rises with the amount, -1 if it falls, and 0 if it stays. None if that is not known."""
    if term == amount:
        return 1
    if not mentions(term, amount):
        return 0
    signs = [_direction(part, amount) for part in term.parts]
    if term.is_native(*_ROUNDINGS):
        return signs[0]
    if term.is_native("-", "negate"):
        signs[-1] = signs[-1] and -signs[-1]
    elif term.is_native("*", "/"):
        factor = term.parts[1] if signs[0] else term.parts[0]
        is_scaled = factor.form is Form.LITERAL and not factor.name.startswith("-") and (signs[0] or term.head == "*")
        if not is_scaled:
            return None
    elif not term.is_native("+"):
        return None
    directions = set(signs) - {0}
    return directions.pop() if len(directions) == 1 else None


def _may_bound(step: Step, amount: Term) -> bool:
    """Whether a step may refuse an amount that is too low."""
    if step.kind is Kind.OUTSIDE:
        return any(mentions(term, amount) for term in step.arguments)
    if step.kind is Kind.BRANCH:  # To compare it with a balance is to bound it from above.
        return mentions(step.subject, amount) and not (
            step.subject.is_native(*ORDERINGS) and step.subject.origins & STORED
        )
    return step.kind is Kind.TEST and _refuses_low(step.subject, amount, holds=True)


def _refuses_low(condition: Term, amount: Term, holds: bool) -> bool:
    if not mentions(condition, amount):
        return False
    if condition.is_native("not"):
        return _refuses_low(condition.parts[0], amount, not holds)
    if condition.is_native("and", "or"):
        return any(_refuses_low(part, amount, holds) for part in condition.parts)
    if not condition.is_native("=", "!=", *ORDERINGS):
        return True
    left, right = (_direction(part, amount) for part in condition.parts)
    if condition.is_native("=", "!="):
        # `(= (floor amount 12) amount)` tests only the precision.
        return (condition.head == "=") == holds and not left == right == 1
    if left is None or right is None or left == right:
        return True
    return (left > right) == (condition.is_native(">", ">=") == holds)


def _same_row(trace: Trace, first: Change, second: Change) -> Diagnostic | None:
    (table, one), (other_table, other) = first.row.parts, second.row.parts
    is_in_place = (first.step.arguments[0], second.step.arguments[0]) == (one, other)
    if not (is_in_place and table == other_table and first.column == second.column):
        return None
    differences = _differences(one, other)
    if not differences or any(_may_tell_apart(step, *pair) for step in trace.steps for pair in differences):
        return None
    between = trace.steps[_position(trace.steps, first.step) : _position(trace.steps, second.step)]
    if any(step.kind is Kind.READ and (step.subject, *step.arguments) == second.row.parts for step in between):
        return None
    name, (left, right) = trace.tree.name, differences[0]
    message = (
        f"if {shown(left)} equals {shown(right)}, the second write of {quoted(name.text)} overwrites the first, and "
        f"{'makes' if second.is_added else 'destroys'} money"
    )
    test = quoted(f'(enforce (!= {written(left)} {written(right)}) "the accounts must differ")', 200)
    advice = f"write {test} first, or read the second row after the first write"
    related = [
        trace.related(first.step, "the first write"),
        trace.related(second.step, "this uses a value that was read before it"),
    ]
    return finding(codes.SAME_ROW_TWICE, name, message, help=advice, related=related)


def _position(steps: Sequence[Step], step: Step) -> int:
    return next(position for position, other in enumerate(steps) if other is step)


def _differences(one: Term, other: Term) -> list[tuple[Term, Term]]:
    """The parts in which two keys differ, if the caller can make them all equal."""
    if _is_plain_input(one) or _is_plain_input(other):
        return [] if mentions(one, other) or mentions(other, one) else [(one, other)]
    if (one.form, one.head, len(one.parts)) != (other.form, other.head, len(other.parts)) or one.form is Form.ROW:
        return []
    found = [_differences(left, right) for left, right in zip(one.parts, other.parts, strict=True) if left != right]
    return [pair for pairs in found for pair in pairs] if all(found) else []


def _may_tell_apart(step: Step, one: Term, other: Term) -> bool:
    if step.kind not in (Kind.TEST, Kind.BRANCH, Kind.OUTSIDE):
        return False
    tested = (step.subject, *step.arguments)
    return all(any(mentions(term, key) for term in tested) for key in (one, other))


def manager_faults(trace: Trace) -> Iterator[Diagnostic]:
    if len(trace.parameters) != 2:
        return
    is_unchanged = set(alternatives(trace.result)) == {trace.parameters[0]}
    if not is_unchanged and any(map(may_refuse, trace.steps)):
        return
    name, header = trace.tree.name, header_of(trace.unit)
    capability = managed_by(header).get(name.text) if header else None
    if capability is None or any(step.kind is Kind.TEST and step.subject == FALSE for step in trace.steps):
        return
    left, asked = (term.name for term in trace.parameters)
    if not any(map(may_refuse, trace.steps)):
        message = f"the manager {quoted(name.text)} never fails, so a signature for any amount allows every amount"
    elif (signature_of(trace.unit).parameters or ())[0].type in (DECIMAL, INTEGER, UNKNOWN):
        message = f"the manager {quoted(name.text)} gives back the whole allowance, so it can be spent again and again"
    else:
        return
    advice = f"enforce {quoted(f'(<= {asked} {left})')}, and give {quoted(f'(- {left} {asked})')}"
    related = [Related(Symbol(capability, signature_of(capability).name), "it manages this capability")]
    yield finding(codes.MANAGER_DOES_NOT_LIMIT, name, message, help=advice, related=related)
