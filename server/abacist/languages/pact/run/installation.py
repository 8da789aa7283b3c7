"""Installs and upgrades modules and interfaces."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import PACT5
from abacist.languages.pact.names.modules import dotted
from abacist.languages.pact.run.administration import enforce_namespace_user
from abacist.languages.pact.run.annotations import require_fit
from abacist.languages.pact.run.capabilities import grant_administration, holding_built_in
from abacist.languages.pact.run.chain_values import Table
from abacist.languages.pact.run.definitions import compile_definition, declaration_of, manager_name, tree_of
from abacist.languages.pact.run.guards import acquire_administration, enforce_guard, keyset_reference
from abacist.languages.pact.run.linking import ScriptLinker, importable, module_named, recursion_fault
from abacist.languages.pact.run.machine import Access, Context, Machine, as_value
from abacist.languages.pact.run.module_hashes import hash_of
from abacist.languages.pact.run.session import Session
from abacist.languages.pact.run.state import Definition, Module
from abacist.languages.pact.runtime.encodings import from_base64
from abacist.languages.pact.runtime.faults import GAP, Fault
from abacist.languages.pact.syntax.lexer import DEFINITION_KEYWORDS, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.files import Unit
from abacist.semantics.symbols import UnitSpan
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_HASH_BYTES = 32


def name_place(unit: Unit) -> UnitSpan:
    tree = declaration_of(unit)
    node = tree.name or tree
    return UnitSpan(unit, node.start, node.end)


def install(session: Session, units: Sequence[Unit], make_linker: Callable[[Module], ScriptLinker]) -> Module:
    """`units` are the header and the members. A module of the same name is upgraded."""
    header, namespace = declaration_of(units[0]), session.transaction.namespace
    name = f"{namespace.name}.{header.name.text}" if namespace else header.name.text
    module = Module(name, is_interface=header.kind == "interface")
    module.units, module.transaction_hash = units, session.environment.hash
    session.place = name_place(units[0])
    _require_permission(session, module)
    order = _compile(session, module, make_linker(module))
    module.hash.compute = lambda: hash_of(module, order)
    session.place = name_place(units[0])
    if isinstance(module.governance, str) and not module.is_interface:
        _enforce_governing_keyset(session, module)
    session.database.modules[name] = module
    session.transaction.loaded |= {module}
    session.transaction.names = {**session.transaction.names, **importable(module)}
    if not module.is_interface:
        grant_administration(session, name)
    return module


def use(machine: Machine, unit: Unit) -> dict[str, Definition]:
    """Gives the names that it imports. At the top level, they hide no name that is already there."""
    tree = declaration_of(unit)
    machine.place = name_place(unit)
    module = module_named(machine, dotted(tree.name))
    members = importable(module)
    for part in tree.body:
        if part.kind in STRINGS:
            if _hash_in(part) != module.hash.known():
                raise Fault(f"Import error for module {dotted(tree.name)} , hash not blessed: {module.hash.known()}")
            continue
        names = [name.text for name in part.children]
        if missing := [name for name in names if name not in members]:
            wording = f"Invalid imports, module or interface {module.name} does not implement the following members: "
            raise Fault(wording + GAP, message=f"{quoted(module.name)} has no member {quoted(missing[0])} to import")
        members = {name: members[name] for name in names}
    machine.transaction.names = {**members, **machine.transaction.names}
    return members


def evaluate_constant(machine: Machine, definition: Definition) -> None:
    assert definition.body
    machine.place = name_place(definition.unit)
    value = as_value(definition.body([Context(machine, Access.SYSTEM_ONLY), *definition.blank_locals]))
    machine.place = name_place(definition.unit)
    if definition.result and not definition.module.is_interface:
        require_fit(value, definition.result, machine.budget)
    definition.value = value


def _hash_in(token: Node) -> str:
    try:
        is_hash = len(from_base64(string_of(token))) == _HASH_BYTES
    except Failure:
        is_hash = False
    if not is_hash:
        raise Fault(f"Invalid blessed hash, incorrect format: {string_of(token)}")
    return string_of(token).rstrip("=")


def _enforce_governing_keyset(machine: Machine, module: Module) -> None:
    with holding_built_in(machine, "MODULE_KEYSET", module.name):
        enforce_guard(Context(machine), keyset_reference(str(module.governance)))


def _require_permission(machine: Machine, module: Module) -> None:
    earlier, namespace = machine.find_module(module.name), machine.transaction.namespace
    if earlier is None:
        if namespace:
            enforce_namespace_user(Context(machine), namespace)
        elif not machine.environment.allows_root:
            raise Fault("Namespace installation error: cannot install in root namespace")
    elif module.is_interface:
        raise Fault(f"Interface cannot be upgraded: {module.name}")
    elif isinstance(machine.module(module.name).governance, str):
        _enforce_governing_keyset(machine, earlier)
        grant_administration(machine, module.name)
    else:
        acquire_administration(Context(machine), module.name)


def _compile(session: Session, module: Module, linker: ScriptLinker) -> list[Definition]:
    """Gives the definitions in the order in which Pact stores them."""
    _declare_members(session, module, linker)
    if not module.is_interface:
        _read_governance(session, module)
    for definition in module.definitions.values():
        _compile_member(definition, linker)
    order = _dependency_order(session, module)
    for definition in order:
        definition.has_effects |= any(callee.has_effects for callee in definition.callees)
    if any(order.index(member) >= order.index(user) for user, member in linker.loose_uses):
        raise Unsupported("a module names its own member without its namespace, which Pact may refuse")
    for name in module.interfaces:
        session.place = name_place(module.units[0])
        _require_implementation(module, session.database.modules[name])
    _evaluate_constants(session, [definition for definition in order if definition.kind == "defconst"])
    if not session.modules_may_use_repl:
        _refuse_repl_natives(session, module, linker)
    return order


def _declare_members(machine: Machine, module: Module, linker: ScriptLinker) -> None:
    for unit in module.units[1:]:
        tree = declaration_of(unit)
        machine.place = name_place(unit)
        if tree.kind == "use":
            linker.names = {**linker.names, **use(machine, unit)}
        elif tree.kind == "implements":
            module.interfaces.append(linker.interface(tree.name))
        elif tree.kind == "bless":
            module.blessed.add(_hash_in(tree.body[0]))
        elif tree.name.text in module.definitions:
            raise Fault(f"Duplicate definition: {module.name}.{tree.name.text}")
        elif tree.kind in DEFINITION_KEYWORDS:
            module.definitions[tree.name.text] = Definition(tree.kind, tree.name.text, module, unit)


def _read_governance(machine: Machine, module: Module) -> None:
    token = declaration_of(module.units[0]).body[0]
    machine.place = UnitSpan(module.units[0], token.start, token.end)
    if not module.definitions:
        raise Fault(GAP, message="a module needs at least one definition")
    if token.kind in STRINGS:
        module.governance = keyset_reference(string_of(token)).full_name
        return
    capability = module.definitions.get(token.text)
    if capability is None or capability.kind != "defcap" or tree_of(capability).parameters.children:
        raise Fault(f"Invalid governance. Must be a 0-argument defcap or a keyset. Found {module.name}.{token.text}")
    module.governance = capability


def _compile_member(definition: Definition, linker: ScriptLinker) -> None:
    tree, module = tree_of(definition), definition.module
    linker.user = definition
    linker.note_place(definition.unit, tree.name)
    if tree.kind == "defschema":
        linker.schema_of(definition)
    elif tree.kind == "deftable":
        definition.schema = linker.schema(tree.type.children[1])
        definition.value = Table(module.name, definition.name, definition.schema, module.hash)
    else:
        compile_definition(definition, linker)
    if tree.kind in ("defcap", "defpact"):
        # In its search for recursion, Pact takes such a parameter for the member that has the same name.
        hidden = {name for name, _ in definition.parameters} & module.definitions.keys()
        used = {token.text for node in tree.body for token in node.walk() if token.kind == "NAME"} if hidden else set()
        definition.callees += [module.definitions[name] for name in sorted(hidden & used)]
    if tree.manager:
        linker.note_place(definition.unit, tree.manager[1])
        own = module.definitions.get(manager_name(definition))
        manager = own if module.is_interface else linker.resolve(tree.manager[1])
        if not isinstance(manager, Definition) or manager.kind != "defun":
            raise Fault(GAP, message=f"the manager of {quoted(definition.name)} is not a function")
        definition.manager = manager
        if module.is_interface:
            definition.callees.append(manager)


def _dependency_order(machine: Machine, module: Module) -> list[Definition]:
    """Each definition after those that it uses, in the very order in which Pact resolves and evaluates them."""
    by_name = sorted(module.definitions.values(), key=lambda definition: definition.name)
    users: dict[Definition, list[Definition]] = {definition: [] for definition in by_name}
    for definition in reversed(by_name):
        for callee in definition.callees:
            users[callee].append(definition)
    is_finished: dict[Definition, bool] = {}
    order: list[Definition] = []

    def visit(definition: Definition) -> None:
        if definition not in is_finished:
            is_finished[definition] = False
            for user in users[definition]:
                visit(user)
            is_finished[definition] = True
            order.append(definition)
        elif not is_finished[definition]:
            machine.place = name_place(definition.unit)
            raise recursion_fault(definition)

    for definition in by_name:
        visit(definition)
    return order[::-1]


def _require_implementation(module: Module, interface: Module) -> None:
    for name, wanted in interface.definitions.items():
        if wanted.kind in ("defconst", "defschema"):
            continue
        found = module.definitions.get(name)
        if found is None:
            which = f"module {module.name} does not implement interface {interface.name} member: {name}"
            raise Fault(f"Interface member not implemented, {which}")
        is_alike = (found.kind, found.parameters, found.result) == (wanted.kind, wanted.parameters, wanted.result)
        if not is_alike or not _is_managed_alike(found, wanted):
            wording = f"Module {module.name} does not correctly implement the function {GAP}{name}"
            message = f"{quoted(name)} is not declared as in the interface {quoted(interface.name)}"
            raise Fault(f"{wording} from Interface {interface.name}", message=message)


def _is_managed_alike(found: Definition, wanted: Definition) -> bool:
    if found.management != wanted.management:
        return False
    if wanted.manager is None:
        return True
    has_own_manager = found.manager is not None and found.manager.module is found.module
    return has_own_manager and (found.managed_index, manager_name(found)) == (wanted.managed_index, wanted.manager.name)


def _evaluate_constants(machine: Machine, constants: list[Definition]) -> None:
    for definition in constants:
        if definition.module.is_interface and any(callee.kind == "defconst" for callee in definition.callees):
            machine.place = name_place(definition.unit)
            raise Unsupported("Pact may refuse a constant of an interface that uses another one")
        evaluate_constant(machine, definition)


def _refuse_repl_natives(machine: Machine, module: Module, linker: ScriptLinker) -> None:
    table = natives(PACT5.name)
    if module.is_interface or "expect" not in linker.natives:
        return
    for definition in module.definitions.values():
        written = tree_of(definition).body if definition.kind in ("defun", "defcap", "defpact") else ()
        for token in (token for node in written for token in node.walk() if token.kind == "NAME"):
            if token.text in table and token.text in linker.natives and table[token.text].repl_only:
                linker.note_place(definition.unit, token)
                wording = f"Program encountered an unhandled raised error: repl native disallowed in module code. {GAP}"
                message = f"a module may use {quoted(token.text)} only after `(env-enable-repl-natives true)`"
                raise Fault(wording, message=message)
