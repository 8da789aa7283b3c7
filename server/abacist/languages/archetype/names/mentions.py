"""The words by which a contract may be called, or its fields named, on the chain. A rename asks about them."""

import re
from collections.abc import Iterator

from abacist.languages.archetype.syntax.nodes import name_span
from abacist.languages.archetype.syntax.parsing import PARSER
from abacist.semantics.symbols import Mention, SymbolKind

_ENTRY = frozenset({SymbolKind.METHOD})  # A getter too.
_VIEW = frozenset({SymbolKind.METHOD, SymbolKind.FUNCTION})
_ANNOTATED = frozenset({SymbolKind.METHOD, SymbolKind.FIELD, SymbolKind.EVENT, SymbolKind.CONSTRUCTOR})
_ANNOTATION = re.compile(r'(?:"\w*)?%(\w+)"?')  # `"%pay"`, `"KT1...%pay"`, or `%pay` in Michelson.
_NAME_IN_QUOTES = re.compile(r'"(\w+)"')
# From one of these to the next `;`, a string may be the name of a view.
_BEFORE_VIEW = frozenset({"call_view", "VIEW"})


def mentions_in(text: str) -> Iterator[Mention]:
    before, wants_view = "", False
    for token in PARSER.lex(text).tokens:
        if token.text in _BEFORE_VIEW or token.kind == ";":
            wants_view = token.kind != ";"
        elif token.kind in ("NAME", "ESCAPED_NAME") and before == "call":
            yield Mention(*name_span(token), _ENTRY)
        elif annotation := _ANNOTATION.fullmatch(text, token.start, token.end):
            yield Mention(*annotation.span(1), _ANNOTATED)
        elif wants_view and (name := _NAME_IN_QUOTES.fullmatch(text, token.start, token.end)):
            yield Mention(*name.span(1), _VIEW)
        before = token.kind
