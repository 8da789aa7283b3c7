"""Turns a path that breaks a claim into real values, and replays them."""

from collections.abc import Iterator, Sequence
from typing import Any

import z3

from abacist.languages.pact.data.values import ObjectValue, Value, write
from abacist.languages.pact.prove.breaches import Goal, breaks, invariants_of, is_about, meets
from abacist.languages.pact.prove.program import Program
from abacist.languages.pact.prove.replay import RealScene, RealWorld
from abacist.languages.pact.prove.runs import Obstacle, Record, Run, as_obstacle
from abacist.languages.pact.prove.symbolic import SymbolicScene, SymbolicWorld
from abacist.languages.pact.prove.terms import SCALARS, Solution, Term, kind_of
from abacist.languages.pact.run.chain_values import Capability, Keyset, Table
from abacist.semantics.constants import Failure, Undecided
from abacist.semantics.proofs import Counterexample, Row, Scene
from abacist.semantics.solving import Formula

_CAPABILITY_KEY = "capability-key"  # It signs for the managed capabilities. No keyset has it.
_MAX_PATH = 40


def refute(world: SymbolicWorld, run: Run, goal: Goal, program: Program) -> tuple[RealWorld, Run] | None:
    """The replay that breaks the claim. None if no values lead along the path, and an Obstacle if none are found."""
    terms = world.terms
    wishes = [*terms.needs, *_different_guards(world), *(wish() for wish in terms.wishes)]
    obstacle = None
    for _ in range(2):
        model = world.search.model(wishes)
        if model is None:
            return None
        solution = Solution(model)
        try:
            if replayed := _replay(world, run, goal, program, solution):
                return replayed
        except Undecided as undecided:
            obstacle = as_obstacle(undecided, world.place)
        corrections = [[fact] for fact in _true_results(world, program, solution)]
        if not corrections:
            break
        wishes = [*corrections, *wishes]
    if obstacle:
        raise obstacle
    if terms.doubts:
        raise terms.doubts[-1]
    raise Obstacle("the solver found values that break the claim, but they do not when they are run", None)


def _different_guards(world: SymbolicWorld) -> list[Sequence[Formula]]:
    numbers = {guard.formula.get_id(): guard.formula for record in world.records for guard in _guards(record.scene)}
    return [[z3.Distinct(list(numbers.values()))]] if len(numbers) > 1 else []


def _guards(scene: SymbolicScene) -> Iterator[Term]:
    yield from scene.guards
    cells = (cell for slot in scene.slots for cell in slot.fields.fields.values())
    yield from (cell for cell in cells if isinstance(cell, Term) and cell.kind == "guard")


def _true_results(world: SymbolicWorld, program: Program, solution: Solution) -> Iterator[Formula]:
    """For each native whose result was left open: its arguments keep their values, and it gives what it really does."""
    for name, arguments, result in world.guesses:
        if not all(isinstance(part, Term | str | int) and kind_of(part) in SCALARS for part in arguments):
            continue
        try:
            values = [solution.value(argument) for argument in arguments]
            real = RealWorld(program, ()).operate(name, values)
        except (Failure, Undecided):
            continue
        if isinstance(result, Term) and result.kind == kind_of(real) and result.kind in SCALARS:
            fact = world.terms.all_equal([*arguments, result], [*values, real])
            if not isinstance(fact, bool):
                yield fact


def _replay(
    world: SymbolicWorld, run: Run, goal: Goal, program: Program, solution: Solution
) -> tuple[RealWorld, Run] | None:
    arguments = [solution.value(argument) for argument in run.arguments]
    scenes = [_real_scene(world, record, solution) for record in run.records]
    witnesses = [solution.value(value) for value in world.witnesses]
    real = RealWorld(program, scenes, str(solution.value(world.pact_id())), witnesses)
    for scene in scenes:
        for (name, _), row in scene.rows.items():
            table = program.definition(world.program.tables[name].unit).value
            assert isinstance(table, Table)
            if not all(meets(real, program, table, row, invariant) for invariant in invariants_of(program, table)):
                return None
    replayed = real.run(program.definition(run.definition.unit), arguments)
    if replayed.obstacle:
        raise replayed.obstacle
    if replayed.failure:
        real.note(real.place, f"this fails: {replayed.failure.message}")
    try:
        return (real, replayed) if is_about(goal, replayed) and breaks(real, program, goal, replayed) else None
    except Undecided as undecided:
        raise as_obstacle(undecided, real.place) from None


def _real_scene(world: SymbolicWorld, record: Record, solution: Solution) -> RealScene:
    scene: SymbolicScene = record.scene
    real = RealScene(record.step, record.is_rollback, is_in_pact=bool(scene.is_in_pact))
    for slot in scene.slots:
        row = solution.value(slot.fields)
        assert isinstance(row, ObjectValue)
        rows = real.rows if solution.holds(slot.is_there) else real.missing_rows
        rows[slot.table.stored_name, str(solution.value(slot.key))] = row
    for key, _, value in scene.message:
        if value is not None:
            real.data.setdefault(str(solution.value(key)), solution.value(value))
    real.chain_data = {name: solution.value(value) for name, value in scene.chain_data.items()}
    real.hash = None if scene.hash is None else str(solution.value(scene.hash))
    for guard in scene.guards:
        keyset = solution.value(guard)
        if isinstance(keyset, Keyset) and solution.holds(scene.signs(guard.formula)):
            real.signers[keyset.keys[0]] = frozenset()
    for written in scene.keysets:
        name = str(solution.value(written))
        real.keysets[name] = Keyset([f"key-of-{name}"])
        if solution.holds(scene.authorizes(world.terms.formula(written))):
            real.signers[f"key-of-{name}"] = frozenset()
    tokens = [allowance.signed for allowance in scene.allowances if allowance.signed]
    if tokens:
        real.signers[_CAPABILITY_KEY] = frozenset(
            Capability(token.definition.full_name, [solution.value(part) for part in token.arguments])
            for token in tokens
        )
    return real


def counterexample_of(world: RealWorld, run: Run, script: str | None) -> Counterexample:
    arguments = {name: write(value) for (name, _), value in zip(run.definition.parameters, run.arguments, strict=True)}
    if run.failure:
        outcome = f"it aborts: {run.failure.message}"
    else:
        outcome = "it succeeds" if run.result is None else f"it gives {write(run.result)}"
    path = [(place.location(), text) for place, text in world.path[-_MAX_PATH:]]
    scenes = [_shown(world, record.scene) for record in run.records]
    return Counterexample(run.definition.name, arguments, scenes, path, outcome, script)


def _shown(world: RealWorld, scene: RealScene) -> Scene:
    rows = [Row(world.program.tables[table].name, key, write(row)) for (table, key), row in scene.rows.items()]
    signers = [
        " ".join([key, *sorted(f"for {capability.call_text(write)}" for capability in capabilities)])
        for key, capabilities in scene.signers.items()
    ]
    data: dict[str, Any] = {key: write(value) for key, value in scene.data.items()}
    chain: dict[str, Value] = scene.chain_data
    if chain:
        data["(chain-data)"] = write(ObjectValue(chain))
    return Scene(rows, signers, data)
