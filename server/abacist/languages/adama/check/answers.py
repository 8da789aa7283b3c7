"""The messages that web handlers and `@authorization` return, whose fields the host gives a meaning."""

from functools import partial

from abacist.languages.adama.check.checker import Checker
from abacist.languages.adama.data.types import UNKNOWN
from abacist.languages.adama.names.declarations import Shape
from abacist.languages.adama.syntax.nodes import bare, entries_of
from abacist.semantics import codes, messages
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted

# Each field with the kind of type that it must have.
_BODIES = {
    **dict.fromkeys(("html", "xml", "js", "css", "csv", "error", "redirect", "forward"), "string"),
    **dict.fromkeys(("sign", "identity", "qrcode"), "string"),
    "json": "message",
    "asset": "asset",
}
_RESPONSE = _BODIES | {"cors": "bool", "cache_ttl_seconds": "int", "status": "int"}
# The further fields that have a meaning only beside one body.
_COMPANIONS = {"qrcode": {"size": "int"}, "asset": {"asset_transform": "string"}}
_AUTHORIZATION = {"agent": "string", "hash": "string", "channel": "string", "success": "message"}


def check_answer(checker: Checker, node: Node) -> None:
    type_, answer = checker.require(node, "message").type, checker.place.answer
    shape, written = checker.shape(type_), entries_of(bare(node))
    kinds = dict(_AUTHORIZATION if answer == "authorization" else _RESPONSE)
    for name in shape.fields:
        kinds |= _COMPANIONS.get(name, {})
    for key, _ in written.values():
        checker.facts.offer(key, partial(_candidates, kinds))
    for name, field in shape.fields.items():
        if name in kinds:
            checker.check_kind(written[name][1] if name in written else node, field.type or UNKNOWN, (kinds[name],))
    if shape.is_open:
        return
    if answer == "authorization":
        _check_authorization_fields(checker, node, shape)
    else:
        _check_body_count(checker, node, shape)


def _check_authorization_fields(checker: Checker, node: Node, shape: Shape) -> None:
    sends_message = "channel" in shape.fields or "success" in shape.fields
    needed = _AUTHORIZATION if sends_message else ("agent", "hash")
    if missing := [name for name in needed if name not in shape.fields]:
        checker.report(codes.MISSING_FIELD, node, messages.missing_fields("the answer of `@authorization`", missing))


def _check_body_count(checker: Checker, node: Node, shape: Shape) -> None:
    answer, bodies = checker.place.answer, [quoted(name) for name in shape.fields if name in _BODIES]
    if answer == "options" and bodies:
        checker.report(codes.INVALID_EXPRESSION, node, f"an answer to `options` has no body, so no {bodies[0]}")
    elif len(bodies) > 1:
        checker.report(codes.INVALID_EXPRESSION, node, f"an answer has one body, but this has {listed(bodies, 'and')}")
    elif answer != "options" and not bodies:
        advice = f"give one of {listed([quoted(name) for name in _BODIES])}"
        checker.report(codes.MISSING_FIELD, node, "this answer has no body", help=advice)


def _candidates(kinds: dict[str, str]) -> list[Candidate]:
    return [Candidate(name, None, SymbolKind.FIELD, kind) for name, kind in kinds.items()]
