"""Small questions about syntax trees, which several parts of the checker ask."""

import re

from abacist.languages.archetype.syntax.lexer import name_of
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span, Spanned

_WORD = re.compile(r"\w+")


def bare(node: Node) -> Node:
    """The expression without its parentheses, of which the compiler keeps no trace."""
    while node.kind == "parentheses" and len(node.children) == 1:
        node = node.children[0]
    return node


def plain_name(node: Node) -> Node:
    """The token of an expression that is just an unqualified name, or else ABSENT."""
    node = bare(node)
    return node.children[1] if node.kind == "name" and not node.children[0] else ABSENT


def name_span(token: Node) -> Span:
    """Where a name stands, without the `%` that may escape it."""
    return Span(token.end - len(name_of(token)), token.end)


def literal_token(node: Node, kind: str) -> Node:
    """The token of an expression that is just a literal of this kind, or else ABSENT."""
    node = bare(node)
    return node.children[0] if node.kind == "literal" and node.children[0].kind == kind else ABSENT


def call_arguments(arguments: Node) -> list[Node]:
    """The arguments of a call. In most calls the compiler takes a lone tuple for a list of them."""
    items = list(arguments.children)
    return list(bare(items[0]).children) if len(items) == 1 and bare(items[0]).kind == "tuple" else items


def root_name(place: Node) -> Node:
    """The token `a` of a place such as `a`, `a.f` or `a[0].f`, or else ABSENT."""
    place = bare(place)
    while place.kind in ("member", "index"):
        place = bare(place.children[0])
    return plain_name(place)


def alternatives(node: Node) -> list[Node]:
    """The operands of `a or b or c`."""
    found, pending = [], [node]
    while pending:
        node = bare(pending.pop())
        if node.kind == "binary" and node.children[1].kind == "or":
            pending += [node.children[2], node.children[0]]
        else:
            found.append(node)
    return found


def first_word(text: str, node: Node) -> Span:
    """The keyword that a construct starts with. The tree keeps no token for it."""
    word = _WORD.match(text, node.start, node.end)
    return Span(node.start, word.end() if word else node.start)


def joined(first: Spanned, last: Spanned) -> Span:
    return Span(first.start, last.end)
