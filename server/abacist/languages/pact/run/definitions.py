"""Compiles one definition."""

from abacist.languages.pact.run.annotations import Schema
from abacist.languages.pact.run.compiler import Compiler, Linker
from abacist.languages.pact.run.state import Definition, Step
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics.files import Unit
from abacist.text.interruption import checkpoint
from abacist.text.wording import quoted


def declaration_of(unit: Unit) -> Declaration:
    assert isinstance(unit.tree, Declaration)
    return unit.tree


def tree_of(definition: Definition) -> Declaration:
    return declaration_of(definition.unit)


def compile_definition(definition: Definition, linker: Linker) -> None:
    """Fill in a function, a capability, a pact or a constant. The constant is not yet evaluated."""
    checkpoint()
    tree = tree_of(definition)
    compiler = Compiler(definition.unit, linker, in_capability=tree.kind == "defcap")
    linker.has_effects = False
    definition.parameters = compiler.parameters(tree.parameters)
    definition.result = compiler.annotation(tree.type)
    for name, _ in definition.parameters:
        compiler.declare(name)
    _read_management(definition, tree, compiler)
    if tree.body and tree.kind == "defpact":
        definition.steps = _steps(definition, tree, compiler)
    elif tree.body:
        definition.body = compiler.body(tree.body)
    definition.blank_locals = (None,) * (compiler.frame_size - 1 - len(definition.parameters))
    definition.has_effects = linker.has_effects or tree.kind == "defpact"


def compile_schema(definition: Definition, linker: Linker) -> Schema:
    compiler = Compiler(definition.unit, linker)
    fields = {field.children[0].text: compiler.annotation(field.children[1]) for field in tree_of(definition).body}
    return Schema(definition.full_name, dict(sorted(fields.items())))


def manager_name(definition: Definition) -> str:
    """The name of a capability's manager, without its module. Empty if it has none."""
    manager = tree_of(definition).manager
    return parts_of(manager[1])[-1].text if manager else ""


def _read_management(definition: Definition, tree: Declaration, compiler: Compiler) -> None:
    definition.management = next((word.kind for word in tree.annotations if word.kind in ("@managed", "@event")), "")
    if tree.manager:
        names, managed = [name for name, _ in definition.parameters], tree.manager[0]
        if managed.text not in names:
            raise compiler.fault(managed, f"Invalid Managed arg: no such arg with name {managed.text}")
        definition.managed_index = names.index(managed.text)


def _steps(definition: Definition, tree: Declaration, compiler: Compiler) -> list[Step]:
    steps = []
    for node in tree.body:
        _, entity, action, *rollback = node.children
        if entity:
            wording = f"Pact 5 does not support entity expressions in defpact {definition.full_name}"
            raise compiler.fault(node, wording, f"{quoted(node.kind)} has an entity, which only Pact 4 takes")
        steps.append(Step(compiler.expression(action), compiler.body(rollback) if rollback else None))
    if steps[-1].rollback:
        raise compiler.fault(tree.body[-1], f"rollbacks aren't allowed on the last step in: {definition.full_name}")
    return steps
