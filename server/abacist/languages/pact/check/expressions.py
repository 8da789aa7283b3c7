"""Literals, `let`, lambdas and bindings."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.check import columns, references
from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Checker, Function, Typed, least_trust
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.data.values import Outcome, is_value
from abacist.languages.pact.names.declarations import Parameter, Signature
from abacist.languages.pact.names.modules import Trust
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
    return after(earlier, checker.infer(nodes[-1]))


def after(earlier: Sequence[Outcome], last: Typed) -> Typed:
    """A result is constant only if all that runs before it is."""
    outcome = last.outcome
    for before in earlier:
        if not is_value(before):
            # Whatever comes first, a failure after it is still a failure.
            outcome = before if isinstance(before, Failure) or not isinstance(outcome, Failure) else outcome
            if isinstance(before, Failure):
                break
    return last._replace(outcome=outcome, is_literal=False) if earlier else last


def infer_lambda(checker: Checker, node: Node, passed: Sequence[Typed] = ()) -> Typed:
    """`passed` is what the native that it is written in will call it with."""
    keyword, written, *body = node.children
    checker.record_keyword(keyword)
    parameters = []
    with checker.scopes.block(node):
        for place, parameter in enumerate(written.children):
            name, annotation = parameter.children
            given = passed[place] if len(passed) == len(written.children) else UNKNOWN_VALUE
            checker.check_shadowing(name)
            type_ = checker.types.read(annotation)
            # Pact 5 skips a lambda's annotations when it is given all of its arguments at once.
            if checker.dialect == "pact5":
                typed, type_ = promised(checker, parameter, given, type_, name.text), UNKNOWN
            else:
                typed = _narrowed(given, type_) if annotation else given
            checker.bind(name, typed, SymbolKind.PARAMETER, bool(annotation), written)
            parameters.append(Parameter(name.text, type_))
        result = infer_body(checker, body)
    if result.function:
        result = checker.as_value(body[-1], result) if checker.dialect == "pact5" else UNKNOWN_VALUE
    signature = Signature("lambda", "lambda", tuple(parameters) if written.kind == "parameters" else None, UNKNOWN)
    result = result._replace(outcome=NO_VALUE, is_literal=False, function=None)
    return Typed(
        types.function_of(result.type), function=Function("lambda", node, None, signature, result=result, written=node)
    )


def infer_binding(checker: Checker, node: Node, holder: Typed = UNKNOWN_VALUE, is_required: bool = True) -> Typed:
    """`{"key" := name} body...`, which is a function of the object `holder`."""
    pairs, *body = node.children
    with checker.scopes.block(node):
        for pair in pairs.children:
            key, parameter = pair.children
            found = UNKNOWN_VALUE
            if key.kind not in STRINGS:
                checker.value(key)
            elif holder.type.kind in ("object", "table"):
                found = columns.field(checker, key, string_of(key), holder, is_required and pair.kind == "pair")
            if parameter and (pair.kind == "pair" or checker.dialect == "pact5"):
                _bind_field(checker, key, parameter, found, holder.outcome, pairs)
        result = infer_body(checker, body)
    signature = Signature("lambda", "binding", (Parameter("object", UNKNOWN),), UNKNOWN)
    result = result._replace(outcome=NO_VALUE, is_literal=False)
    function = Function("binding", node, None, signature, result=result, written=node)
    return Typed(types.function_of(result.type), function=function)


def annotated(checker: Checker, node: Node, typed: Typed, type_: Type, name: str) -> Typed:
    """A value that has passed the annotation of a `let`, a binding or a constant."""
    if type_ == UNKNOWN:
        return typed
    if columns.expect(checker, node, typed, Typed(type_), codes.TYPE_MISMATCH, quoted(name)):
        return _narrowed(typed, type_)
    return UNKNOWN_VALUE


def promised(checker: Checker, node: Node, typed: Typed, type_: Type, name: str) -> Typed:
    """A value under an annotation that nothing enforces, which is proven only as far as the value bears it out."""
    wanted = Typed(type_, trust=Trust.ANNOTATED)
    if type_ == UNKNOWN or not columns.expect(checker, node, typed, wanted, codes.TYPE_MISMATCH, quoted(name)):
        return typed
    is_proven = typed.trust <= Trust.IF_ANY and types.proves_annotation(typed.type, type_)
    return _narrowed(typed, type_)._replace(trust=Trust.PROVEN if is_proven else Trust.ANNOTATED)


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
    if checker.dialect == "pact5":
        checker.enforced[name] = type_
        typed = annotated(checker, parameter, found, type_, name.text)
    else:
        typed = promised(checker, parameter, found, type_, name.text)
    checker.bind(name, typed._replace(is_uncallable=True), SymbolKind.VARIABLE, bool(annotation), pairs)


def _let(checker: Checker, node: Node) -> Typed:
    keyword, binders, *body = node.children
    checker.record_keyword(keyword)
    is_sequential = keyword.kind == "let*" or checker.dialect == "pact5"
    outcomes: list[Outcome] = []
    waiting = []
    with checker.scopes.block(node):
        for binder in binders.children:
            if binder.children:
                name, annotation, _ = binder.children
                typed = _bound_value(checker, binder)
                outcomes += [] if typed.function else [typed.outcome]
                if isinstance(typed.outcome, Failure) or typed.is_literal:
                    typed = typed._replace(outcome=typed.outcome if typed.is_literal else NO_VALUE, is_literal=False)
                if is_sequential:
                    checker.bind(name, typed, SymbolKind.VARIABLE, bool(annotation), binder)
                else:
                    waiting.append((name, typed, bool(annotation)))
        for name, typed, is_annotated in waiting:
            checker.bind(name, typed, SymbolKind.VARIABLE, is_annotated, binders)
        return after(outcomes, infer_body(checker, body))._replace(is_literal=False)


def _bound_value(checker: Checker, binder: Node) -> Typed:
    name, annotation, value = binder.children
    checker.check_shadowing(name)
    type_ = checker.enforced[name] = checker.types.read(annotation)
    if binder.kind == "cut_binder":  # Its brackets are probably wrong, which is reported.
        with checker.quietly():
            checker.infer(value)
        return UNKNOWN_VALUE
    # Pact 4 has no partial application to keep, and reads the annotation of a lambda as its result type.
    is_value_needed = checker.dialect == "pact4" and value.kind == "call"
    typed = checker.value(value) if is_value_needed else checker.infer(value)
    return typed if typed.function else annotated(checker, value, typed, type_, name.text)


def _number(checker: Checker, node: Node) -> Typed:
    type_ = types.INTEGER if node.kind == "INTEGER" else types.DECIMAL
    text = "".join(node.text.split())
    return Typed(
        type_, NO_VALUE if checker.unit.broken and "." in (text[0], text[-1]) else values.read_number(text), True
    )


def _string(checker: Checker, node: Node) -> Typed:
    return Typed(types.STRING, string_of(node), True)


def _truth(checker: Checker, node: Node) -> Typed:
    checker.record_keyword(node)
    return Typed(types.BOOL, node.kind == "true", True)


def _list(checker: Checker, node: Node) -> Typed:
    items = [checker.value(item) for item in node.children]
    if node.kind == "cut_list" and checker.dialect == "pact5":
        return Typed(types.LIST)
    type_ = types.list_of(types.join(item.type for item in items))
    outcome = values.make_list([item.outcome for item in items])
    return Typed(type_, outcome, all(item.is_literal for item in items), least_trust(items), sources=(node,))


def _object(checker: Checker, node: Node) -> Typed:
    keys = [string_of(pair.children[0]) for pair in node.children]
    items = [checker.value(pair.children[1]) for pair in node.children]
    type_ = types.object_of(zip(keys, (item.type for item in items), strict=True))
    outcome = values.make_object([(key, item.outcome) for key, item in zip(keys, items, strict=True)])
    return Typed(type_, outcome, all(item.is_literal for item in items), least_trust(items), sources=(node,))


EXPRESSIONS: dict[str, Callable[[Checker, Node], Typed]] = {
    "NAME": references.infer_name,
    "QUALIFIED": references.infer_qualified,
    "DYNAMIC": references.infer_dynamic,
    **dict.fromkeys(("INTEGER", "DECIMAL"), _number),
    **dict.fromkeys(STRINGS, _string),
    **dict.fromkeys(("true", "false"), _truth),
    **dict.fromkeys(("list", "cut_list"), _list),
    "object": _object,
    "unit": lambda checker, node: Typed(types.UNIT, values.UNIT_VALUE, True),
    "let": _let,
    "lambda": infer_lambda,
    "binding": infer_binding,
    "invalid": lambda checker, node: UNKNOWN_VALUE,
}
