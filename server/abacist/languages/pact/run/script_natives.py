"""The natives with which a script sets the scene."""

import re
from typing import Any

from abacist.languages.pact.data.types import INTEGER, LIST, STRING
from abacist.languages.pact.data.values import UNIT_VALUE, ListValue, ObjectValue, Value
from abacist.languages.pact.run.administration import named_module
from abacist.languages.pact.run.capabilities import grant_administration
from abacist.languages.pact.run.chain_values import Capability, Keyset, ModuleReference, Unknown, require_known
from abacist.languages.pact.run.machine import Context, DefinedFunction, Function, wrong_arguments
from abacist.languages.pact.run.registry import Registry, strings_of
from abacist.languages.pact.run.session import Session, session_of
from abacist.languages.pact.run.state import SCRIPT_MODULE, Transaction
from abacist.languages.pact.runtime.encodings import from_base64, show
from abacist.languages.pact.runtime.faults import GAP, RECOVERABLE, Fault, native_fault, recoverable
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.runs import Observation

NATIVES = Registry()

_VERSION = (5, 4)
_FLAGS = frozenset(
    {
        *("AllowReadInLocal", "EnableLegacyEventHashes", "EnforceKeyFormats", "RequireKeysetNs"),
        *("DisableHistoryInTransactionalMode", "DisableModuleInstall", "DisablePactEvents"),
        *("DisableReentrancyCheck", "DisableRuntimeRTC"),
        *("DisablePact51", "DisablePact52", "DisablePact53", "DisablePact54"),
    }
)
_NO_GAS = "gas is not counted"


@NATIVES.add("load", str, bool, counts=(1, 2), has_effects=True)
def _load(context: Context, path: str, resets: bool = False) -> Value:
    session_of(context).load(path, resets)
    return UNIT_VALUE


@NATIVES.add("print", object)
def _print(context: Context, operand: Any) -> Value:
    session = session_of(context)
    text = "<#closure>" if isinstance(operand, Function) else operand
    text = text if isinstance(text, str) else show(text)
    session.budget.spend(50 + len(text))
    session.printed.append(Observation(session.location(), text))
    return UNIT_VALUE


