"""The words in strings and templates that may name a field or a channel. A rename asks about them."""

import re
from collections.abc import Iterator

from abacist.languages.adama.syntax.parsing import PARSER
from abacist.semantics.symbols import Mention, SymbolKind

_FIELD = frozenset({SymbolKind.FIELD})
_FIELD_OR_CHANNEL = frozenset({SymbolKind.FIELD, SymbolKind.EVENT})
_NAME_LIST = re.compile(r'"[+-]?\w+(?: *, *[+-]?\w+)*"')  # One name, or an order such as `"-age, name"`.
_JSON_KEY = re.compile(r'\\"(\w+)\\" *:')
_TEMPLATE_TAG = re.compile(r"\[\[[#^/ ]*(\w+)")
_WORD = re.compile(r"(\w+)")


def mentions_in(text: str) -> Iterator[Mention]:
    for token in PARSER.lex(text).tokens:
        if token.kind == "TEMPLATE_TEXT":
            pattern, kinds = _TEMPLATE_TAG, _FIELD
        elif token.kind != "STRING":
            continue
        elif _NAME_LIST.fullmatch(token.text):
            pattern, kinds = _WORD, _FIELD_OR_CHANNEL
        else:
            pattern, kinds = _JSON_KEY, _FIELD
        for found in pattern.finditer(text, token.start, token.end):
            yield Mention(*found.span(1), kinds)
