"""Reads the syntax tree of a JSON value."""

import json
from collections.abc import Iterator
from json.decoder import scanstring  # type: ignore[attr-defined]

from abacist.languages.jsonlogic.data.values import Pointed, Value
from abacist.syntax.tree import Node
from abacist.text.spans import Span, Spanned
from abacist.text.wording import shortened

_WORDS = {"true": True, "false": False, "null": None}


def unquoted(text: str) -> str:
    """What a string token stands for. A malformed one is taken as it is."""
    if len(text) > 1 and text[0] == '"' == text[-1] and "\\" not in text:
        return text[1:-1]
    if text[:1] not in ('"', "'"):
        return text
    if "\\" in text:
        try:
            return str(scanstring(text, 1, False)[0])
        except ValueError:
            pass
    return text[1:-1] if len(text) > 1 and text[-1] == text[0] else text[1:]


def string_of(node: Node) -> str | None:
    return unquoted(node.text) if node.kind == "STRING" else None


def inside(string: Node) -> Span:
    """The text between a string's quotes."""
    text = string.text
    if text[:1] != '"':
        return Span(string.start, string.end)
    is_closed = len(text) > 1 and text[-1] == '"'
    return Span(string.start + 1, string.end - 1 if is_closed else string.end)


def members_of(node: Node) -> dict[str, Node]:
    """An object's members by key. As in the engines' parsers, a repeated key keeps its first place and last value."""
    return {unquoted(member.children[0].text): member for member in node.children} if node.kind == "object" else {}


def first_key(object_: Node) -> Node:
    return object_.children[0].children[0]


def value_of(node: Node, keeps_points: bool = False) -> Value:
    """A node as plain data."""
    match node.kind:
        case "STRING":
            return unquoted(node.text)
        case "NUMBER":
            is_pointed = keeps_points and not node.text.lstrip("-").isdigit()
            return (Pointed if is_pointed else float)(node.text or 0)
        case "array":
            return [value_of(item, keeps_points) for item in node.children]
        case "object":
            return {key: value_of(member.children[1], keeps_points) for key, member in members_of(node).items()}
    return _WORDS.get(node.kind)


def abridged_text(node: Node, limit: int) -> str:
    """A node as JSON on one line, shortened to the limit."""
    text = ""
    for piece in _pieces(node):
        text += piece
        if len(text) > limit:
            break
    return shortened(text, limit)


def _pieces(node: Node) -> Iterator[str]:
    brackets, separator = {"object": ("{}", ", "), "array": ("[]", ", ")}.get(node.kind, ("", ": "))
    yield brackets[:1] or node.text
    for index, child in enumerate(node.children):
        if index:
            yield separator
        yield from _pieces(child)
    yield brackets[1:]


def made_call(name: str, operand: Node | list[Node], at: Spanned) -> Node:
    """The call that an engine makes of a shorthand. Its key stands nowhere in the text."""
    if isinstance(operand, list):
        operand = Node("array", at.start, at.end, "", operand)
    key = Node("STRING", at.start, at.start, json.dumps(name))
    return Node("object", at.start, at.end, "", [Node("member", at.start, at.end, "", [key, operand])])
