"""Checks the code that the host runs: channels, states, events, web handlers, cron tasks and tests."""

from abacist.languages.adama.check.checker import Checker, DeclarationRule, Surroundings
from abacist.languages.adama.check.expressions import check_template
from abacist.languages.adama.check.fields import check_guard, check_sibling
from abacist.languages.adama.check.routines import heading
from abacist.languages.adama.check.statements import check_body
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import BOOL, UNKNOWN, VOID, Type
from abacist.languages.adama.names.declarations import MESSAGE_CONSTRUCTORS, ROUTES, declared_type, route_of
from abacist.languages.adama.syntax.nodes import label_span, word_at
from abacist.semantics import codes
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Span, Spanned, replacement
from abacist.text.wording import quoted

_CHANNEL = Surroundings("a channel").allowing("@who", "@context", "abort", "aborting-calls", "services")
_EVENT = Surroundings().allowing("@who", "@context")
_STATIC = _EVENT.read_only()._replace(described="`@static`", sees_document=False, is_static=True)
_EVENTS_RETURNING_BOOL = ("@connected", "@delete", "@can_attach")
_SETTING_KINDS = {"delete_on_close": "bool", "readonly": "bool"} | dict.fromkeys(
    ("maximum_history", "frequency", "temporal_resolution_ms"), "int"
)
# The largest value of each number of a schedule. The compiler limits the minute of `hourly` to 31, not 59.
_SCHEDULE_LIMITS = {"hourly": (("minute", 31),), "daily": (("hour", 23), ("minute", 59)), "monthly": (("day", 31),)}


def _define_handler(checker: Checker, node: Node, name: Spanned) -> None:
    checker.define(node, name, SymbolKind.EVENT, None).signature = heading(checker, node)


def _add_to_outline(checker: Checker, node: Node) -> None:
    """Give something that has no name its place in the outline."""
    title = heading(checker, node) if node.kind == "web" else checker.source(word_at(checker.text, node.start))
    definition = checker.facts.define(Span(node.start, node.start), title, SymbolKind.EVENT, None)
    definition.extent, definition.signature = node, title


def _bind_required_parameter(checker: Checker, token: Node, type_: Type) -> None:
    """A parameter that must be written whether it is used or not."""
    checker.bind_new(token, type_, "parameter").is_read = True


def _channel(checker: Checker, node: Node) -> None:
    token, type_token, array, parameter, _, guard, body = node.children
    _define_handler(checker, node, token)
    _bind_required_parameter(checker, parameter, checker.types.message(type_token, array))
    check_guard(checker, guard, has_filters=False)
    check_body(checker, body, _CHANNEL, token)


def _future_channel(checker: Checker, node: Node) -> None:
    type_token, array, token = node.children
    type_ = types.generic("channel", checker.types.message(type_token, array))
    checker.define(node, token, SymbolKind.EVENT, type_).signature = f"{type_} {token.text}"


def _rpc(checker: Checker, node: Node) -> None:
    token, sender, parameters, body = node.children
    _define_handler(checker, node, token)
    _bind_required_parameter(checker, sender, types.PRINCIPAL)
    for parameter in parameters.children:
        checker.bind_new(parameter.children[2], checker.types.native(parameter.children[1]), "parameter")
    check_body(checker, body, _CHANNEL._replace(described="an rpc"), token)


def _state(checker: Checker, node: Node) -> None:
    token, body = node.children
    _define_handler(checker, node, label_span(token))
    check_body(checker, body, Surroundings("a state").allowing("block", "services"), token)


def _test(checker: Checker, node: Node) -> None:
    token, body = node.children
    _define_handler(checker, node, token)
    check_body(checker, body, Surroundings("a test", locals_may_hide_fields=False).allowing("test", "abort"), token)


def _constructor(checker: Checker, node: Node) -> None:
    parameter, body = node.children
    _add_to_outline(checker, node)
    if parameter:
        type_token, token = parameter.children
        _bind_required_parameter(
            checker, token, _shared_message(checker, type_token, checker.types.message(type_token))
        )
    check_body(checker, body, _EVENT._replace(described="a constructor"), word_at(checker.text, node.start))


def _shared_message(checker: Checker, token: Node, own: Type) -> Type:
    """All constructors are given one message, which has the fields of all their messages together."""
    units = checker.document.find(*MESSAGE_CONSTRUCTORS)
    messages = [declared_type(unit) for unit in units]
    if all(message == own for message in messages):
        return own
    shapes = [checker.shape(message) for message in messages]
    if any(shape.is_open for shape in shapes):
        return UNKNOWN
    joined: Type | None = types.message_of(())
    for shape in shapes:
        part = types.message_of((name, field.type or UNKNOWN) for name, field in shape.fields.items())
        joined = joined and types.join(joined, part)
    if joined is None and checker.unit is units[-1]:
        message = "the messages of the constructors give one field types that do not agree"
        checker.report(codes.TYPE_MISMATCH, token, message)
    return joined or UNKNOWN


