"""Forms of a script that fail because of what ran before them, or did not. No script is run to find these."""

from collections.abc import Iterator
from pathlib import PurePath

from abacist.languages.pact import codes
from abacist.languages.pact.lint.behaviours import Trace, behaviour_of, trace_of
from abacist.languages.pact.lint.steps import Kind, Step
from abacist.languages.pact.names.entries import is_entry
from abacist.languages.pact.names.events import EventKind, loads_in
from abacist.languages.pact.names.loading import run_of
from abacist.languages.pact.names.lookup import kind_of
from abacist.languages.pact.names.modules import SCRIPT_FORMS, Module, enclosure_of, is_contract, is_contract_path
from abacist.languages.pact.names.timelines import TRANSACTION_ENDS, Timeline, timelines_of
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.text.wording import quoted

_ANY = "*"
_TABLE_STEPS = (Kind.READ, Kind.SCAN, Kind.WRITE)


def missing_tables(trace: Trace) -> Iterator[Diagnostic]:
    """Only the first use of a table is reported, since the script stops there."""
    file = trace.unit.file
    if is_contract(file):
        return
    for table, entry in _first_uses(file).get(trace.unit, ()):
        step = next(step for step in trace.steps if step.entry == entry)
        message = f"this uses the table {quoted(table.key)}, which nothing has created, so it fails"
        advice = f"write {quoted(f'(create-table {table.key})')} after the module"
        related = [Related(table, "it is declared here")]
        yield finding(codes.TABLE_NEVER_CREATED, trace.place(step), message, help=advice, related=related)


@query()
def _first_uses(file: File) -> dict[Unit, list[tuple[Symbol, int]]]:
    """For each form, the tables that it is the first to use before they exist, each with the place of the use."""
    timelines = timelines_of(file)
    if not is_entry(file) or len(timelines) != 1 or not timelines[0].is_whole or timelines[0].gaps:
        return {}
    created = {name for other in loaded_files(file) for name in _created_in(other)}
    headers = (version.header for versions in timelines[0].versions.values() for version in versions)
    missing = {table for header in headers for table in _tables_of(header) if table.key not in created}
    found: dict[Unit, list[tuple[Symbol, int]]] = {}
    for unit in file.find(SCRIPT_FORMS, "") if _ANY not in created else ():
        if names := _created_by(unit):
            missing = {table for table in missing if table.key not in names and _ANY not in names}
        if not missing:
            break
        for table, entry in _tables_used_by(unit):
            if table in missing:
                missing.remove(table)
                found.setdefault(unit, []).append((table, entry))
    return found


def loaded_files(file: File) -> list[File]:
    """Those that a script loads, itself or through others."""
    found = {file: None}
    pending = [file]
    for loader in pending:
        for path, _ in run_of(loader).loads:
            if (loaded := loader.load(path)) and loaded not in found:
                found[loaded] = None
                pending.append(loaded)
    return pending[1:]


@query()
def _created_in(file: File) -> frozenset[str]:
    return frozenset().union(*map(_created_by, file.find(SCRIPT_FORMS, "")))


@query()
def _created_by(unit: Unit) -> frozenset[str]:
    """The names of the tables that a form may create."""
    if "create-table" not in unit.text:
        return frozenset()
    calls = [node for node in unit.tree.walk() if node.kind == "call"]
    count = sum(node.text == "create-table" for node in unit.tree.walk())
    named = [call.children[1] for call in calls if len(call.children) == 2 and call.children[0].text == "create-table"]
    has_locals = any(node.kind in ("let", "lambda") for node in unit.tree.walk())
    if len(named) < count or (count and has_locals) or not all(node.text for node in named):
        return frozenset({_ANY})
    return frozenset(node.text.rpartition(".")[2].strip() for node in named)


@query()
def _tables_of(header: Unit) -> tuple[Symbol, ...]:
    return tuple(Symbol(unit, name) for name, unit in Module(header).all_members() if kind_of(unit) == "deftable")


@query()
def _tables_used_by(unit: Unit) -> tuple[tuple[Symbol, int], ...]:
    """Those that a form is certain to use, unless it fails first."""
    trace = trace_of(unit, False)
    found = []
    for step in (step for step in (trace.steps if trace else ()) if not step.choices):
        if step.kind is Kind.CALL and (callee := step.subject.symbol):
            found += [(table, step.entry) for table in _tables_used_in(callee.unit)]
        elif step.kind in _TABLE_STEPS and step.subject.symbol:
            found.append((step.subject.symbol, step.entry))
    return tuple(found)


@query()
def _tables_used_in(unit: Unit) -> tuple[Symbol, ...]:
    behaviour = behaviour_of(unit, False) if kind_of(unit) == "defun" else None
    steps = (step for step in (behaviour.steps if behaviour else ()) if step.kind in _TABLE_STEPS and not step.choices)
    return tuple(dict.fromkeys(symbol for step in steps if (symbol := step.subject.symbol)))


def writes_without_administrator(trace: Trace) -> Iterator[Diagnostic]:
    if trace.dialect.governance_runs_when_needed:
        return
    for step in trace.steps:
        if step.kind is Kind.ADMINISTER:
            return
        if step.kind is Kind.WRITE and not step.through and (table := step.subject.symbol):
            module = enclosure_of(table.unit).name
            if all(_lacks_administrator(timeline, trace.unit, module) for timeline in timelines_of(trace.unit.file)):
                yield _needs_administrator(trace, step, table, module)


def _needs_administrator(trace: Trace, step: Step, table: Symbol, module: str) -> Diagnostic:
    message = f"this fails: outside {quoted(module)}, only its administrator can write {quoted(table.key)}"
    advice = f"call {quoted(f'(acquire-module-admin {module})')} before it, in the same transaction"
    related = [Related(table, "it is declared here")]
    return finding(codes.SCRIPT_WRITE_NEEDS_ADMIN, trace.place(step), message, help=advice, related=related)


def _lacks_administrator(timeline: Timeline, unit: Unit, module: str) -> bool:
    """Whether the transaction began in this file, and nothing in it has loaded or administered the module."""
    for place in reversed(range(timeline.places[0], timeline.place_of(unit))):
        event = timeline.events[place]
        if event.kind is EventKind.UNKNOWN or (event.kind is EventKind.MODULE and event.name == module):
            return False
        if event.kind in TRANSACTION_ENDS:
            grants = (other for other in _granting_forms(unit.file, module) if other.precedes(unit))
            # A form that loads a script has the place of that script's first event, so its end is compared.
            return not any(_end_of(timeline, other) > place for other in grants)
    return False


def _end_of(timeline: Timeline, unit: Unit) -> int:
    return timeline.places[timeline.units.index(unit) + 1] if unit in timeline.units else timeline.place_of(unit)


@query()
def _granting_forms(file: File, module: str) -> tuple[Unit, ...]:
    return tuple(unit for unit in file.find(SCRIPT_FORMS, "") if _may_grant(unit, module))


@query()
def _may_grant(unit: Unit, module: str) -> bool:
    if any(not is_contract_path(PurePath(path)) for path in loads_in(unit.tree, unit.text)):
        return True
    trace = trace_of(unit, False)
    for step in trace.steps if trace else ():
        if step.kind is Kind.ADMINISTER and (step.subject.origins or step.subject.name.endswith(module)):
            return True
        if step.kind is Kind.CALL and (callee := step.subject.symbol) and _administers(callee.unit):
            return True
    return False


@query()
def _administers(unit: Unit) -> bool:
    behaviour = behaviour_of(unit, False)
    return behaviour is not None and any(step.kind is Kind.ADMINISTER for step in behaviour.steps)
