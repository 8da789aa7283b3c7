"""Locals, assignments, loops, and the instructions that end a run."""

from collections.abc import Sequence
from functools import partial

from abacist.languages.archetype.check.assets import is_big_map
from abacist.languages.archetype.check.branches import detached
from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, InstructionRule, Typed
from abacist.languages.archetype.check.conversions import subtraction_fixes, whole_division_fixes
from abacist.languages.archetype.check.expressions import content_of
from abacist.languages.archetype.check.foreign_uses import report_misspelt_asset
from abacist.languages.archetype.check.operator_uses import apply_compound
from abacist.languages.archetype.check.records import check_not_key, component, member
from abacist.languages.archetype.codes import PREFER_CONST
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS, BOOL, INT, NAT, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.assignments import can_store
from abacist.languages.archetype.library.builtins import GLOBALS
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS
from abacist.languages.archetype.library.table import FORMS
from abacist.languages.archetype.names.declarations import variables_of
from abacist.languages.archetype.names.lookup import STATES, VALUE_KINDS, Declared
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, joined, name_span, plain_name, root_name
from abacist.semantics import codes, messages
from abacist.semantics.constants import Failure
from abacist.semantics.diagnostics import Related
from abacist.semantics.symbols import Definition
from abacist.syntax.advice import parenthesized
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Span, replacement
from abacist.text.wording import quoted


def _sequence(checker: Checker, node: Node) -> None:
    """Brackets open no scope of their own."""
    for child in node.children:
        checker.check_instruction(child)


def _local(checker: Checker, node: Node) -> None:
    keyword, names, written, value_node, *_ = node.children
    value = _value_of_local(checker, node)
    tokens = names.children
    if value.untyped and len(tokens) > 1:
        checker.require_type(value_node, value)
    for token, part in zip(tokens, _parts(checker, names, value), strict=True):
        is_valid = types.is_declarable(part.type)
        if not is_valid:
            report_undeclarable(checker, token, part.type)
        local = checker.bind_new(token, part if is_valid else UNKNOWN_VALUE, keyword.kind, node)
        checker.keywords[local.symbol] = keyword
        if value.untyped:
            checker.dropped[local.symbol] = value.untyped
        if not written and len(tokens) == 1:
            local.annotation = partial(_annotation, token.end, local.type, checker.names.module)


def _value_of_local(checker: Checker, node: Node) -> Typed:
    _, _, written, value_node, *failure = node.children
    expected = checker.read_type(written) if written else None
    if node.kind != "option_local":
        # Even an annotation gives `fail_expr` no type.
        return checker.infer(value_node, None if bare(value_node).kind == "fail" else expected)
    option = checker.infer(value_node, types.option_of(expected) if expected else None)
    value = unwrapped(checker, value_node, option, "?=")
    if failure[0]:
        checker.check_failure(failure[0])
    return value


def unwrapped(checker: Checker, node: Node, option: Typed, construct: str) -> Typed:
    """The content of an option, for a construct that fails on `none`."""
    checker.require_type(node, option)
    if evaluation.is_none(option.outcome):
        checker.report_failure(node, Failure(f"the option after `{construct}` is `none`"))
    return content_of(checker, node, option, construct)


def report_undeclarable(checker: Checker, token: Node, type_: Type) -> None:
    message = f"{quoted(name_of(token))} cannot have the type {checker.spell(type_)}"
    advice = "an asset cannot be held as such: hold its key, an `asset_value` or an `asset_view`"
    checker.report(codes.INVALID_TYPE, name_span(token), message, help=advice)


def _parts(checker: Checker, names: Node, value: Typed) -> Sequence[Typed]:
    """What each name of `const a, b = ..` gets. The last takes all the components that are left."""
    count, components = len(names.children), value.type.arguments
    if count == 1:
        return [value]
    if value.type.kind == "tuple" and len(components) >= count:
        outcomes = [evaluation.component_of(value.outcome, index) for index in range(len(components))]
        rest = Typed(types.tuple_of(*components[count - 1 :]), evaluation.make_tuple(outcomes[count - 1 :]))
        return [*map(Typed, components[: count - 1], outcomes), rest]
    if value.type != UNKNOWN:
        message = f"{count} names need a tuple of {count} or more, but the value has type {checker.spell(value.type)}"
        checker.report(codes.TYPE_MISMATCH, names, message)
    return [UNKNOWN_VALUE] * count


