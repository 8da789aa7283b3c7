"""Calls of the user's functions and constructors, of built-ins, and of methods."""

from collections.abc import Sequence
from functools import partial

from abacist.languages.archetype.check.assets import asset_method, check_unknown_arguments
from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, InstructionRule, Typed
from abacist.languages.archetype.check.contracts import create_contract, imported_view, pass_arguments
from abacist.languages.archetype.check.expressions import QUALIFIED_KINDS, refuse_in_initial_value
from abacist.languages.archetype.check.foreign_uses import report_foreign_call, report_unknown_method
from abacist.languages.archetype.check.operator_uses import apply
from abacist.languages.archetype.check.records import offer_members
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import (
    ASSET_CONTAINER_KINDS,
    UNKNOWN,
)
from abacist.languages.archetype.data.values import Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.builtins import (
    FUNCTION_NAMES,
    FUNCTIONS,
    UPDATING_METHODS,
    methods_of,
    select_function,
    select_method,
)
from abacist.languages.archetype.names.annotations import memo_size
from abacist.languages.archetype.names.declarations import enumeration_of, head_of
from abacist.languages.archetype.names.lookup import Declared, Namespace
from abacist.languages.archetype.names.resolution import candidates_in, qualified, report_missing
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import (
    bare,
    call_arguments,
    literal_token,
    name_span,
    plain_name,
    root_name,
)
from abacist.semantics import codes, messages
from abacist.semantics.calls import InnerFailure
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.overloads import Refusal
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

CALLABLE_KINDS = frozenset({"function", "view", "constructor"})
# They are written as calls, so a misspelt call may mean one of them.
_FAILING_KEYWORDS = ("fail", "do_require", "do_fail_if")


def check_call(checker: Checker, node: Node, is_instruction: bool) -> Typed:
    scope, token, arguments = node.children
    name = name_of(token)
    names = qualified(checker.names, checker.facts, scope)
    if names is None:
        return checker.check_parts(arguments.children)
    if scope.children:
        checker.facts.offer(name_span(token), lambda: candidates_in(names, QUALIFIED_KINDS))
    declared = names.find_kind(name, CALLABLE_KINDS)
    if declared and not scope.children and name not in FUNCTION_NAMES and checker.report_hidden(token):
        return checker.check_parts(arguments.children)
    if declared and declared.kind != "constructor":
        return _function(checker, node, declared, is_instruction)
    is_builtin = name in FUNCTION_NAMES or name in _SPECIAL_FUNCTIONS
    if not declared and report_foreign_call(checker, node, is_instruction):
        return UNKNOWN_VALUE
    if not declared and (names.may_be_declared(name) or not is_builtin):
        _report_not_callable(checker, names, token)
        return checker.check_parts(arguments.children)
    gives_value = name not in FUNCTIONS or not FUNCTIONS[name].traits.is_instruction
    _check_position(checker, node, name, gives_value, is_instruction)
    return _constructor(checker, node, declared) if declared else _builtin(checker, node, name)


def _report_not_callable(checker: Checker, names: Namespace, token: Node) -> None:
    name = name_of(token)
    if local := checker.scopes.get(name):
        checker.scopes.use(name_span(token), local)
        advice = f"write {quoted(f'exec_lambda({name}, ..)')}" if local.type.kind == "lambda" else ""
        message = messages.not_a_function(name, checker.spell(local.type))
        checker.report(codes.NOT_CALLABLE, name_span(token), message, help=advice)
    else:
        code = codes.NOT_CALLABLE if names.find(name) else codes.UNKNOWN_NAME
        others = (*FUNCTION_NAMES, *_SPECIAL_FUNCTIONS, *_FAILING_KEYWORDS) if names.unit else ()
        report_missing(names, checker.facts, token, "function", CALLABLE_KINDS, others, code)


def _check_position(checker: Checker, node: Node, name: str, gives_value: bool, is_instruction: bool) -> bool:
    """Whether a call stands where it may. One that gives a value is an expression, and any other is an instruction."""
    if gives_value and is_instruction:
        message = f"{quoted(name)} gives a value, so it cannot be an instruction"
        checker.report(codes.MISPLACED_CONSTRUCT, node, message, help="assign its result, or put that in a `const`")
        return False
    if not gives_value and not is_instruction:
        checker.report(codes.MISPLACED_CONSTRUCT, node, f"{quoted(name)} gives no value, but one is wanted here")
        return False
    return True