def _event(checker: Checker, node: Node) -> None:
    word, parameter, body = node.children
    _add_to_outline(checker, node)
    if parameter:
        _bind_required_parameter(checker, parameter, types.ASSET)
    place = _EVENT._replace(described=quoted(word.text), result=BOOL if word.text in _EVENTS_RETURNING_BOOL else VOID)
    check_body(checker, body, place.read_only() if word.text == "@can_attach" else place, word)


def _authorization(checker: Checker, node: Node) -> None:
    parameter, body = node.children
    _add_to_outline(checker, node)
    _bind_required_parameter(checker, parameter.children[1], checker.types.message(parameter.children[0]))
    place = Surroundings("`@authorization`", answer="authorization").allowing("@context", "abort").read_only()
    check_body(checker, body, place, word_at(checker.text, node.start))


def _static(checker: Checker, node: Node) -> None:
    context, *members = node.children
    _add_to_outline(checker, node)
    if context:
        _bind_required_parameter(checker, context, types.CONTEXT)
    for member in members:
        word, value = member.children
        checker.record_keyword(word.start)
        if member.kind == "static_event":
            check_body(checker, value, _STATIC._replace(result=BOOL), word)
            if word.text == "invent" and checker.document.find(*MESSAGE_CONSTRUCTORS):
                message = "a document cannot be invented while a constructor takes a message"
                checker.report(codes.INVALID_DECLARATION, word, message)
        else:
            with checker.at(_STATIC):
                if word.text in _SETTING_KINDS:
                    checker.require(value, _SETTING_KINDS[word.text])
                else:
                    checker.infer(value)


def _web(checker: Checker, node: Node) -> None:
    method, uri, parameter, guard, body = node.children
    _add_to_outline(checker, node)
    for part in uri.children:
        if part.kind != "uri_segment":
            _bind_path_variable(checker, part)
    if parameter:
        local = checker.bind_new(
            parameter.children[1], types.writable(checker.types.message(parameter.children[0])), "parameter"
        )
        local.is_read, local.read_only = True, False
    check_guard(checker, guard, has_filters=False)
    route = Span(method.start, max(uri.end, method.end))
    if any(checker.earlier(ROUTES, route_of(node))):
        checker.report(codes.DUPLICATE_NAME, route, f"{quoted(checker.source(route))} already has a handler")
    place = Surroundings(f"`@web {method.text}`", answer=method.text or "get").allowing("@who", "@context", "web")
    if method.text != "options":
        place = place.allowing("abort", "aborting-calls", "services")
    check_body(checker, body, place.read_only() if method.text == "get" else place, route)


def _bind_path_variable(checker: Checker, part: Node) -> None:
    type_ = checker.types.native(part.children[1]) if part.kind == "uri_variable" else types.STRING
    if type_.kind not in ("int", "long", "double", "string", "bool", "unknown"):
        advice = "it can be `int`, `long`, `double`, `string` or `bool`"
        checker.report(codes.INVALID_TYPE, part.children[1], f"a path cannot hold {quoted(type_)}", help=advice)
    checker.bind(part.children[0], type_, "parameter").is_read = True


def _cron(checker: Checker, node: Node) -> None:
    token, schedule, body = node.children
    _define_handler(checker, node, token)
    word, *times = schedule.children
    if times[0].kind == "NAME":
        check_sibling(checker, times[0], "time" if word.text == "daily" else "int", quoted(word.text))
    else:
        for number, (unit, limit) in zip(times, _SCHEDULE_LIMITS[word.kind], strict=False):
            if number.text.isdigit() and int(number.text[:12]) > limit:
                message = f"the compiler takes no {unit} above {limit} after {quoted(word.text)}"
                checker.report(codes.INVALID_LITERAL, number, message)
            elif number.text in ("08", "09"):
                message = f"the compiler copies {quoted(number.text)} into Java, where it is a malformed octal number"
                fixes = [replacement(number, number.text[1], safe=True)]
                checker.report(codes.INVALID_LITERAL, number, message, help="leave out the zero", fixes=fixes)
    check_body(checker, body, Surroundings("a cron task", locals_may_hide_fields=False), token)


def _template(checker: Checker, node: Node) -> None:
    token, text = node.children
    checker.define(node, token, SymbolKind.CONSTANT, None)
    check_template(checker, text)


DECLARATIONS: dict[str, DeclarationRule] = {
    "channel": _channel,
    "future_channel": _future_channel,
    "rpc": _rpc,
    "state": _state,
    "test": _test,
    "constructor": _constructor,
    "event": _event,
    "authorization": _authorization,
    "static": _static,
    "web": _web,
    "cron": _cron,
    "template": _template,
}
