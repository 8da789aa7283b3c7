"""The steps of strings that may be paths into the data or the document. A rename asks about them."""

import re
from collections.abc import Iterator
from itertools import pairwise

from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.semantics.symbols import Mention, SymbolKind

_KINDS = frozenset({SymbolKind.FIELD, SymbolKind.CONSTANT, SymbolKind.FUNCTION, SymbolKind.CONSTRUCTOR})
_STEP = re.compile(r'[^"./]+')


def mentions_in(text: str) -> Iterator[Mention]:
    for token, following in pairwise(PARSER.lex(text).tokens):
        if token.kind == "STRING" and following.kind != ":" and " " not in token.text:
            for step in _STEP.finditer(text, token.start, token.end):
                yield Mention(*step.span(), _KINDS)
