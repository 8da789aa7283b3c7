"""A lexer that is one compiled regular expression, with hooks for what a regular expression cannot do."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping

from abacist.syntax.tree import Node, Problem
from abacist.text.interruption import checkpoint
from abacist.text.limits import MAX_TOKENS
from abacist.text.spans import Span, Spanned, replacement
from abacist.text.wording import character_name, quoted

COMMENT = "COMMENT"

# What word processors and web pages put in place of the characters that a programmer typed.
LOOK_ALIKES = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad", ""),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("−–—", "-"),
    "×": "*",
    "≤": "<=",
    "≥": ">=",
}
_CURLY_STRING = re.compile(r'[“”„]([^“”"\r\n]*)[“”"]|[‘’]([^‘’\r\n]*)[‘’]')
_CLEAR_CURLY_STRING = re.compile(r'“[^“”"\\]*[”"]|„[^“”"\\]*[“”]|‘[^‘’"\\]*’')
_WORD_PART = re.compile(r"[\w.'‘’\"]")
_MAX_PROBLEMS = 50
_BETWEEN_CHECKPOINTS = 10_000  # Characters.
_PUNCTUATION = 1  # The number of its group in the pattern.
_SYMBOL = ""  # The kind of the pattern for the grammar's symbols. Such a token's kind is its own text.


class Lexed:
    """The tokens of a text, with what was found between them."""

    __slots__ = ("comments", "problems", "text", "tokens")

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[Node] = []
        self.comments: list[Span] = []
        self.problems: list[Problem] = []

    def add(self, kind: str, start: int, end: int) -> int:
        """Add a token and return its end, which suits a handler's last line."""
        self.tokens.append(Node(kind, start, end, self.text[start:end]))
        return end


Handler = Callable[[Lexed, int, int], int]
"""Given the start and end of its pattern's match, adds tokens, comments or problems, and says where to go on."""


class Lexer:
    """Tries `patterns` in order, then the grammar's symbols, longest first.

    A pattern's kind is a token that the grammar declares, or COMMENT, or has a handler. A match of the kind `word` that
    spells a keyword becomes that keyword. Patterns must not capture: write `(?:...)`.
    `punctuation` has symbols of one character with which no other token starts. They are tried first, which is quicker.
    """

    def __init__(
        self,
        patterns: Iterable[tuple[str, str]],
        literals: Iterable[str],
        *,
        handlers: Mapping[str, Handler] | None = None,
        word: str = "NAME",
        string: str = "STRING",
        space: str = r"[ \t\r\n]",
        punctuation: str = "",
    ) -> None:
        rules = [(_SYMBOL, f"[{re.escape(punctuation)}]" if punctuation else "(?!)"), *patterns]
        words = re.compile("|".join(pattern for kind, pattern in rules if kind == word))
        self._keywords = {literal: sys.intern(literal) for literal in literals}
        symbols = sorted((text for text in self._keywords if not words.fullmatch(text)), key=len, reverse=True)
        rules += [(_SYMBOL, "|".join(map(re.escape, symbols)) or "(?!)"), ("STRAY", r"[\s\S]")]
        self._pattern = re.compile(f"(?:{space})*+(?:{'|'.join(f'({pattern})' for _, pattern in rules)})")
        self._string = string
        hooks = {COMMENT: _comment, "STRAY": self._stray, **(handlers or {})}
        group_kinds = [_SYMBOL, *(kind for kind, _ in rules)]  # Groups count from 1, so the first is never used.
        self._rules = [(kind, kind in (_SYMBOL, word), hooks.get(kind)) for kind in group_kinds]

    def __call__(self, text: str) -> Lexed:
        lexed = Lexed(text)
        add, match, rules, keywords, intern = (
            lexed.tokens.append,
            self._pattern.match,
            self._rules,
            self._keywords,
            sys.intern,
        )
        position, next_checkpoint = 0, _BETWEEN_CHECKPOINTS
        while found := match(text, position):
            if position > next_checkpoint:
                checkpoint()
                if len(lexed.tokens) > MAX_TOKENS:
                    break  # The parser refuses the text, so the rest is not worth its memory.
                next_checkpoint = position + _BETWEEN_CHECKPOINTS
            group = found.lastindex or 0
            if group == _PUNCTUATION:
                position = found.end()
                start = position - 1
                kind = spelling = text[start]
            else:
                start, position = found.span(group)
                kind, may_be_literal, handler = rules[group]
                if handler:
                    position = handler(lexed, start, position)
                    continue
                spelling = text[start:position]
                if may_be_literal:
                    spelling = intern(spelling)
                    kind = keywords.get(spelling, kind)
            add(Node(kind, start, position, spelling))
        return lexed

    def _stray(self, lexed: Lexed, start: int, end: int) -> int:
        character = lexed.text[start]
        plain = LOOK_ALIKES.get(character)
        if curly := _CURLY_STRING.match(lexed.text, start):
            end = curly.end()
            plain = f'"{curly.group(curly.lastindex or 0)}"'
            lexed.tokens.append(Node(self._string, start, end, plain))
        elif plain and plain in self._keywords:
            lexed.tokens.append(Node(plain, start, end, plain))
        problems = lexed.problems
        if plain is None and problems and problems[-1].end == start:
            problems[-1] = problems[-1]._replace(end=end)
        elif len(problems) < _MAX_PROBLEMS:
            problems.append(_stray_character(lexed.text, Span(start, end), plain))
        return end


def stands_alone(text: str, at: Spanned) -> bool:
    """Whether no word, number or quote touches a span. If one does, the span may be only a part of what was meant."""
    neighbours = text[max(at.start - 1, 0) : at.start] + text[at.end : at.end + 1]
    return not _WORD_PART.search(neighbours)


def splits_number(text: str, at: Spanned) -> bool:
    """Whether a span may be a separator inside one number, as the comma is in `1,000`, `1, 000` and `2,5`."""
    before = text[max(at.start - 2, 0) : at.start].rstrip(" ")
    return before[-1:].isdigit() and bool(re.match(r"[0-9]| 0[0-9]", text[at.end : at.end + 3]))


def _stray_character(text: str, at: Span, plain: str | None) -> Problem:
    """The problem with a character that the language does not have, and `plain` as what to write for `at`."""
    character = text[at.start]
    is_clear = character.isascii() and character.isprintable()
    message = f"unexpected character {quoted(character) if is_clear else character_name(character)}"
    if plain is None:
        return Problem(*at, message)
    advice = {"": "remove it", " ": "write an ordinary space"}.get(plain, f"write {quoted(plain)}")
    fix = replacement(at, plain, advice[0].upper() + advice[1:], safe=_has_one_meaning(text, at, plain))
    return Problem(*at, message, advice, fix)


def _has_one_meaning(text: str, at: Span, plain: str) -> bool:
    """Whether a look-alike can only stand for `plain`."""
    if plain.startswith(('"', "'")):
        return bool(_CLEAR_CURLY_STRING.fullmatch(text, *at)) and stands_alone(text, at)
    return plain != " " or not splits_number(text, at)


def _comment(lexed: Lexed, start: int, end: int) -> int:
    lexed.comments.append(Span(start, end))
    return end
