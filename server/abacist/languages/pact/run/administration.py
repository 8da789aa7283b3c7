"""The natives that define and describe keysets, namespaces and modules."""

import re

from abacist.languages.pact.data.types import STRING
from abacist.languages.pact.data.values import UNIT_VALUE, ListValue, ObjectValue, Value
from abacist.languages.pact.run.capabilities import holding_built_in
from abacist.languages.pact.run.chain_values import Guard, Keyset, Unknown
from abacist.languages.pact.run.guards import enforce_guard, keyset_reference, stored_keyset
from abacist.languages.pact.run.machine import Access, Context, DefinedFunction, Machine, as_bool
from abacist.languages.pact.run.message import MODULE_NAME, keyset_in_data
from abacist.languages.pact.run.registry import Registry, require_top_level
from abacist.languages.pact.run.state import Module, Namespace
from abacist.languages.pact.run.tables import require_access
from abacist.languages.pact.runtime.faults import Fault, native_fault

NATIVES = Registry()

_NAMESPACE_NAME = re.compile(r"[^\W\d_][\w%#+\-&$@<>=^?*!|/~]*")


def enforce_namespace_user(context: Context, namespace: Namespace) -> None:
    with holding_built_in(context.machine, "NAMESPACE", namespace.name):
        enforce_guard(context, namespace.user)


def named_module(machine: Machine, name: str, native: str) -> Module:
    """A module or an interface."""
    if not MODULE_NAME.fullmatch(name):
        raise native_fault(native, "invalid module name format")
    if module := machine.find_module(name):
        return module
    raise Fault(f"Cannot find module: {name}")


def _stored_namespace(machine: Machine, name: str) -> Namespace:
    if namespace := machine.database.namespaces.get(name):
        return namespace
    raise Fault(f"Namespace not found: {name}")


def _require_local_mode(machine: Machine, native: str) -> None:
    if machine.has_flag("DisableHistoryInTransactionalMode"):
        raise Fault(f"Operation only permitted in local execution mode: {native}")


@NATIVES.add("define-keyset", str, Keyset, counts=(2, 1), has_effects=True)
def _define_keyset(context: Context, name: str, keyset: Keyset | None = None) -> Value:
    machine, native = context.machine, "define-keyset" if keyset else "define-read-keyset"
    require_top_level(context, native)
    keyset = keyset or keyset_in_data(machine, name, native)
    reference, namespace = keyset_reference(name), machine.transaction.namespace
    if earlier := machine.database.keysets.get(reference.full_name):
        with holding_built_in(machine, "DEFINE_KEYSET", name):
            enforce_guard(context, earlier)
    elif machine.has_flag("RequireKeysetNs"):
        if namespace is None:
            raise Fault("Cannot define keyset outside of a namespace")
        if namespace.name != reference.namespace:
            raise Fault(f"Error defining keyset, namespace mismatch, expected {namespace.name}")
        enforce_namespace_user(context, namespace)
    require_access(context, Access.FULL)
    machine.database.keysets[reference.full_name] = keyset
    return "Keyset write success"


@NATIVES.add("describe-keyset", str)
def _describe_keyset(context: Context, name: str) -> Value:
    require_top_level(context, "describe-keyset")
    return stored_keyset(context.machine, keyset_reference(name))


@NATIVES.add("namespace", str, has_effects=True)
def _namespace(context: Context, name: str) -> Value:
    require_top_level(context, "namespace")
    context.machine.transaction.namespace = _stored_namespace(context.machine, name) if name else None
    return f"Namespace set to {name}" if name else "Namespace reset to root"


@NATIVES.add("define-namespace", str, Guard, Guard, has_effects=True)
def _define_namespace(context: Context, name: str, user: Guard, admin: Guard) -> Value:
    machine = context.machine
    require_top_level(context, "define-namespace")
    if not _NAMESPACE_NAME.fullmatch(name) or max(name) > "\xff":
        raise native_fault("define-namespace", "invalid namespace format")
    policy = machine.environment.namespace_policy
    if earlier := machine.database.namespaces.get(name):
        with holding_built_in(machine, "DEFINE_NAMESPACE", name):
            enforce_guard(context, earlier.admin)
    elif policy:
        definition = machine.member(policy)
        if definition.kind != "defun":
            raise native_fault("define-namespace", "Fatal error: namespace manager function is not a defun")
        if not as_bool(DefinedFunction(definition, context).apply([name, admin])):
            raise native_fault("define-namespace", "Namespace definition not permitted")
    require_access(context, Access.FULL)
    machine.database.namespaces[name] = Namespace(name, user, admin)
    return f"Namespace defined: {name}"


@NATIVES.add("describe-namespace", str)
def _describe_namespace(context: Context, name: str) -> Value:
    namespace = _stored_namespace(context.machine, name)
    return ObjectValue({"user-guard": namespace.user, "admin-guard": namespace.admin, "namespace-name": name})


@NATIVES.add("describe-module", str)
def _describe_module(context: Context, name: str) -> Value:
    require_top_level(context, "describe-module")
    _require_local_mode(context.machine, "describe-module")
    module = named_module(context.machine, name, "describe-module")
    code = Unknown(STRING, "the stored code of a module is not kept")
    fields: dict[str, Value] = {"name": name, "hash": module.hash.value(), "tx_hash": module.transaction_hash}
    fields["code"] = code
    return ObjectValue(fields if module.is_interface else fields | {"interfaces": ListValue(module.interfaces)})


@NATIVES.add("list-modules")
def _list_modules(context: Context) -> Value:
    _require_local_mode(context.machine, "list-modules")
    require_access(context, Access.FULL)
    return ListValue(sorted(context.machine.database.modules))


@NATIVES.add("static-redeploy", str)
def _static_redeploy(context: Context, name: str) -> Value:
    """It stores the module again in the newest format, which changes nothing but the gas of using it."""
    require_top_level(context, "static-redeploy")
    named_module(context.machine, name, "static-redeploy")
    require_access(context, Access.FULL)
    return UNIT_VALUE
