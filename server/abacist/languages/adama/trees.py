"""Small questions about syntax trees, which several parts of the checker ask."""

import re

from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span

_NEXT_WORD = re.compile(r"(?:\s|//[^\r\n]*|/\*.*?\*/)*+(@?\w*)", re.DOTALL)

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
