"""The natives of capabilities and guards, on terms. They follow `run/capabilities.py` and `run/guards.py`."""

from collections.abc import Callable, Sequence
from typing import Any

import z3

from abacist.languages.pact.data.values import Value
from abacist.languages.pact.prove.runs import Passed, RecordedFunction
from abacist.languages.pact.prove.storage import of_kind, pact_id
from abacist.languages.pact.prove.symbolic import Allowance, SymbolicWorld, Token, symbolic_world_of
from abacist.languages.pact.prove.terms import Term, Untyped, settled
from abacist.languages.pact.run.compiler import Compiler, Form
from abacist.languages.pact.run.forms import arguments_of
from abacist.languages.pact.run.machine import Context, DefinedFunction, as_value, enter
from abacist.languages.pact.run.state import Code, Frame
from abacist.languages.pact.runtime.faults import Fault, recoverable
from abacist.semantics.constants import Unsupported
from abacist.syntax.tree import Node


class MadeGuard(Term):
    """A guard that this run made, so that its kind is known. `enforce` raises if it does not pass."""

    __slots__ = ("enforce",)

    def __init__(self, world: SymbolicWorld, label: str, parts: Sequence[Value], enforce: Callable[[Context], object]):
        terms = world.terms
        number = terms.remembered(("guard", label), parts, lambda: terms.search.variable(terms.sort("guard")))
        super().__init__(terms, "guard", number)
        self.enforce = enforce


def _token(value: Any) -> Token | None:
    """None for a capability whose body is not in the project."""
    value = settled(value)
    if isinstance(value, Token):
        return None if value.definition.unit.file.is_built_in else value
    if isinstance(value, Untyped):
        return None
    raise Unsupported("a value stands where a capability must")


def _is_granted(world: SymbolicWorld, token: Token) -> bool:
    others = (other for group in world.granted for other in group if other.definition is token.definition)
    return any(world.search.decide(world.terms.all_equal(other.arguments, token.arguments)) for other in others)


def _allowance(world: SymbolicWorld, token: Token) -> Allowance:
    definition, index = token.definition, token.definition.managed_index
    world.scene.allowance_changes += 1
    if world.catchers:
        raise Unsupported("a managed capability is used inside `try` or `enforce-one`")

    def unmanaged(of: Token) -> list[Value]:
        return [argument for position, argument in enumerate(of.arguments) if position != index]

    for allowance in world.scene.allowances:
        is_alike = allowance.token.definition is definition
        if is_alike and world.search.decide(world.terms.all_equal(unmanaged(allowance.token), unmanaged(token))):
            return allowance
    return world.search.append(world.scene.allowances, Allowance(token))


def _install_by_signature(world: SymbolicWorld, allowance: Allowance) -> None:
    token = allowance.token
    if not world.ignores_failure and world.search.choose(2):
        raise Fault("the managed capability is not installed")
    arguments, index = list(token.arguments), token.definition.managed_index
    allowance.is_installed, allowance.left = True, True
    if index is not None:
        allowance.left = arguments[index] = world.terms.fresh(token.definition.parameters[index][1])
    allowance.signed = Token(world.terms, token.definition, arguments)


def acquire(context: Context, token: Token, body: Callable[[], Any], is_composed: bool = False) -> Any:
    world, definition = symbolic_world_of(context), token.definition
    if _is_granted(world, token):
        return body()
    allowance = _allowance(world, token) if definition.management == "@managed" else None
    index, shown = definition.managed_index, token
    if allowance:
        if not allowance.is_installed:
            _install_by_signature(world, allowance)
        if index is not None:
            shown = allowance.signed or allowance.token  # It is what counts as granted while the body runs.
        elif allowance.left is None:
            raise recoverable("a managed capability is used more than once")
        else:
            allowance.left = None
    outer = world.granted
    saved = [group.copy() for group in outer]
    world.granted = [*outer, [shown]]
    try:
        assert definition.body
        enter(context._replace(in_capability=True), definition, definition.body, token.arguments)
        if allowance and index is not None:
            assert definition.manager
            manager = DefinedFunction(definition.manager, context)
            allowance.left = as_value(manager.apply([allowance.left, token.arguments[index]]))
        group = world.granted[-1] = [token, *world.granted[-1][1:]]
        result = body()
    finally:
        world.granted = saved
    if is_composed and saved:
        if world.catchers:
            raise Unsupported("a capability is composed inside `try` or `enforce-one`")
        saved[-1] += group
    return result


