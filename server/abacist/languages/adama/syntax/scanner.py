"""Cuts an Adama file into declarations.

Valid code is cut where a `;` or a `}` ends a declaration. Layout is consulted only where the code is already wrong,
to keep the fault in one piece.
"""

import re
from collections.abc import Hashable

from abacist.languages.adama.syntax.lexer import BLOCK_COMMENT, LINE_COMMENT, WORD, string_end, template_end
from abacist.languages.adama.syntax.parsing import PARSER
from abacist.syntax.cutting import Cut
from abacist.syntax.scanning import end_of, end_of_line
from abacist.text.limits import MAX_NESTING, MAX_TOKENS

_PEEK = 300  # No decision looks further than this past a token, unless it says so in `reach`.
_STRAY_PEEK = 1_500  # How far to look for a `}` that shows a body to have lost its `{`.
_MAX_INNER_HEADS = 20  # After this many indented declarations inside braces, the braces are taken to be left open.
_MAX_TRIAL_PARSES = 20  # Each costs a pass over the declaration so far.

_COMMENT = f"{LINE_COMMENT}|{BLOCK_COMMENT}"
_GAP = re.compile(rf"(?:[ \t\r\n]++|{_COMMENT})*+")
_TRAILER = re.compile(rf"(?:[ \t]*+{LINE_COMMENT}|[ \t]*+/\*[^\r\n]{{0,200}}?\*/[ \t]{{0,50}}+(?=[\r\n]))?[ \t\r\n]*+")

# What no braces may hold, and so starts a declaration wherever it stands.
_HEAD = (
    rf"(?:record|message|enum|test|service|client)[ \t]+{WORD}[ \t]*\{{"
    rf"|(?:function|procedure|channel|rpc)[ \t]+{WORD}[ \t]*\(|dispatch[ \t]+{WORD}::|#{WORD}[ \t]*\{{"
    r"|@(?:construct|connected|disconnected|load|delete|attached|can_attach|authorization|static|web|cron|link"
    r"|include|import|export|traffic)\b"
)
# What starts a declaration if it is not indented, unless it is a member or a statement.
_LIKELY_HEAD = rf"{WORD}(?:[ \t]+[A-Za-z_]|<)"
_IS_HEAD = re.compile(_HEAD)
_IS_LIKELY_HEAD = re.compile(rf"{_LIKELY_HEAD}|[@#]{WORD}")
_AFTER_FIELD_NAME = re.compile(r" ?(?:;|= )")
_HAS_PRIVACY = re.compile(r"(?:public|private)[ \t]+[A-Za-z_]")

# Outside braces every token counts; inside, only what opens, closes or starts a line does.
_TOKEN = re.compile(rf"[@#]?\w+|{_COMMENT}|<-|[^ \t\r\n]", re.ASCII)
_BRACES = r'\{|\}|"[^"\\\r\n]*"|"|`'
_BRACE = re.compile(f"{_BRACES}|{_COMMENT}")
_EVENT = re.compile(rf"{_BRACES}|{LINE_COMMENT}|/\*|[\r\n](?:[ \t]*+(?={_HEAD})|(?={_LIKELY_HEAD}))")
_NEXT_HEAD = re.compile(rf"[\r\n](?={_HEAD}|{_LIKELY_HEAD})")
_GOES_ON = re.compile(r"(?:else|while)\b")
_INDENTED_LINES = re.compile(r"[^\r\n]*+(?:[\r\n]++[ \t][^\r\n]*+)*+[\r\n]*+")

_STARTS_A_VALUE = frozenset({"=", "<-", "return", "log", "assert", "@traffic", "@pump"})


def scan(text: str, start: int, state: Hashable = None) -> Cut:
    scanner = _Scanner(text, start)
    end = scanner.next_declaration()
    return Cut(end, "declaration", min(max(scanner.reach, end) + _PEEK, len(text)))


