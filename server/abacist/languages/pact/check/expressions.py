"""Literals, `let`, lambdas and bindings."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.check import columns, references
from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Checker, Function, Typed, greatest_doubt
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.data.values import Outcome, is_value
from abacist.languages.pact.names.declarations import Parameter, Signature
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import quoted


def infer_body(checker: Checker, nodes: Sequence[Node]) -> Typed:
    """Statements and then a result, which may be a function."""
    if not nodes:
        return UNKNOWN_VALUE
    earlier = [checker.statement(node).outcome for node in nodes[:-1]]
    return result_after(earlier, checker.infer(nodes[-1]))


def result_after(earlier: Sequence[Outcome], last: Typed) -> Typed:
    """A result is constant only if all that runs before it is."""
    outcome = last.outcome
    for before in earlier:
        if isinstance(before, Failure):
            outcome = before
            break
        if not is_value(before) and not isinstance(outcome, Failure):  # A failure stays one, whatever runs before it.
            outcome = NO_VALUE
    return last._replace(outcome=outcome, is_literal=False) if earlier else last


def infer_lambda(checker: Checker, node: Node, passed: Sequence[Typed] = ()) -> Typed:
    """`passed` is what the native that it is written in will call it with."""
    keyword, written, *body = node.children
    checker.record_keyword(keyword)
    parameters = []
    with checker.scopes.block(node):
        for position, parameter in enumerate(written.children):
            name, annotation = parameter.children
            if checker.is_dropped(parameter, name):
                continue
            given = passed[position] if len(passed) == len(written.children) else UNKNOWN_VALUE
            checker.check_shadowing(name)
            type_ = checker.types.read(annotation)
            # Pact 5 skips a lambda's annotations when it is given all of its arguments at once.
            if not checker.dialect.enforces_lambda_annotations:
                typed, type_ = with_unenforced_type(checker, parameter, given, type_, name.text), UNKNOWN
            else:
                typed = _narrowed(given, type_) if annotation else given
            checker.bind(name, typed, SymbolKind.PARAMETER, bool(annotation), written)
            parameters.append(Parameter(name.text, type_))
        result = infer_body(checker, body)
    if result.function:
        result = UNKNOWN_VALUE if checker.dialect.lambdas_give_functions else checker.as_value(body[-1], result)
    signature = Signature("lambda", "lambda", tuple(parameters) if written.kind == "parameters" else None, UNKNOWN)
    result = result._replace(outcome=NO_VALUE, is_literal=False, function=None)
    return Typed(
        types.function_of(result.type), function=Function("lambda", node, None, signature, result=result, written=node)
    )


def infer_binding(checker: Checker, node: Node, holder: Typed = UNKNOWN_VALUE) -> Typed:
    """`{"key" := name} body...`, which is a function of the object `holder`."""
    pairs, *body = node.children
    with checker.scopes.block(node):
        for pair in pairs.children:
            key, parameter = pair.children
            found = UNKNOWN_VALUE
            if key.kind not in STRINGS:
                checker.value(key)
            elif holder.type.kind in ("object", "table"):
                found = columns.field(checker, key, string_of(key), holder, is_required=pair.kind == "pair")
            if parameter and not checker.is_dropped(pair, parameter.children[0]):
                _bind_field(checker, key, parameter, found, holder.outcome, pairs)
        result = infer_body(checker, body)
    signature = Signature("lambda", "binding", (Parameter("object", UNKNOWN),), UNKNOWN)
    result = result._replace(outcome=NO_VALUE, is_literal=False)
    function = Function("binding", node, None, signature, result=result, written=node)
    return Typed(types.function_of(result.type), function=function)


def with_enforced_type(checker: Checker, node: Node, typed: Typed, type_: Type, name: str) -> Typed:
    """A value that has passed the annotation of a `let`, a binding or a constant."""
    if type_ == UNKNOWN:
        return typed
    if columns.expect(checker, node, typed, Typed(type_), codes.TYPE_MISMATCH, quoted(name)):
        return _narrowed(typed, type_)
    return UNKNOWN_VALUE


def with_unenforced_type(checker: Checker, node: Node, typed: Typed, type_: Type, name: str) -> Typed:
    """A value whose annotation is not enforced, so the type is in doubt unless the value proves it."""
    wanted = Typed(type_, doubt=Doubt.ANNOTATED)
    if type_ == UNKNOWN or not columns.expect(checker, node, typed, wanted, codes.TYPE_MISMATCH, quoted(name)):
        return typed
    is_proven = typed.doubt <= Doubt.IF_ANY and types.proves_annotation(typed.type, type_)
    return _narrowed(typed, type_)._replace(doubt=Doubt.NONE if is_proven else Doubt.ANNOTATED)


def _narrowed(typed: Typed, type_: Type) -> Typed:
    if type_ in (types.OBJECT, types.LIST) and typed.type.kind == type_.kind:
        return typed
    if {typed.type.kind, type_.kind} == types.WITH_SCHEMA:  # Pact 4 lets one pass for the other, and it stays as it is.
        return typed
    return Typed(type_, typed.outcome, sources=typed.sources, module=typed.module)


def _bind_field(checker: Checker, key: Node, parameter: Node, found: Typed, whole: Outcome, pairs: Node) -> None:
    name, annotation = parameter.children
    if isinstance(whole, values.ObjectValue) and key.kind in STRINGS:
        found = found._replace(outcome=whole.fields.get(string_of(key), NO_VALUE))
    checker.check_shadowing(name, is_refused=False)
    type_ = checker.types.read(annotation)
    if checker.dialect.enforces_binding_annotations:
        typed = with_enforced_type(checker, parameter, found, type_, name.text)
    else:
        typed = with_unenforced_type(checker, parameter, found, type_, name.text)
    checker.bind(name, typed.as_uncallable(), SymbolKind.VARIABLE, bool(annotation), pairs)


def _let(checker: Checker, node: Node) -> Typed:
    keyword, binders, *body = node.children
    checker.record_keyword(keyword)
    is_sequential = keyword.kind == "let*" or checker.dialect.let_is_sequential
    outcomes: list[Outcome] = []
    waiting = []
    with checker.scopes.block(node):
        for binder in binders.children:
            if binder.children and not checker.is_dropped(binder, binder.children[0]):
                name, annotation, _ = binder.children
                typed = _bound_value(checker, binder)
                if not typed.function:
                    outcomes.append(typed.outcome)
                if typed.is_literal:
                    typed = typed._replace(is_literal=False)
                elif isinstance(typed.outcome, Failure):  # The `let` fails, and not each use of the name.
                    typed = typed._replace(outcome=NO_VALUE)
                if is_sequential:
                    checker.bind(name, typed, SymbolKind.VARIABLE, bool(annotation), binder)
                else:
                    waiting.append((name, typed, bool(annotation)))
        for name, typed, is_annotated in waiting:
            checker.bind(name, typed, SymbolKind.VARIABLE, is_annotated, binders)
        return result_after(outcomes, infer_body(checker, body))._replace(is_literal=False)


def _bound_value(checker: Checker, binder: Node) -> Typed:
    name, annotation, value = binder.children
    checker.check_shadowing(name)
    type_ = checker.types.read(annotation)
    if binder.kind != "binder":  # Its brackets are probably wrong, which is reported.
        with checker.quietly():
            checker.infer(value)
        return UNKNOWN_VALUE
    is_value_needed = value.kind == "call" and not checker.dialect.let_holds_partial_applications
    typed = checker.value(value) if is_value_needed else checker.infer(value)
    # The annotation of a function is not checked, since Pact 4 reads it as the result type.
    return typed if typed.function else with_enforced_type(checker, value, typed, type_, name.text)


def _number(checker: Checker, node: Node) -> Typed:
    type_ = types.INTEGER if node.kind == "INTEGER" else types.DECIMAL
    text = "".join(node.text.split())
    is_malformed = (text.startswith(".") or text.endswith(".")) and checker.unit.broken
    return Typed(type_, NO_VALUE if is_malformed else values.read_number(text), is_literal=True)


def _string(checker: Checker, node: Node) -> Typed:
    return Typed(types.STRING, string_of(node), is_literal=True)


def _truth(checker: Checker, node: Node) -> Typed:
    checker.record_keyword(node)
    return Typed(types.BOOL, node.kind == "true", is_literal=True)


def _list(checker: Checker, node: Node) -> Typed:
    items = [checker.value(item) for item in node.children]
    if node.kind == "cut_list" and not checker.dialect.drops_unreadable_text:
        return Typed(types.LIST)
    type_ = types.list_of(types.join(item.type for item in items))
    outcome = values.make_list([item.outcome for item in items])
    return Typed(type_, outcome, all(item.is_literal for item in items), greatest_doubt(items), sources=(node,))


def _object(checker: Checker, node: Node) -> Typed:
    keys = [string_of(pair.children[0]) for pair in node.children]
    items = [checker.value(pair.children[1]) for pair in node.children]
    type_ = types.object_of(zip(keys, (item.type for item in items), strict=True))
    outcome = values.make_object([(key, item.outcome) for key, item in zip(keys, items, strict=True)])
    return Typed(type_, outcome, all(item.is_literal for item in items), greatest_doubt(items), sources=(node,))


EXPRESSIONS: dict[str, Callable[[Checker, Node], Typed]] = {
    "NAME": references.infer_name,
    "QUALIFIED": references.infer_qualified,
    "DYNAMIC": references.infer_dynamic,
    **dict.fromkeys(("INTEGER", "DECIMAL"), _number),
    **dict.fromkeys(STRINGS, _string),
    **dict.fromkeys(("true", "false"), _truth),
    **dict.fromkeys(("list", "cut_list"), _list),
    "object": _object,
    "unit": lambda checker, node: Typed(types.UNIT, values.UNIT_VALUE, is_literal=True),
    "let": _let,
    "lambda": infer_lambda,
    "binding": infer_binding,
    "invalid": lambda checker, node: UNKNOWN_VALUE,
}