def _annotation(offset: int, type_: Type, module: str) -> Edit | None:
    if not _can_be_written(type_):
        return None
    spelled = types.spell(type_, module)
    return Edit(offset, offset, f" : ({spelled})" if type_.kind == "tuple" else f" : {spelled}")


def _can_be_written(type_: Type) -> bool:
    return type_ != UNKNOWN and type_.name != STATES and all(map(_can_be_written, type_.arguments))


def hint_constants(checker: Checker) -> None:
    """Hint at each `var` whose names never change."""
    declared: dict[Node, list[Definition[Type]]] = {}
    for local in checker.scopes.all:
        if local.keyword == "var":
            declared.setdefault(checker.keywords[local.symbol], []).append(local)
    for keyword, group in declared.items():
        if any(local.is_read for local in group) and not any(local.is_assigned for local in group):
            message = f"{quoted(', '.join(local.name for local in group))} is never changed, so it could be a `const`"
            checker.report(PREFER_CONST, keyword, message, fixes=[replacement(keyword, "const", safe=True)])


def _assignment(checker: Checker, node: Node) -> None:
    target_node, operator, value_node = node.children
    target = _assignment_target(checker, target_node)
    spelling = COMPOUND_ASSIGNMENTS.get(operator.kind)
    if spelling is None or target == UNKNOWN:
        if entry := FORMS.get(operator.kind):
            checker.facts.call(operator, entry, operator)
        _check_assigned(checker, node, target)
        return
    value = checker.infer(value_node)
    result = apply_compound(checker, node, target, value)
    if not can_store(spelling, result, target):
        message = f"`{operator.kind}` gives {checker.spell(result)} here, but must give {checker.spell(target)}"
        advice = "`/` gives a rational; write `x := x div y` for a whole quotient" if spelling == "/" else ""
        label = messages.type_label(message, checker.spell(value.type))
        fixes = whole_division_fixes(checker.text, node, target, value.type)
        checker.report(codes.TYPE_MISMATCH, value_node, message, label=label, help=advice, fixes=fixes)


def _check_assigned(checker: Checker, node: Node, target: Type) -> None:
    value_node = node.children[2]
    value, inner = checker.synthesize(value_node, target), bare(value_node)
    is_difference = (value.type, target) == (INT, NAT) and inner.kind == "binary" and inner.children[1].kind == "-"
    if is_difference and checker.type_at(inner.children[0]) == checker.type_at(inner.children[2]) == NAT:
        checker.report(
            codes.TYPE_MISMATCH,
            value_node,
            messages.wrong_type(checker.spell(NAT), checker.spell(INT)),
            help="the difference of two nats may be negative: `-=` then fails, and `sub_nat` gives `none`",
            fixes=subtraction_fixes(checker.text, node),
        )
    else:
        checker.cast(value_node, value, target)


def _option_assignment(checker: Checker, node: Node) -> None:
    target_node, value_node, failure, rest = node.children
    target = _assignment_target(checker, target_node)
    unwrapped(checker, value_node, checker.infer(value_node, types.option_of(target)), "?:=")
    checker.check_failure(failure)
    if rest:
        whole = joined(failure, rest)
        message = "the error after `?:=` ends before this operator, which is then applied to the whole assignment"
        advice = f"write {quoted(f'({checker.source(whole)})')}"
        checker.report(codes.MISPLACED_CONSTRUCT, whole, message, help=advice, fixes=[parenthesized(whole, safe=True)])
        checker.check_parts(rest.children)


def _assignment_target(checker: Checker, node: Node) -> Type:
    """Check the left side of an assignment, and give its type."""
    node = bare(node)
    if token := plain_name(node):
        type_ = _assigned_name(checker, node, token)
    elif node.kind in ("member", "index"):
        type_ = _assigned_field(checker, node) if node.kind == "member" else _assigned_component(checker, node)
        checker.mark_changed(node)
        if local := checker.scopes.get(name_of(root_name(node))):
            local.is_assigned = True
    else:
        checker.report(codes.INVALID_EXPRESSION, node, "only a variable, a field or a tuple's component can be set")
        with checker.quietly():
            return checker.check_parts([node]).type
    checker.facts.expression(node, type_)
    return type_


