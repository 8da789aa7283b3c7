"""Making and enforcing guards and keysets, and the principals that name them."""

import re

from abacist.languages.pact.data.values import Value, weight_of
from abacist.languages.pact.run.capabilities import acquire, grant_administration
from abacist.languages.pact.run.chain_values import (
    Capability,
    CapabilityGuard,
    Guard,
    Keyset,
    KeysetReference,
    ModuleGuard,
    ModuleReference,
    PactGuard,
    UserGuard,
)
from abacist.languages.pact.run.compiler import Compiler, Form
from abacist.languages.pact.run.forms import arguments_of
from abacist.languages.pact.run.machine import Context, DefinedFunction, Machine, as_bool, as_value
from abacist.languages.pact.run.pure_natives import pure_natives
from abacist.languages.pact.run.registry import Registry
from abacist.languages.pact.run.state import Code, Frame
from abacist.languages.pact.runtime.encodings import hash_value, json_of
from abacist.languages.pact.runtime.faults import GAP, WRAP, Fault, native_fault, recoverable, worded
from abacist.languages.pact.syntax.lexer import WORD
from abacist.semantics.constants import Unsupported
from abacist.syntax.tree import Node

NATIVES = Registry()

PLAIN_KEY = re.compile("[0-9a-f]{64}")

_QUALIFIED_KEYSET = re.compile(rf"({WORD})\s*\.\s*({WORD})")  # Pact ignores whatever follows.


def keyset_reference(text: str) -> KeysetReference:
    if not text:
        raise Fault("Invalid keyset name format: ")
    found = _QUALIFIED_KEYSET.match(text)
    if found and not {"true", "false"} & set(found.groups()):
        return KeysetReference(found[2], found[1])
    return KeysetReference(text)


def stored_keyset(machine: Machine, reference: KeysetReference) -> Keyset:
    if keyset := machine.database.keysets.get(reference.full_name):
        return keyset
    raise Fault(f"Cannot find keyset in database: '{reference.full_name}")


def current_pact_id(machine: Machine) -> str:
    if machine.transaction.pact is None:
        raise Fault("Attempted to fetch defpact data, but currently not within defpact execution")
    return machine.transaction.pact.id


def enforce_guard(context: Context, guard: Guard) -> None:
    machine = context.machine
    if isinstance(guard, Keyset):
        _enforce_keyset(context, guard)
    elif isinstance(guard, KeysetReference):
        _enforce_keyset(context, stored_keyset(machine, guard))
    elif isinstance(guard, UserGuard):
        _enforce_user_guard(context, guard)
    elif isinstance(guard, CapabilityGuard):
        if guard.pact_id is not None:
            _require_pact(machine, guard.pact_id)
        if not machine.transaction.grants.has(guard.capability):
            raise recoverable(f"Capability not acquired: {worded(guard)}")
    elif isinstance(guard, ModuleGuard):
        if all(call.definition.module.name != guard.module for call in machine.stack):
            acquire_administration(context, guard.module)
    elif isinstance(guard, PactGuard):
        _require_pact(machine, guard.pact_id)


def acquire_administration(context: Context, name: str) -> None:
    machine = context.machine
    if name in machine.transaction.grants.administered:
        return
    governance = machine.module(name).governance
    if isinstance(governance, str):
        enforce_guard(context, keyset_reference(governance))
    else:
        acquire(context, Capability(governance.full_name, (), governance), lambda: None)
    grant_administration(machine, name)


def _require_pact(machine: Machine, wanted: str) -> None:
    if (current := current_pact_id(machine)) != wanted:
        raise recoverable(f"Capability pact guard failed: invalid pact id, expected {wanted} got {current}")


def _count_signers(machine: Machine, keyset: Keyset) -> int:
    """A key counts if it signs for a capability that is in scope, or signs for everything."""
    grants, signers = machine.transaction.grants, machine.environment.signers
    in_scope = grants.being_tested or [capability for group in grants.acquired for capability in group]
    machine.budget.spend(len(keyset.keys))
    signed = [signers[key] for key in keyset.keys if key in signers]
    return sum(not scope.isdisjoint(in_scope) if scope else not grants.code_has_installed for scope in signed)


def _enforce_keyset(context: Context, keyset: Keyset) -> None:
    count, signed = len(keyset.keys), _count_signers(context.machine, keyset)
    needed = {"keys-all": count, "keys-any": 1, "keys-2": 2}.get(keyset.predicate)
    if not (_passes_predicate(context, keyset.predicate, count, signed) if needed is None else signed >= needed):
        keys = f"{WRAP}, ".join(f"{key[:8]}..." for key in keyset.keys)
        raise recoverable(f"Keyset failure ({keyset.predicate}): [{WRAP}{keys}{WRAP}]")


def _passes_predicate(context: Context, predicate: str, count: int, signed: int) -> bool:
    if "." not in predicate:
        builtin = pure_natives(context.machine.dialect).get(predicate)
        if builtin and builtin.counts[0] == 2:
            return as_bool(builtin.run(context, [count, signed]))
        raise Fault(GAP, message=f"`{predicate}` is no predicate for a keyset")
    definition = context.machine.member(predicate)
    if definition.kind != "defun":
        raise Fault("Invalid custom predicate for keyset expected defun")
    return as_bool(DefinedFunction(definition, context).apply([count, signed]))


