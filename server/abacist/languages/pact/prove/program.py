"""The modules that a proof runs. Names come from the project, and a definition is compiled when it is first used."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from abacist.languages.pact.data.values import Value, is_known
from abacist.languages.pact.library.dialects import Dialect
from abacist.languages.pact.names import modules
from abacist.languages.pact.names.finding import namespace_at
from abacist.languages.pact.names.lookup import Namespace, member_named
from abacist.languages.pact.names.modules import Doubt, dotted, header_of
from abacist.languages.pact.prove.runs import Obstacle, RecordedFunction, World, world_of
from abacist.languages.pact.run.annotations import Schema
from abacist.languages.pact.run.chain_values import ModuleReference, Table
from abacist.languages.pact.run.compiler import Compiler, Form, Linker, unsupported
from abacist.languages.pact.run.definitions import compile_definition, compile_schema, declaration_of, tree_of
from abacist.languages.pact.run.guards import keyset_reference
from abacist.languages.pact.run.machine import Access, Builtin, Context, enter
from abacist.languages.pact.run.state import Code, Definition, Frame, Module, Step
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import UnitSpan
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_CATCHING = ("try", "enforce-one")


def find_unit(names: Namespace, token: Node) -> Unit | None:
    """The definition that a name means, unless the project leaves that open."""
    member = member_named(names, dotted(token))
    return member.unit if member and not member.others and member.doubt is not Doubt.GUESSED else None


@query()
def full_name_of(header: Unit) -> str:
    namespace, name = namespace_at(header), modules.Module(header).name
    return f"{namespace}.{name}" if namespace else name


def place_of(unit: Unit, node: Node) -> UnitSpan:
    return UnitSpan(unit, node.start, node.end)


class Program:
    def __init__(self, dialect: Dialect, natives: Mapping[str, Builtin], forms: Mapping[str, Form]) -> None:
        self.dialect = dialect
        self.natives = natives
        self.forms = forms
        self.modules: dict[str, Module] = {}
        self.tables: dict[str, Definition] = {}  # By `Table.stored_name`.
        self.bound_columns: dict[UnitSpan, frozenset[str]] = {}  # For each `with-read`, the columns that it binds.
        self._by_header: dict[Unit, Module] = {}
        self._compiled: set[Definition] = set()
        self._compiling: set[Definition] = set()

    def module(self, header: Unit) -> Module:
        if header not in self._by_header:
            declared = modules.Module(header)
            module = self._by_header[header] = Module(full_name_of(header), declared.is_interface)
            self.modules.setdefault(module.name, module)
            module.units = [header]
            for name, unit in declared.all_members():
                module.definitions[name] = Definition(unit.tree.kind, name, module, unit)
            implemented = Namespace(header).directives("implements")
            module.interfaces = [full_name_of(item.module.header) for item in implemented if item.module]
            for token in declaration_of(header).body:
                if token.kind in STRINGS and string_of(token):
                    module.governance = keyset_reference(string_of(token)).full_name
                else:
                    module.governance = module.definitions.get(token.text, "")
        return self._by_header[header]

    def definition(self, unit: Unit) -> Definition:
        """It is compiled. One with a fault is an obstacle."""
        header, tree = header_of(unit), declaration_of(unit)
        place = place_of(unit, tree.name or tree)
        found = self.module(header).definitions.get(tree.name.text) if header else None
        if found is None or found.unit is not unit or found in self._compiling:
            raise Obstacle(f"{quoted(tree.name.text)} is not a sound member of a module", place)
        if found not in self._compiled:
            self._require_no_fault(unit, tree.name.text)
            self._compiling.add(found)
            try:
                self._compile(found)
            except Failure as failure:
                raise Obstacle(failure.message, place) from None
            finally:
                self._compiling.remove(found)
            self._compiled.add(found)
        return found

    def tables_of(self, module: Module) -> Iterator[Table]:
        for member in module.definitions.values():
            if member.kind == "deftable" and isinstance(table := self.definition(member.unit).value, Table):
                yield table

    def operand(self, unit: Unit, context: Context) -> Any:
        """What the name of a definition gives."""
        definition, world = self.definition(unit), world_of(context)
        if definition.kind == "deftable":
            return definition.value
        if definition.kind == "defconst":
            return self._constant(definition, world)
        if definition.kind == "defcap":
            return world.capability_function(definition, context)
        if unit.file.is_built_in:
            return world.outside_function(definition.full_name, definition)
        if definition.kind != "defun":
            raise Unsupported(f"{quoted(definition.name)} is a pact that another function starts")
        return RecordedFunction(definition, context)

    def _constant(self, definition: Definition, world: World) -> Value:
        if definition.value is not None:
            return definition.value
        if definition.body is None:
            raise Unsupported(f"the value of {quoted(definition.full_name)} is not in the project")
        world.constants_under_way += 1
        try:
            value = enter(Context(world, Access.SYSTEM_ONLY), definition, definition.body, ())
        except Failure as failure:
            raise Unsupported(f"{quoted(definition.name)} has no value: {failure.message}") from None
        finally:
            world.constants_under_way -= 1
        if is_known(value):
            definition.value = value
        return value

    def _require_no_fault(self, unit: Unit, name: str) -> None:
        if unit.file.is_built_in:
            return
        for fault in facts_of(unit).diagnostics:
            if fault.severity is Severity.ERROR:
                raise Obstacle(f"{quoted(name)} has an error: {fault.message}", UnitSpan(unit, fault.start, fault.end))
        if unit.broken:
            raise Obstacle(f"{quoted(name)} has a syntax error", place_of(unit, unit.tree))

    def _compile(self, definition: Definition) -> None:
        tree, linker, module = tree_of(definition), _ProjectLinker(self, definition.unit), definition.module
        if tree.kind == "defschema":
            definition.schema = compile_schema(definition, linker)
        elif tree.kind == "deftable":
            schema = linker.schema(tree.type.children[1]) if tree.type and tree.type.kind == "schema_type" else None
            if schema is None:
                raise Failure(f"the table {quoted(definition.name)} has no schema in the project")
            definition.value = table = Table(module.name, definition.name, schema, module.hash)
            self.tables[table.stored_name] = definition
        elif tree.kind == "defpact":
            _compile_pact(definition, linker)
        else:
            compile_definition(definition, linker)
        if tree.manager and not definition.unit.file.is_built_in:
            manager = find_unit(linker.names, tree.manager[1])
            if manager is None or manager.file.is_built_in:
                raise Failure(f"the manager of {quoted(definition.name)} is not in the project")
            definition.manager = self.definition(manager)


def _compile_pact(definition: Definition, linker: Linker) -> None:
    """The entity that a step of Pact 4 may name is left out: the step is judged as the entity runs it."""
    tree, compiler = tree_of(definition), Compiler(definition.unit, linker)
    definition.parameters = compiler.parameters(tree.parameters)
    for name, _ in definition.parameters:
        compiler.declare(name)
    steps = [step.children[2:] for step in tree.body]
    definition.steps = [
        Step(compiler.expression(first), compiler.body(rest) if rest else None) for first, *rest in steps
    ]
    definition.blank_locals = (None,) * (compiler.frame_size - 1 - len(definition.parameters))


class _ProjectLinker(Linker):
    def __init__(self, program: Program, unit: Unit) -> None:
        super().__init__(program.dialect, program.natives, program.forms)
        self.names = Namespace(unit)
        self.observe = self._observe
        self._program = program
        self._heads: set[Node] = set()
        self._roles: dict[Node, str] = {}  # For a test, the name of its form. For a message, "message".
        for node in (node for part in declaration_of(unit).body for node in part.walk()):
            if node.kind == "call":
                self._note_call(unit, node)

    def _note_call(self, unit: Unit, node: Node) -> None:
        head, *parts = node.children
        self._heads.add(head)
        name = head.text
        if name == "enforce" and len(parts) == 2:
            self._roles |= {parts[0]: name, parts[1]: "message"}
        elif name == "enforce-one" and len(parts) == 2:
            self._roles |= {parts[0]: "message", **dict.fromkeys(parts[1].children, name)}
        elif name in ("and", "or"):
            self._roles |= dict.fromkeys(parts, name)
        elif name == "if":
            self._roles |= dict.fromkeys(parts[:1], name)
        elif name == "cond":
            self._roles |= {clause.children[0]: "if" for clause in parts[:-1] if clause.children}
        elif name in ("with-read", "with-default-read") and parts and parts[-1].kind == "binding":
            keys = [pair.children[0] for pair in parts[-1].children[0].children if pair.kind == "pair"]
            columns = frozenset(string_of(key) for key in keys if key.kind in STRINGS)
            self._program.bound_columns[place_of(unit, node)] = columns

    def _observe(self, unit: Unit, node: Node, code: Code) -> Code:
        role, place = self._roles.get(node), place_of(unit, node)
        if node.kind == "call" and node.children[0].text in _CATCHING:
            code = _catching(code)
        if role == "message":
            return lambda frame: world_of(frame[0]).as_message(code(frame))
        if role:
            return lambda frame: world_of(frame[0]).as_test(code(frame), role, place)
        return code

    def hides_native(self, token: Node) -> bool:
        return self.dialect.natives_can_be_hidden and self.names.defines(token.text)

    def reference(self, token: Node) -> Code:
        program, name = self._program, dotted(token)
        if unit := find_unit(self.names, token):
            return lambda frame: program.operand(unit, frame[0])
        if token in self._heads:
            if "." not in name and (name in self.forms or name in self.natives or not self.names.is_open):
                return unsupported(f"{quoted(name)} is not modelled")
            return lambda frame: world_of(frame[0]).outside_function(name, None)
        if (found := self.names.module(name)) and not found.is_interface:
            module = program.module(found.header)
            return lambda frame: ModuleReference(module.name, module.interfaces)
        return unsupported(f"{quoted(name)} is not in the project")

    def schema(self, token: Node) -> Schema | None:
        unit = find_unit(self.names, token)
        return self._program.definition(unit).schema if unit and unit.tree.kind == "defschema" else None

    def interface(self, token: Node) -> str:
        found = self.names.module(dotted(token))
        return self._program.module(found.header).name if found else dotted(token)

    def member_of(self, context: Context, reference: Any, name: str) -> Any:
        declared = None
        for interface in sorted(getattr(reference, "interfaces", ())):
            module = self._program.modules.get(interface)
            if module and name in module.definitions:
                declared = self._program.definition(module.definitions[name].unit)
        return world_of(context).outside_function(f"::{name}", declared)


def _catching(code: Code) -> Code:
    def run(frame: Frame) -> Any:
        world = world_of(frame[0])
        world.catchers += 1
        try:
            return code(frame)
        finally:
            world.catchers -= 1

    return run
