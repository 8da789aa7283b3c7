"""Reads what a JSON Schema says of the data. It follows only references inside the schema, and validates nothing."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from urllib.parse import unquote

from abacist.languages.jsonlogic.data.types import ANY, ARRAY, KINDS, NEVER, NULL, NUMBER, OBJECT, Type, type_of, union
from abacist.languages.jsonlogic.data.values import Value, is_same

Pointer = tuple[str | int, ...]
"""The keys and indexes that lead from the top of a document to a value."""

ORIGIN = "x-origin"  # In a schema that is made from another document: the Pointer to what a property is made from.
_MAX_PARTS = 500  # Schemas that are combined for one value. References can double their number at each step.
_DESCRIBING = frozenset(["type", "$ref", "enum", "const", "anyOf", "oneOf", "allOf", "properties", "items"])

Later = Callable[[], "Shape"]
"""A shape that is read when it is needed, since a schema may refer to itself."""


@dataclass(frozen=True, eq=False)
class Shape:
    """What is known of one value of the data."""

    type: Type = ANY
    values: tuple[Value, ...] | None = None  # All that it can be, if they are listed.
    description: str = ""
    origin: Pointer | None = None
    properties: Mapping[str, Later] = field(default_factory=dict)
    required: frozenset[str] = frozenset()
    is_closed: bool = False  # It has no other properties.
    is_partial: bool = False  # The schema describes further properties, whose names are not known.
    others: Later | None = None  # Of the properties that are not listed.
    items: Later | None = None

    def item(self) -> "Shape":
        return self.items() if self.items else UNKNOWN

    def member(self, step: str) -> "Shape | None":
        """None if the schema does not describe it."""
        if later := self.properties.get(step):
            return later()
        if self.type.may_be("array") or self.type.may_be("string") or self.items:
            if step == "length":
                return Shape(NUMBER)
            if step.isdigit():
                return self.item()
        return self.others() if self.others else None

    def always_has(self, step: str) -> bool:
        if self.type.may_be("null"):
            return False
        return step in self.required or (step == "length" and "object" not in self.type.kinds)


UNKNOWN = Shape(is_partial=True)


def is_schema(data: Value) -> bool:
    """Whether a document that was given as sample data describes the data instead."""
    if not isinstance(data, dict):
        return False
    if "json-schema.org" in str(data.get("$schema")):
        return True
    properties = data.get("properties")
    if data.get("type") != "object" or not isinstance(properties, dict) or not properties:
        return False
    return all(isinstance(item, dict) and not _DESCRIBING.isdisjoint(item) for item in properties.values())


def read_schema(document: Value) -> Shape:
    return _read(document, document, ())


def with_properties(shape: Shape, added: Shape) -> Shape:
    """A shape with the properties that a host adds to the data."""
    return replace(shape, properties={**shape.properties, **added.properties}, required=shape.required | added.required)


def _read(document: Value, schema: Value, pointer: Pointer) -> Shape:
    return _Reader(document).read(schema, pointer)


class _Reader:
    """Combines all the schemas that apply to one value."""

    def __init__(self, document: Value) -> None:
        self._document = document
        self._parts_left = _MAX_PARTS
        self._following: set[str] = set()  # The references that lead to the schema that is being read.

    def read(self, schema: Value, pointer: Pointer) -> Shape:
        self._parts_left -= 1
        if not isinstance(schema, dict) or self._parts_left < 0:
            return UNKNOWN
        shape = self._own(schema, pointer)
        if "$ref" in schema or "$dynamicRef" in schema or "$recursiveRef" in schema:
            shape = _both(shape, self._referred(schema.get("$ref")))
        shape = reduce(_both, self._listed(schema, "allOf", pointer), shape)
        for keyword in ("anyOf", "oneOf"):
            if choices := self._listed(schema, keyword, pointer):
                shape = _both(shape, reduce(_either, choices))
        for conditional in self._conditional(schema, pointer):
            # It holds only for some data, so it adds names and narrows nothing.
            properties = {**conditional.properties, **shape.properties}
            shape = replace(shape, properties=properties, is_partial=shape.is_partial or conditional.is_partial)
        if schema.get("nullable") is True:  # OpenAPI's way to allow null.
            shape = replace(shape, type=shape.type | NULL)
        return shape

    def _later(self, schema: Value, pointer: Pointer) -> Later:
        return cache(partial(_read, self._document, schema, pointer))

    def _own(self, schema: dict[str, Value], pointer: Pointer) -> Shape:
        values = [schema["const"]] if "const" in schema else schema.get("enum")
        others = schema.get("additionalProperties", schema.get("unevaluatedProperties"))
        has_patterns = bool(schema.get("patternProperties"))
        description = schema.get("description") or schema.get("title")
        origin = schema.get(ORIGIN)
        has_one_kind_of_item = isinstance(schema.get("items"), dict) and "prefixItems" not in schema
        has_one_kind_of_other = isinstance(others, dict) and not has_patterns
        return Shape(
            union(map(type_of, values)) if isinstance(values, list) and values else _stated_type(schema.get("type")),
            tuple(values) if isinstance(values, list) and values else None,
            description if isinstance(description, str) else "",
            origin if isinstance(origin, tuple) else pointer,
            {
                name: self._later(item, (*pointer, "properties", name))
                for name, item in _members(schema.get("properties")).items()
            },
            frozenset(name for name in _items(schema.get("required")) if isinstance(name, str)),
            others is False and not has_patterns,
            has_patterns,
            self._later(others, (*pointer, "additionalProperties")) if has_one_kind_of_other else None,
            self._later(schema["items"], (*pointer, "items")) if has_one_kind_of_item else None,
        )

    def _listed(self, schema: dict[str, Value], keyword: str, pointer: Pointer) -> list[Shape]:
        return [self.read(item, (*pointer, keyword, index)) for index, item in enumerate(_items(schema.get(keyword)))]

    def _conditional(self, schema: dict[str, Value], pointer: Pointer) -> Iterator[Shape]:
        for keyword in ("then", "else"):
            if keyword in schema:
                yield self.read(schema[keyword], (*pointer, keyword))
        for keyword in ("dependentSchemas", "dependencies"):
            for name, item in _members(schema.get(keyword)).items():
                if isinstance(item, dict):
                    yield self.read(item, (*pointer, keyword, name))

    def _referred(self, reference: Value) -> Shape:
        if not isinstance(reference, str) or not (reference == "#" or reference.startswith("#/")):
            return UNKNOWN
        target, pointer = self._document, list[str | int]()
        for written in reference.split("/")[1:]:
            step = unquote(written).replace("~1", "/").replace("~0", "~")
            indexes = [str(index) for index in range(len(_items(target)))]
            if step not in indexes and step not in _members(target):
                return UNKNOWN
            pointer.append(int(step) if indexes else step)
            target = target[pointer[-1]]
        if reference in self._following:
            return UNKNOWN
        self._following.add(reference)
        shape = self.read(target, tuple(pointer))
        self._following.remove(reference)
        return shape


def _members(value: Value) -> dict[str, Value]:
    return value if isinstance(value, dict) else {}


def _items(value: Value) -> list[Value]:
    return value if isinstance(value, list) else []


def _stated_type(stated: Value) -> Type:
    names = ["number" if name == "integer" else name for name in _items(stated) or [stated]]
    return Type(frozenset(names)) if all(name in KINDS for name in names) else ANY


def _combined(combine: Callable[[Shape, Shape], Shape], first: Later | None, second: Later | None) -> Later | None:
    if first is None or second is None:
        return first or second
    return cache(lambda: combine(first(), second()))


def _all_properties(combine: Callable[[Shape, Shape], Shape], first: Shape, second: Shape) -> dict[str, Later]:
    names = {**first.properties, **second.properties}
    found = ((name, _combined(combine, first.properties.get(name), second.properties.get(name))) for name in names)
    return {name: later for name, later in found if later}


def _both(first: Shape, second: Shape) -> Shape:
    """The shape of a value that fits two schemas."""
    type_, values = Type(first.type.kinds & second.type.kinds), first.values or second.values
    if first.values and second.values:
        values = tuple(value for value in first.values if any(is_same(value, other) for other in second.values))
    is_partial = first.is_partial or second.is_partial
    return Shape(
        ANY if type_ == NEVER else type_,
        values or None,
        first.description or second.description,
        first.origin,
        _all_properties(_both, first, second),
        first.required | second.required,
        (first.is_closed or second.is_closed) and not is_partial,
        is_partial,
        _combined(_both, first.others, second.others),
        _combined(_both, first.items, second.items),
    )


def _either(first: Shape, second: Shape) -> Shape:
    """The shape of a value that fits one of two schemas."""
    objects = [shape for shape in (first, second) if OBJECT.kinds <= shape.type.kinds]
    arrays = [shape for shape in (first, second) if ARRAY.kinds <= shape.type.kinds]
    listed = [(None,) if shape.type == NULL else shape.values for shape in (first, second)]
    return Shape(
        first.type | second.type,
        listed[0] + listed[1] if listed[0] and listed[1] else None,
        first.description if first.description == second.description else "",
        first.origin,
        _all_properties(_either, first, second),
        frozenset.intersection(*(shape.required for shape in objects)) if objects else frozenset(),
        all(shape.is_closed for shape in objects),
        first.is_partial or second.is_partial,
        _combined(_either, first.others, second.others),
        _combined(_either, first.items, second.items) if all(shape.items for shape in arrays) else None,
    )
