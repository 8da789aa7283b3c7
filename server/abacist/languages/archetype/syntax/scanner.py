"""Cuts an Archetype file into declarations.

Nothing separates two declarations and layout means nothing, but each starts with a reserved word. So valid code is cut
by keywords and braces alone. Layout is consulted only where the code is already wrong, to keep the fault in one piece.
"""

import re
from collections.abc import Hashable

from abacist.languages.archetype.syntax.lexer import (
    DECLARATION_KEYWORDS,
    HAS_SECTIONS,
    HASH_COMMENT,
    LINE_COMMENT,
    NUMBERS,
    SPECIFICATION,
    WORD,
    comment_end,
    raw_string_end,
    string_end,
)
from abacist.languages.archetype.syntax.parsing import PARSER
from abacist.syntax.cutting import Cut
from abacist.syntax.scanning import has_line_break
from abacist.text.limits import MAX_TOKENS
from abacist.text.spans import Span

_PEEK = 300  # No decision looks further than this past a token.
_MAX_INNER_HEADS = 20  # After this many indented declarations inside braces, the braces are taken to be left open.

_KEYWORDS = frozenset(DECLARATION_KEYWORDS)
_KEYWORD = rf"(?:{'|'.join(DECLARATION_KEYWORDS)})\b"
_NAME = f"%?{WORD}"

# Between declarations every token counts; inside braces, only what opens, closes or starts a line does.
_NUMBER = "|".join(pattern for _, pattern in NUMBERS)
_TOKEN = re.compile(rf"{WORD}|{LINE_COMMENT}|{HASH_COMMENT}|[(/]\*|[%@]\w+|{_NUMBER}|[^ \t\r\n]", re.ASCII)
_EVENT = re.compile(rf'\{{|\}}|"|`|{LINE_COMMENT}|\(\*|/\*|\n[ \t]*{_KEYWORD}|\r[ \t]*{_KEYWORD}', re.ASCII)

_HEAD = re.compile(
    rf"(?:constant|variable)\s+{_NAME}\s*:|(?:function|view|entry|getter|transition)\s+{_NAME}\s*\("
    rf"|(?:enum|type|record|event|asset|namespace|import|archetype)\s+(?:{_NAME}|\")|states\s*=|o(?:n|ff)chain\s+[ov]"
)
_NEXT_HEAD = re.compile(rf"[\r\n][ \t]*+(?={_HEAD.pattern})")
_USED_AS_NAME = re.compile(r"[ \t]*[:;,.)>=]")
# Two names in a row, as in `action pay(` or `varible total :`. No valid declaration goes on that way.
_UNKNOWN_HEAD = re.compile(rf"({WORD})[ \t]+({_NAME})[ \t]*[(:{{=]")
_SPECIFICATION = re.compile(SPECIFICATION)
_ENDS_WITH_BRACES = ("asset", "record", "event", "namespace", "function", "view", "onchain", "offchain", "getter")


def scan(text: str, start: int, state: Hashable = None) -> Cut:
    scanner = _Scanner(text, start)
    end = scanner.next_declaration()
    return Cut(scanner.before_comments(end), "declaration", min(max(scanner.reach, end) + _PEEK, len(text)))


