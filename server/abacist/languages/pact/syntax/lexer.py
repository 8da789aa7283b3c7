"""Pact's tokens. It takes those of both dialects; the reader notes any that only Pact 4 has."""

import re

from abacist.languages.pact.data.decimals import MAX_PLACES
from abacist.syntax.advice import UNCLOSED_STRING, not_an_escape, single_quotes, write_instead
from abacist.syntax.lexer import COMMENT, Lexed, Lexer, stands_alone
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Span, replacement
from abacist.text.wording import quoted

_SIGNS = r"%#+\-&$@<>=^?*!|/~"
NAME_CHARACTER = rf"[\w{_SIGNS}]"
WORD = rf"(?:[^\W\d]|[{_SIGNS}]){NAME_CHARACTER}*+"
LINE_COMMENT = r";[^\r\n]*+"
SPACE = r"[ \t\r\n\f\v]"
# A backslash before white space continues a string on a later line. One that is never closed ends with its line.
OPEN_STRING = r'"(?:[^"\\\r\n]++|\\\s++\\?|\\.?)*+'

DEFINITION_KEYWORDS = ("defun", "defcap", "defpact", "defconst", "defschema", "deftable")
MEMBER_KEYWORDS = (*DEFINITION_KEYWORDS, "use", "implements", "bless")
MODULE_KEYWORDS = ("module", "interface")
ANNOTATIONS = ("@doc", "@model", "@managed", "@event")
STEP_KEYWORDS = ("step", "step-with-rollback")
KEYWORDS = frozenset({*MEMBER_KEYWORDS, *MODULE_KEYWORDS, *ANNOTATIONS, *STEP_KEYWORDS, "let", "let*", "lambda"})

_CONTROLS = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS"
_CONTROL_CODES = {name: code for code, name in enumerate(f"{_CONTROLS} GS RS US SP".split())} | {"DEL": 127}
_PLAIN_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}
_LEGACY_ESCAPES = {"a": "\a", "b": "\b", "f": "\f", "r": "\r", "v": "\v", "&": ""}
ESCAPE = re.compile(
    r"""\\(?:(?P<plain>[nt\\"'])|(?P<gap>\s+\\)"""
    rf"|(?P<legacy>[abfrv&]|[0-9]{{1,7}}|x[0-9a-fA-F]{{1,6}}|o[0-7]{{1,7}}|\^[@-_]|{'|'.join(_CONTROL_CODES)})"
    r"|(?P<open>\s+)|.?)"
)
_WORD = re.compile(WORD)


def make_lexer(literals: list[str]) -> Lexer:
    patterns = [
        ("DECIMAL", rf"-?[0-9]++\s*+\.\s*+[0-9]{{1,{MAX_PLACES}}}+(?![0-9])"),
        ("BAD_DECIMAL", r"-?[0-9]++\.[0-9]*+|-?\.[0-9]++"),
        ("INTEGER", rf"[0-9]++|-[0-9]++(?!{NAME_CHARACTER})"),
        ("NAME", rf"{WORD}(?:(?!\s*+(?:\.|::))|(?=\s++\.[0-9]))"),
        ("QUALIFIED", rf"{WORD}(?:\s*+\.\s*+{WORD})++(?!\.)"),
        ("DYNAMIC", rf"{WORD}\s*+::\s*+{WORD}"),
        ("UNFINISHED", rf"{WORD}(?:\s*+\.\s*+{WORD})*+\s*+(?:\.|::)"),
        ("STRING", r'"[^"\\\r\n]*+"'),
        ("ESCAPED_STRING", OPEN_STRING),
        ("SYMBOL", rf"'{WORD}(?!'(?!{NAME_CHARACTER}))"),
        ("SINGLE_QUOTED", r"""'[^'"\r\n()]*+'"""),
        (COMMENT, LINE_COMMENT),
    ]
    handlers = {
        "BAD_DECIMAL": _bad_decimal,
        "UNFINISHED": _unfinished,
        "ESCAPED_STRING": _escaped_string,
        "SINGLE_QUOTED": _single_quoted,
    }
    return Lexer(patterns, literals, handlers=handlers, space=SPACE, punctuation="()[]{},")


