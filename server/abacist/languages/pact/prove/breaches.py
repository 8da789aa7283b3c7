"""Whether one run breaks one claim. The same code serves unknown values and real ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.languages.pact.data.values import ObjectValue, Value
from abacist.languages.pact.prove.claims import FAILS_WHEN, INVARIANT, SUCCEEDS_WHEN, Statement, forms_of, schema_of
from abacist.languages.pact.prove.program import Program
from abacist.languages.pact.prove.propositions import Evaluation
from abacist.languages.pact.prove.runs import Run, Stretch, World, Write
from abacist.languages.pact.run.chain_values import Table
from abacist.languages.pact.run.state import Definition
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.files import Unit


class Goal(NamedTuple):
    """A claim of a function. It is judged in the runs of that function, or at its calls in the runs of another."""

    statement: Statement
    function: Unit


def invariants_of(program: Program, table: Table) -> list[Statement]:
    schema = schema_of(program.tables[table.stored_name].unit)
    forms = forms_of(schema) if schema else ()
    return [item for item in forms if item.kind == INVARIANT and len(item.form.children) == 2]


def meets(world: World, program: Program, table: Table, row: ObjectValue, invariant: Statement) -> bool:
    module = program.tables[table.stored_name].module
    try:
        return Evaluation(world, program, module).holds(invariant, row.fields)
    except Failure:
        return False


def is_about(goal: Goal, run: Run) -> bool:
    """Whether the run may matter to the claim."""
    statement = goal.statement
    if run.obstacle:
        return True
    if statement.step is not None:
        last = run.records[-1]
        if last.step != statement.step or last.is_rollback:
            return False
    elif statement.kind != INVARIANT and run.definition.unit is goal.function and not run.is_finished:
        return False
    return (run.failure is not None) == (statement.kind == SUCCEEDS_WHEN)


def breaks(world: World, program: Program, goal: Goal, run: Run) -> bool:
    """For a run that `is_about` the claim. Raises Unsupported if that cannot be told."""
    statement, last = goal.statement, run.records[-1]
    if run.obstacle and (statement.kind == INVARIANT or run.definition.unit is not goal.function):
        raise run.obstacle
    if statement.kind == INVARIANT:
        return next(broken_rows(world, program, statement, run), None) is not None
    if run.definition.unit is not goal.function:
        calls = [call for call in last.calls if call.definition.unit is goal.function]
        return any(
            _is_broken(world, program, statement, run, (call.definition, call.arguments, call.result), stretch)
            for call in calls
            for stretch in [[Stretch(last, call.start, call.end)]]
        )
    records = run.records if statement.step is None else [last]
    if run.obstacle and statement.step is not None and (last.step != statement.step or last.is_rollback):
        if last.step < statement.step and not last.is_rollback:
            raise run.obstacle
        return False
    stretches = [Stretch(record, 0, len(record.events)) for record in records]
    return _is_broken(world, program, statement, run, (run.definition, run.arguments, run.result), stretches)


def broken_rows(world: World, program: Program, invariant: Statement, run: Run) -> Iterator[Write]:
    """The last write of each row that the run leaves without the invariant."""
    writes = [event for event in run.records[-1].events if isinstance(event, Write)]
    for index, write in enumerate(writes):
        is_last = not any(_is_same_row(write, later) for later in writes[index + 1 :])
        is_bound = schema_of(program.tables[write.table.stored_name].unit) is invariant.unit
        if is_last and is_bound and not meets(world, program, write.table, write.new, invariant):
            yield write


def _is_same_row(first: Write, second: Write) -> bool:
    """On one path, all the writes of a row have the same term as their key."""
    are_equal_strings = isinstance(first.key, str) and first.key == second.key
    return first.table is second.table and (first.key is second.key or are_equal_strings)


def _is_broken(
    world: World,
    program: Program,
    statement: Statement,
    run: Run,
    call: tuple[Definition, Sequence[Value], Value | None],
    stretches: Sequence[Stretch],
) -> bool:
    definition, arguments, result = call
    unseen: Unsupported | None = run.obstacle
    if statement.kind == SUCCEEDS_WHEN:
        unseen = Unsupported("`succeeds-when` speaks of what the run does, and not only of what precedes it")
    names = {name: argument for (name, _), argument in zip(definition.parameters, arguments, strict=True)}
    evaluation = Evaluation(world, program, definition.module, stretches, result, unseen)
    try:
        is_broken = evaluation.holds(statement, names) == (statement.kind in (FAILS_WHEN, SUCCEEDS_WHEN))
    except Failure:
        is_broken = True
    if is_broken and run.obstacle:
        raise run.obstacle
    return is_broken