class _Scanner:
    def __init__(self, text: str, start: int) -> None:
        self._text = text
        self._start = start
        self._comments: list[Span] = []
        self.reach = start

    def next_declaration(self) -> int:
        text, position = self._text, self._start
        keyword = previous = ""
        previous_end = position
        has_braces = False
        for _ in range(MAX_TOKENS):
            if not (found := _TOKEN.search(text, position)):
                return len(text)
            token, (start, position) = found.group(), found.span()
            if token.startswith(("//", "(*", "/*", "#")):
                position = self._comment(start, position)
                continue
            if not keyword:
                keyword = token
            elif token in _KEYWORDS:
                starts_line = has_line_break(text, previous_end, start)
                if not self._continues(keyword, previous, token, position, starts_line):
                    return start
            elif self._is_unknown_head(start) and (has_braces or keyword not in _ENDS_WITH_BRACES):
                return start
            if token == "{":
                position, is_closed = self._braces(position, keyword)
                if not is_closed:
                    return position
                token, has_braces = "}", True
            elif token in ('"', "`"):
                position = self._string(start)
            previous, previous_end = token, position
        # The parser refuses so many tokens, so layout alone may say where they end.
        following = _NEXT_HEAD.search(text, position)
        return following.end() if following else len(text)

    def before_comments(self, offset: int) -> int:
        """Where the comments that stand on their own lines above `offset` begin."""
        text, cut = self._text, offset
        if offset < len(text):
            for comment in reversed(self._comments):
                if comment.start < offset:
                    if text[comment.end : offset].strip(" \t\r\n"):
                        break
                    offset = comment.start
                    if self._starts_line(offset):
                        cut = offset
        return cut

    def _continues(self, keyword: str, previous: str, token: str, end: int, starts_line: bool) -> bool:
        """Whether a declaration's keyword, outside braces, is part of the declaration before it."""
        if previous in ("onchain", "offchain") and token in ("offchain", "view"):
            return True
        if token != "states" and _USED_AS_NAME.match(self._text, end, end + _PEEK):
            return True
        if previous == "to" and token == "entry":
            return keyword != "asset"
        wants_name = previous in _KEYWORDS - {"states"} or previous in (":", ",", "(", "<", ".", "|", "*", "by")
        return not starts_line and (wants_name or previous == keyword == "specification")

    def _is_unknown_head(self, start: int) -> bool:
        text, end = self._text, start + _PEEK
        if text[start - 1] not in "\r\n":
            return False
        if _SPECIFICATION.match(text, start, end):
            return True
        head = _UNKNOWN_HEAD.match(text, start, end)
        return head is not None and not any(word in PARSER.tables.literals for word in head.groups())

    def _braces(self, position: int, keyword: str) -> tuple[int, bool]:
        """The end of the braces that are open at `position`, or else where the next declaration seems to start."""
        text, depth = self._text, 1
        inner_heads: list[int] = []  # Declarations inside the braces. They count only if the braces stay open.
        while len(inner_heads) <= _MAX_INNER_HEADS or keyword == "namespace":
            found = _EVENT.search(text, position)
            if not found:
                position = len(text)
                break
            event, (start, position) = found.group(), found.span()
            if event == "{":
                depth += 1
            elif event == "}":
                depth -= 1
                if depth == 0:
                    return position, True
            elif event in ('"', "`"):
                position = self._string(start)
            elif event[0] in "/(":
                position = self._comment(start, position)
            else:
                word = event.lstrip()
                head, is_indented = position - len(word), event[1] in " \t"
                if not _HEAD.match(text, head, head + _PEEK):
                    continue
                if word == "entry" and self._follows_to(head):
                    if not inner_heads and text.endswith(("\n\n", "\n\r\n"), 0, head):
                        inner_heads.append(head)  # The transfer may be unfinished.
                    continue
                if keyword == "namespace" or (word == "function" and keyword in HAS_SECTIONS):
                    if not (is_indented or inner_heads):
                        inner_heads.append(head)
                    if depth > _MAX_INNER_HEADS:  # Without this limit, many open namespaces would take quadratic time.
                        break
                    continue
                inner_heads.append(head)
                if not is_indented:
                    break
        self.reach = max(self.reach, position)
        return (inner_heads[0] if inner_heads else position), False

    def _follows_to(self, offset: int) -> bool:
        """Whether this is the `entry` of `transfer .. to entry`."""
        comments = reversed(self._comments)
        while True:
            while self._text[offset - 1] in " \t\r\n":
                offset -= 1
            comment = next(comments, None)
            if not comment or comment.end < offset:
                return self._text.endswith("to", 0, offset)
            offset = comment.start

    def _comment(self, start: int, end: int) -> int:
        if self._text.startswith(("(*", "/*"), start):
            end, is_closed = comment_end(self._text, start)
            if not is_closed:
                self.reach = len(self._text)
        self._comments.append(Span(start, end))
        return end

    def _string(self, start: int) -> int:
        end, is_closed = (string_end if self._text[start] == '"' else raw_string_end)(self._text, start)
        if not is_closed:
            self.reach = len(self._text)
        return end

    def _starts_line(self, offset: int) -> bool:
        while offset > self._start and self._text[offset - 1] in " \t":
            offset -= 1
        return offset > self._start and self._text[offset - 1] in "\r\n"
