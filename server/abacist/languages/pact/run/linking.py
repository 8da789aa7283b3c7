"""What names mean in a script: the modules that are installed, and the names that are in scope at that moment."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import PACT5
from abacist.languages.pact.names.modules import dotted
from abacist.languages.pact.run import (
    administration,
    capabilities,
    cryptography,
    expectations,
    forms,
    guards,
    message,
    pacts,
    script_natives,
    tables,
)
from abacist.languages.pact.run.annotations import Schema
from abacist.languages.pact.run.chain_values import ModuleReference, require_known
from abacist.languages.pact.run.compiler import Form, Linker, constant
from abacist.languages.pact.run.definitions import compile_schema
from abacist.languages.pact.run.machine import Builtin, Context, DefinedFunction, Machine
from abacist.languages.pact.run.pure_natives import pure_natives
from abacist.languages.pact.run.state import SCRIPT_MODULE, Code, Definition, Frame, Module
from abacist.languages.pact.runtime.faults import GAP, Fault
from abacist.semantics import messages
from abacist.semantics.constants import Unsupported
from abacist.semantics.files import Unit
from abacist.semantics.symbols import UnitSpan
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_GROUPS = (administration, capabilities, cryptography, expectations, guards, message, pacts, script_natives, tables)
_BROKEN_INVARIANT = f"Fatal execution error, invariant violated: {GAP}"
_NEW_IN = {"DisablePact51": ("hash-poseidon", "hash-keccak256"), "DisablePact53": ("error", "pure")}


@cache
def script_natives_for(with_repl: bool, flags: frozenset[str]) -> tuple[dict[str, Builtin], dict[str, Form]]:
    """The natives and the special forms. A `.pact` file has none of the REPL's."""
    builtins = pure_natives(PACT5).copy()
    for group in _GROUPS:
        builtins |= group.NATIVES.builtins
    special = forms.FORMS | capabilities.FORMS | guards.FORMS | expectations.FORMS
    absent = {name for flag in flags for name in _NEW_IN.get(flag, ())}
    if not with_repl:
        absent |= {name for name, native in natives(PACT5.name).items() if native.repl_only}
    return (
        {name: builtin for name, builtin in builtins.items() if name not in absent},
        {name: form for name, form in special.items() if name not in absent},
    )


def operand_of(definition: Definition, context: Context) -> Any:
    """What the name of a definition gives."""
    if definition.kind in ("defun", "defcap"):
        return DefinedFunction(definition, context)
    if definition.kind == "defpact":
        return pacts.PactFunction(definition, context)
    if definition.value is None:
        raise Fault(_BROKEN_INVARIANT, message=f"{quoted(definition.full_name)} has no value here")
    return definition.value


def importable(module: Module) -> dict[str, Definition]:
    """The members that other code can name. An interface's functions have no body, and are not among them."""
    if not module.is_interface:
        return module.definitions
    return {name: item for name, item in module.definitions.items() if item.kind in ("defconst", "defschema")}


def module_named(machine: Machine, name: str) -> Module:
    """A bare name means the module outside any namespace if there is one, and else that in the current namespace."""
    namespace = machine.transaction.namespace
    module = machine.find_module(name)
    if module is None and namespace and "." not in name:
        module = machine.find_module(f"{namespace.name}.{name}")
    if module is None:
        raise Fault(f"Cannot find module: {GAP}{name}", message=f"no module or definition {quoted(name)} is in scope")
    return module


