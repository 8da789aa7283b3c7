"""Starting and continuing a `defpact`, with `yield` and `resume`."""

from collections.abc import Sequence
from typing import Any

from abacist.languages.pact.data.values import ListValue, ObjectValue, Value
from abacist.languages.pact.run.capabilities import emit
from abacist.languages.pact.run.chain_values import require_known
from abacist.languages.pact.run.guards import current_pact_id
from abacist.languages.pact.run.machine import (
    Access,
    Context,
    Function,
    Machine,
    check_arguments,
    enter,
    too_many_arguments,
)
from abacist.languages.pact.run.registry import Registry
from abacist.languages.pact.run.state import Definition, Event, Module, Pact, Step, StepRequest, Yielded
from abacist.languages.pact.run.tables import require_access
from abacist.languages.pact.runtime.encodings import hash_value, json_of
from abacist.languages.pact.runtime.faults import GAP, Fault, recoverable
from abacist.semantics.constants import Unsupported

NATIVES = Registry()

_NESTED_MISMATCH = "Nested defpact execution failed, parameter mismatch:"


class PactFunction(Function):
    __slots__ = ("_context", "_definition")

    def __init__(self, definition: Definition, context: Context) -> None:
        self._definition = definition
        self._context = context

    def apply(self, arguments: Sequence[Any]) -> Value:
        context, name = self._context, self._definition.full_name
        if len(arguments) != len(self._definition.parameters):
            raise too_many_arguments()
        check_arguments(arguments, self._definition.parameters, context.machine.budget)
        require_known(arguments)
        outer = context.step
        if outer is None:
            return _run_step(context, StepRequest(context.machine.environment.hash, 0), name, arguments, None)
        pact_id = hash_value(f"{outer.pact_id}:{json_of({'args': arguments, 'def': name})}")
        return _run_nested_step(context, StepRequest(pact_id, outer.step, outer.is_rollback), name, arguments)


def _wrong_step(request: StepRequest, count: int) -> Fault:
    return Fault(f"DefPactStep does not match defpact properties: requested: {request.step} step count: {count}")


def _step_of(machine: Machine, name: str, request: StepRequest, count: int | None = None) -> tuple[Definition, Step]:
    """From the latest version of the module."""
    definition = machine.member(name)
    if definition.kind != "defpact":
        raise Fault(GAP, message=f"`{name}` is no longer a pact")
    if not 0 <= request.step < len(definition.steps):
        raise _wrong_step(request, count or len(definition.steps))
    return definition, definition.steps[request.step]


def _perform(
    context: Context, request: StepRequest, definition: Definition, step: Step, pact: Pact
) -> tuple[Value, Pact]:
    """The result of the step, and the pact as the step leaves it."""
    machine = context.machine
    machine.transaction.pact = pact
    code = step.rollback if request.is_rollback else step.action
    if code is None:
        raise Fault(f"Step has no rollback: defpact id: {request.pact_id}")
    if len(pact.arguments) != len(definition.parameters):
        raise Unsupported("an upgrade changed the parameters of a pact that has begun")
    result = enter(context._replace(step=request), definition, code, pact.arguments)
    after = machine.transaction.pact
    if after is None:
        raise Fault(GAP, message="the transaction ended inside a step")
    if any(nested.step != request.step for nested in after.nested.values()):
        raise Fault(f"Nested defpact not advanced {after.id}")
    return result, after


def _run_step(
    context: Context, request: StepRequest, name: str, arguments: Sequence[Value], before: Pact | None
) -> Value:
    machine = context.machine
    if running := machine.transaction.pact:
        raise Fault(f"defpact execution context already in the environment:  defpact id: {running.id}")
    definition, step = _step_of(machine, name, request)
    pact = Pact(request.pact_id, name, arguments, request.step, len(definition.steps), step.rollback is not None)
    result, pact = _perform(context, request, definition, step, pact._replace(nested=before.nested if before else {}))
    require_access(context, Access.FULL)
    is_complete = request.is_rollback or request.step == pact.step_count - 1
    machine.database.pacts[pact.id] = None if is_complete else pact
    resumed, yielded = request.resumed, pact.yielded
    if resumed and resumed.module_hash and resumed.source is not None:
        emit(machine, Event("pact.X_RESUME", (resumed.source, name, ListValue(arguments)), resumed.module_hash))
    if yielded and yielded.module_hash and yielded.target is not None:
        emit(machine, Event("pact.X_YIELD", (yielded.target, name, ListValue(arguments)), yielded.module_hash))
    return result


