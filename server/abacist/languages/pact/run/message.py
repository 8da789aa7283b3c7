"""The data that comes with a transaction, and the natives that read it."""

import re

from abacist.languages.pact.data.decimals import MAX_PLACES, Fixed, as_decimal
from abacist.languages.pact.data.times import PRECISE_FORMAT, SECOND, STANDARD_FORMAT, Time, parse_time
from abacist.languages.pact.data.values import UNIT_VALUE, ListValue, ObjectValue, Value, read_number
from abacist.languages.pact.run.chain_values import (
    Capability,
    CapabilityGuard,
    Keyset,
    KeysetReference,
    ModuleGuard,
    ModuleReference,
    PactGuard,
    UserGuard,
    require_known,
)
from abacist.languages.pact.run.guards import PLAIN_KEY
from abacist.languages.pact.run.machine import Context, Machine, as_value
from abacist.languages.pact.run.registry import Registry
from abacist.languages.pact.runtime.encodings import MAX_SAFE_INTEGER
from abacist.languages.pact.runtime.faults import Fault, recoverable, worded
from abacist.languages.pact.syntax.lexer import WORD
from abacist.semantics.constants import Unsupported

NATIVES = Registry()

MODULE_NAME = re.compile(rf"{WORD}(?:\.{WORD})?")

_NUMBER = re.compile(rf"-?[0-9]+(?:\.[0-9]{{1,{MAX_PLACES}}})?")
_NAME = re.compile(rf"{WORD}(?:\.{WORD}){{0,2}}")
_Fields = dict[str, Value]