def _enforce_user_guard(context: Context, guard: UserGuard) -> None:
    definition = context.machine.member(guard.function)
    if definition.kind != "defun":
        raise Fault(f"User guard closure {guard.function} must be defun, got{definition.kind}")
    if len(definition.parameters) != len(guard.parts):
        raise Fault("Attempted to apply a closure outside of native callsite")
    DefinedFunction(definition, context.for_test()).apply(guard.parts)


def _create_user_guard(compiler: Compiler, node: Node) -> Code:
    (call,) = arguments_of(compiler, node)
    if call.kind != "call":
        message = "`create-user-guard` takes a call, such as `(check account)`"
        raise compiler.fault(node, f"Desugar syntax failure: {GAP}", message)
    head, place = call.children[0], compiler.place(node)
    is_native = head.text in compiler.linker.natives or head.text in compiler.linker.forms
    names_definition = head.kind in ("NAME", "QUALIFIED") and not is_native and not compiler.is_local(head.text)
    callee = compiler.expression(head if names_definition else call)
    arguments = [compiler.expression(argument) for argument in call.children[1:]] if names_definition else []

    def run(frame: Frame) -> Value:
        values = [as_value(argument(frame)) for argument in arguments]
        frame[0].machine.place = place
        if not names_definition:
            reason = "create-user-guard: expected function application of a top-level function"
            raise native_fault("create-user-guard", reason)
        function = callee(frame)
        if not isinstance(function, DefinedFunction):
            raise Fault(GAP, message="`create-user-guard` takes a call of a `defun`")
        definition = function.definition
        if definition.kind != "defun":
            raise Fault(f"User guard closure {definition.full_name} must be defun, got{definition.kind}")
        frame[0].machine.budget.spend(sum(map(weight_of, values)) // 4)
        return UserGuard(definition.full_name, values)

    return run


FORMS: dict[str, Form] = {"create-user-guard": _create_user_guard}


# A module guard may acquire the module's administration, which is an effect.
@NATIVES.add("enforce-guard", Guard | str, has_effects=True)
@NATIVES.add("enforce-keyset", Guard | str, has_effects=True)
def _enforce(context: Context, guard: Guard | str) -> Value:
    enforce_guard(context, keyset_reference(guard) if isinstance(guard, str) else guard)
    return True


@NATIVES.add("acquire-module-admin", ModuleReference, has_effects=True)
def _acquire_module_admin(context: Context, reference: ModuleReference) -> Value:
    acquire_administration(context, reference.module)
    return f"Module admin for module {reference.module} acquired"


@NATIVES.add("keyset-ref-guard", str)
def _keyset_ref_guard(context: Context, name: str) -> Value:
    reference = keyset_reference(name)
    stored_keyset(context.machine, reference)
    return reference


@NATIVES.add("create-capability-guard", Capability)
def _capability_guard(context: Context, capability: Capability) -> Value:
    return CapabilityGuard(capability)


@NATIVES.add("create-capability-pact-guard", Capability)
def _capability_pact_guard(context: Context, capability: Capability) -> Value:
    return CapabilityGuard(capability, current_pact_id(context.machine))


@NATIVES.add("create-module-guard", str)
def _module_guard(context: Context, name: str) -> Value:
    module = context.machine.calling_module
    if module is None:
        raise native_fault("create-module-guard", "create-module-guard: must call within module")
    return ModuleGuard(module, name)


@NATIVES.add("create-pact-guard", str)
def _pact_guard(context: Context, name: str) -> Value:
    return PactGuard(current_pact_id(context.machine), name)


@NATIVES.add("validate-principal", Guard, str)
def _validate_principal(context: Context, guard: Guard, name: str) -> Value:
    return _principal(context, guard) == name


@NATIVES.add("create-principal", Guard)
def _principal(context: Context, guard: Guard) -> str:
    if isinstance(guard, Keyset):
        if len(guard.keys) == 1 and guard.predicate == "keys-all" and PLAIN_KEY.fullmatch(guard.keys[0]):
            return f"k:{guard.keys[0]}"
        return f"w:{hash_value(''.join(guard.keys))}:{guard.predicate}"
    if isinstance(guard, KeysetReference):
        return f"r:{guard.full_name}"
    if isinstance(guard, ModuleGuard):
        return f"m:{guard.module}:{guard.name}"
    if isinstance(guard, PactGuard):
        return f"p:{guard.pact_id}:{guard.name}"
    arguments = "".join(map(json_of, guard.parts))
    if isinstance(guard, UserGuard):
        return f"u:{guard.function}:{hash_value(arguments)}"
    if isinstance(guard, CapabilityGuard):
        return f"c:{hash_value(guard.capability.name + arguments + (guard.pact_id or ''))}"
    raise Unsupported("this kind of guard has no principal")
