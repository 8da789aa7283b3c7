"""Small questions about syntax trees, which several parts of the checker ask."""

import re
from collections.abc import Iterator

from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span

_NEXT_WORD = re.compile(r"(?:\s|//[^\r\n]*|/\*.*?\*/)*+(@?\w*)", re.DOTALL)

# The clauses that give some of the elements of their first child.
SELECTING_CLAUSES = frozenset(
    {"iterate", "where", "order", "order_dyn", "limit", "offset", "shuffle", "materialize", "unique", "rank"}
)
_LEADING_TO_ROOT = SELECTING_CLAUSES | {"parentheses", "member", "subscript", "call"}

# Which child of a declaration or member is its name.
_NAME_PLACES = {
    **dict.fromkeys(("record", "message", "enum", "function", "procedure", "method", "channel", "rpc", "state"), 0),
    **dict.fromkeys(("test", "policy", "filter", "metric", "template", "export", "cron", "service", "link"), 0),
    **dict.fromkeys(("client", "setting"), 0),
    **dict.fromkeys(("bubble", "view", "message_field", "variant", "service_replication", "header"), 1),
    **dict.fromkeys(("formula", "dispatch", "future_channel", "replication"), 2),
    **dict.fromkeys(("field", "assoc", "client_method"), 3),
    "service_method": 4,
}


def name_token(declaration: Node) -> Node:
    """The name that a declaration or member declares, or ABSENT."""
    place = _NAME_PLACES.get(declaration.kind)
    return ABSENT if place is None else declaration.children[place]


def bare(node: Node) -> Node:
    while node.kind == "parentheses":
        node = node.children[0]
    return node


def root_name(place: Node) -> Node:
    """The name that a place or a query starts from, as `t` is for `(iterate t where a).b`, or else ABSENT."""
    while place.kind in _LEADING_TO_ROOT:
        place = place.children[0]
    return place if place.kind == "NAME" else ABSENT


def entries_of(literal: Node) -> dict[str, tuple[Node, Node]]:
    """The key and the value of each field of an object literal. Of two with one key, the compiler keeps the last."""
    entries = (entry.children for entry in literal.children[1:]) if literal.kind == "object" else ()
    return {key.text: (key, value or key) for key, value in entries}


def object_literals(node: Node) -> Iterator[Node]:
    """The object literals that an expression is made of."""
    node = bare(node)
    if node.kind == "object":
        yield node
    elif node.kind in ("array_literal", "ternary"):
        parts = node.children[1:] if node.kind == "ternary" else node.children  # A condition is not part of the value.
        for part in parts:
            yield from object_literals(part)


def word_at(text: str, offset: int) -> Span:
    """The keyword that comes next, past blanks and comments. The tree keeps no token for most."""
    word = _NEXT_WORD.match(text, offset)
    return Span(*word.span(1)) if word else Span(offset, offset)


def label_span(token: Node) -> Span:
    """Where the name of a state stands, without its `#`."""
    return Span(min(token.start + 1, token.end), token.end)


def client_members(group: Node) -> list[Node]:
    """The methods of a client's group and of the groups within it."""
    return [node for node in group.walk() if node.kind == "client_method"]