def parts_of(token: Node) -> list[Node]:
    """The names that make up `a`, `a.b.c` or `a::b`. The last of an unfinished one is missing."""
    if token.kind == "NAME":
        return [token]
    start = token.start
    parts = [Node("NAME", start + word.start(), start + word.end(), word[0]) for word in _WORD.finditer(token.text)]
    return parts if parts and parts[-1].end == token.end else [*parts, Node("NAME", token.end, token.end)]


def string_of(token: Node) -> str:
    """What a string or symbol stands for."""
    text = token.text
    if token.kind == "SYMBOL":
        return text[1:]
    inside = text[1:-1] if len(text) > 1 and text[-1] == '"' else text[1:]
    return ESCAPE.sub(_unescaped, inside) if "\\" in inside else inside


def inside_of(token: Node) -> Span:
    """A string or symbol without its quotes."""
    is_closed = token.kind == "STRING" and len(token.text) > 1 and token.text[-1] == '"'
    return Span(min(token.start + 1, token.end), token.end - 1 if is_closed else token.end)


def _unescaped(escape: re.Match[str]) -> str:
    if plain := escape["plain"]:
        return _PLAIN_ESCAPES[plain]
    legacy = escape["legacy"]
    if not legacy:
        return ""
    if legacy in _LEGACY_ESCAPES:
        return _LEGACY_ESCAPES[legacy]
    if legacy in _CONTROL_CODES:
        return chr(_CONTROL_CODES[legacy])
    if legacy[0] == "^":
        return chr(ord(legacy[1]) - ord("@"))
    code = int(legacy) if legacy.isdigit() else int(legacy[1:], 16 if legacy[0] == "x" else 8)
    return chr(code) if code < 0xD800 or 0xE000 <= code <= 0x10FFFF else "\ufffd"


def _bad_decimal(lexed: Lexed, start: int, end: int) -> int:
    whole, _, places = lexed.text[start:end].partition(".")
    if len(places) > MAX_PLACES:
        lexed.problems.append(Problem(start, end, f"a decimal has at most {MAX_PLACES} places, not {len(places):,}"))
    else:
        at, mended = Span(start, end), f"{whole if whole.strip('-') else whole + '0'}.{places or '0'}"
        message = "a decimal needs a digit on each side of its point"
        lexed.problems.append(write_instead(at, message, mended, safe=stands_alone(lexed.text, at)))
    return lexed.add("DECIMAL", start, end)


def _unfinished(lexed: Lexed, start: int, end: int) -> int:
    text = lexed.text[start:end]
    lexed.problems.append(Problem(start, end, f"expected a name after {quoted(text)}"))
    return lexed.add("QUALIFIED" if text[-1] == "." else "DYNAMIC", start, end)


def _unclosed_string(lexed: Lexed, start: int, end: int) -> int:
    # The quote that was meant to close a string opens another. So only the first such string is a mistake, and the
    # faults between the two are in text that was meant to be inside it.
    first = next((place for place, problem in enumerate(lexed.problems) if problem.message == UNCLOSED_STRING), None)
    if first is None:
        advice = "to go on in the next line, end this one with `\\` and start that one with `\\`"
        lexed.problems.append(Problem(start, end, UNCLOSED_STRING, advice))
    else:
        del lexed.problems[first + 1 :]
    return lexed.add("STRING", start, end)


def _escaped_string(lexed: Lexed, start: int, end: int) -> int:
    text = lexed.text
    if not text.startswith('"', end):
        return _unclosed_string(lexed, start, end)
    for escape in ESCAPE.finditer(text, start, end):
        at = Span(*escape.span())
        if escape.lastgroup == "open":
            fix = replacement(Span(at.end, at.end), "\\", "Add the `\\`")
            message = "a string that is broken with `\\` must go on with another `\\`"
            lexed.problems.append(Problem(*at, message, "", fix))
        elif escape.lastgroup is None:
            fix = replacement(at, "\\" + escape[0], "Escape the backslash")
            advice = "the escapes are `\\n`, `\\t`, `\\\\`, `\\\"` and `\\'`"
            lexed.problems.append(Problem(*at, not_an_escape(escape[0]), advice, fix))
    return lexed.add("STRING", start, end + 1)


def _single_quoted(lexed: Lexed, start: int, end: int) -> int:
    string = f'"{lexed.text[start + 1 : end - 1]}"'
    lexed.problems.append(single_quotes(lexed.text, Span(start, end), string))
    lexed.tokens.append(Node("STRING", start, end, string))
    return end
