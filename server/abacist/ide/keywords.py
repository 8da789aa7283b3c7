"""Finds the keyword at a cursor, and the entry of the table that explains it."""

from typing import NamedTuple

from abacist.ide.cursor import innermost
from abacist.semantics.files import Unit
from abacist.semantics.table import Entry, Form
from abacist.syntax.tree import Node
from abacist.text.spans import Span


class Keyword(NamedTuple):
    span: Span
    entry: Entry


def keyword_at(unit: Unit, offset: int) -> Keyword | None:
    """The keyword, or the symbol of a special form, that holds the character at `offset`."""
    language = unit.file.language
    path = [node for node in unit.tree.path_to(offset) if node.start <= offset < node.end]
    if not path:
        return None
    token = path.pop() if path[-1].text else _token_between_children(unit, path[-1], offset)
    if token is None or token.kind in language.parser.tables.declared:
        return None
    topic = language.keyword_topic(token.kind, [node.kind for node in reversed(path)])
    entries = language.table(unit.file.dialect).find(topic)
    entry = next((entry for entry in entries if entry.form is Form.WORD or entry.syntax), None)
    return Keyword(Span(token.start, token.end), entry) if entry else None


def _token_between_children(unit: Unit, node: Node, offset: int) -> Node | None:
    """The tree keeps no token for most keywords, so the text between two children is read again."""
    children = [child for child in node.children if not child.missing]
    start = max((child.end for child in children if child.end <= offset), default=node.start)
    end = min((child.start for child in children if child.start > offset), default=node.end)
    token = innermost(unit.file.language.parser.lex(unit.text[start:end]).tokens, offset - start)
    return Node(token.kind, start + token.start, start + token.end, token.text) if token else None
