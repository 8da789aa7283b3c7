"""The values that only a running script has: guards, capabilities, tables, module references, and unknown ones."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from abacist.languages.pact.data.types import CAPABILITY, GUARD, STRING, Type
from abacist.languages.pact.data.values import ChainValue, ListValue, ObjectValue, Value, equality_key, is_known
from abacist.languages.pact.run.annotations import (
    AnnotatedValue,
    Annotation,
    Schema,
    have_same_fields,
    in_module_order,
)
from abacist.languages.pact.runtime.faults import GAP
from abacist.semantics.constants import Unsupported

_WritePart = Callable[[Value], str]


class Unknown(AnnotatedValue):
    """A value that Pact has and we do not, such as a figure of gas. It is equal to itself, and perhaps to others."""

    __slots__ = ("reason",)

    def __init__(self, type_: Type, reason: str) -> None:
        super().__init__(type_, id(self))
        self.is_known = False
        self.reason = reason

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return f"<unknown {self.type}>"

    def json(self) -> object:
        raise Unsupported(self.reason)

    def passes(self, annotation: Annotation) -> bool:
        if annotation.item or annotation.schema:
            raise Unsupported(self.reason)
        return True


class ModuleHash:
    """The hash of one version of a module. It is computed when it is first needed."""

    def __init__(self) -> None:
        self.compute: Callable[[], str] | None = None  # Set once the module is installed.
        self._value: str | Unknown | None = None

    def value(self) -> str | Unknown:
        if self.compute is None:
            return Unknown(STRING, "a module has no hash until it is installed")
        if self._value is None:
            try:
                self._value = self.compute()
            except Unsupported as unsupported:
                self._value = Unknown(STRING, unsupported.reason)
        return self._value

    def known(self) -> str:
        value = self.value()
        if isinstance(value, Unknown):
            raise Unsupported(value.reason)
        return value

    def wording(self) -> str:
        value = self.value()
        return value if isinstance(value, str) else GAP


def unknown_parts(operand: object) -> Iterator[Unknown]:
    if isinstance(operand, Unknown):
        yield operand
    elif not is_known(operand) and isinstance(operand, ListValue | ObjectValue):
        for part in operand.items if isinstance(operand, ListValue) else operand.fields.values():
            yield from unknown_parts(part)


def require_known(operands: Iterable[object]) -> None:
    for operand in operands:
        if not is_known(operand):
            raise Unsupported(next(unknown_parts(operand)).reason)


def are_equal(left: Value, right: Value) -> bool | None:
    """None if that depends on an unknown part."""
    if is_known(left) and is_known(right):
        return equality_key(left) == equality_key(right)
    if isinstance(left, Unknown) or isinstance(right, Unknown):
        return True if left is right else None
    if isinstance(left, ListValue) and isinstance(right, ListValue) and len(left.items) == len(right.items):
        answers = set(map(are_equal, left.items, right.items))
    elif isinstance(left, ObjectValue) and isinstance(right, ObjectValue) and left.fields.keys() == right.fields.keys():
        answers = set(map(are_equal, left.fields.values(), right.fields.values()))
    else:
        return False
    if False in answers:
        return False
    return None if None in answers else True


def _list_text(items: Iterable[str], wrap: str) -> str:
    return f"[{wrap}{f'{wrap}, '.join(items)}{wrap}]"


def _record_text(title: str, fields: dict[str, str], wrap: str) -> str:
    return f"{title} {{{f'{wrap},'.join(f'{key}: {text}' for key, text in fields.items())}}}"


def _module_json(module: str) -> object:
    namespace, _, name = module.rpartition(".")
    return {"namespace": namespace or None, "name": name}


class Guard(ChainValue):
    __slots__ = ()


class Keyset(Guard):
    __slots__ = ("keys", "predicate")

    def __init__(self, keys: Iterable[str], predicate: str = "keys-all") -> None:
        self.keys = tuple(sorted(set(keys)))
        self.predicate = predicate
        super().__init__(GUARD, predicate, self.keys)

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return _record_text("KeySet", {"keys": _list_text(self.keys, wrap), "pred": self.predicate}, wrap)

    def json(self) -> object:
        return {"pred": self.predicate, "keys": self.keys}


class KeysetReference(Guard):
    __slots__ = ("name", "namespace")

    def __init__(self, name: str, namespace: str = "") -> None:
        super().__init__(GUARD, (name, namespace))
        self.name = name
        self.namespace = namespace

    @property
    def full_name(self) -> str:
        return f"{self.namespace}.{self.name}" if self.namespace else self.name

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return f"'{self.full_name}"

    def json(self) -> object:
        return {"keysetref": {"ns": self.namespace, "ksn": self.name} if self.namespace else self.name}


class UserGuard(Guard):
    """Its parts are the function's arguments."""

    __slots__ = ("function",)

    def __init__(self, function: str, arguments: Sequence[Value]) -> None:
        require_known(arguments)
        super().__init__(GUARD, function, arguments)
        self.function = function

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        fields = {"fun": self.function, "args": _list_text(map(write_part, self.parts), wrap)}
        return _record_text("UserGuard", fields, wrap)

    def json(self) -> object:
        return {"args": self.parts, "fun": self.function}