def _run_nested_step(context: Context, request: StepRequest, name: str, arguments: Sequence[Value]) -> Value:
    machine = context.machine
    parent = machine.transaction.pact
    if parent is None:
        raise Fault(GAP, message="the transaction ended inside a step")
    definition, step = _step_of(machine, name, request, parent.step_count)
    count, has_rollback = len(definition.steps), step.rollback is not None
    if count != parent.step_count:
        counts = f"step count: {count} Parent step count: {parent.step_count}"
        raise Fault(f"{_NESTED_MISMATCH} PactId: {parent.id} {counts}")
    if has_rollback != parent.has_rollback:
        rollbacks = f"Rollback: {has_rollback} Parent rollback:{parent.has_rollback}"
        raise Fault(f"{_NESTED_MISMATCH} defpact id: {parent.id} {rollbacks}")
    pact = parent.nested.get(request.pact_id)
    if pact is None:
        if request.step:
            raise Fault(f"Requested nested defpact double execution: defpact id: {request.pact_id}")
        pact = Pact(request.pact_id, name, arguments, 0, count, has_rollback)
    elif request.step != pact.step + 1 and not (has_rollback and request.step == pact.step):
        raise Fault(f"Requested nested defpact never started: defpact id: {request.pact_id}")
    pact = pact._replace(step=request.step, has_rollback=has_rollback)
    result, pact = _perform(context, request._replace(resumed=pact.yielded), definition, step, pact)
    machine.transaction.pact = parent._replace(nested={**parent.nested, request.pact_id: pact})
    return result


def _calling_module(machine: Machine) -> Module:
    name = machine.calling_module
    if name is None:
        raise Fault("Program encountered an unhandled raised error: no module call in stack")
    return machine.module(name)


def _require_next_step(pact: Pact, request: StepRequest) -> None:
    if not 0 <= request.step < pact.step_count:
        raise _wrong_step(request, pact.step_count)
    where = f"in DefPactStep and defpact execution environment: defpact id: {pact.id}"
    if request.is_rollback and request.step != pact.step:
        raise Fault(f"Rollback mismatch {where} step rollback: True DefPactExec rollback: {pact.has_rollback}")
    if not request.is_rollback and request.step != pact.step + 1:
        raise Fault(f"Step mismatch {where} step: {request.step} DefPactExec step: {pact.step + 1}")


@NATIVES.add("continue-pact", int, bool, str, ObjectValue, counts=(1, 2, 3, 4), has_effects=True)
def _continue_pact(
    context: Context, step: int, is_rollback: bool = False, pact_id: str | None = None, data: ObjectValue | None = None
) -> Value:
    machine = context.machine
    current = machine.transaction.pact
    if pact_id is None:
        if current is None:
            raise Fault("No defpact id or execution environment supplied")
        pact_id = current.id
    resumed = current.yielded if current else None
    if data is not None:
        resumed = resumed._replace(data=data, source=None) if resumed else Yielded(data)
    machine.transaction.pact = None
    if pact_id not in machine.database.pacts:
        raise Fault(f"No previous defpact execution found for defpact id:  {pact_id}")
    stored = machine.database.pacts[pact_id]
    if stored is None:
        raise Fault(f"Requested defpact already completed:  defpact id:{pact_id}")
    request = StepRequest(pact_id, step, is_rollback, resumed or stored.yielded)
    _require_next_step(stored, request)
    return _run_step(context, request, stored.function, stored.arguments, stored)


@NATIVES.add("pact-state", bool, counts=(0, 1), has_effects=True)
def _pact_state(context: Context, clears: bool = False) -> Value:
    transaction = context.machine.transaction
    pact = transaction.pact
    if pact is None:
        raise recoverable("pact-state: no pact exec in context")
    if clears:
        transaction.pact = None
    return ObjectValue({"pactId": pact.id, "yield": pact.yielded.data if pact.yielded else False, "step": pact.step})


@NATIVES.add("yield", ObjectValue, str, counts=(1, 2), has_effects=True)
def _yield(context: Context, data: ObjectValue, target: str | None = None) -> Value:
    machine = context.machine
    pact, yielded = machine.transaction.pact, Yielded(data)
    if pact is None:
        raise Fault("Try to yield a value outside a running defpact execution")
    if target is not None:
        yielded = Yielded(data, target, _calling_module(machine).hash, str(machine.environment.chain_data["chain-id"]))
        if pact.has_rollback:
            reason = "Cross-chain yield not allowed in step with rollback"
            raise Fault(f"Program encountered an unhandled raised error: {reason}")
    machine.transaction.pact = pact._replace(yielded=yielded)
    return data


@NATIVES.add("resume", Function)
def _resume(context: Context, body: Function) -> Any:
    machine, request = context.machine, context.step
    if request is None:
        raise Fault("No active defpact execution in the environment")
    resumed = request.resumed
    if resumed is None:
        where = f"Current step: {request.step} defpact Id: {request.pact_id}"
        raise Fault(f"No yield value found from previous pact step. {where}")
    if resumed.module_hash:
        module = _calling_module(machine)
        if resumed.target != machine.environment.chain_data["chain-id"] or not module.accepts(resumed.module_hash):
            message = "what was yielded is for another chain, or for another version of this module"
            raise Fault(f"Yield provenance does not match, received {GAP}", message=message)
    return body.apply([resumed.data])


@NATIVES.add("continue", object)
def _continue(context: Context, result: object) -> object:
    return result


@NATIVES.add("pact-id")
def _pact_id(context: Context) -> Value:
    return current_pact_id(context.machine)
