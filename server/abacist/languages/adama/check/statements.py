"""Checks statements. Each rule answers whether its statement always leaves the body that it is in."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from abacist.languages.adama.check import variables
from abacist.languages.adama.check.answers import check_answer
from abacist.languages.adama.check.calls import warn_of_bare_value
from abacist.languages.adama.check.checker import Checker, Surroundings, Typed, field_candidates
from abacist.languages.adama.check.conversions import AWAITING, rewritten
from abacist.languages.adama.check.resolution import offer_names
from abacist.languages.adama.codes import UNREACHABLE_CODE
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN, Type
from abacist.languages.adama.data.values import Constant, Outcome
from abacist.languages.adama.library import evaluation
from abacist.languages.adama.names.declarations import CHANNELS, Shape, declared_type
from abacist.languages.adama.names.projects import Document
from abacist.languages.adama.syntax.nodes import word_at
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Related
from abacist.semantics.symbols import Candidate, Symbol
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Edit, Fix, Span, Spanned, replacement
from abacist.text.wording import quoted

# For each statement that depends on the place: the permission that it needs, and where it has that.
_RESTRICTED = {
    "abort": ("abort", "a channel, a web handler, a test, or a procedure or method that is marked `aborts`"),
    "block_statement": ("block", "a state"),
    "break": ("break", "a loop or a `switch`"),
    "continue": ("continue", "a loop"),
    **dict.fromkeys(("log", "step", "forward", "pump", "send", "aborts"), ("test", "a `test`")),
}
_WITHOUT_KEYWORD = frozenset({"block", "empty_statement", "local", "assign", "ingest", "evaluate"})
_CASE_FORMS = {"int": ("INT",), "string": ("STRING",), "enum": ("enum_value", "enum_values")}


def check_body(checker: Checker, body: Node, place: Surroundings, name: Spanned, result: Node = ABSENT) -> None:
    """Check the body of a declaration, whose parameters are already bound. `name` is blamed for a missing `return`."""
    checker.returned = []
    with checker.at(place):
        offer_names(checker, body)
        leaves = _check_statement(checker, body)
    _check_returned(checker, place.result, result)
    if not leaves and (place.answer or place.result.kind != "void"):
        what = "its answer" if place.answer else f"a value of type {quoted(place.result)}"
        message = messages.missing_return(checker.source(name), what)
        checker.report(
            codes.MISSING_RETURN, name, message, help="every path must end in `return`; no loop counts as one"
        )


def _check_returned(checker: Checker, wanted: Type, result: Node) -> None:
    """Report each returned value that does not fit. If all have one wrong type, report the heading instead."""
    returned = checker.returned
    found = {types.native(typed.type) for _, typed in returned}
    if result and len(found) == 1 and not any(typed.is_literal for _, typed in returned):
        type_ = found.pop()
        if (type_.kind in types.BASE_TYPES or type_.kind == "enum") and not checker.fits(wanted, type_):
            checker.report(
                codes.TYPE_MISMATCH,
                result,
                f"the result is declared as {quoted(wanted)}, but the body returns {quoted(type_)}",
                fixes=[replacement(result, str(type_), f"Declare the result as {quoted(type_)}")],
                related=[Related(Span(node.start, node.end), f"this has type {quoted(type_)}") for node, _ in returned],
            )
            return
    for node, typed in returned:
        checker.store(node, typed, wanted)
        if checker.fits(wanted, typed.type) and not checker.is_pointer(node):
            warn_of_bare_value(checker, node, typed.type, wanted)


def _check_statement(checker: Checker, node: Node) -> bool:
    kind = node.kind
    if kind not in _WITHOUT_KEYWORD:
        checker.record_keyword(node.start)
        if kind in _RESTRICTED:
            (permission, where), word = _RESTRICTED[kind], word_at(checker.text, node.start)
            if not checker.check_allowed(word, permission, quoted(checker.source(word)), where) and not node.children:
                return kind in ("abort", "block_statement")
    return bool(_STATEMENTS[kind](checker, node))


def _check_branch(checker: Checker, node: Node, is_dead: bool = False) -> bool:
    with checker.scopes.block(node), checker.dead_if(is_dead):
        return _check_statement(checker, node)


def _check_loop_body(checker: Checker, body: Node, is_dead: bool = False) -> bool:
    with checker.at(checker.place.allowing("break", "continue")):
        return _check_branch(checker, body, is_dead)


def _check_statements(checker: Checker, statements: Sequence[Node]) -> bool:
    leaves = is_reported = False
    for statement in statements:
        if leaves and not is_reported:
            is_reported, rest = True, Span(statement.start, statements[-1].end)
            fix = Fix("Remove the unreachable code", (Edit(rest.start, rest.end, ""),))
            checker.report(UNREACHABLE_CODE, rest, "this code can never run", fixes=[fix])
        if _check_statement(checker, statement):
            leaves = True
    return leaves


def _block(checker: Checker, node: Node) -> bool:
    with checker.scopes.block(node):
        return _check_statements(checker, node.children)


def _if(checker: Checker, node: Node) -> bool:
    condition_node, token, then, otherwise = node.children
    condition = checker.infer(condition_node)
    type_, outcome = condition.type, NO_VALUE if token else condition.outcome
    with checker.scopes.block(then):
        if token:
            is_maybe = checker.check_kind(condition_node, type_, ("maybe",)) and type_.kind == "maybe"
            content = (
                Typed(type_.arguments[0], evaluation.content_of(condition.outcome)) if is_maybe else Typed(UNKNOWN)
            )
            variables.declare(checker, token, content, "", token)
        elif types.content(type_).kind not in ("bool", "unknown"):
            checker.report_mismatch(condition_node, type_, types.BOOL)
        leaves = _check_branch(checker, then, evaluation.is_false(outcome))
    if not otherwise:
        return False
    otherwise_leaves = _check_branch(checker, otherwise, evaluation.is_true(outcome))
    return leaves and otherwise_leaves


def _while(checker: Checker, node: Node) -> None:
    condition, body = node.children
    _check_loop_body(checker, body, evaluation.is_false(checker.require(condition, "bool").outcome))


def _do(checker: Checker, node: Node) -> bool:
    body, condition = node.children
    leaves = _check_loop_body(checker, body)
    checker.require(condition, "bool")
    return leaves


def _for(checker: Checker, node: Node) -> None:
    start, condition, advance, body = node.children
    with checker.scopes.block(node):
        _check_statement(checker, start)
        if condition:
            checker.require(condition, "bool")
        if advance:
            _check_statement(checker, advance)
        _check_loop_body(checker, body)


def _foreach(checker: Checker, node: Node) -> None:
    token, source, body = node.children
    type_, element = checker.infer(source).type, UNKNOWN
    if type_.kind == "map":
        element = types.pair_of(*type_.arguments)
    elif type_.kind == "array" or types.is_plain_list(type_):
        element = type_.arguments[0]
    elif type_.kind != "unknown":
        fixes = [rewritten(checker.text, source, "iterate {}", preferred=True)] if type_.kind == "table" else []
        advice = "to get the rows of a table, write `iterate` before it" if fixes else ""
        if type_.kind == "future" and type_.arguments[0].kind == "array":
            advice, fixes = AWAITING, [rewritten(checker.text, source, "{}.await()")]
        found = f"{quoted(type_)}, stored in the document" if type_.kind == "list" else quoted(type_)
        message = messages.wrong_operand("`foreach`", "an array, a list or a map", found)
        checker.report(codes.TYPE_MISMATCH, source, message, help=advice, fixes=fixes)
    with checker.scopes.block(node):
        variables.declare(checker, token, Typed(element), "", source)
        _check_loop_body(checker, body)


def _switch(checker: Checker, node: Node) -> bool:
    subject, body = node.children
    type_ = checker.require(subject, "int", "string", "enum").type
    statements = body.children if body.kind == "block" else [body]
    has_default = default_leaves = False
    taken: set[Outcome] = set()
    written = {checker.source(each.children[0]) for each in statements if each.kind == "case"}
    with checker.scopes.block(body), checker.at(checker.place.allowing("break")):
        for label, arm in _arms(statements):
            is_default = label is not None and label.kind == "default"
            if label:
                checker.record_keyword(label.start)
                if not is_default:
                    _check_case(checker, label.children[0], type_, taken, written)
                elif has_default:
                    checker.report(codes.INVALID_EXPRESSION, label, "this `switch` already has a `default`")
            has_default = has_default or is_default
            arm_leaves = _check_statements(checker, arm)
            if is_default and arm_leaves:
                default_leaves = True
    return default_leaves and not any(statement.kind == "break" for statement in statements)


def _arms(statements: Sequence[Node]) -> list[tuple[Node | None, list[Node]]]:
    """Each label with the statements after it. The statements before the first label have None."""
    arms: list[tuple[Node | None, list[Node]]] = [(None, [])]
    for statement in statements:
        if statement.kind in ("case", "default"):
            arms.append((statement, []))
        else:
            arms[-1][1].append(statement)
    return arms


def _case_candidates(enum: Type, shape: Shape, written: Collection[str]) -> list[Candidate]:
    values = (value._replace(name=f"{enum.name}::{value.name}") for value in field_candidates(shape))
    return [value for value in values if value.name not in written]


def _check_case(checker: Checker, value: Node, subject: Type, taken: set[Outcome], written: Collection[str]) -> None:
    if subject.kind == "enum" and value.kind == "NAME":
        checker.facts.prefer(value, partial(_case_candidates, subject, checker.shape(subject), written))
    found, outcome, *_ = checker.infer(value)
    if subject.kind == "unknown" or found.kind == "unknown":
        return
    if value.kind not in _CASE_FORMS[subject.kind]:
        wanted = (
            f"a value such as `{subject}::...`" if subject.kind == "enum" else f"a literal of type {quoted(subject)}"
        )
        advice = "a minus sign or parentheses make it an expression" if types.same(found, subject) else ""
        checker.report(codes.TYPE_MISMATCH, value, f"this `case` must be {wanted}", help=advice)
    elif isinstance(outcome, Constant) and value.kind != "enum_values":
        if outcome in taken:
            message = f"this `switch` already has a `case` for {quoted(checker.source(value), 40)}"
            checker.report(codes.INVALID_EXPRESSION, value, message)
        taken.add(outcome)


def _stray_label(checker: Checker, node: Node) -> None:
    checker.check_unguided(node.children)
    checker.report(codes.MISPLACED_CONSTRUCT, node, f"`{node.kind}` must stand directly in a `switch`")


def _return(checker: Checker, node: Node) -> bool:
    value, place = node.children[0], checker.place
    if not value:
        if place.answer or place.result.kind != "void":
            wanted = "a message" if place.answer else f"a value of type {quoted(place.result)}"
            checker.report(codes.MISSING_RETURN, node, f"this `return` must give {wanted}")
    elif place.answer:
        check_answer(checker, value)
    elif place.result.kind == "void":
        checker.check_unguided([value])
        checker.report(codes.TYPE_MISMATCH, value, f"{place.described} without a result type cannot return a value")
    else:
        checker.returned.append((value, checker.infer(value, place.result)))
    return True


def _state_candidates(document: Document) -> list[Candidate]:
    return [Candidate(f"#{name}", Symbol(document.find("state", name)[0], name)) for name in document.names("state")]


def _transition(checker: Checker, node: Node) -> None:
    if node.children[0].kind == "NAME":
        checker.facts.prefer(node.children[0], partial(_state_candidates, checker.document))
    checker.require(node.children[0], "label")
    for delay in filter(None, node.children[1:]):
        checker.require(delay, "double", "int")


def _channel_message(checker: Checker, token: Node) -> Type:
    """The type of the messages that a channel takes, one at a time."""
    unit = checker.find(token, CHANNELS, "channel")
    type_ = declared_type(unit) if unit else UNKNOWN
    while type_.kind in ("channel", "handler", "array"):
        type_ = type_.arguments[0]
    return type_


def _pump(checker: Checker, node: Node) -> None:
    message, token = node.children
    checker.require(message, "message")
    checker.refer_keys(message, _channel_message(checker, token))


def _send(checker: Checker, node: Node) -> None:
    token, sender, message = node.children
    checker.require(sender, "principal", "secure")
    checker.store(message, checker.require(message, "message"), _channel_message(checker, token))


def _aborts(checker: Checker, node: Node) -> bool:
    with checker.at(checker.place.allowing("abort", "aborting-calls")):
        return _check_branch(checker, node.children[0])


def _rule_requiring(*kinds: str) -> Callable[[Checker, Node], None]:
    def check(checker: Checker, node: Node) -> None:
        checker.require(node.children[0], *kinds)

    return check


def _evaluate(checker: Checker, node: Node) -> None:
    checker.infer(node.children[0])


_STATEMENTS: dict[str, Callable[[Checker, Node], bool | None]] = {
    **dict.fromkeys(("empty_statement", "break", "continue", "step"), lambda checker, node: False),
    **dict.fromkeys(("abort", "block_statement"), lambda checker, node: True),
    **dict.fromkeys(("transition", "preempt", "invoke"), _transition),
    **dict.fromkeys(("case", "default"), _stray_label),
    "block": _block,
    "local": variables.check_local,
    "let": variables.check_let,
    "assign": variables.check_assign,
    "ingest": variables.check_ingest,
    "evaluate": _evaluate,
    "if": _if,
    "while": _while,
    "do": _do,
    "for": _for,
    "foreach": _foreach,
    "switch": _switch,
    "return": _return,
    "assert": _rule_requiring("bool"),
    "log": _rule_requiring("string"),
    "forward": _rule_requiring("double", "int"),
    "pump": _pump,
    "send": _send,
    "aborts": _aborts,
}