def _own_token(world: SymbolicWorld, value: Any) -> Token:
    token = _token(value)
    if token is None or world.calling_module != token.definition.module.name:
        raise Unsupported("a capability of another module is acquired")
    return token


def _with_capability(compiler: Compiler, node: Node) -> Code:
    written, *nodes = arguments_of(compiler, node)
    named, body, place = compiler.expression(written), compiler.body(nodes), compiler.place(node)

    def run(frame: Frame) -> Any:
        world, value = symbolic_world_of(frame[0]), named(frame)
        world.place = place
        if frame[0].in_capability:
            raise Fault("`with-capability` is used inside a capability")
        return acquire(frame[0], _own_token(world, value), lambda: body(frame))

    return run


def _compose(context: Context, value: Value) -> Any:
    world = symbolic_world_of(context)
    if world.stack[-1].definition.kind != "defcap":
        raise Unsupported("a capability is composed outside a `defcap`")
    return acquire(context, _own_token(world, value), lambda: True, is_composed=True)


def _require(context: Context, value: Value) -> Value:
    world, token = symbolic_world_of(context), _token(value)
    if token and _is_granted(world, token):
        return True
    if token is None or token.definition.module is not world.stack[0].definition.module:
        # Another module may have granted its own capability before it called this one.
        world.terms.doubt("a capability of another module")
        world.may_fail("the capability is not granted")
        return True
    if world.options.supposes_capabilities and (not world.catchers or world.search.choose(2) == 0):
        return True
    world.lacks_capability = True
    raise recoverable("the capability is not granted")


def _install(context: Context, value: Value) -> Value:
    world, token = symbolic_world_of(context), _token(value)
    if token is None:
        world.may_fail("the capability cannot be installed")
    elif context.in_capability or token.definition.management != "@managed":
        raise Fault("the capability cannot be installed")
    else:
        allowance, index = _allowance(world, token), token.definition.managed_index
        if allowance.is_installed and world.dialect.has_legacy_computations:
            raise Unsupported("a capability is installed twice")
        if allowance.is_installed:
            raise Fault("the capability is already installed")
        # A signature may have installed it. Pact 4 then keeps that one, and Pact 5 fails.
        if index is not None and world.search.choose(2):
            _install_by_signature(world, allowance)
            if not world.dialect.has_legacy_computations:
                raise Fault("the capability is already installed")
            return "Installed capability"
        allowance.token, allowance.is_installed = token, True
        allowance.left = True if index is None else token.arguments[index]
    return "Installed capability"


def _emit(context: Context, value: Value) -> Value:
    if not _own_token(symbolic_world_of(context), value).definition.management:
        raise Fault("the capability is no event")
    return True


def _enforce_named(context: Context, name: Value) -> None:
    world = symbolic_world_of(context)
    if not world.holds(world.scene.authorizes(world.keyset_name(world.record, name))):
        raise recoverable("the keyset is not satisfied")
    if world.catchers and world.search.choose(2):
        world.scene.has_limited_signature = True
        raise recoverable("the signature is for another capability")


def _enforce(context: Context, value: Value) -> Value:
    world = symbolic_world_of(context)
    guard = of_kind(world, value, "guard", "string")
    if isinstance(guard, MadeGuard):
        guard.enforce(context)
    elif isinstance(guard, Term) and guard.kind == "guard":
        world.search.append(world.scene.guards, guard)
        is_signed = world.scene.signs(guard.formula)
        try:
            world.may_fail("the guard does not pass")
        except Fault:
            world.search.append(world.terms.needs, [z3.Not(is_signed)])
            raise
        world.search.append(world.terms.needs, [is_signed])
    else:
        _enforce_named(context, guard)
    world.record.events.append(Passed(guard))
    return True


