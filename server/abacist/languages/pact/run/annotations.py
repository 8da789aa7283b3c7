"""Type annotations as Pact tests them on a value while it runs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from abacist.languages.pact.data.values import (
    SCALAR_TYPES,
    ChainValue,
    ListValue,
    ObjectValue,
    Value,
    type_of,
    weight_of,
)
from abacist.languages.pact.runtime.faults import Fault
from abacist.semantics.constants import Budget, Unsupported

TYPE_FAULT = "RunTimeTypecheckFailure"

_WEIGHT_PER_STEP = 16
_SCALAR_KINDS = {python_type: type_.kind for python_type, type_ in SCALAR_TYPES.items()}
_FAULT_WORDS = {"module": "modref", "capability": "closure"}


class Schema(NamedTuple):
    name: str  # With its module.
    fields: Mapping[str, Annotation | None]  # None for a field that takes anything.


class Annotation(NamedTuple):
    kind: str  # As `Type.kind`. It is "unknown" if it names a schema that cannot be found.
    item: Annotation | None = None
    schema: Schema | None = None
    interfaces: frozenset[str] = frozenset()

    def __str__(self) -> str:
        """As Pact's messages give it."""
        if self.item:
            is_scalar = self.item.kind not in ("list", "object", "table", "module")
            return f"list {self.item}" if is_scalar else f"list ({self.item})"
        if self.schema:
            return f"{self.kind}{{{self.schema.name}}}"
        return f"module{{{', '.join(in_module_order(self.interfaces))}}}" if self.kind == "module" else self.kind


class AnnotatedValue(ChainValue):
    """A value of which an annotation tests more than the kind."""

    __slots__ = ()

    def passes(self, annotation: Annotation) -> bool:
        raise NotImplementedError


def in_module_order(names: frozenset[str]) -> list[str]:
    """Pact orders modules by their own name first, and then by their namespace."""
    return sorted(names, key=lambda name: name.split(".")[::-1])


def require_fit(value: Value, annotation: Annotation, budget: Budget) -> None:
    if annotation.item or annotation.schema:
        budget.spend(weight_of(value) // _WEIGHT_PER_STEP)
    if not fits(value, annotation):
        wording = f"Runtime typecheck failure, argument is {fault_word(value)} , but expected type {annotation}"
        message = f"a value of the type `{type_of(value).kind}` does not pass the annotation `{annotation}`"
        raise Fault(wording, TYPE_FAULT, message)


def fault_word(value: Value) -> str:
    """What Pact's messages call the type of a value."""
    kind = type_of(value).kind
    return _FAULT_WORDS.get(kind, kind)


def fits(value: Value, annotation: Annotation) -> bool:
    kind = annotation.kind
    if _SCALAR_KINDS.get(type(value)) == kind:
        return True
    if kind == "unknown":
        raise Unsupported("an annotation names a schema that is not in the project")
    if isinstance(value, ListValue):
        item = annotation.item
        return kind == "list" and (item is None or all(fits(part, item) for part in value.items))
    if isinstance(value, ObjectValue):
        schema = annotation.schema
        return kind == "object" and (
            schema is None or (len(value.fields) == len(schema.fields) and fits_fields(value, schema))
        )
    if type_of(value).kind != kind:
        return False
    return value.passes(annotation) if isinstance(value, AnnotatedValue) else True


def fits_fields(record: ObjectValue, schema: Schema) -> bool:
    """Whether each field of the object is one of the schema. The schema may have more."""
    fields = schema.fields
    for key, value in record.fields.items():
        if key not in fields:
            return False
        annotation = fields[key]
        if annotation and not fits(value, annotation):
            return False
    return True


def have_same_fields(first: Schema, second: Schema) -> bool:
    """The names of schemas do not count, not even those of the schemas in their fields."""
    if first.fields.keys() != second.fields.keys():
        return False
    return all(_are_alike(annotation, second.fields[key]) for key, annotation in first.fields.items())


def _are_alike(first: Annotation | None, second: Annotation | None) -> bool:
    if first and second and first.kind == second.kind:
        if first.schema and second.schema:
            return have_same_fields(first.schema, second.schema)
        if first.item and second.item:
            return _are_alike(first.item, second.item)
    return first == second