def as_sent(value: Value) -> Value:
    """Data goes through JSON. So an object that looks like a keyset, a number or a time arrives as one."""
    if isinstance(value, Fixed):
        return value.trimmed() if abs(value.mantissa) <= MAX_SAFE_INTEGER else value
    if isinstance(value, Time) and value.microseconds % 1000 == 0:
        return Time(value.microseconds // SECOND * SECOND)
    if isinstance(value, ListValue):
        return ListValue(map(as_sent, value.items))
    if not isinstance(value, ObjectValue):
        return value
    fields = {key: as_sent(field) for key, field in value.fields.items()}
    for read in (_number_in, _keyset_in, _other_guard_in, _reference_in, _time_in):
        if (found := read(fields)) is not None:
            return found
    return ObjectValue(fields)


def _number_of(text: object) -> int | Fixed | None:
    number = read_number(text) if isinstance(text, str) and _NUMBER.fullmatch(text) else None
    return number if isinstance(number, int | Fixed) else None


def _number_in(fields: _Fields) -> Value | None:
    whole, written = fields.get("int"), fields.get("decimal")
    if isinstance(whole, Fixed) and abs(whole.mantissa) <= MAX_SAFE_INTEGER:
        return round(whole.exact())
    if isinstance(number := _number_of(whole), int):
        return number
    if (number := _number_of(written)) is not None:
        return as_decimal(number)
    if any(isinstance(text, str) and re.search("[0-9]", text) for text in (whole, written)):
        raise Unsupported("it is not certain whether Pact reads this data as a number")
    return None


def _strings(value: Value | None) -> list[str] | None:
    if not isinstance(value, ListValue):
        return None
    strings = [item for item in value.items if isinstance(item, str)]
    return strings if len(strings) == len(value.items) else None


def _name(value: Value | None, least_parts: int = 1) -> str | None:
    is_name = isinstance(value, str) and _NAME.fullmatch(value) and value.count(".") + 1 >= least_parts
    return str(value) if is_name else None


def _optional(fields: _Fields, key: str) -> Value | None:
    value = fields.get(key)
    return None if value is UNIT_VALUE else value


def _keyset_in(fields: _Fields) -> Keyset | None:
    keys, written = _strings(fields.get("keys")), _optional(fields, "pred")
    predicate = "keys-all" if written is None else _name(written)
    return Keyset(keys, predicate) if keys is not None and predicate else None


def _module_in(value: Value | None) -> str | None:
    if not isinstance(value, ObjectValue):
        return None
    name, namespace = value.fields.get("name"), _optional(value.fields, "namespace")
    if not (isinstance(name, str) and MODULE_NAME.fullmatch(name) and isinstance(namespace, str | None)):
        return None
    return name if namespace is None else f"{namespace}.{name}"


def _other_guard_in(fields: _Fields) -> Value | None:
    reference, name = fields.get("keysetref"), fields.get("name")
    if isinstance(reference, str):
        return KeysetReference(reference)
    if isinstance(reference, ObjectValue):
        keyset, namespace = reference.fields.get("ksn"), _optional(reference.fields, "ns")
        if isinstance(keyset, str) and isinstance(namespace, str | None):
            return KeysetReference(keyset, namespace or "")
    if (function := _name(fields.get("fun"), 2)) and isinstance(arguments := fields.get("args"), ListValue):
        return UserGuard(function, arguments.items)
    if (capability := _name(fields.get("cgName"), 2)) and isinstance(arguments := fields.get("cgArgs"), ListValue):
        pact_id = _optional(fields, "cgPactId")
        if isinstance(pact_id, str | None):
            return CapabilityGuard(Capability(capability, arguments.items), pact_id)
    if isinstance(name, str) and (module := _module_in(fields.get("moduleName"))):
        return ModuleGuard(module, name)
    if isinstance(name, str) and isinstance(pact_id := fields.get("pactId"), str):
        return PactGuard(pact_id, name)
    return None


def _reference_in(fields: _Fields) -> Value | None:
    module, written = _module_in(fields.get("refName")), _optional(fields, "refSpec")
    if module is None or not isinstance(written, ListValue | None):
        return None
    interfaces = [_module_in(item) for item in (written.items if written else ())]
    return ModuleReference(module, filter(None, interfaces)) if all(interfaces) else None


def _time_in(fields: _Fields) -> Value | None:
    for key, template in (("time", STANDARD_FORMAT), ("timep", PRECISE_FORMAT)):
        if isinstance(text := fields.get(key), str) and (time := parse_time(template, text)):
            return time
    return None


def _field(machine: Machine, key: str) -> Value | None:
    data = machine.environment.data
    return data.fields.get(key) if isinstance(data, ObjectValue) else None


def _unreadable(native: str, key: str, wanted: str) -> Fault:
    fault = recoverable(f"{native} failure")
    fault.message = f'{fault.message}: the data of the transaction has no {wanted} "{key}"'
    return fault


def keyset_in_data(machine: Machine, key: str, native: str) -> Keyset:
    value = _field(machine, key)
    keys = _strings(value)
    keyset = _keyset_in(value.fields) if isinstance(value, ObjectValue) else value
    if keys is not None:
        return Keyset(keys)
    if not isinstance(keyset, Keyset):
        raise _unreadable(native, key, "keyset")
    return keyset


@NATIVES.add("env-data", object, has_effects=True)
def _env_data(context: Context, data: Value) -> Value:
    require_known([data])
    context.machine.environment.data = as_sent(as_value(data))
    return "Setting transaction data"


@NATIVES.add("read-msg", str, counts=(1, 0))
def _read_message(context: Context, key: str | None = None) -> Value:
    value = context.machine.environment.data if key is None else _field(context.machine, key)
    if value is None:
        raise _unreadable("read-msg", key or "", "field")
    return value


@NATIVES.add("read-string", str)
def _read_string(context: Context, key: str) -> Value:
    value = _field(context.machine, key)
    if not isinstance(value, str):
        raise _unreadable("read-string", key, "string")
    return value


@NATIVES.add("read-integer", str)
def _read_integer(context: Context, key: str) -> Value:
    value = _field(context.machine, key)
    number = _number_of(value) if isinstance(value, str) else value
    if isinstance(value, Fixed):
        return round(value.exact())
    if type(number) is not int:
        raise _unreadable("read-integer", key, "integer")
    return number


@NATIVES.add("read-decimal", str)
def _read_decimal(context: Context, key: str) -> Value:
    value = _field(context.machine, key)
    number = _number_of(value) if isinstance(value, str) else value
    if isinstance(number, bool) or not isinstance(number, int | Fixed):
        raise _unreadable("read-decimal", key, "decimal")
    return as_decimal(number)


@NATIVES.add("read-keyset", str)
def _read_keyset(context: Context, key: str) -> Value:
    keyset = keyset_in_data(context.machine, key, "read-keyset")
    if context.machine.has_flag("EnforceKeyFormats"):
        others = [key for key in keyset.keys if not PLAIN_KEY.fullmatch(key)]
        if any(not re.fullmatch("WEBAUTHN-(?:[0-9a-f]{2})+", key) for key in others):
            raise Fault(f"Invalid keyset format: {worded(keyset)}")
        if others:
            raise Unsupported("the format of a WebAuthn key is not checked")
    return keyset


@NATIVES.add("tx-hash")
def _transaction_hash(context: Context) -> Value:
    return context.machine.environment.hash


@NATIVES.add("chain-data")
def _chain_data(context: Context) -> Value:
    return ObjectValue(context.machine.environment.chain_data)


@NATIVES.add("verify-spv", str, ObjectValue)
def _verify_spv(context: Context, kind: str, proof: ObjectValue) -> Value:
    raise Fault("SPV verification failure: SPV verification not supported")