class _Scanner:
    def __init__(self, text: str, start: int) -> None:
        self._text = text
        self._start = start
        self._trial_parses = 0
        self.reach = start

    def next_declaration(self) -> int:
        text, position = self._text, self._start
        keyword = previous = ""
        previous_end, parentheses = position, 0
        in_value = in_loop_head = ends_at_parenthesis = False
        for _ in range(MAX_TOKENS):
            if not (found := _TOKEN.search(text, position)):
                return len(text)
            token, (start, position) = found.group(), found.span()
            if token.startswith(("//", "/*")):
                continue
            if not keyword:
                keyword, in_value = token, token == "join"
            elif self._starts_another(previous_end, start):
                return end_of(_TRAILER, text, previous_end)
            may_end = False
            if token == "{":
                position, is_closed = self._braces(position, keyword)
                if not is_closed:
                    return position
                may_end = not (in_value or parentheses)
                if may_end and keyword in ("record", "message") and text.startswith("(", self._skip(position)):
                    may_end, ends_at_parenthesis = False, True
            elif token in ('"', "`"):
                position = self._string(start)
                may_end = token == "`" and keyword == "template"
            elif token == "(":
                parentheses += 1
                in_loop_head = in_loop_head or previous == "for"
            elif token == ")" and parentheses:
                parentheses -= 1
                in_loop_head = in_loop_head and parentheses > 0
                may_end = ends_at_parenthesis and not parentheses
            elif token == ";":
                may_end = not in_loop_head
            elif token == "}":
                may_end = True
            elif not parentheses and previous != "/":
                in_value = in_value or token in _STARTS_A_VALUE
                ends_at_parenthesis = ends_at_parenthesis or token == "@send"
            if may_end:
                if not _GOES_ON.match(text, self._skip(position)):
                    return end_of(_TRAILER, text, self._after_stray_brace(position))
                in_value = ends_at_parenthesis = False
            previous, previous_end = token, position
        # The parser refuses so many tokens, so layout alone may say where they end.
        following = _NEXT_HEAD.search(text, position)
        return following.end() if following else len(text)

    def _skip(self, position: int) -> int:
        """Where the next token starts."""
        end = end_of(_GAP, self._text, position)
        self.reach = max(self.reach, end)
        return end

    def _starts_another(self, previous_end: int, start: int) -> bool:
        """Whether a line looks like a declaration, and the parser cannot take it as more of this one."""
        text = self._text
        if text[start - 1] in "\r\n":
            if _HAS_PRIVACY.match(text, start, start + _PEEK) and text[previous_end - 1] not in ".:/":
                return True  # The grammar would take `public` for the name of a type, but no type can have that name.
            head = _IS_HEAD.match(text, start, start + _PEEK) or _IS_LIKELY_HEAD.match(text, start, start + _PEEK)
        elif start - previous_end > 1 and text[previous_end:start].rstrip(" \t").endswith(("\r", "\n")):
            head = _IS_HEAD.match(text, start, start + _PEEK)
        else:
            return False
        if not head or self._trial_parses >= _MAX_TRIAL_PARSES:
            return False
        self._trial_parses += 1
        end = end_of(_TOKEN, text, head.end() - 1) if head.group()[-1].isalpha() else head.end()
        end = end_of(_AFTER_FIELD_NAME, text, end)
        self.reach = max(self.reach, end)
        return not PARSER.can_start(text[self._start : end])

    def _braces(self, position: int, keyword: str) -> tuple[int, bool]:
        """The end of the braces that are open at `position`, or else where the next declaration seems to start."""
        text, depth, heads = self._text, 1, 0
        first_head = None  # What first looks like a declaration. It counts only if the braces stay open.
        comments_start = comments_end = position
        has_open_comment = False
        while found := _EVENT.search(text, position):
            event, (start, position) = found.group(), found.span()
            if event == "{":
                depth += 1
            elif event == "}":
                depth -= 1
                if depth == 0:
                    return position, True
            elif event in ('"', "`"):
                position = self._string(start)
            elif event == "/*" and (has_open_comment or text.find("*/", start + 1) < 0):
                # This comment is never closed. Scan it as code, so that later declarations are still found.
                self.reach, has_open_comment = len(text), True
            elif event[0] in "/\r\n":
                if event == "/*":
                    position = end_of(_BRACE, text, start)
                follows_comments = comments_end > comments_start and not text[comments_end:start].strip()
                if event[0] == "/":
                    if follows_comments or text[start - 1] in "\r\n":
                        comments_start, comments_end = comments_start if follows_comments else start, position
                    continue
                first_head = first_head or (comments_start if follows_comments else position)
                is_sure = _IS_HEAD.match(text, position) or (keyword != "record" and _HAS_PRIVACY.match(text, position))
                if is_sure:
                    heads += 1
                is_indented = len(event) > 1  # The event is a line break and the indentation after it.
                if (is_sure and not is_indented) or heads > _MAX_INNER_HEADS or depth > MAX_NESTING:
                    break
        else:
            position = len(text)
        self.reach = max(self.reach, position)
        return first_head or position, False

    def _after_stray_brace(self, end: int) -> int:
        """Past the indented lines and the `}` that follow, if that closes nothing: a brace above it is at fault."""
        text = self._text
        brace = end_of(_INDENTED_LINES, text, end, _STRAY_PEEK)
        self.reach = max(self.reach, brace)
        if not text.startswith(("\n}", "\r}"), brace - 1):
            return end
        position, depth = end, 0
        while found := _BRACE.search(text, position, brace + 1):
            event, position = found.group(), found.end()
            if event == "{":
                depth += 1
            elif event == "}":
                depth -= 1
            if event in ('"', "`"):
                position = self._string(found.start())
            elif depth < 0 and position == brace + 1:
                return position
        return end

    def _string(self, start: int) -> int:
        text = self._text
        end, is_closed = (string_end if text[start] == '"' else template_end)(text, start)
        self.reach = max(self.reach, end)
        if not is_closed:
            self.reach = max(self.reach, end_of_line(text, start) if text[start] == '"' else len(text))
        return end