def _keyset_ref_guard(context: Context, value: Value) -> Value:
    world = symbolic_world_of(context)
    name = of_kind(world, value, "string")
    world.keyset_name(world.record, name)
    return MadeGuard(world, "keyset", [name], lambda later: _enforce_named(later, name))


def _require_pact(context: Context, wanted: Value) -> None:
    world = symbolic_world_of(context)
    if not world.search.decide(world.terms.equal(pact_id(context), wanted)):
        raise recoverable("the guard is for another pact")


def _capability_guard(context: Context, value: Value, pact: Value | None = None) -> Value:
    world, token = symbolic_world_of(context), _token(value)
    if token is None:
        return world.terms.fresh_term("guard")

    def enforce(later: Context) -> None:
        if pact is not None:
            _require_pact(later, pact)
        _require(later, token)

    parts = [*token.arguments, *([] if pact is None else [pact])]
    return MadeGuard(world, token.definition.full_name, parts, enforce)


def _module_guard(context: Context, name: Value) -> Value:
    world = symbolic_world_of(context)
    module = world.calling_module

    def enforce(later: Context) -> None:
        if all(call.definition.module.name != module for call in world.stack):
            raise Unsupported("a module guard is enforced outside its module")

    return MadeGuard(world, f"module {module}", [of_kind(world, name, "string")], enforce)


def _pact_guard(context: Context, name: Value) -> Value:
    world, pact = symbolic_world_of(context), pact_id(context)
    return MadeGuard(world, "pact", [of_kind(world, name, "string")], lambda later: _require_pact(later, pact))


def _create_user_guard(compiler: Compiler, node: Node) -> Code:
    (call,) = arguments_of(compiler, node)
    if call.kind != "call":
        raise compiler.fault(node, "`create-user-guard` takes a call")
    callee, *parts = map(compiler.expression, call.children)

    def run(frame: Frame) -> Value:
        world, arguments = symbolic_world_of(frame[0]), [as_value(part(frame)) for part in parts]
        function = callee(frame)
        if not isinstance(function, RecordedFunction) or len(arguments) != len(function.definition.parameters):
            world.terms.doubt("a user guard whose function is not in the project")
            return world.terms.fresh_term("guard")
        definition = function.definition
        return MadeGuard(
            world,
            definition.full_name,
            arguments,
            lambda later: DefinedFunction(definition, later.for_test()).apply(arguments),
        )

    return run


def _principal(context: Context, value: Value) -> Value:
    world = symbolic_world_of(context)
    terms, guard = world.terms, of_kind(world, value, "guard")
    terms.doubt("the principal of a guard")
    name = z3.Function("principal", terms.sort("guard"), terms.sort("string"))(guard.formula)
    world.search.state(z3.Length(name) > 2)  # A letter, a colon and more.
    return terms.term("string", name)


def _validate_principal(context: Context, guard: Value, name: Value) -> Value:
    world = symbolic_world_of(context)
    return world.terms.term("bool", world.terms.equal(_principal(context, guard), of_kind(world, name, "string")))


FORMS: dict[str, Form] = {"with-capability": _with_capability, "create-user-guard": _create_user_guard}

NATIVES: dict[str, Callable[..., Any]] = {
    "compose-capability": _compose,
    "require-capability": _require,
    "install-capability": _install,
    "emit-event": _emit,
    "enforce-guard": _enforce,
    "enforce-keyset": _enforce,
    "keyset-ref-guard": _keyset_ref_guard,
    "create-capability-guard": _capability_guard,
    "create-capability-pact-guard": lambda context, value: _capability_guard(context, value, pact_id(context)),
    "create-module-guard": _module_guard,
    "create-pact-guard": _pact_guard,
    "create-principal": _principal,
    "validate-principal": _validate_principal,
}
