"""Literals, names, and the expressions that build values or bind names."""

from itertools import chain

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import read_literal
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS, MAP_KINDS, UNIT, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.builtins import FUNCTION_NAMES, GLOBALS
from abacist.languages.archetype.library.foreign_names import FOREIGN_VALUES, RENAMED_VALUES
from abacist.languages.archetype.library.table import FORMS, GLOBAL_ENTRIES
from abacist.languages.archetype.names.declarations import enumeration_of, variables_of
from abacist.languages.archetype.names.lookup import VALUE_KINDS, Declared, Namespace, symbol_of
from abacist.languages.archetype.names.resolution import candidates_in, qualified, report_missing, report_replaced
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, name_span
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Related
from abacist.semantics.symbols import Definition
from abacist.syntax.tree import Node
from abacist.text.spans import Span, replacement
from abacist.text.suggestions import suggest
from abacist.text.wording import quoted

QUALIFIED_KINDS = frozenset({"constant", "constructor", "function"})
_WHERE_NO_TYPE_IS_EXPECTED = "no type is expected in a branch, in an operand or in the argument of a built-in"


def _literal(checker: Checker, node: Node, expected: Type | None) -> Typed:
    literal = read_literal(node.children[0].text)
    if literal.refusal:
        checker.report(codes.INVALID_LITERAL, node, literal.refusal)
    # The hash of a global constant means nothing by itself, and the compiler types it as unit.
    return Typed(UNIT if node.children[0].kind == "CONSTANT_HASH" else literal.type, literal.outcome, is_literal=True)


