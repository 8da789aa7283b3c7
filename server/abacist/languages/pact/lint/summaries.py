"""Words the steps of a definition as the effects that hover and `abacist summary` show."""

from collections.abc import Iterator

from abacist.languages.pact.data import types
from abacist.languages.pact.lint.behaviours import Trace, short_span, shown, trace_of
from abacist.languages.pact.lint.steps import Kind, Step, changes_of, is_caught, is_granted, is_payment
from abacist.languages.pact.lint.terms import FALSE, Form, Term, written
from abacist.languages.pact.lint.traced_natives import MANAGED
from abacist.languages.pact.lint.tracer import NOT_FOLLOWED
from abacist.languages.pact.names.declarations import table_of
from abacist.languages.pact.syntax.definitions import CALLABLES
from abacist.semantics.files import Unit
from abacist.semantics.summaries import Action, Effect, UnitSummaries
from abacist.semantics.symbols import Symbol
from abacist.text.wording import listed, quoted

_Said = tuple[Action, str, str]  # With the subject and the detail.


def summarise(unit: Unit, found: UnitSummaries) -> None:
    trace = trace_of(unit, True) if unit.tree.kind in CALLABLES else None
    if trace is None or not trace.tree.name:
        return
    found.places += map(short_span, trace.places)
    found.begin(Symbol(unit, trace.tree.name.text), trace.tree.name.text)
    for step in trace.steps:
        for action, subject, detail in _effects(trace, step):
            if is_caught(step) and action is Action.FAILS and step.kind is not Kind.FAIL:
                continue
            if is_caught(step) and action in (Action.REQUIRES, Action.ENFORCES, Action.SIGNS):
                detail = "; ".join(filter(None, (detail, "a failure here is caught")))
            # The calls are already followed here, with their arguments, so a call has no target.
            target = None if action is Action.CALLS else step.subject.symbol
            found.add_effect(Effect(action, subject, step.site, detail, target, step.through))


def _effects(trace: Trace, step: Step) -> Iterator[_Said]:
    subject = _named(trace, step.subject)
    match step.kind:
        case Kind.READ | Kind.SCAN | Kind.WRITE:
            yield from _table_effects(trace, step, subject)
        case Kind.ACQUIRE | Kind.COMPOSE:
            yield Action.ACQUIRES, subject, ""
        case Kind.INSTALL:
            yield Action.ACQUIRES, subject, "it installs the allowance"
        case Kind.REQUIRE if not is_granted(step):
            yield Action.REQUIRES, subject, ""
        case Kind.EMIT:
            yield Action.EMITS, subject, ""
        case Kind.GUARD:
            yield from _guard_effects(trace, step, subject)
        case Kind.ADMINISTER:
            yield Action.ENFORCES, subject, "the governance of this module"
        case Kind.TEST:
            message = step.arguments[0]
            test = "" if step.subject == FALSE or step.name == "enforce-one" else f" {subject}"
            yield Action.FAILS, f"({step.name}{test} ...)", f"with {quoted(written(message), 120)}"
        case Kind.FAIL:
            yield Action.FAILS, subject, _failure(trace, step)
        case Kind.ROUND:
            yield Action.MISLEADS, subject, "a division of integers drops its remainder"
        case Kind.CALL:
            yield Action.CALLS, _named(trace, step.subject), ""
        case Kind.OUTSIDE:
            yield from _outside_effects(trace, step, subject)


def _named(trace: Trace, term: Term) -> str:
    return written(term._replace(head=trace.full_name(term.symbol)) if term.symbol else term)


def _failure(trace: Trace, step: Step) -> str:
    return trace.natives[step.name].entry.fails.removesuffix(".") if step.name in trace.natives else ""


def _table_effects(trace: Trace, step: Step, table: str) -> Iterator[_Said]:
    if step.kind is Kind.SCAN:
        yield Action.READS, table, "every row"
        return
    key = step.arguments[0]
    if step.kind is Kind.READ:
        yield Action.READS, table, f"the row {shown(key)}"
    else:
        columns = [quoted(column) for column in step.arguments[1].fields] if step.name == "update" else []
        part = f"{listed(columns, 'and')} in " if columns else ""
        yield Action.WRITES, table, f"{part}the {'new ' if step.name == 'insert' else ''}row {shown(key)}"
    if step.name in ("read", "with-read", "update", "insert"):
        reason = "if the key is taken" if step.name == "insert" else "if there is no such row"
        yield Action.FAILS, f"({step.name} {table} {written(key)} ...)", reason
    schema = table_of(step.subject.symbol.unit) if step.subject.symbol else types.TABLE
    for change in changes_of(step):
        if types.field_of(schema, change.column) == types.DECIMAL:
            place = f"{quoted(change.column)} in the row {shown(key)} of {quoted(table)}"
            yield Action.MOVES, written(change.amount), f"{'into' if change.is_added else 'out of'} {place}"


def _guard_effects(trace: Trace, step: Step, subject: str) -> Iterator[_Said]:
    if step.name == MANAGED:
        if not _is_installed(trace, step.subject.name):
            yield Action.SIGNS, subject, "it is managed"
        return
    yield Action.ENFORCES, subject, ""
    if step.name == "enforce-verifier" or step.subject.name.startswith("create-"):
        return
    # The body of a `defcap` runs with that capability held.
    scopes = [quoted(_named(trace, held), 60) for held in step.held]
    scopes += [quoted(trace.tree.name.text)] if trace.tree.kind == "defcap" else []
    scope = f"a signature may be limited to {listed(scopes)}" if scopes else "no capability here limits the signature"
    yield Action.SIGNS, subject, scope


def _is_installed(trace: Trace, name: str) -> bool:
    installed = (step.subject.name for step in trace.steps if step.kind is Kind.INSTALL)
    return any(other.rpartition(".")[2].rpartition("::")[2] == name for other in installed)


def _outside_effects(trace: Trace, step: Step, function: str) -> Iterator[_Said]:
    if is_payment(step):
        sender, receiver, *rest = map(written, step.arguments)
        yield Action.MOVES, rest[-1], f"from {quoted(sender)} to {quoted(receiver)}, by {quoted(function)}"
        is_local = len(rest) < 3
        name, given = ("TRANSFER", [rest[-1]]) if is_local else ("TRANSFER_XCHAIN", [rest[-1], rest[-2]])
        if not _is_installed(trace, name):
            capability = " ".join([function.removesuffix(step.name) + name, sender, receiver, *given])
            yield Action.SIGNS, f"({capability})", f"with the guard of {quoted(sender)}"
    if step.name == NOT_FOLLOWED:
        yield Action.CALLS, function, "it does too much to list here; see its own summary"
    elif step.subject.form is Form.DYNAMIC and step.subject.parts[0].is_chosen:
        yield Action.CALLS, function, "the caller chooses this code"
    else:
        yield Action.CALLS, function, "what it does is not listed"