@NATIVES.add("begin-tx", str, counts=(0, 1), has_effects=True)
@NATIVES.add("begin-named-tx", str, has_effects=True)
def _begin(context: Context, name: str | None = None) -> Value:
    session = session_of(context)
    if session.saved is not None:
        session.transaction_title = ""  # Pact forgets the open transaction, and cannot end it without a failure.
        raise Fault("tx-function failure Begin Tx", RECOVERABLE, "a transaction has already begun")
    session.budget.spend(session.database.size() // 16)
    session.saved = session.database.copy()
    session.transaction_title = f"{session.transaction_count}{'' if name is None else f' {name}'}"
    return f"Begin Tx {session.transaction_title}"


@NATIVES.add("commit-tx", has_effects=True)
def _commit(context: Context) -> Value:
    session = session_of(context)
    if session.saved is None:
        raise _no_transaction("commit")
    session.transaction_count += 1
    return _end_transaction(session, "Commit Tx")


@NATIVES.add("rollback-tx", has_effects=True)
def _rollback(context: Context) -> Value:
    session = session_of(context)
    if session.saved is None:
        raise _no_transaction("rollback")
    session.database = session.saved
    return _end_transaction(session, "Rollback Tx")


def _no_transaction(action: str) -> Fault:
    return Fault(f'Error during database operation: No Transaction currently in progress, cannot execute "{action}"')


def _end_transaction(session: Session, action: str) -> Value:
    """Only the script's own definitions stay in scope."""
    ended, fresh = session.transaction, Transaction()
    fresh.names = {name: item for name, item in ended.names.items() if item.module.name == SCRIPT_MODULE}
    fresh.script_definitions = ended.script_definitions
    session.transaction, session.saved = fresh, None
    if not session.transaction_title:
        raise recoverable(f"tx-function failure {action}")
    return f"{action} {session.transaction_title}"


@NATIVES.add("env-keys", ListValue, has_effects=True)
def _keys(context: Context, keys: ListValue) -> Value:
    context.machine.environment.signers = dict.fromkeys(strings_of(keys), frozenset())
    return "Setting transaction keys"


def _scopes(entries: ListValue, key: str) -> dict[str, frozenset[Capability]] | None:
    """For each signer or verifier, its capabilities. None if an entry has the wrong shape."""
    require_known([entries])
    scopes = {}
    for entry in entries.items:
        fields = entry.fields if isinstance(entry, ObjectValue) else {}
        name, written = fields.get(key), fields.get("caps")
        if not (isinstance(name, str) and isinstance(written, ListValue)):
            return None
        capabilities = [item for item in written.items if isinstance(item, Capability)]
        if len(capabilities) < len(written.items):
            return None
        scopes[name] = frozenset(capabilities)
    return scopes


@NATIVES.add("env-sigs", ListValue, has_effects=True)
def _signatures(context: Context, entries: ListValue) -> Value:
    signers = _scopes(entries, "key")
    if signers is None:
        raise recoverable("env-sigs: Expected object with 'key': string, 'caps': [capability]")
    context.machine.environment.signers = signers
    return "Setting transaction signatures/caps"


@NATIVES.add("env-verifiers", ListValue, has_effects=True)
def _verifiers(context: Context, entries: ListValue) -> Value:
    verifiers = _scopes(entries, "name")
    if verifiers is None:
        raise native_fault("env-verifiers", "Expected object with 'name': string, 'caps': [capability]")
    context.machine.environment.verifiers = verifiers
    return "Setting transaction verifiers/caps"


@NATIVES.add("sig-keyset")
def _signers_keyset(context: Context) -> Value:
    return Keyset(context.machine.environment.signers)


@NATIVES.add("env-hash", str, has_effects=True)
def _hash(context: Context, text: str) -> Value:
    try:
        from_base64(text)
    except Failure as failure:
        raise Fault(GAP, RECOVERABLE, failure.message) from None
    context.machine.environment.hash = text.rstrip("=")
    return f"Set tx hash to {text}"


@NATIVES.add("env-chain-data", ObjectValue, has_effects=True)
def _chain_data(context: Context, changes: ObjectValue) -> Value:
    require_known([changes])
    environment = context.machine.environment
    for key, value in changes.fields.items():
        if type(value) is not type(environment.chain_data.get(key)):
            raise recoverable(f"envChainData: bad public metadata value for key: {key}")
        if isinstance(value, int) and not 0 <= value < 2**63:
            raise Unsupported(f"Pact wraps this value of {key} round")
    environment.chain_data = environment.chain_data | changes.fields
    return "Updated public metadata"


@NATIVES.add("env-events", bool, has_effects=True)
def _events(context: Context, clears: bool) -> Value:
    transaction = context.machine.transaction
    events = ListValue(
        ObjectValue({"name": name, "params": ListValue(arguments), "module-hash": module_hash.value()})
        for name, arguments, module_hash in transaction.events
    )
    context.machine.budget.spend(events.weight // 4)
    if clears:
        transaction.events = ()
    return events


@NATIVES.add("env-exec-config", ListValue, has_effects=True)
def _execution_flags(context: Context, names: ListValue) -> Value:
    flags = [name for name in strings_of(names) if name in _FLAGS]
    context.machine.environment.flags = frozenset(flags)
    return ListValue(flags)


@NATIVES.add("env-namespace-policy", bool, DefinedFunction, has_effects=True)
def _namespace_policy(context: Context, allows_root: bool, function: DefinedFunction) -> Value:
    machine, definition = context.machine, function.definition
    if definition.kind != "defun":
        raise wrong_arguments("env-namespace-policy", [allows_root, function])
    if len(definition.parameters) != 2:
        raise native_fault("env-namespace-policy", "Namespace manager function has invalid argument length")
    machine.member(definition.full_name)
    machine.environment.allows_root, machine.environment.namespace_policy = allows_root, definition.full_name
    return "Installed namespace policy"


@NATIVES.add("env-module-admin", ModuleReference, has_effects=True)
def _module_admin(context: Context, reference: ModuleReference) -> Value:
    grant_administration(context.machine, reference.module)
    return f"Acquired module admin for: {reference.module}"


@NATIVES.add("env-enable-repl-natives", bool, has_effects=True)
def _enable_repl_natives(context: Context, is_enabled: bool) -> Value:
    session_of(context).modules_may_use_repl = is_enabled
    return f"repl natives {'enabled' if is_enabled else 'disabled'}"


@NATIVES.add("env-set-debug-flag", str)
def _debug_flag(context: Context, flag: str) -> Value:
    if flag.strip() not in ("lexer", "parser", "desugar", "all", "none"):
        raise native_fault("env-set-debug-flag", f"unrecognized flag in env-set-debug: {flag.strip()}")
    return UNIT_VALUE


@NATIVES.add("env-stackframe")
def _stack_frames(context: Context) -> Value:
    return Unknown(LIST, "Pact's text for a call is not known") if context.machine.stack else ListValue([])


@NATIVES.add("pact-version")
def _version(context: Context) -> str:
    return ".".join(map(str, _VERSION))


@NATIVES.add("enforce-pact-version", str, str, counts=(1, 2))
def _enforce_version(context: Context, *bounds: str) -> Value:
    for bound in bounds:
        if not re.fullmatch(r"(?:[0-9]{1,18}(?:\.[0-9]{1,18})*)?", bound):
            reason = f"Could not parse {bound}, expect list of dot-separated integers"
            raise Fault(f"Enforce pact-version failed: {reason}")
    least, *most = (tuple(map(int, bound.split("."))) if bound else () for bound in bounds)
    if least > _VERSION or (most and most[0] < _VERSION):
        maximum = f"Maximum Version: {bounds[1]}" if most else ""
        versions = f"Current Version: {_version(context)} Minimum Version: {bounds[0]} {maximum}"
        raise Fault(f"Enforce pact-version failed: {versions}")
    return True


@NATIVES.add("typecheck", str)
def _typecheck(context: Context, name: str) -> Value:
    """Pact's type checker is stricter than the language. The run goes on if our checker finds nothing."""
    session = session_of(context)
    module = named_module(session, name, "typecheck")
    if session.tests_under_way:
        raise Unsupported("`typecheck` is not run")
    if not session.is_well_typed(module.units):
        raise Unsupported(f"`typecheck` is not run, and `abacist check` finds a fault in `{name}`")
    return UNIT_VALUE


@NATIVES.add("env-gas", int, counts=(0, 1))
def _gas(context: Context, gas: int | None = None) -> Value:
    return Unknown(INTEGER, _NO_GAS) if gas is None else f"Set gas to {gas}"


@NATIVES.add("env-milligas")
def _milligas(context: Context) -> Value:
    return Unknown(INTEGER, _NO_GAS)


@NATIVES.add("env-set-milligas", int)
def _set_milligas(context: Context, gas: int) -> Value:
    return f"Set milligas to{gas}"


@NATIVES.add("env-gaslimit", int, has_effects=True)
def _gas_limit(context: Context, gas: int) -> Value:
    context.machine.environment.gas_limit = gas
    return f"Set gas limit to {gas}"


@NATIVES.add("env-gaslog")
def _gas_log(context: Context) -> Value:
    return Unknown(LIST, _NO_GAS)


@NATIVES.add("env-gasmodel", str, counts=(1, 0))
def _gas_model(context: Context, model: str | None = None) -> Value:
    if model is None:
        return Unknown(STRING, _NO_GAS)
    if model != "table":
        raise wrong_arguments("env-gasmodel", [model])
    return "Set gas model to table-based cost model"