def _function(checker: Checker, node: Node, declared: Declared, is_instruction: bool) -> Typed:
    _, token, arguments = node.children
    name, head = declared.name, head_of(declared.unit)
    nodes = arguments.children if is_instruction else call_arguments(arguments)
    given = pass_arguments(checker, node, token, declared, nodes)
    if declared.kind == "view" and not is_instruction:
        advice = f"write {quoted(f'self.{name}(..)')}, which gives an option"
        checker.report(codes.NOT_CALLABLE, node, f"{quoted(name)} is a view, not a function", help=advice)
        return UNKNOWN_VALUE
    gives_value = head.result is not None
    if head.parameters is None or _check_position(checker, node, name, gives_value, is_instruction):
        _check_effects(checker, node, declared, is_instruction)
        if declared.kind == "function" and head.parameters is not None and len(nodes) == len(head.parameters):
            return Typed(head.result or UNKNOWN, _run(checker, node, declared, nodes, given))
    return Typed(head.result or UNKNOWN)


def _run(checker: Checker, node: Node, declared: Declared, nodes: Sequence[Node], given: list[Typed]) -> Outcome:
    arguments = [item.outcome for item in given]
    if checker.is_dead or checker.place.in_initial_storage or NO_VALUE in arguments:
        return NO_VALUE
    head, callee = head_of(declared.unit), checker.summary_of(declared.unit)
    if declared.unit.file is not checker.unit.file and callee.reads_storage:
        return NO_VALUE
    is_inlined = head.result is None or callee.has_effect or checker.place.in_view
    if is_inlined and head.result:  # Where such a function is pasted in, `return` and rationals work in another way.
        return NO_VALUE
    if is_inlined and _is_captured([parameter.name for parameter in head.parameters or ()], nodes):
        return NO_VALUE
    run = partial(checker.call_outcome, declared.unit)
    outcome = evaluation.evaluate_call(run, arguments, is_inlined)
    # A failure that comes from an argument was reported there.
    if isinstance(outcome, InnerFailure) and not any(outcome is argument for argument in arguments):
        outcome.report(checker.facts, node)
    return outcome


def _is_captured(parameters: Sequence[str], arguments: Sequence[Node]) -> bool:
    """Where the compiler pastes a function in, it binds one parameter at a time. Each hides a local from the next."""
    hiding: set[str] = set()
    for parameter, argument in zip(parameters, arguments, strict=True):
        if hiding and any(name_of(part) in hiding for part in argument.walk()):
            return True
        if name_of(plain_name(argument)) != parameter:
            hiding.add(parameter)
    return False


def _check_effects(checker: Checker, node: Node, declared: Declared, is_instruction: bool) -> None:
    callee, name = checker.summary_of(declared.unit), quoted(declared.name)
    is_imported = declared.unit.file is not checker.unit.file
    if callee.has_effect or callee.calls_effect:
        checker.summary.calls_effect = True
    if callee.has_effect and (checker.place.in_view or is_imported):
        user = "another file" if is_imported else "a view"
        message = f"{name} changes the storage or makes an operation, so {user} cannot call it"
        checker.report(codes.MISPLACED_CONSTRUCT, node, message)
    elif callee.reads_storage and is_imported and not is_instruction:
        message = f"{name} reads a variable, a constant or an asset of its own file, so another file cannot call it"
        checker.report(codes.MISPLACED_CONSTRUCT, node, message, help="pass the value as an argument")
    elif checker.place.in_initial_storage and not checker.place.closure:
        checker.report_crash(node, "a call of a function in an initial value", "write the value out")
    elif declared.kind == "view":
        checker.report_crash(node, "a view as an instruction", "declare it as a `function`")
    elif callee.calls_effect and checker.place.in_view:
        checker.report_crash(node, f"a view that has an effect through {name}", "a view cannot change the storage")


def _constructor(checker: Checker, node: Node, declared: Declared) -> Typed:
    _, token, arguments = node.children
    enumeration, nodes = enumeration_of(declared.unit), call_arguments(arguments)
    wanted = enumeration.constructors[declared.name]
    checker.facts.refer(name_span(token), declared.symbol)
    checker.facts.call(name_span(token), declared.symbol, node, nodes, None, wanted, enumeration.type)
    if not enumeration.is_complete or not checker.check_count(node, declared.name, len(wanted), len(nodes)):
        checker.check_parts(nodes)
        return Typed(enumeration.type)
    items = [checker.argument(item, type_) for item, type_ in zip(nodes, wanted, strict=True)]
    outcome = evaluation.make_variant(enumeration.type, declared.name, [item.outcome for item in items])
    return Typed(enumeration.type, outcome, all(item.is_literal for item in items))


