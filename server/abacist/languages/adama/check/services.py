"""Checks what connects a document to other things: services, links, HTTP clients and assocs."""

import re
from collections import Counter

from abacist.languages.adama.check.checker import Checker, DeclarationRule, Surroundings
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.names.declarations import member_symbol, read_remote_signature
from abacist.languages.adama.syntax.nodes import name_token
from abacist.semantics import codes
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import one_line, quoted

_URI_FIELD = re.compile(r"\[%([a-zA-Z][a-zA-Z0-9]*)]")
_NOUNS = {"setting": "a setting", "service_replication": "a replication", "header": "a header of this group"}

Seen = Counter[tuple[str, str]]


def _check_repetition(checker: Checker, member: Node, seen: Seen) -> int:
    """Report a member that is repeated, and give how many came before it."""
    token = name_token(member)
    count = seen[member.kind, token.text]
    seen[member.kind, token.text] += 1
    if count:
        checker.report_duplicate(token, _NOUNS.get(member.kind, "a method"), None)
    return count


def _remote_method(checker: Checker, member: Node, seen: Seen) -> tuple[Type, ...]:
    token = name_token(member)
    symbol = member_symbol(checker.unit, token.text, _check_repetition(checker, member, seen))
    signature = read_remote_signature(checker.types, member, symbol)
    definition = checker.define(member, token, SymbolKind.METHOD, signature.result, symbol)
    definition.keyword, definition.parameters = "method", tuple(map(str, signature.parameters))
    definition.signature = f"method {token.text}({', '.join(definition.parameters)}) -> {signature.result}"
    return signature.parameters


def _service(checker: Checker, node: Node) -> None:
    token, *members = node.children
    checker.define(node, token, SymbolKind.INTERFACE, None)
    seen: Seen = Counter()
    for member in members:
        if member.kind == "service_method":
            _remote_method(checker, member, seen)
            _, _, result, array, _ = member.children
            if array and result.text == "dynamic":
                checker.report(codes.INVALID_TYPE, array, "a method cannot return an array of `dynamic`")
            continue
        _check_repetition(checker, member, seen)
        if member.kind == "setting":
            with checker.at(Surroundings("a setting")):
                checker.infer(member.children[1])
        else:
            type_token, name = member.children
            type_ = checker.types.payload(type_token)
            checker.define(
                member, name, SymbolKind.METHOD, type_, member_symbol(checker.unit, name.text)
            ).keyword = "replication"


def _client(checker: Checker, node: Node) -> None:
    token, group = node.children
    checker.define(node, token, SymbolKind.INTERFACE, None)
    stages = _check_group(checker, group, Counter())
    if "prod" not in stages:
        advice = 'add `endpoint "https://...";` outside any inner group'
        checker.report(
            codes.INVALID_DECLARATION, token, f"{quoted(token.text)} has no production endpoint", help=advice
        )


def _check_group(checker: Checker, group: Node, methods: Seen) -> set[str]:
    """Gives the stages for which the group itself has an endpoint."""
    stages: set[str] = set()
    headers: Seen = Counter()
    for member in group.children:
        if member.kind == "client_group":
            _check_group(checker, member, methods)
        elif member.kind == "header":
            _check_repetition(checker, member, headers)
        elif member.kind == "endpoint":
            _check_endpoint(checker, member, stages)
        else:
            _, *after_caller = _remote_method(checker, member, methods)
            if after_caller:
                _check_uri(checker, member.children[1], query=after_caller[0])
    return stages


def _check_endpoint(checker: Checker, node: Node, stages: set[str]) -> None:
    stage, address = node.children[0].text or "prod", node.children[1]
    url = address.text[1:]
    if stage in stages:
        checker.report(codes.DUPLICATE_NAME, node, f"this group already has an endpoint for `{stage}`")
    elif not url.startswith(("http://", "https://")):
        checker.report(codes.INVALID_LITERAL, address, "an endpoint must start with `https://` or `http://`")
    elif stage != "dev" and not url.startswith(("https://", "http://localhost", "http://127.0.0.1")):
        checker.report(codes.INVALID_LITERAL, address, "only a `dev` endpoint or a local one can use `http://`")
    stages.add(stage)


def _check_uri(checker: Checker, uri: Node, query: Type) -> None:
    for match in _URI_FIELD.finditer(uri.text):
        token = Node("NAME", uri.start + match.start(1), uri.start + match.end(1), match[1])
        field = checker.find_field(token, query)
        if field and field.type and field.type.kind not in ("string", "int", "long", "double", "bool", "unknown"):
            message = f"{quoted(token.text)} has type {quoted(field.type)}, which cannot be written into a path"
            checker.report(codes.INVALID_TYPE, token, message)


def _assoc(checker: Checker, node: Node) -> None:
    *records, token = node.children
    checker.define(node, token, SymbolKind.VARIABLE, None).signature = one_line(checker.source(node)[:-1])
    for record in filter(None, records):
        checker.types.named(record, ("record",))


DECLARATIONS: dict[str, DeclarationRule] = {"service": _service, "link": _service, "client": _client, "assoc": _assoc}