def _assigned_name(checker: Checker, node: Node, token: Node) -> Type:
    name, at = name_of(token), name_span(token)
    if checker.report_forgotten(token):
        return UNKNOWN
    if local := checker.scopes.get(name):
        checker.scopes.use(at, local, writes=True)
        if local.read_only:
            _report_read_only(checker, at, local)
        return UNKNOWN if local.read_only else local.type
    declared = checker.names.find_kind(name, VALUE_KINDS)
    checker.summary.has_effect = True
    if declared and declared.kind in ("variable", "parameter"):
        checker.facts.refer(at, declared.symbol, writes=True)
        if checker.place.in_view:
            checker.report(codes.READ_ONLY, at, messages.read_only(name, "a view cannot change the storage"))
        return variables_of(declared.unit)[name].type
    type_ = checker.infer(node).type
    if name in GLOBALS and GLOBALS[name].is_assignable:
        if checker.place.in_view:
            checker.report_crash(node, f"a view that sets `{name}`", "move this to an entry")
        return type_
    if declared or checker.is_builtin_value(name):
        _report_read_only_global(checker, at, name, declared)
    return UNKNOWN


def _report_read_only_global(checker: Checker, at: Span, name: str, declared: Declared | None) -> None:
    if declared:
        reason = f"it is {declared.described}"
        advice = "declare it as a `variable`" if declared.kind == "constant" else ""
    elif name == "state":
        reason, advice = "it is the contract's state", "write a `transition`"
    else:
        reason, advice = "it is set by the chain", ""
    checker.report(codes.READ_ONLY, at, messages.read_only(name, reason), help=advice)


def _report_read_only(checker: Checker, at: Span, local: Definition[Type]) -> None:
    keyword = checker.keywords.get(local.symbol)
    what = "constant" if local.keyword == "const" else local.keyword
    checker.report(
        codes.READ_ONLY,
        at,
        messages.read_only(local.name, f"it is a {what}"),
        help="declare it with `var`" if keyword else "copy it into a `var` first",
        fixes=[replacement(keyword, "var", "Declare it with `var`")] if keyword else [],
        related=[Related(local.symbol, "it is declared here")],
    )


def _assigned_field(checker: Checker, node: Node) -> Type:
    owner_node, scope, token = node.children
    if scope:
        checker.report(codes.INVALID_EXPRESSION, scope, "a field that is set takes no `::`")
    owner, inner = checker.infer(owner_node), bare(owner_node)
    shape = checker.asset_named(inner.children[0]) if inner.kind == "index" else None
    if shape and not check_not_key(checker, shape, token):
        checker.facts.refer(name_span(token), shape.symbol(name_of(token)))
        return UNKNOWN
    if shape is None and owner.type.kind not in ("record", "unknown"):
        message = (
            f"only a field of a record or of `asset[key]` can be set, but this has type {checker.spell(owner.type)}"
        )
        checker.report(codes.TYPE_MISMATCH, owner_node, message)
        return UNKNOWN
    if shape is None and owner.type != UNKNOWN and inner.kind == "index" and plain_name(inner.children[0]):
        checker.report_crash(node, "an assignment to a field of a tuple's component", "assign the whole component")
    elif owner.type != UNKNOWN and inner.kind == "member":
        checker.report_crash(node, "an assignment to a field of a field", "write `a.b := { a.b with c = .. }`")
    return member(checker, node, owner).type


def _assigned_component(checker: Checker, node: Node) -> Type:
    whole_node, index = node.children
    whole = checker.infer(whole_node)
    if whole.type.kind == "tuple":
        if bare(whole_node).kind in ("index", "member"):
            advice = "assign the whole inner tuple"
            checker.report_crash(node, "an assignment to a component of a tuple that is no variable", advice)
        return component(checker, index, whole).type
    if whole.type != UNKNOWN:
        message = f"`[..] :=` sets a component of a tuple, but this has type {checker.spell(whole.type)}"
        advice = "use its `put` method" if whole.type.kind in (*types.MAP_KINDS, "collection") else ""
        checker.report(codes.TYPE_MISMATCH, whole_node, message, help=advice)
    return checker.check_parts([index]).type


def _for(checker: Checker, node: Node) -> None:
    names, source, body = node.children
    collection = checker.infer(source)
    items = _loop_types(checker, source, collection.type)
    if items and len(items) != len(names.children):
        is_map = len(items) == 2
        wanted = "a key and a value: write `for (k, v) in`" if is_map else "one item at a time: write `for x in`"
        checker.report(codes.INVALID_EXPRESSION, names, f"a loop over {checker.spell(collection.type)} gives {wanted}")
    if len(items) != len(names.children):
        items = [UNKNOWN] * len(names.children)
    with checker.scopes.block(node):
        for index, (token, type_) in enumerate(zip(names.children, items, strict=True)):
            # The compiler does not compare the two names with each other.
            if index > 0 and name_of(token) == name_of(names.children[0]):
                local = checker.bind(token, Typed(type_), "loop variable", source)
            else:
                local = checker.bind_new(token, Typed(type_), "loop variable", source)
            if collection.untyped:
                checker.dropped[local.symbol] = collection.untyped
        checker.check_block(body, is_dead=isinstance(collection.outcome, Constant) and collection.outcome.value == ())


