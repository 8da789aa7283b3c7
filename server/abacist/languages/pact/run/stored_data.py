"""Names, types and values in the form in which Pact stores them, ready for `cbor.encode`.

A case of a type is a tuple that starts with its number. Something optional is a tuple of one item or none.
"""

from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.times import SECOND, Time
from abacist.languages.pact.data.values import UNIT_VALUE, ChainValue, ListValue, ObjectValue, Value
from abacist.languages.pact.run.annotations import Annotation, Schema, in_module_order
from abacist.languages.pact.run.chain_values import (
    CapabilityGuard,
    Keyset,
    KeysetReference,
    ModuleGuard,
    ModuleReference,
    UserGuard,
)
from abacist.semantics.constants import Unsupported

NO_PLACE = None  # Stands where Pact keeps the place of the source, which does not count for the hash.

_MICROSECONDS_BEFORE_1970 = 40_587 * 86_400 * SECOND  # Pact counts from the start of the Modified Julian Date.
_SCALAR_TYPES = ("integer", "decimal", "bool", "string", "guard", "time", "unit")
_PREDICATES = ("keys-all", "keys-2", "keys-any")


def optional(item: object) -> object:
    return () if item is None else (item,)


def stored_module_name(name: str) -> object:
    namespace, _, own = name.rpartition(".")
    return own, optional(namespace or None)


def stored_member_name(name: str) -> object:
    module, _, own = name.rpartition(".")
    return own, stored_module_name(module)


def stored_keyset_name(reference: KeysetReference) -> object:
    return reference.name, optional(reference.namespace or None)


def stored_fields(schema: Schema) -> object:
    return {name: stored_type(annotation) for name, annotation in schema.fields.items()}


def stored_schema(schema: Schema) -> object:
    return stored_member_name(schema.name), stored_fields(schema)


def stored_type(annotation: Annotation | None) -> object:
    if annotation is None:
        return (8,)
    if annotation.kind in _SCALAR_TYPES:
        return 0, _SCALAR_TYPES.index(annotation.kind)
    if annotation.kind == "list":
        return (1, stored_type(annotation.item)) if annotation.item else (2,)
    if annotation.kind == "module":
        return 3, _stored_module_set(annotation.interfaces)
    if annotation.schema:
        return 4 if annotation.kind == "object" else 6, stored_schema(annotation.schema)
    return (5,)


def stored_parameter(name: str, annotation: Annotation | None) -> object:
    return name, optional(annotation and stored_type(annotation)), NO_PLACE


def stored_literal(value: Value) -> object:
    if isinstance(value, str):
        return 0, value
    if isinstance(value, bool):
        return 4, value
    if isinstance(value, Fixed):
        return 2, (value.places, value.mantissa)
    return (3,) if value is UNIT_VALUE else (1, value)


def stored_value(value: Value) -> object:
    if isinstance(value, ListValue):
        return 1, tuple([stored_value(item) for item in value.items])
    if isinstance(value, ObjectValue):
        return 3, {key: stored_value(field) for key, field in value.fields.items()}
    if isinstance(value, ModuleReference):
        return 4, (stored_module_name(value.module), _stored_module_set(value.interfaces))
    if isinstance(value, Time):
        return 6, value.microseconds + _MICROSECONDS_BEFORE_1970
    return (2, _stored_guard(value)) if isinstance(value, ChainValue) else (0, stored_literal(value))


def _stored_module_set(names: frozenset[str]) -> object:
    return tuple(map(stored_module_name, in_module_order(names)))


def _stored_guard(guard: ChainValue) -> object:
    arguments = [stored_value(part) for part in guard.parts]
    if isinstance(guard, Keyset) and guard.predicate in _PREDICATES:
        return 0, (guard.keys, (_PREDICATES.index(guard.predicate),))
    if isinstance(guard, KeysetReference):
        return 1, stored_keyset_name(guard)
    if isinstance(guard, UserGuard):
        return 2, (stored_member_name(guard.function), arguments)
    if isinstance(guard, CapabilityGuard):
        return 3, (stored_member_name(guard.capability.name), arguments, optional(guard.pact_id))
    if isinstance(guard, ModuleGuard):
        return 4, (stored_module_name(guard.module), guard.name)
    raise Unsupported("the hash of a module with such a constant is not computed")