def _nothing(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return Typed(UNIT, Constant(UNIT, ()), is_literal=True)


def _name(checker: Checker, node: Node, expected: Type | None) -> Typed:
    scope, token = node.children
    name = name_of(token)
    if scope.children:
        names = qualified(checker.names, checker.facts, scope)
        if names is None:
            return UNKNOWN_VALUE
        checker.facts.offer(name_span(token), lambda: candidates_in(names, QUALIFIED_KINDS))
        return _global(checker, names, token)
    place = checker.place
    is_field = any(name in shape.fields for shape in place.assets)
    if not is_field and checker.report_forgotten(token):
        return UNKNOWN_VALUE
    local = checker.scopes.get(name)
    is_hidden_by_field = is_field and local is not None and local.start < place.assets_start
    if local and not is_hidden_by_field:
        return _local(checker, token, local)
    if name == "the":
        return _the(checker, token)
    for shape in reversed(place.assets):
        if name in shape.fields:
            checker.facts.refer(name_span(token), shape.symbol(name))
            return Typed(shape.fields[name].type)
    return _global(checker, checker.names, token)


def _local(checker: Checker, token: Node, local: Definition[Type]) -> Typed:
    checker.scopes.use(name_span(token), local)
    _check_capture(checker, token)
    origin = checker.dropped.pop(local.symbol, None)
    if origin and (reason := checker.untyped.pop(origin, "")):
        message = f"{quoted(local.name)} has no type, since {reason}"
        checker.report(
            codes.CANNOT_INFER,
            name_span(token),
            message,
            related=[Related(Span(origin.start, origin.end), "this has no type")],
        )
    return Typed(local.type, NO_VALUE if local.value is NO_VALUE else Constant(local.type, local.value))


def _check_capture(checker: Checker, token: Node) -> None:
    place, name = checker.place, name_of(token)
    if place.closure and name not in place.reachable:
        advice = "pass it as part of the lambda's argument" if place.closure == "lambda" else "sum the fields alone"
        message = f"{quoted(name)} cannot be used inside this `{place.closure}`"
        checker.report(codes.MISPLACED_CONSTRUCT, name_span(token), message, help=advice)


def _the(checker: Checker, token: Node) -> Typed:
    place = checker.place
    if entry := FORMS.get("the"):
        checker.facts.call(token, entry, token)
    if place.the:
        _check_capture(checker, token)
        return place.the
    if place.assets:
        return Typed(place.assets[-1].type)
    advice = "it stands for an asset in a predicate, and for the option's content in `x ? the : default`"
    checker.report(codes.UNKNOWN_NAME, token, "`the` stands for nothing here", help=advice)
    return UNKNOWN_VALUE


def _global(checker: Checker, names: Namespace, token: Node) -> Typed:
    name, at = name_of(token), name_span(token)
    if declared := names.find_kind(name, VALUE_KINDS):
        checker.facts.refer(at, declared.symbol)
        return _declared(checker, names, token, declared)
    if name in GLOBALS:
        return _builtin_value(checker, names, token)
    if name == "state" and (states := names.states()):
        report_replaced(names, checker.facts, token, "value")
        checker.facts.refer(at, symbol_of(states, "states", "state"))
        checker.summary.reads_storage = True
        _check_global_capture(checker, token)
        return Typed(enumeration_of(states).type)
    if name in FUNCTION_NAMES and not names.declarations(name) and not names.may_be_declared(name):
        checker.report(codes.UNKNOWN_NAME, at, f"{quoted(name)} is a built-in function, but a value is wanted here")
    elif name in RENAMED_VALUES and _is_undeclared(checker, names, name):
        new = RENAMED_VALUES[name]
        fixes = [replacement(at, new, preferred=True)]
        checker.report(codes.UNKNOWN_NAME, at, messages.old_name(name, new), help=f"write `{new}`", fixes=fixes)
    elif name in FOREIGN_VALUES and _is_undeclared(checker, names, name):
        meant = suggest(at, FOREIGN_VALUES[name])
        checker.report(codes.UNKNOWN_NAME, at, messages.unknown_name(name, "value"), help=meant.help, fixes=[meant.fix])
    elif all(shape.is_complete for shape in checker.place.assets):
        fields = (field for shape in checker.place.assets for field in shape.fields)
        others = chain(checker.scopes.names(), fields, GLOBALS, ("true", "false", "none")) if names.unit else ()
        report_missing(names, checker.facts, token, "value", VALUE_KINDS, others)
    return UNKNOWN_VALUE


def _is_undeclared(checker: Checker, names: Namespace, name: str) -> bool:
    if not names.unit or names.declarations(name) or names.may_be_declared(name):
        return False
    return all(shape.is_complete for shape in checker.place.assets)


def _builtin_value(checker: Checker, names: Namespace, token: Node) -> Typed:
    name, at = name_of(token), name_span(token)
    value = GLOBALS[name]
    report_replaced(names, checker.facts, token, "value")
    checker.facts.call(at, GLOBAL_ENTRIES[name], at, result=value.type)
    if value.is_refused_in_initial_value:
        refuse_in_initial_value(checker, token)
    elif value.crashes_in_initial_value and checker.place.in_initial_storage:
        checker.report_crash(token, f"`{name}` in an initial value", "set the variable in an entry")
    _check_global_capture(checker, token)
    return Typed(value.type)


def _declared(checker: Checker, names: Namespace, token: Node, declared: Declared) -> Typed:
    if declared.kind == "constructor":
        return _constructor_without_arguments(checker, token, declared)
    checker.summary.reads_storage = True
    if declared.kind == "asset":
        return Typed(types.asset_container_of("collection", types.named("asset", declared.name, names.module)))
    _check_global_capture(checker, token)
    if checker.unit.tree.kind == "header":
        _check_parameter_order(checker, token, declared)
    type_ = variables_of(declared.unit)[declared.name].type
    # A variable has no constant value. Another variable asks for it all the same, so that a cycle is found.
    is_between_variables = declared.kind == "variable" and checker.unit.tree.kind == "variable"
    if declared.kind == "constant" or is_between_variables:
        return Typed(type_, checker.summary_of(declared.unit).value)
    return Typed(type_)


def _constructor_without_arguments(checker: Checker, token: Node, declared: Declared) -> Typed:
    name, enumeration = declared.name, enumeration_of(declared.unit)
    wanted = enumeration.constructors[name]
    if not wanted:
        return Typed(enumeration.type, evaluation.make_variant(enumeration.type, name, ()), is_literal=True)
    if enumeration.is_complete:
        checker.check_count(token, name, len(wanted), 0)
    return Typed(enumeration.type)


def _check_parameter_order(checker: Checker, token: Node, declared: Declared) -> None:
    if symbol_of(checker.unit, declared.kind, declared.name).key not in checker.facts.definitions:
        message = f"{quoted(declared.name)} is not declared yet, so it cannot be used here"
        advice = "a default sees only the parameters before it"
        checker.report(codes.UNKNOWN_NAME, name_span(token), message, help=advice)


def _check_global_capture(checker: Checker, token: Node) -> None:
    if checker.place.closure == "lambda":
        _check_capture(checker, token)


def refuse_in_initial_value(checker: Checker, word: Node) -> None:
    """Report this word if it is in an initial value: it has no value before the contract is originated."""
    if checker.place.in_initial_storage:
        name = checker.source(word).partition("<")[0].strip()
        advice = "make the value a parameter in the header, or set it in an entry"
        checker.report(
            codes.MISPLACED_CONSTRUCT, word, f"{quoted(name)} cannot be used in an initial value", help=advice
        )


def _tuple(checker: Checker, node: Node, expected: Type | None) -> Typed:
    count = len(node.children)
    wanted: list[Type | None] = [None if expected is None else UNKNOWN] * count
    if expected and expected.kind == "tuple" and len(expected.arguments) == count:
        wanted = list(expected.arguments)
    items = [
        checker.synthesize(child, type_) if type_ == UNKNOWN else checker.infer(child, type_)
        for child, type_ in zip(node.children, wanted, strict=True)
    ]
    for item in items:
        if item.untyped:
            return Typed(UNKNOWN, untyped=item.untyped)
    outcome = evaluation.make_tuple([item.outcome for item in items])
    return Typed(types.tuple_of(*(item.type for item in items)), outcome, all(item.is_literal for item in items))


def _list(checker: Checker, node: Node, expected: Type | None) -> Typed:
    scope, *nodes = node.children
    qualified(checker.names, checker.facts, scope)
    nodes = _flattened(nodes)
    if expected and expected.kind in (MAP_KINDS | ASSET_CONTAINER_KINDS | {"list", "set"}):
        type_, items = expected, [checker.infer(item, types.tuple_of(*expected.arguments)) for item in nodes]
    elif expected == UNKNOWN:
        return checker.check_parts(nodes)
    elif nodes:
        first = checker.infer(nodes[0])
        items = [first, *(checker.infer(item, first.type) for item in nodes[1:])]
        is_assets = first.type.kind == "asset"
        type_ = types.asset_container_of("collection", first.type) if is_assets else types.list_of(first.type)
    else:
        return _cannot_infer(checker, node, expected, "an empty collection", "`make_list<T>([])`")
    outcome = evaluation.make_list(type_, [item.outcome for item in items])
    return Typed(type_, outcome, all(item.is_literal for item in items))


def _flattened(nodes: list[Node]) -> list[Node]:
    """The compiler reads `[(a; b)]` as `[a; b]`."""
    items = []
    for node in nodes:
        inner = bare(node)
        items += _flattened(list(inner.children)) if inner.kind in ("parentheses", "sequence") else [node]
    return items


def _cannot_infer(checker: Checker, node: Node, expected: Type | None, what: str, typed_form: str) -> Typed:
    if expected is None:
        advice = [f"say the type, as in {typed_form}", _WHERE_NO_TYPE_IS_EXPECTED]
        checker.report(codes.CANNOT_INFER, node, messages.unknown_type_of(quoted(checker.source(node))), help=advice)
    elif expected != UNKNOWN:
        checker.report(codes.TYPE_MISMATCH, node, messages.wrong_type(checker.spell(expected), what))
    return UNKNOWN_VALUE


def _none(checker: Checker, node: Node, expected: Type | None) -> Typed:
    written = node.children[0]
    type_ = types.option_of(checker.read_type(written)) if written else expected
    if type_ is None or type_.kind != "option":
        return _cannot_infer(checker, node, expected, "an option", "`none<T>`")
    return Typed(type_, evaluation.make_none(type_), is_literal=True)


def _some(checker: Checker, node: Node, expected: Type | None) -> Typed:
    content = checker.infer(node.children[0])
    return Typed(types.option_of(content.type), evaluation.make_some(content.outcome), content.is_literal)


def _left_or_right(checker: Checker, node: Node, expected: Type | None) -> Typed:
    """`left` and `right`. The compiler takes their own side's type from the value, and ignores what is written."""
    first, second, value = node.children
    is_left = node.kind == "left"
    with checker.quietly():
        checker.read_type(first if is_left else second)
    other, content = checker.read_type(second if is_left else first), checker.infer(value)
    type_ = types.or_of(content.type, other) if is_left else types.or_of(other, content.type)
    return Typed(type_, evaluation.make_variant(type_, node.kind, [content.outcome]), content.is_literal)


def _lambda(checker: Checker, node: Node, expected: Type | None) -> Typed:
    written_result, head, body = node.children
    token, *written_parameter = head.children
    parameter: Type | None = None
    result: Type | None = None
    if expected and expected.kind in ("lambda", "unknown"):
        parameter, result = expected.arguments or (UNKNOWN, UNKNOWN)
    result = checker.read_type(written_result) if written_result else result
    parameter = checker.read_type(written_parameter[0]) if written_parameter else parameter
    name = name_of(token)
    if parameter is None:
        message = messages.unknown_type_of(quoted(name))
        checker.report(codes.CANNOT_INFER, token, message, help=f"write {quoted(f'({name} : T)')}")
    place = checker.place._replace(closure="lambda", reachable=frozenset({name}))
    with checker.scopes.block(node), checker.at(place):
        checker.bind(token, Typed(parameter or UNKNOWN), "parameter")
        checker.infer(body, result)
    if parameter and not result:
        return checker.without_type(node, "the lambda does not state its result, as `lambda<T>(..)` does")
    return Typed(types.lambda_of(parameter or UNKNOWN, result or UNKNOWN))


def _michelson_lambda(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return Typed(types.lambda_of(checker.read_type(node.children[0]), checker.read_type(node.children[1])))


def _michelson(checker: Checker, node: Node, expected: Type | None) -> Typed:
    written, _, *stack = node.children
    for item in stack:
        checker.infer(item)
    return Typed(checker.read_type(written))


def _fold(checker: Checker, node: Node, expected: Type | None) -> Typed:
    start, token, body = node.children
    type_ = checker.infer(start).type
    if type_.kind not in ("or", "unknown"):
        checker.report_operand(start, "fold", "an `or`", type_, "it goes on while the value is a `left`")
        type_ = UNKNOWN
    left, right = type_.arguments or (UNKNOWN, UNKNOWN)
    place = checker.place._replace(reachable=checker.place.reachable | {name_of(token)})
    with checker.scopes.block(node), checker.at(place):
        checker.bind(token, Typed(left), "loop variable")
        checker.infer(body, type_)
    return Typed(right)


def _map(checker: Checker, node: Node, expected: Type | None) -> Typed:
    source, token, body = node.children
    type_ = checker.infer(source).type
    if type_.kind not in ("list", "option", "map", "unknown"):
        checker.report_operand(source, "map", "a list, an option or a map", type_)
        type_ = UNKNOWN
    with checker.scopes.block(node):
        checker.bind(token, Typed(types.tuple_of(*(type_.arguments or [UNKNOWN]))), "loop variable")
        result = checker.infer(body).type
    return UNKNOWN_VALUE if type_ == UNKNOWN else Typed(Type(type_.kind, (*type_.arguments[:-1], result)))


def _let(checker: Checker, node: Node, expected: Type | None) -> Typed:
    token, written, value, body, *otherwise = node.children
    bound = checker.infer(value, checker.read_type(written) if written else None)
    if otherwise:
        bound = content_of(checker, value, bound, "let some")
    with checker.scopes.block(body):
        checker.bind_new(token, bound, "const", value)
        result = checker.infer(body)
    if otherwise:
        checker.infer(otherwise[0], result.type)
    is_known = isinstance(bound.outcome, Constant)
    return Typed(result.type, evaluation.through_branch(result.outcome) if is_known else NO_VALUE)


def content_of(checker: Checker, node: Node, option: Typed, construct: str) -> Typed:
    """The value inside an option, for a construct that needs one."""
    if option.type.kind == "option":
        return Typed(option.type.arguments[0], evaluation.content_of(option.outcome))
    if option.type != UNKNOWN:
        checker.report_operand(node, construct, "an option", option.type)
    return UNKNOWN_VALUE


EXPRESSIONS: dict[str, ExpressionRule] = {
    "literal": _literal,
    "nothing": _nothing,
    "name": _name,
    "tuple": _tuple,
    "list": _list,
    "none": _none,
    "some": _some,
    "left": _left_or_right,
    "right": _left_or_right,
    "lambda": _lambda,
    "lambda_michelson": _michelson_lambda,
    "michelson_expression": _michelson,
    "fold": _fold,
    "map": _map,
    "let": _let,
    "let_some": _let,
}
