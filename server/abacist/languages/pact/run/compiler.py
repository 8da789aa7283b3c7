"""Turns an expression into a Python function, with every name resolved. Special forms are in `forms.py`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from abacist.languages.pact.data.values import UNIT_VALUE, ListValue, ObjectValue, is_value, read_number
from abacist.languages.pact.library.builtins import CONSTANTS
from abacist.languages.pact.library.dialects import Dialect
from abacist.languages.pact.run.annotations import Annotation, Schema, require_fit
from abacist.languages.pact.run.machine import (
    Builtin,
    Context,
    Function,
    Lambda,
    Machine,
    NativeFunction,
    Partial,
    as_value,
)
from abacist.languages.pact.run.state import Code, Frame, Parameters
from abacist.languages.pact.runtime.computations import COMPUTATIONS
from abacist.languages.pact.runtime.faults import GAP, Fault
from abacist.languages.pact.syntax.lexer import parts_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.constants import OverBudget, Unsupported
from abacist.semantics.files import Unit
from abacist.semantics.symbols import UnitSpan
from abacist.syntax.tree import Node

Form = Callable[["Compiler", Node], Code]
"""Compiles a call whose head is a special form."""


class Linker(ABC):
    """Says what the names mean that are not local. A script's are those in force; a constant's come from `names/`."""

    def __init__(self, dialect: Dialect, natives: Mapping[str, Builtin], forms: Mapping[str, Form]) -> None:
        self.dialect = dialect
        self.natives = natives
        self.forms = forms
        self.observe: Callable[[Unit, Node, Code], Code] | None = None  # Wraps the code of each expression.
        self.has_effects = False  # Whether what was compiled so far may change the state.

    @abstractmethod
    def reference(self, token: Node) -> Code:
        """A definition or a module."""

    @abstractmethod
    def schema(self, token: Node) -> Schema | None:
        """None if it cannot be found for certain."""

    @abstractmethod
    def interface(self, token: Node) -> str: ...

    @abstractmethod
    def member_of(self, context: Context, reference: Any, name: str) -> Any:
        """What `reference::name` gives when it runs."""

    def hides_native(self, token: Node) -> bool:
        return False

    def note_place(self, unit: Unit, node: Node) -> None:  # noqa: B027
        """A fault that is raised next is about this node."""


def constant(value: object) -> Code:
    return lambda frame: value


def unsupported(reason: str) -> Code:
    def refuse(frame: Frame) -> Any:
        raise Unsupported(reason)

    return refuse


def read_annotation(
    node: Node, schema_named: Callable[[Node], Schema | None], interface_named: Callable[[Node], str]
) -> Annotation | None:
    if not node:
        return None
    if node.kind == "list_type":
        return Annotation("list", item=read_annotation(node.children[0], schema_named, interface_named))
    if node.kind == "schema_type":
        word, name = node.children
        schema = schema_named(name)
        return Annotation(word.text or "object", schema=schema) if schema else Annotation("unknown")
    if node.kind == "module_type":
        return Annotation("module", interfaces=frozenset(map(interface_named, node.children)))
    return Annotation("guard" if node.text == "keyset" else node.text)


class Compiler:
    """Compiles the expressions of one definition or top-level form. Each local gets a slot of its own in the frame."""

    def __init__(self, unit: Unit, linker: Linker, in_capability: bool = False) -> None:
        self.unit = unit
        self.linker = linker
        self.in_capability = in_capability
        self.frame_size = 1
        self._slots: dict[str, int] = {}

    def new_frame(self, context: Context) -> Frame:
        return [context, *[None] * (self.frame_size - 1)]

    def place(self, node: Node) -> UnitSpan:
        return UnitSpan(self.unit, node.start, node.end)

    def fault(self, node: Node, wording: str, message: str = "") -> Fault:
        self.linker.note_place(self.unit, node)
        return Fault(wording, message=message)

    def declare(self, name: str) -> int:
        self._slots[name] = self.frame_size
        self.frame_size += 1
        return self.frame_size - 1

    def is_local(self, name: str) -> bool:
        return name in self._slots

    @contextmanager
    def block(self) -> Iterator[None]:
        outer = self._slots.copy()
        yield
        self._slots = outer

    def expression(self, node: Node) -> Code:
        code = _RULES[node.kind](self, node)
        observe = self.linker.observe
        return observe(self.unit, node, code) if observe else code

    def body(self, nodes: Sequence[Node]) -> Code:
        *statements, last = [self.expression(node) for node in nodes]
        if not statements:
            return last

        def run(frame: Frame) -> Any:
            for statement in statements:
                result = statement(frame)
                if type(result) is Partial:
                    raise _incomplete_call(result)
            return last(frame)

        return run

    def annotation(self, node: Node) -> Annotation | None:
        if node:
            self.linker.note_place(self.unit, node)
        return read_annotation(node, self.linker.schema, self.linker.interface)

    def parameters(self, node: Node) -> Parameters:
        kept = [item.children for item in node.children if item.kind == "parameter"]  # Pact 4 may drop some.
        return [(name.text, self.annotation(annotation)) for name, annotation in kept]

    def function(self, parameters: Parameters, compile_body: Callable[[], Code]) -> Code:
        """A lambda."""
        first_slot = self.frame_size
        with self.block():
            for name, _ in parameters:
                self.declare(name)
            body = compile_body()
        return lambda frame: Lambda(body, parameters, first_slot, frame)

    def suspended(self, node: Node) -> Code:
        """A function without parameters, which runs the expression."""
        return self.function((), lambda: self.expression(node))

    def means_native(self, token: Node) -> bool:
        """Whether a name, if a native or a special form has it, stands for that."""
        is_hidden = self.linker.dialect.natives_can_be_hidden and token.text in self._slots
        return token.kind == "NAME" and not is_hidden and not self.linker.hides_native(token)

    def native_call(self, node: Node, builtin: Builtin, arguments: Sequence[Code]) -> Code:
        count, run, place = len(arguments), builtin.run, self.place(node)
        self.linker.has_effects |= builtin.has_effects
        if builtin.counts and count not in builtin.counts:
            return self.call(node, _native_function(builtin), arguments)

        def call(frame: Frame) -> Any:
            operands = [argument(frame) for argument in arguments]
            context = frame[0]
            context.machine.place = place
            return run(context, operands)

        return call

    def call(self, node: Node, callee: Code, arguments: Sequence[Code]) -> Code:
        place = self.place(node)

        def call(frame: Frame) -> Any:
            function, machine = callee(frame), frame[0].machine
            if not isinstance(function, Function) or type(function) is Partial:
                machine.place = place
                _refuse_callee(function, machine)
            operands = [argument(frame) for argument in arguments]
            machine.place = place
            machine.budget.spend(1 + len(operands))
            return function.apply(operands)

        return call

    def ordinary_call(self, node: Node, arguments: Sequence[Code]) -> Code:
        head = node.children[0]
        builtin = self.linker.natives.get(head.text) if self.means_native(head) else None
        if builtin:
            return self.native_call(node, builtin, arguments)
        return self.call(node, self.expression(head), arguments)

    def _call(self, node: Node) -> Code:
        head = node.children[0]
        form = self.linker.forms.get(head.text)
        if form and self.means_native(head):
            return form(self, node)
        return self.ordinary_call(node, [self.expression(argument) for argument in node.children[1:]])

    def _name(self, token: Node) -> Code:
        name = token.text
        builtin = self.linker.natives.get(name)
        if (builtin or name in CONSTANTS) and self.means_native(token):
            if builtin is None:
                return constant(CONSTANTS[name][1])
            self.linker.has_effects |= builtin.has_effects
            return _native_function(builtin)
        if name not in self._slots:
            return self._reference(token)
        slot = self._slots[name]
        return lambda frame: frame[slot]

    def _reference(self, token: Node) -> Code:
        self.linker.note_place(self.unit, token)
        return self.linker.reference(token)

    def _dynamic(self, token: Node) -> Code:
        reference, member = (part.text for part in parts_of(token))
        if reference not in self._slots:
            raise self.fault(token, GAP, f"only a parameter or a local can come before `::`, and not `{reference}`")
        slot, member_of, place = self._slots[reference], self.linker.member_of, self.place(token)
        self.linker.has_effects = True

        def run(frame: Frame) -> Any:
            frame[0].machine.place = place
            return member_of(frame[0], frame[slot], member)

        return run

    def _number(self, token: Node) -> Code:
        value = read_number("".join(token.text.split()))
        return constant(value) if is_value(value) else unsupported(OverBudget.reason)

    def _list(self, node: Node) -> Code:
        items = [self.expression(item) for item in node.children]

        def run(frame: Frame) -> Any:
            frame[0].machine.budget.spend(1 + len(items))
            return ListValue([as_value(item(frame)) for item in items])

        return run

    def _object(self, node: Node) -> Code:
        pairs = [(string_of(pair.children[0]), self.expression(pair.children[1])) for pair in node.children]

        def run(frame: Frame) -> Any:
            frame[0].machine.budget.spend(1 + 2 * len(pairs))
            return ObjectValue({key: as_value(field(frame)) for key, field in pairs})

        return run

    def _let(self, node: Node) -> Code:
        keyword, binders, *nodes = node.children
        kept = [binder for binder in binders.children if binder.kind != "dropped_binder"]
        if not all(binder.children for binder in kept):
            return self._unreadable(node)
        is_sequential = keyword.kind == "let*" or self.linker.dialect.let_is_sequential
        early = [] if is_sequential else [self.expression(binder.children[2]) for binder in kept]
        bindings = []
        with self.block():
            for index, binder in enumerate(kept):
                name, written, value = binder.children
                code = self.expression(value) if is_sequential else early[index]
                bindings.append((code, self.annotation(written), self.declare(name.text), self.place(binder)))
            return _bind_then(bindings, self.body(nodes))

    def _lambda(self, node: Node) -> Code:
        _, written, *nodes = node.children
        parameters = self.parameters(written)
        return self.function(parameters, lambda: self.body(nodes))

    def _binding(self, node: Node) -> Code:
        """`{"key" := name} body...` is a function of an object."""
        pairs, *nodes = node.children
        written = [pair for pair in pairs.children if pair.kind == "pair"]
        if not nodes or not all(pair.children[0].kind in STRINGS and pair.children[1] for pair in written):
            return self._unreadable(node)
        holder = self.frame_size
        is_enforced = self.linker.dialect.enforces_binding_annotations

        def compile_body() -> Code:
            bindings = []
            for pair in written:
                key, parameter = pair.children
                name, annotation = parameter.children
                field = _field(holder, string_of(key), self.place(pair))
                wanted = self.annotation(annotation) if is_enforced else None
                bindings.append((field, wanted, self.declare(name.text), self.place(pair)))
            return _bind_then(bindings, self.body(nodes))

        return self.function([(" object", None)], compile_body)

    def _unreadable(self, node: Node) -> Code:
        return unsupported("this code cannot be read")


def _native_function(builtin: Builtin) -> Code:
    if not builtin.counts:
        return unsupported(f"`{builtin.name}` is not run as the argument of another function")
    return lambda frame: NativeFunction(builtin, frame[0], builtin.counts[0])


def _incomplete_call(partial: Partial) -> Fault:
    origin = partial.origin if isinstance(partial.origin, str) else f"function {partial.origin.name_with_hash()}"
    counts = f"({len(partial.given)}) for {origin} supplied; expected ({partial.count})"
    return Fault(f"Incorrect number of arguments {counts}")


def _refuse_callee(callee: object, machine: Machine) -> None:
    if not isinstance(callee, Function):
        raise Fault("Cannot apply value to non-closure", message="a value is called as if it were a function")
    if not machine.dialect.calls_partial_applications:
        wording = "Attempted to apply a closure outside of native callsite"
        raise Fault(wording, message="only a native can call a partial application")


def _field(holder: int, key: str, place: UnitSpan) -> Code:
    def run(frame: Frame) -> Any:
        record = frame[holder]
        if not isinstance(record, ObjectValue):
            raise Unsupported("a binding is applied to a value that is no object")
        frame[0].machine.place = place
        return COMPUTATIONS["at"](key, record)

    return run


def _bind_then(bindings: Sequence[tuple[Code, Annotation | None, int, UnitSpan]], body: Code) -> Code:
    def run(frame: Frame) -> Any:
        machine = frame[0].machine
        machine.budget.spend(len(bindings))
        for code, annotation, slot, place in bindings:
            value = frame[slot] = code(frame)
            if annotation and not isinstance(value, Function):
                machine.place = place
                require_fit(value, annotation, machine.budget)
        return body(frame)

    return run


_RULES: dict[str, Form] = {
    "call": Compiler._call,
    "NAME": Compiler._name,
    "QUALIFIED": Compiler._reference,
    "DYNAMIC": Compiler._dynamic,
    **dict.fromkeys(("INTEGER", "DECIMAL"), Compiler._number),
    **dict.fromkeys(STRINGS, lambda compiler, token: constant(string_of(token))),
    **dict.fromkeys(("true", "false"), lambda compiler, token: constant(token.kind == "true")),
    "unit": lambda compiler, node: constant(UNIT_VALUE),
    **dict.fromkeys(("list", "cut_list"), Compiler._list),
    "object": Compiler._object,
    "let": Compiler._let,
    "lambda": Compiler._lambda,
    "binding": Compiler._binding,
    "invalid": Compiler._unreadable,
}
