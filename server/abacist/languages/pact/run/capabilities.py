"""Acquiring, composing and installing capabilities, their events, and the administration of modules."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import Any

from abacist.languages.pact.data.values import UNIT_VALUE, ChainValue, ListValue, ObjectValue, Value
from abacist.languages.pact.run.chain_values import Capability, require_known
from abacist.languages.pact.run.compiler import Compiler, Form
from abacist.languages.pact.run.forms import arguments_of
from abacist.languages.pact.run.machine import Context, DefinedFunction, Machine, as_value, enter
from abacist.languages.pact.run.registry import Registry
from abacist.languages.pact.run.state import Allowance, Code, Definition, Event, Frame
from abacist.languages.pact.runtime.arithmetic import order_key
from abacist.languages.pact.runtime.faults import Fault, native_fault, recoverable, worded
from abacist.semantics.constants import Unsupported
from abacist.syntax.tree import Node

NATIVES = Registry()


class Purpose(Enum):
    SCOPE = auto()  # It is held while a body runs.
    COMPOSITION = auto()  # It is held as long as the capability that composes it.
    TEST = auto()  # For `test-capability`: no manager runs, and no event is emitted.


def acquire(context: Context, capability: Capability, body: Callable[[], Any], purpose: Purpose = Purpose.SCOPE) -> Any:
    machine, definition = context.machine, _definition(capability)
    if machine.transaction.grants.has(capability):
        return body()
    if definition.management == "@managed":
        _use_allowance(context, capability, purpose)
    else:
        _run_body(context, capability, capability)
    if purpose is Purpose.TEST and not definition.management:
        return UNIT_VALUE  # It stays acquired until the transaction ends.
    if definition.management and purpose is not Purpose.TEST:
        emit(machine, Event(capability.name, capability.parts, definition.module.hash))
    result = body()
    acquired = machine.transaction.grants.acquired
    outer = acquired[:-1]
    if purpose is Purpose.COMPOSITION and outer:
        outer = (*outer[:-1], outer[-1] + acquired[-1])
    _change(machine, acquired=outer)
    return result


def emit(machine: Machine, event: Event) -> None:
    if not machine.has_flag("DisablePactEvents"):
        machine.budget.spend(len(machine.transaction.events) // 64)
        machine.transaction.events += (event,)


def require_administration(machine: Machine, module: str) -> None:
    """Only a module's own code, or its administrator, may use its tables and acquire its capabilities."""
    if machine.calling_module != module and module not in machine.transaction.grants.administered:
        raise Fault(f"Module admin necessary for operation but has not been acquired:{module}")


def grant_administration(machine: Machine, module: str) -> None:
    _change(machine, administered=machine.transaction.grants.administered | {module})


@contextmanager
def holding_built_in(machine: Machine, name: str, argument: str) -> Iterator[None]:
    """Pact itself holds a capability such as `pact.NAMESPACE` while it tests a guard, so that a key can sign for it."""
    capability, outer = Capability(f"pact.{name}", [argument]), machine.transaction.grants.acquired
    if machine.has_flag("DisablePact52"):
        yield
        return
    if machine.transaction.grants.has(capability):
        raise Fault(f"Program encountered an unhandled raised error: magic cap already acquired: {name}")
    _change(machine, acquired=(*outer, (capability,)))
    yield
    _change(machine, acquired=outer)


def _change(machine: Machine, **fields: Any) -> None:
    machine.transaction.grants = machine.transaction.grants._replace(**fields)


def _definition(capability: Capability) -> Definition:
    assert isinstance(capability.definition, Definition)
    return capability.definition


def _run_body(context: Context, capability: Capability, shown: Capability) -> None:
    """It leaves `shown` acquired. That is what signatures are compared with while the body runs."""
    machine, definition = context.machine, _definition(capability)
    grants = machine.transaction.grants
    _change(machine, acquired=(*grants.acquired, (shown,)), being_tested=(*grants.being_tested, shown))
    assert definition.body
    enter(context._replace(in_capability=True), definition, definition.body, capability.parts)
    _change(machine, being_tested=grants.being_tested)


def _without_managed(capability: Capability, index: int | None) -> Capability:
    if index is None:
        return capability
    return Capability(capability.name, capability.parts[:index] + capability.parts[index + 1 :])


def _signed_for(machine: Machine, key: Capability, index: int | None) -> list[Capability]:
    signed = {capability for capabilities in machine.environment.signers.values() for capability in capabilities}
    machine.budget.spend(len(signed))
    return [item for item in signed if item.name == key.name and _without_managed(item, index) == key]


def _least(capabilities: list[Capability], index: int | None) -> Capability:
    """Of several signatures that differ only in the managed argument, Pact takes the least."""
    if index is None or len(capabilities) == 1:
        return capabilities[0]
    classes = {type(capability.parts[index]) for capability in capabilities}
    if len(classes) > 1 or issubclass(classes.pop(), ListValue | ObjectValue | ChainValue):
        raise Unsupported("it is not certain which of several signatures Pact takes")
    return min(capabilities, key=lambda capability: order_key(capability.parts[index]))


