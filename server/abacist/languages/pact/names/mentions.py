"""The words that may name a column, a module or a member when the program runs. A rename asks about them."""

import re
from collections.abc import Iterator

from abacist.languages.pact.syntax.lexer import WORD, inside_of, parts_of
from abacist.languages.pact.syntax.parsing import PARSER
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.symbols import Mention, SymbolKind
from abacist.syntax.tree import Node

_COLUMN = frozenset({SymbolKind.FIELD})
_MODULE = frozenset({SymbolKind.MODULE, SymbolKind.INTERFACE})
_MEMBER = frozenset({SymbolKind.FUNCTION, SymbolKind.EVENT, SymbolKind.METHOD, SymbolKind.RECORD, SymbolKind.TABLE})
# After these words, a string is a path or a title.
_BEFORE_TITLE = frozenset({"load", "@doc", "begin-tx", "expect", "expect-that", "expect-failure"})
# A name such as `free.bank.TRANSFER`, alone or in the principal of a guard, such as `u:bank.check:HASH`.
_NAMES = re.compile(rf"({WORD}(?:\.{WORD})*)|[mur]:({WORD}(?:\.{WORD})*)(?::.*)?")
_WORD = re.compile(WORD)


def mentions_in(text: str) -> Iterator[Mention]:
    before = ""
    for token in PARSER.lex(text).tokens:
        if token.kind == "DYNAMIC":  # Without a type, `reference::name` may call any module.
            member = parts_of(token)[-1]
            yield Mention(member.start, member.end, _MEMBER)
        elif token.kind in STRINGS and before not in _BEFORE_TITLE:
            yield from _names_in(text, token)
        before = token.text


def _names_in(text: str, string: Node) -> Iterator[Mention]:
    found = _NAMES.fullmatch(text, *inside_of(string))
    if found is None:
        return
    *qualifiers, last = _WORD.finditer(text, *found.span(found.lastindex or 0))
    for qualifier in qualifiers:
        yield Mention(*qualifier.span(), _MODULE)
    yield Mention(*last.span(), _MODULE | (_MEMBER if qualifiers else _COLUMN))