class Capability(ChainValue):
    """What applying a `defcap` gives. Its parts are the arguments. `definition` is no part of its identity."""

    __slots__ = ("definition", "name")

    def __init__(self, name: str, arguments: Sequence[Value], definition: object = None) -> None:
        require_known(arguments)
        super().__init__(CAPABILITY._replace(name="CAPTOKEN"), name, arguments)
        self.name = name  # With its module.
        self.definition = definition

    def call_text(self, write_part: _WritePart) -> str:
        return f"({' '.join([self.name, *map(write_part, self.parts)])})"

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return f"CapToken{self.call_text(write_part)}"

    def json(self) -> object:
        raise Unsupported("the hash of a capability is not computed")


class CapabilityGuard(Guard):
    __slots__ = ("capability", "pact_id")

    def __init__(self, capability: Capability, pact_id: str | None = None) -> None:
        super().__init__(GUARD, (capability.name, pact_id), capability.parts)
        self.capability = capability
        self.pact_id = pact_id

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        arguments = _list_text(map(write_part, self.parts), wrap)
        fields = {"name": self.capability.name, "args": arguments, "pactId": self.pact_id or ""}
        return _record_text("CapabilityGuard", fields, wrap)

    def json(self) -> object:
        return {"cgPactId": self.pact_id, "cgArgs": self.parts, "cgName": self.capability.name}


class ModuleGuard(Guard):
    __slots__ = ("module", "name")

    def __init__(self, module: str, name: str) -> None:
        super().__init__(GUARD, module, [name])
        self.module = module
        self.name = name

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return _record_text("ModuleGuard", {"module": self.module, "name": self.name}, wrap)

    def json(self) -> object:
        return {"moduleName": _module_json(self.module), "name": self.name}


class PactGuard(Guard):
    __slots__ = ("name", "pact_id")

    def __init__(self, pact_id: str, name: str) -> None:
        super().__init__(GUARD, pact_id, [name])
        self.pact_id = pact_id
        self.name = name

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return _record_text("PactGuard", {"pactId": self.pact_id, "name": self.name}, wrap)

    def json(self) -> object:
        return {"pactId": self.pact_id, "name": self.name}


class ModuleReference(AnnotatedValue):
    __slots__ = ("interfaces", "module")

    def __init__(self, module: str, interfaces: Iterable[str]) -> None:
        self.module = module
        self.interfaces = frozenset(interfaces)
        super().__init__(Type("module", name=str(Annotation("module", interfaces=self.interfaces))), module)

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return self.module

    def json(self) -> object:
        interfaces = [_module_json(name) for name in in_module_order(self.interfaces)]
        return {"refSpec": interfaces, "refName": _module_json(self.module)}

    def passes(self, annotation: Annotation) -> bool:
        return annotation.interfaces <= self.interfaces


class Table(AnnotatedValue):
    __slots__ = ("module", "module_hash", "name", "schema", "stored_name")

    def __init__(self, module: str, name: str, schema: Schema, module_hash: ModuleHash) -> None:
        super().__init__(Type("table", name=f"table{{{schema.name}}}"), (module, name))
        self.module = module
        self.name = name
        self.schema = schema
        self.module_hash = module_hash  # Of the version of the module that declares it.
        self.stored_name = f"{module}_{name}"

    def text(self, write_part: _WritePart, wrap: str = "") -> str:
        return self.stored_name

    def json(self) -> object:
        raise Unsupported("the hash of a table is not computed")

    def passes(self, annotation: Annotation) -> bool:
        return annotation.schema is not None and have_same_fields(self.schema, annotation.schema)