def _set_allowance(machine: Machine, key: Capability, allowance: Allowance) -> None:
    allowances = machine.transaction.grants.allowances
    machine.budget.spend(len(allowances) // 16)
    _change(machine, allowances={**allowances, key: allowance})


def _install(machine: Machine, capability: Capability, definition: Definition, is_by_code: bool) -> Allowance:
    if definition.management != "@managed":
        reason = f"capability is not managed and cannot be installed: {capability.name}"
        raise Fault(f"Install capability error: {reason}")
    index = definition.managed_index
    key = _without_managed(capability, index)
    is_signed_for = is_by_code and index is not None and _signed_for(machine, key, index)
    if key in machine.transaction.grants.allowances or is_signed_for:
        raise Fault(f"Capability already installed: {capability.call_text(worded)}")
    allowance = Allowance(capability, True if index is None else capability.parts[index])
    _set_allowance(machine, key, allowance)
    if is_by_code:
        _change(machine, code_has_installed=True)
    return allowance


def _use_allowance(context: Context, capability: Capability, purpose: Purpose) -> None:
    machine, definition = context.machine, _definition(capability)
    index = definition.managed_index
    key = _without_managed(capability, index)
    allowance = machine.transaction.grants.allowances.get(key)
    if allowance is None:
        signed = _signed_for(machine, key, index)
        if not signed:
            raise Fault(f"Managed capability not installed: {capability.call_text(worded)}")
        allowance = _install(machine, _least(signed, index), definition, is_by_code=False)
    if index is None:
        if allowance.left is None:
            raise recoverable("One-shot managed capability used more than once")
        _set_allowance(machine, key, allowance._replace(left=None))
        _run_body(context, capability, capability)
        return
    _run_body(context, capability, allowance.installed)
    if purpose is not Purpose.TEST:
        assert definition.manager
        left = DefinedFunction(definition.manager, context).apply([allowance.left, capability.parts[index]])
        _set_allowance(machine, key, allowance._replace(left=as_value(left)))
    *outer, (_, *composed) = machine.transaction.grants.acquired
    _change(machine, acquired=(*outer, (capability, *composed)))


def _require_defcap(machine: Machine, native: str) -> None:
    if not machine.stack or machine.stack[-1].definition.kind != "defcap":
        raise native_fault(native, "native must be called within a defcap body")


def _refuse_in_capability(context: Context, form: str) -> None:
    if context.in_capability:
        raise Fault(f"Form illegal within defcap {form}")


def _with_capability(compiler: Compiler, node: Node) -> Code:
    written, *nodes = arguments_of(compiler, node)
    if compiler.in_capability:
        raise compiler.fault(node, "with-capability form not allowed within defcap")
    named, body, place = compiler.expression(written), compiler.body(nodes), compiler.place(node)
    compiler.linker.has_effects = True

    def run(frame: Frame) -> Any:
        context: Context = frame[0]
        context.machine.place = place
        _refuse_in_capability(context, "with-capability")
        capability = as_value(named(frame))
        context.machine.place = place
        if not isinstance(capability, Capability):
            require_known([capability])
            raise Fault(f"expected capability token value, got: {worded(capability)}")
        require_administration(context.machine, _definition(capability).module.name)
        return acquire(context, capability, lambda: body(frame))

    return run


FORMS: dict[str, Form] = {"with-capability": _with_capability}


@NATIVES.add("require-capability", Capability)
def _require(context: Context, capability: Capability) -> Value:
    if not context.machine.transaction.grants.has(capability):
        raise recoverable(f"require-capability: not granted: {capability.call_text(worded)}")
    return True


@NATIVES.add("compose-capability", Capability, has_effects=True)
def _compose(context: Context, capability: Capability) -> Any:
    _require_defcap(context.machine, "compose-capability")
    return acquire(context, capability, lambda: True, Purpose.COMPOSITION)


@NATIVES.add("install-capability", Capability, has_effects=True)
def _install_capability(context: Context, capability: Capability) -> Value:
    _refuse_in_capability(context, "install-capability")
    _install(context.machine, capability, _definition(capability), is_by_code=True)
    return "Installed capability"


@NATIVES.add("test-capability", Capability, has_effects=True)
def _test_capability(context: Context, capability: Capability) -> Any:
    if _definition(capability).management:
        _install(context.machine, capability, _definition(capability), is_by_code=False)
    return acquire(context, capability, lambda: UNIT_VALUE, Purpose.TEST)


@NATIVES.add("emit-event", Capability, has_effects=True)
def _emit_event(context: Context, capability: Capability) -> Value:
    machine, definition = context.machine, _definition(capability)
    module = definition.module
    require_administration(machine, module.name)
    if not definition.management:
        raise Fault(f"Invalid event capability {definition.name_with_hash()}")
    if machine.calling_module != module.name:
        raise Fault(f"Emitted event does not match module: {machine.calling_module or module.name}")
    if machine.has_flag("EnableLegacyEventHashes"):
        module = machine.module(module.name)
    emit(machine, Event(capability.name, capability.parts, module.hash))
    return True


@NATIVES.add("enforce-verifier", str)
def _enforce_verifier(context: Context, name: str) -> Value:
    machine = context.machine
    _require_defcap(machine, "enforce-verifier")
    verified = machine.environment.verifiers.get(name)
    if verified is None:
        raise recoverable(f"Verifier failure {name}: not in transaction")
    if verified.isdisjoint(machine.transaction.grants.being_tested):
        raise recoverable(f"Verifier failure {name}: not in scope")
    return True
