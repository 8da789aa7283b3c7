"""Gives the verdicts on the claims of one function."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from abacist.languages.pact.library.dialects import Dialect, dialect_named
from abacist.languages.pact.prove import authority, storage
from abacist.languages.pact.prove.breaches import Goal, breaks, invariants_of, is_about, meets
from abacist.languages.pact.prove.claims import (
    FAILS_WHEN,
    INVARIANT,
    PROPERTY,
    SUCCEEDS_WHEN,
    Duty,
    Reach,
    Statement,
    duties_of,
    members_of,
)
from abacist.languages.pact.prove.operations import on_terms
from abacist.languages.pact.prove.program import Program, place_of
from abacist.languages.pact.prove.refuting import counterexample_of, refute
from abacist.languages.pact.prove.replay import real_natives
from abacist.languages.pact.prove.runs import Obstacle, Run, as_obstacle
from abacist.languages.pact.prove.scripts import script_of
from abacist.languages.pact.prove.symbolic import Options, Slot, SymbolicWorld
from abacist.languages.pact.run.compiler import Form
from abacist.languages.pact.run.definitions import declaration_of
from abacist.languages.pact.run.machine import Builtin, Context
from abacist.languages.pact.run.pure_natives import pure_natives
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import Undecided, Unsupported
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import File, Unit
from abacist.semantics.proofs import Counterexample, Judgement, ProofVerdict
from abacist.semantics.solving import Impossible, OutOfWork, Search
from abacist.semantics.symbols import UnitSpan
from abacist.text.wording import quoted

_MAX_REPLAYS = 6  # For one claim. After so many that fail, it stays unknown.


@dataclass(eq=False)
class _Case:
    """What is known so far of one claim."""

    goal: Goal
    counterexample: Counterexample | None = None
    obstacle: Obstacle | None = None
    is_reached: bool = False  # Whether some run is about it.
    replays: int = 0
    assumptions: dict[str, None] = field(default_factory=dict)

    @property
    def is_open(self) -> bool:
        return self.counterexample is None and self.replays < _MAX_REPLAYS

    def judgement(self) -> Judgement:
        if self.counterexample:
            return Judgement(ProofVerdict.REFUTED, counterexample=self.counterexample)
        if self.obstacle:
            place = self.obstacle.place
            return Judgement(ProofVerdict.UNKNOWN, self.obstacle.reason, place.location() if place else None)
        return Judgement(ProofVerdict.PROVED, assumptions=sorted(self.assumptions))


def prove(file: File, index: int) -> list[Judgement]:
    """`index` counts the subjects that `subjects_of` gives."""
    reach = Reach()
    duty = duties_of(file, reach)[index]
    cases = [_Case(Goal(statement, duty.unit), obstacle=_fault_of(statement)) for statement in duty.statements]
    if duty.unit.tree.kind != "defschema":
        _Prover(dialect_named(file.dialect), duty, reach).judge([case for case in cases if not case.obstacle])
    elif broken := next((unit for unit in file.units if unit.broken), None):
        for case in cases:
            case.obstacle = Obstacle("a syntax error may hide a write", place_of(broken, broken.tree))
    return [case.judgement() for case in cases]


def _fault_of(statement: Statement) -> Obstacle | None:
    unit, form = statement.unit, statement.form
    words = (INVARIANT,) if unit.tree.kind == "defschema" else (PROPERTY, SUCCEEDS_WHEN, FAILS_WHEN)
    parts = form.children
    has_targets = len(parts) == 3 and parts[2].kind == "braces" and unit.tree.kind in ("module", "interface")
    if unit.broken:
        return Obstacle("the definition has a syntax error", place_of(unit, form))
    if statement.kind not in words or (len(parts) != 2 and not has_targets):
        return Obstacle(f"a claim here has the form `({words[0]} ...)`, with one proposition", place_of(unit, form))
    if unit.tree.kind == "module" and statement.kind != PROPERTY:
        return None  # The checker does not type these on a module.
    for fault in facts_of(unit).diagnostics:
        if fault.code.severity is Severity.ERROR and form.start <= fault.start < form.end:
            return Obstacle(f"the claim has a fault: {fault.message}", UnitSpan(unit, fault.start, fault.end))
    return None


@cache
def _symbolic_natives(dialect: Dialect) -> tuple[dict[str, Builtin], dict[str, Form]]:
    builtins, forms = real_natives(dialect)
    modelled = storage.NATIVES | authority.NATIVES

    def model(builtin: Builtin) -> Builtin:
        if builtin.name in pure_natives(dialect) or builtin.name == "constantly":
            return on_terms(builtin)

        def run(context: Context, arguments: Sequence[Any]) -> Any:
            if builtin.name not in modelled:
                raise Unsupported(f"{quoted(builtin.name)} is not modelled")
            return modelled[builtin.name](context, *arguments)

        return builtin._replace(run=run)

    return {name: model(builtin) for name, builtin in builtins.items()}, forms | authority.FORMS


def _assume_invariants(world: SymbolicWorld, slot: Slot) -> None:
    for invariant in invariants_of(world.program, slot.table):
        if _fault_of(invariant):
            continue
        try:
            if not meets(world, world.program, slot.table, slot.fields, invariant):
                raise Impossible
        except Undecided:
            continue
        world.search.append(world.assumptions, f"the rows of `{slot.table.name}` meet `{invariant.text}` beforehand")


class _Prover:
    def __init__(self, dialect: Dialect, duty: Duty, reach: Reach) -> None:
        self._duty = duty
        self._reach = reach
        self._symbolic = Program(dialect, *_symbolic_natives(dialect))
        self._real = Program(dialect, *real_natives(dialect))

    def judge(self, cases: Sequence[_Case]) -> None:
        if not cases:
            return
        unit = self._duty.unit
        is_internal = self._explore(unit, cases)
        lasting = [case for case in cases if case.goal.statement.kind in (PROPERTY, INVARIANT)]
        if is_internal and lasting:
            self._judge_internal(lasting)
        for case in lasting:
            if case.goal.statement.kind == PROPERTY and not case.is_reached and not case.obstacle:
                reason = "the function can never succeed, so the property would hold whatever it said"
                case.obstacle = Obstacle(reason, place_of(unit, declaration_of(unit).name))

    def _judge_internal(self, cases: Sequence[_Case]) -> None:
        """A function that requires a capability which it does not grant cannot succeed alone."""
        unit = self._duty.unit
        self._explore(unit, cases, supposes_capabilities=True)
        left = [case for case in cases if case.obstacle]
        for case in left:
            case.obstacle, case.is_reached, case.replays = None, False, 0
            case.assumptions = {"only this module's functions grant the capability that the function requires": None}
        for caller in members_of(self._duty.header) if left else ():
            if caller is not unit and unit in self._reach.of(caller):
                self._explore(caller, left)
        for case in left:
            if not case.is_reached and not case.obstacle:
                reason = "the function requires a capability, and no public function of the module calls it with that"
                case.obstacle = Obstacle(reason, place_of(unit, declaration_of(unit).name))

    def _explore(self, unit: Unit, cases: Sequence[_Case], supposes_capabilities: bool = False) -> bool:
        """Judge the claims in every run of a function. Gives whether it is internal."""
        wants_aborts = any(case.goal.statement.kind == SUCCEEDS_WHEN for case in cases)
        may_succeed = lacks_capability = False
        try:
            for world, run in self._runs(unit, Options(wants_aborts, supposes_capabilities)):
                may_succeed |= run.failure is None
                lacks_capability |= world.lacks_capability
                for case in cases:
                    if case.is_open and is_about(case.goal, run):
                        self._judge_run(case, world, run)
                if not any(case.is_open for case in cases):
                    break
        except (OutOfWork, Undecided) as stop:
            place = place_of(unit, declaration_of(unit).name)
            obstacle = as_obstacle(stop, place) if isinstance(stop, Undecided) else Obstacle(str(stop), place)
            for case in cases:
                case.obstacle = case.obstacle or obstacle
            return False
        return lacks_capability and not may_succeed

    def _runs(self, unit: Unit, options: Options) -> Iterator[tuple[SymbolicWorld, Run]]:
        definition, search = self._symbolic.definition(unit), Search()

        def run() -> tuple[SymbolicWorld, Run]:
            world = SymbolicWorld(self._symbolic, search, options, _assume_invariants)
            arguments = [world.terms.fresh(annotation) for _, annotation in definition.parameters]
            return world, world.run(definition, arguments)

        return search.paths(run)

    def _judge_run(self, case: _Case, world: SymbolicWorld, run: Run) -> None:
        goal = case.goal
        if goal.statement.kind == SUCCEEDS_WHEN and any(item.scene.has_limited_signature for item in run.records):
            return
        is_called = any(call.definition.unit is goal.function for call in run.records[-1].calls)
        if run.definition.unit is not goal.function and not is_called and not run.obstacle:
            return
        case.is_reached = True

        def outcome() -> bool | Obstacle:
            try:
                is_broken = breaks(world, self._symbolic, goal, run)
            except Undecided as undecided:
                return as_obstacle(undecided, world.place)
            case.assumptions |= dict.fromkeys(world.assumptions)
            return is_broken

        with closing(world.search.paths(outcome)) as outcomes:
            for found in outcomes:
                if isinstance(found, Obstacle):
                    case.obstacle = case.obstacle or found
                elif found:
                    self._refute(case, world, run)
                if not case.is_open:
                    break

    def _refute(self, case: _Case, world: SymbolicWorld, run: Run) -> None:
        if world.options.supposes_capabilities:
            # No such run can be made. The callers decide.
            case.obstacle, case.replays = Obstacle("the function alone does not keep the claim", None), _MAX_REPLAYS
            return
        try:
            if replayed := refute(world, run, case.goal, self._real):
                case.counterexample = counterexample_of(*replayed, script_of(*replayed, case.goal))
        except Undecided as undecided:
            case.replays += 1
            case.obstacle = case.obstacle or as_obstacle(undecided, world.place)