class ScriptLinker(Linker):
    """For one top-level form. `own` is the module that the form defines, if it defines one."""

    def __init__(self, machine: Machine, with_repl: bool, own: Module | None = None) -> None:
        super().__init__(PACT5, *script_natives_for(with_repl, machine.environment.flags))
        self.machine = machine
        self.own = own
        self.names: Mapping[str, Definition] = machine.transaction.names
        self.user: Definition | None = None  # The definition that is being compiled.
        # Uses of an own member through the module's name without its namespace: the user, and the member.
        self.loose_uses: list[tuple[Definition, Definition]] = []
        self._open_schemas: list[Definition] = []

    def note_place(self, unit: Unit, node: Node) -> None:
        self.machine.place = UnitSpan(unit, node.start, node.end)

    def reference(self, token: Node) -> Code:
        found = self.resolve(token)
        if isinstance(found, Module):
            return constant(ModuleReference(found.name, found.interfaces))
        if found.kind == "defschema":
            wording = f"Invalid definition in term variable position: {found.name}"
            raise Fault(wording, message=f"{quoted(found.name)} is a schema, not a value")
        self.has_effects |= found.has_effects
        if found.module.name == SCRIPT_MODULE:
            self.has_effects = True  # It may be defined anew before this runs.
            return lambda frame: _script_definition(found.name, frame)
        if self.own and self.own.name == SCRIPT_MODULE:
            return lambda frame: _from_script_definition(found, frame)
        return lambda frame: operand_of(found, frame[0])

    def schema(self, token: Node) -> Schema:
        found = self.resolve(token)
        if isinstance(found, Module) or found.kind != "defschema":
            raise Fault(GAP, message=f"{quoted(dotted(token))} is not a schema")
        return self.schema_of(found)

    def schema_of(self, definition: Definition) -> Schema:
        if definition.schema is None:
            if definition in self._open_schemas:
                raise recursion_fault(definition)
            self._open_schemas.append(definition)
            user, self.user = self.user, definition
            definition.schema = compile_schema(definition, self)
            self.user = user
            self._open_schemas.pop()
        return definition.schema

    def interface(self, token: Node) -> str:
        name = dotted(token)
        is_own = self.own and self.own.is_interface and self._means_own(name)
        module = self.own if self.own and is_own else module_named(self.machine, name)
        if not module.is_interface:
            raise Fault(GAP, message=f"{quoted(name)} is a module, not an interface")
        if self.own:
            self.own.meanings[token] = module
        return module.name

    def member_of(self, context: Context, reference: Any, name: str) -> Any:
        machine = context.machine
        if not isinstance(reference, ModuleReference):
            require_known([reference])
            raise Fault(f"Attempted to use {name} as dynamic name, but it is not a modref")
        definition = machine.module(reference.module).definitions.get(name)
        if definition is None:
            raise Fault(_BROKEN_INVARIANT, message=messages.unknown_member(quoted(reference.module), name, "member"))
        if caller := machine.calling_module:
            context = context._replace(entered=context.entered | {caller})
        return operand_of(definition, context)

    def resolve(self, token: Node) -> Definition | Module:
        found = self._find(token)
        if self.own:
            self.own.meanings[token] = found
        return found

    def _find(self, token: Node) -> Definition | Module:
        qualifier, _, name = dotted(token).rpartition(".")
        if qualifier:
            return self._qualified(qualifier, name)
        own = self.own.definitions.get(name) if self.own else None
        if own and self.own and self.own.is_interface and own.kind not in ("defconst", "defschema"):
            own = None
        if found := own or self.names.get(name):
            return self._used(found)
        is_own = self.own and not self.own.is_interface and self._means_own(name)
        module = self.own if self.own and is_own else module_named(self.machine, name)
        if module.is_interface:
            wording = f"Invalid Interface attempted to be used as module reference: {name}"
            raise Fault(wording, message=f"{quoted(name)} is an interface, not a value")
        return module

    def _means_own(self, name: str) -> bool:
        assert self.own
        is_without_namespace = self.own.name.partition(".")[2] == name
        return name == self.own.name or (is_without_namespace and not self.machine.find_module(name))

    def _used(self, definition: Definition) -> Definition:
        if self.user and definition.module is self.own:
            self.user.callees.append(definition)
        return definition

    def _own_member(self, module: str, name: str) -> Definition | None:
        own = self.own
        return own.definitions.get(name) if own and own.name == module and not own.is_interface else None

    def _stored_member(self, module_name: str, name: str) -> Definition | None:
        module = self.machine.find_module(module_name)
        return importable(module).get(name) if module else None

    def _qualified(self, qualifier: str, name: str) -> Definition | Module:
        if found := self._own_member(qualifier, name) or self._stored_member(qualifier, name):
            return self._used(found)
        namespace = self.machine.transaction.namespace
        if "." not in qualifier and self.machine.find_module(f"{qualifier}.{name}"):
            return self.machine.module(f"{qualifier}.{name}")
        if "." not in qualifier and namespace:
            module = f"{namespace.name}.{qualifier}"
            if self.user and (found := self._own_member(module, name)):
                self.loose_uses.append((self.user, found))
                self.has_effects = True
                return found
            if found := self._stored_member(module, name):
                return self._used(found)
        raise Fault(f"Module {qualifier} has no such member: {name}")


def recursion_fault(definition: Definition) -> Fault:
    wording = f"Recursive cycle detected in Module {definition.module.name} in the following functions: {GAP}"
    return Fault(wording, message=messages.depends_on_itself(definition.name))


def _script_definition(name: str, frame: Frame) -> Any:
    """A script's own definition is found when it is used, so a later one of the same name replaces it."""
    definition = frame[0].machine.transaction.script_definitions.get(name)
    if definition is None:
        raise Fault(_BROKEN_INVARIANT, message=f"{quoted(name)} is no longer defined")
    return operand_of(definition, frame[0])


def _from_script_definition(definition: Definition, frame: Frame) -> Any:
    """A script's definition outlives its transaction, and Pact does not read the modules that it uses again."""
    loaded = frame[0].machine.transaction.loaded
    if definition.module not in loaded:
        raise Unsupported(
            f"Pact may have forgotten {quoted(definition.module.name)}, since this transaction has not yet named it"
        )
    return operand_of(definition, frame[0])