def _loop_types(checker: Checker, source: Node, type_: Type) -> Sequence[Type]:
    """The types of the names that a loop binds, or nothing if they are unknown."""
    if type_.kind in ("list", "set", "map", "iterable_big_map"):
        return type_.arguments
    shape = checker.shape(type_) if type_.kind in ASSET_CONTAINER_KINDS else None
    if type_.kind == "big_map" or (shape and is_big_map(type_, shape)):
        checker.report(
            codes.TYPE_MISMATCH, source, "`for` cannot go through a `big_map`", help="use `iterable_big_map`"
        )
    elif type_.kind not in ("unknown", *ASSET_CONTAINER_KINDS) and not report_misspelt_asset(checker, source, type_):
        advice = "`iter i to n` counts from 0 to n" if types.fits(type_, INT) else ""
        checker.report_operand(source, "for", "a list, a set, a map or an asset", type_, advice)
    return [shape.key] if shape else []


def _iter(checker: Checker, node: Node) -> None:
    token, first_node, last_node, body = node.children
    first = checker.infer(first_node, INT).outcome if first_node else Constant(INT, 0)
    last = checker.infer(last_node, INT).outcome
    is_empty = isinstance(first, Constant) and isinstance(last, Constant) and last.value < first.value
    with checker.scopes.block(node):
        # The syntax needs a counter, so an unused one gets no hint.
        checker.bind_new(token, Typed(INT), "loop variable", last_node).is_read = True
        checker.check_block(body, is_dead=is_empty)


def _while(checker: Checker, node: Node) -> None:
    condition, body = node.children
    checker.check_block(body, is_dead=evaluation.is_false(checker.infer(condition, BOOL).outcome))


def _return(checker: Checker, node: Node) -> None:
    checker.has_returned = True
    if checker.place.result is None:
        advice = "only a function, a view or a getter with a result type returns a value"
        checker.report(codes.MISPLACED_CONSTRUCT, node, "there is nothing to return a value to here", help=advice)
    checker.infer(node.children[0], checker.place.result or UNKNOWN)


def _fail(checker: Checker, node: Node) -> None:
    keyword, value = node.children
    if keyword.kind == "fail_expr":
        message = "`fail_expr` is an expression, but an instruction is wanted here"
        checker.report(
            codes.MISPLACED_CONSTRUCT,
            node,
            message,
            help="write `fail`",
            fixes=[replacement(keyword, "fail", preferred=True)],
        )
    typed = checker.check_failure(value)
    if keyword.kind == "fail_some" and types.is_packable(typed.type):
        content_of(checker, value, typed, "fail_some")


def _guard(checker: Checker, node: Node) -> None:
    keyword, condition, failure = node.children
    outcome = checker.infer(condition, BOOL).outcome
    never_fails = evaluation.is_true(outcome) if keyword.kind == "do_require" else evaluation.is_false(outcome)
    with checker.dead_if(never_fails):
        checker.check_failure(failure, types.is_michelson_type)


def _detach(checker: Checker, node: Node) -> None:
    source, token, failure = node.children
    checker.bind_new(token, Typed(detached(checker, source, checker.infer(source))), "const")
    checker.infer(failure)


def _let(checker: Checker, node: Node) -> None:
    token, _, value, *bodies = node.children
    advice = "write `const x ?= value : error;`" if node.kind == "let_some" else "write `const x = value;`"
    checker.report(codes.MISPLACED_CONSTRUCT, joined(node, token), "`let` cannot be an instruction", help=advice)
    checker.check_parts([value])
    with checker.scopes.block(node):
        checker.bind(token, UNKNOWN_VALUE, "const", value)
        for body in bodies:
            checker.check_block(body)


INSTRUCTIONS: dict[str, InstructionRule] = {
    **dict.fromkeys(("block", "sequence", "parentheses", "nothing"), _sequence),
    "michelson_instruction": lambda checker, node: None,
    "local": _local,
    "option_local": _local,
    "assignment": _assignment,
    "option_assignment": _option_assignment,
    "for": _for,
    "iter": _iter,
    "while": _while,
    "return": _return,
    "fail": _fail,
    "guard": _guard,
    "detach": _detach,
    "let": _let,
    "let_some": _let,
}