def _builtin(checker: Checker, node: Node, name: str) -> Typed:
    _, token, arguments = node.children
    nodes = arguments.children
    if name in _SPECIAL_FUNCTIONS:
        checker.record_keyword(node, nodes)
        return _SPECIAL_FUNCTIONS[name](checker, node)
    builtin = FUNCTIONS[name]
    if builtin.traits.packs:
        refuse_in_initial_value(checker, token)
    parameters = builtin.signatures[0].parameters
    if builtin.traits.is_instruction and len(nodes) == len(parameters):
        operands = [checker.argument(item, type_) for item, type_ in zip(nodes, parameters, strict=True)]
        if checker.place.in_view:
            checker.report(codes.MISPLACED_CONSTRUCT, node, f"a view cannot use `{name}`, which makes an operation")
    else:
        operands = [checker.infer(item) for item in nodes]
    selection = select_function(name, tuple(operand.type for operand in operands))
    return apply(checker, name_span(token), node, selection, nodes, operands)


def _empty_sapling_state(checker: Checker, node: Node) -> Typed:
    nodes = node.children[2].children
    checker.check_parts(nodes)
    if not checker.check_count(node, "sapling_empty_state", 1, len(nodes)):
        return UNKNOWN_VALUE
    if not (token := literal_token(nodes[0], "NAT")):
        checker.report(codes.ARGUMENT_TYPE, nodes[0], "the memo size must be a literal nat")
        return UNKNOWN_VALUE
    size = memo_size(checker.facts, token)
    return UNKNOWN_VALUE if size is None else Typed(types.sapling("sapling_state", size))


def _method_call(checker: Checker, node: Node, is_instruction: bool) -> Typed:
    receiver_node, token, arguments = node.children
    if not is_instruction and (result := imported_view(checker, node)):
        return result
    receiver = checker.infer(receiver_node)
    offer_members(checker, receiver_node, receiver, token)
    if is_instruction:
        checker.mark_changed(receiver_node)
    if receiver.type.kind in ASSET_CONTAINER_KINDS:
        return asset_method(checker, node, receiver.type, is_instruction)
    local = checker.scopes.get(name_of(root_name(receiver_node)))
    if local and is_instruction:
        local.is_assigned = True
    name, nodes = name_of(token), call_arguments(arguments)
    if receiver.type == UNKNOWN:
        return check_unknown_arguments(checker, nodes)
    methods = [entry.name for entry in methods_of(receiver.type)]
    if name not in methods:
        report_unknown_method(checker, node, receiver.type, methods)
        return check_unknown_arguments(checker, nodes)
    operands = [checker.infer(item) for item in nodes]
    selection = select_method(name, receiver.type, tuple(operand.type for operand in operands))
    result = apply(checker, name_span(token), node, selection, [receiver_node, *nodes], [receiver, *operands])
    if is_instruction and not isinstance(selection, Refusal):
        if name in UPDATING_METHODS:
            _check_updatable(checker, node)
        else:
            checker.report_crash(node, f"{quoted(name)} as an instruction", "use its result")
    return result


def _check_updatable(checker: Checker, node: Node) -> None:
    """As an instruction, `c.f(..)` stores its result in `c`. The compiler allows that even where `c` is a `const`."""
    receiver = bare(node.children[0])
    owner = bare(receiver.children[0]) if receiver.kind == "member" else receiver
    is_row = owner.kind == "index" and receiver.kind == "member" and checker.asset_named(owner.children[0])
    name = name_of(plain_name(receiver))
    local = checker.scopes.get(name)
    is_variable = owner.kind == "name" and (owner is receiver or checker.type_at(owner).kind in ("record", "unknown"))
    if not is_variable and not is_row:
        message = "as an instruction, a method must be used on a variable, a record's field, or `asset[key].field`"
        checker.report(codes.INVALID_EXPRESSION, receiver, message, help="assign the method's result instead")
    elif checker.place.in_view and (is_row or (receiver.kind == "name" and not local)):
        checker.report(codes.MISPLACED_CONSTRUCT, node, "a view cannot change the storage")
    elif not local and (declared := checker.names.find(name)) and declared.is_constant:
        checker.report_crash(node, f"a change to the constant {quoted(name)}", "declare it as a `variable`")


# The built-in functions that have no signatures, but a rule of their own.
_SPECIAL_FUNCTIONS = {"create_contract": create_contract, "sapling_empty_state": _empty_sapling_state}

EXPRESSIONS: dict[str, ExpressionRule] = {
    "call": lambda checker, node, expected: check_call(checker, node, is_instruction=False),
    "method_call": lambda checker, node, expected: _method_call(checker, node, is_instruction=False),
}
INSTRUCTIONS: dict[str, InstructionRule] = {
    "call": lambda checker, node: check_call(checker, node, is_instruction=True),
    "method_call": lambda checker, node: _method_call(checker, node, is_instruction=True),
}
