"""Adama's tokens. A malformed one is reported here, and then read as what its author most likely meant."""

import re
from collections.abc import Callable
from itertools import pairwise

from abacist.syntax.advice import not_an_escape, problem_at, single_quotes, unclosed_string, write_instead
from abacist.syntax.lexer import COMMENT, Lexed, Lexer, stands_alone
from abacist.syntax.scanning import end_of_line
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Edit, Fix, Span, replacement
from abacist.text.wording import quoted

MAX_INT = 2**31 - 1
MAX_LONG = 2**63 - 1


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


HARD_KEYWORDS = _words("for foreach while do if else return break continue abort block enum switch case default")
TYPE_WORDS = _words(
    "bool int long double complex string principal dynamic date datetime time timespan label "
    "vec2 vec3 vec4 matrix2 matrix3 matrix4 matrixh4"
)
GENERIC_WORDS = _words("secure list maybe future map grid pair tuple table")
# A document becomes a Java class, so Java's words cannot be names.
JAVA_WORDS = _words(
    "abstract boolean byte catch char class const extends final finally float goto implements import instanceof "
    "interface native new package protected short static strictfp super synchronized this throw throws transient try "
    "void volatile"
)
RESERVED_KEYWORDS = GENERIC_WORDS | {"readonly", "assert", "log", "private", "public", "true", "false"}
RESERVED_WORDS = HARD_KEYWORDS | TYPE_WORDS | JAVA_WORDS | RESERVED_KEYWORDS

WORD = r"[A-Za-z_][A-Za-z0-9_]*"
LINE_COMMENT = r"//[^\r\n]*"
# The compiler takes `/*/` for a whole comment, and lets one that is never closed run to the end.
BLOCK_COMMENT = r"/\*(?:/|[^*]*+(?:\*(?!/)[^*]*+)*+(?:\*/)?)"

_WORD_END = r"(?![A-Za-z0-9_])"
_NAME = re.compile(WORD)
_STRING = re.compile(r'"(?:[^"\\\r\n]++|\\[^\r\n])*+"')
_ESCAPE = re.compile(r'\\(?:([btnrf"\\]|u[0-9a-fA-F]{4})|[\s\S])')
_TEMPLATE_TAG = re.compile(r"`[^`]*`")

_DECIMAL = re.compile(r"([0-9]+)(L?)")
_HEXADECIMAL = re.compile(r"0x([0-9a-fA-F]+)(L?)")
_DOUBLE = re.compile(r"[0-9]+\.[0-9]*(?:[eE]-?[0-9]+)?|[0-9]+[eE]-[0-9]+|\.[0-9]+(?:[eE][0-9]+)?[fFdD]?")
_NUMBER_START = re.compile(rf"0x[0-9a-fA-F]+|{_DOUBLE.pattern}|[0-9]+")
_EXPONENT = re.compile(r"([0-9]+)(\.[0-9]*)?[eE]\+?([0-9]+)")
_METHOD_CALL = re.compile(r"\.\w+\(")
_DASHED_DATE = re.compile(r"[0-9]+-[0-9]+-[0-9]+")

_CLAUSE_WORDS = "where|where_as|order|order_dyn|limit|offset|reduce|rank|traverse|inside|outside"
_BARE_CLAUSE_WORDS = "shuffle|materialize|unique"
_FOREIGN_OPERATORS = {"&": "&&", "^": "^^", "===": "==", "!==": "!="}
_BEFORE_STATEMENT = (";", "{", "}", ")", "else", "do")


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None and text not in RESERVED_WORDS


def fallbacks(literals: list[str]) -> dict[str, str]:
    """What each contextual token is where it cannot be itself."""
    words = (word for word in literals if _NAME.fullmatch(word) and word not in HARD_KEYWORDS)
    kinds = {word: "RESERVED" if word in RESERVED_WORDS else "NAME" for word in words}
    return {**kinds, "TYPE_WORD": "RESERVED", "{": "OBJECT_START"}


def make_lexer(literals: list[str]) -> Callable[[str], Lexed]:
    at_words = frozenset(literal for literal in literals if literal.startswith("@"))

    def at_word(lexed: Lexed, start: int, end: int) -> int:
        word = lexed.text[start:end]
        return lexed.add(word if word in at_words else "AT_NAME", start, end)

    lexer = Lexer(
        [
            ("RESERVED", rf"(?<=\.)(?:{'|'.join(sorted(HARD_KEYWORDS))}){_WORD_END}"),
            ("CLAUSE_WORD", rf"(?:{_CLAUSE_WORDS}|{_BARE_CLAUSE_WORDS})(?=[ \t\r\n]*[=;])"),
            ("NAME", WORD),
            (COMMENT, f"{LINE_COMMENT}|{BLOCK_COMMENT}"),
            ("INT", r"[0-9]{1,9}+(?![a-fA-Fx0-9L.-])"),
            ("NUMBER", r"[0-9][0-9a-fA-Fx]*(?:L|[.-][0-9.eE-]*)?|(?<![\w)\]])\.[0-9][0-9a-fA-Fx]*"),
            ("STRING", r'"[^"\\\r\n]*"'),
            ("QUOTE", '"'),
            ("AT_WORD", r"@[A-Za-z0-9_]*"),
            ("LABEL", r"#[A-Za-z0-9_]*"),
            ("BACKQUOTE", "`"),
            ("SINGLE_QUOTED", r"'[^'\r\n]*'"),
            ("FOREIGN", r"&(?!&)|\^(?!\^)|[=!]=="),
        ],
        [literal for literal in literals if literal not in at_words],
        handlers={
            "CLAUSE_WORD": _clause_word,
            "NUMBER": _number,
            "QUOTE": _string,
            "AT_WORD": at_word,
            "BACKQUOTE": _template,
            "SINGLE_QUOTED": _single_quoted,
            "FOREIGN": _foreign_operator,
        },
    )
    kinds = {**dict.fromkeys(TYPE_WORDS, "TYPE_WORD"), **dict.fromkeys(JAVA_WORDS, "RESERVED")}

    def lex(text: str) -> Lexed:
        lexed = lexer(text)
        for token in lexed.tokens:
            if token.text in kinds:
                token.kind = kinds[token.text]
        if lexed.tokens and lexed.tokens[0].kind == "@web":
            _mark_segments(lexed.tokens)
        return lexed

    return lex


def string_end(text: str, start: int) -> tuple[int, bool]:
    """Where the string at `start` ends, and whether it is closed. It becomes a Java string, so it cannot span lines."""
    if whole := _STRING.match(text, start):
        return whole.end(), True
    return start + max(len(text[start : end_of_line(text, start)].rstrip(" \t;,)]}{")), 1), False


def template_end(text: str, start: int) -> tuple[int, bool]:
    """Where the template at `start` ends, and whether it is closed. It ends with the tag that it starts with."""
    if (tag := _TEMPLATE_TAG.match(text, start)) and (closer := text.find(tag.group(), tag.end())) >= 0:
        return closer + len(tag.group()), True
    return end_of_line(text, start), False


def _mark_segments(tokens: list[Node]) -> None:
    """In a URI, any word after a slash is a segment, even one that could start the body."""
    for previous, token in pairwise(tokens):
        if token.kind in ("{", "(", ";", "="):
            break
        if previous.kind == "/" and token.text not in HARD_KEYWORDS and _NAME.fullmatch(token.text):
            token.kind = "RESERVED"


def _clause_word(lexed: Lexed, start: int, end: int) -> int:
    """In `Order order = ..` and `Limit limit;`, the second word is a name and starts no clause."""
    word, tokens = lexed.text[start:end], lexed.tokens
    is_statement = len(tokens) > 1 and tokens[-2].kind in _BEFORE_STATEMENT and tokens[-1].kind == "NAME"
    is_clause = word in _BARE_CLAUSE_WORDS.split("|") and not is_statement
    return lexed.add(word if is_clause else "NAME", start, end)


# ------------------------------------------------------------------------------------------------------------ Numbers


def _number(lexed: Lexed, start: int, end: int) -> int:
    text, at = lexed.text[start:end], Span(start, end)
    before = [token.kind for token in lexed.tokens[-2:]]
    is_quantity = before[-1:] == ["@timespan"] or before == ["@timespan", "-"]
    if is_quantity and (text.isdigit() or _DOUBLE.fullmatch(text) or _EXPONENT.fullmatch(text)):
        return lexed.add("DOUBLE", start, end)
    if whole := _DECIMAL.fullmatch(text) or _HEXADECIMAL.fullmatch(text):
        if problem := _whole_number_problem(whole, at, is_negated=before[-1:] == ["-"]):
            lexed.problems.append(problem)
        return lexed.add("LONG" if whole[2] else "INT", start, end)
    is_receiver = text.endswith(".") and _NAME.match(lexed.text, end)
    if _DOUBLE.fullmatch(text) and not is_receiver:
        return lexed.add("DOUBLE", start, end)
    if before[-1:] == ["@date"] and _DASHED_DATE.fullmatch(text):
        message, has_year_first = "a date is written with slashes", text.index("-") == 4
        lexed.problems.append(write_instead(at, message, text.replace("-", "/"), safe=has_year_first))
        for part in re.finditer("[0-9]+|-", text):
            kind = "/" if part.group() == "-" else "INT"
            lexed.tokens.append(Node(kind, start + part.start(), start + part.end(), part.group()))
        return end
    problem, end = _malformed_number(lexed.text, at, is_quantity)
    lexed.problems.append(problem)
    return lexed.add("DOUBLE" if "." in lexed.text[start:end] else "INT", start, end)


def _whole_number_problem(whole: re.Match[str], at: Span, *, is_negated: bool) -> Problem | None:
    text, is_long, is_hexadecimal = whole.group(), bool(whole[2]), whole.re is _HEXADECIMAL
    value = int(whole[1].lstrip("0")[:25] or "0", 16 if is_hexadecimal else 10)
    if value > MAX_LONG:
        is_least = is_negated and value == MAX_LONG + 1
        advice = f"the least long is written `-{MAX_LONG}L - 1`" if is_least else "write it as a double"
        return problem_at(at, f"{quoted(text, 30)} is too large for a long, which ends at {MAX_LONG}", advice)
    if is_long and is_hexadecimal:
        return write_instead(at, "a long cannot be written in hexadecimal", f"{value}L", safe=True)
    if is_long or value <= MAX_INT:
        return None
    problem = write_instead(at, f"{quoted(text, 30)} is too large for an int, which ends at {MAX_INT}", f"{value}L")
    if is_negated and value == MAX_INT + 1:
        return problem._replace(help=f"{problem.help}; the least int is written `-{MAX_INT} - 1`")
    return problem._replace(help=f"{problem.help}, which is a long")


def _malformed_number(text: str, at: Span, is_quantity: bool) -> tuple[Problem, int]:
    """The problem with a number that has swallowed what follows it, and where the number was meant to end."""
    if (exponent := _EXPONENT.match(text, at.start)) and exponent.end() >= at.end:
        message = "an exponent cannot have a `+`" if "+" in exponent.group() else "a double needs a decimal point"
        written = f"{exponent[1]}{exponent[2] or '.0'}e{exponent[3]}"
        whole = Span(*exponent.span())
        return write_instead(whole, message, written, safe=stands_alone(text, whole)), exponent.end()
    number = _NUMBER_START.match(text, at.start)
    assert number
    end = number.end()
    if number.group().endswith(".") and _NAME.match(text, end):  # The dot starts a method, as in `1.abs()`.
        end -= 1
    shown = quoted(text[at.start : at.end], 30)
    if date := _DASHED_DATE.fullmatch(text, at.start, at.end):
        written = f"@date {date.group().replace('-', '/')}"
        advice = "write a date as `@date 2030/1/31`; to subtract, put spaces around each `-`"
        fix = replacement(at, written) if date.group().index("-") == 4 else None
        return problem_at(at, f"{shown} reads as one malformed number", advice, fix), at.end
    if text.startswith("-", end):
        fix = Fix("Put a space before the `-`", (Edit(end, end, " "),), safe=True)
        if text[end + 1 : end + 2] not in (" ", ">"):
            fix = replacement(Span(end, end + 1), " - ", "Put spaces around the `-`", safe=True)
        message = f"a number takes in a `-` that touches it, so {shown} reads as one malformed number"
        return problem_at(at, message, "put a space before the `-`", fix), end
    if text.startswith(".", end) and _NAME.match(text, end + 1):
        receiver = Span(at.start, end)
        message = "a number takes in the dot that follows it"
        # In `-1.abs()` the minus may belong to the number, and in `1.f` no method is meant.
        is_clear = text[at.start - 1 : at.start] != "-" and bool(_METHOD_CALL.match(text, end))
        return write_instead(receiver, message, f"({text[at.start : end]})", safe=is_clear), end
    if is_quantity and _NAME.match(text, end):
        fix = Fix("Put a space before the unit", (Edit(end, end, " "),), safe=True)
        return problem_at(at, f"{shown} reads as one malformed number", "put a space before the unit", fix), end
    if text[end : at.end] in ("f", "F", "d", "D"):
        return write_instead(at, "a double has no suffix", f"{text[at.start : end]}.0"), at.end
    return problem_at(at, f"{shown} is not a number", "numbers are written as `5`, `0x1f`, `5L` or `1.5e3`"), at.end


# ------------------------------------------------------------------------------------------------ Strings and symbols


def _string(lexed: Lexed, start: int, _: int) -> int:
    end, is_closed = string_end(lexed.text, start)
    if not is_closed:
        lexed.problems.append(unclosed_string(Span(start, end)))
    elif escape := next((found for found in _ESCAPE.finditer(lexed.text, start, end) if not found[1]), None):
        at, character = Span(*escape.span()), escape.group()[1]
        message = "`\\u` must be followed by four hexadecimal digits"
        if character != "u":
            message = not_an_escape(escape.group())
        advice = 'the escapes are `\\b \\t \\n \\r \\f \\" \\\\` and `\\uXXXX`'
        fix = replacement(at, "'" if character == "'" else f"\\\\{character}")
        lexed.problems.append(problem_at(at, message, advice, fix))
    return lexed.add("STRING", start, end)


def _template(lexed: Lexed, start: int, _: int) -> int:
    end, is_closed = template_end(lexed.text, start)
    if not is_closed:
        advice = "a template ends with the tag that it starts with, which is a word, or nothing, between backquotes"
        lexed.problems.append(problem_at(Span(start, end), "this template is never closed", advice))
    return lexed.add("TEMPLATE_TEXT", start, end)


def _single_quoted(lexed: Lexed, start: int, end: int) -> int:
    content = lexed.text[start + 1 : end - 1].replace('"', '\\"')
    lexed.problems.append(single_quotes(lexed.text, Span(start, end), f'"{content}"'))
    return lexed.add("STRING", start, end)


def _foreign_operator(lexed: Lexed, start: int, end: int) -> int:
    spelling, at = lexed.text[start:end], Span(start, end)
    meant = _FOREIGN_OPERATORS[spelling]
    problem = write_instead(at, f"Adama has no `{spelling}`", meant, safe=meant in ("==", "!="))
    if spelling == "^":
        problem = problem._replace(help="write `^^` for exclusive or, and `Math.pow(a, b)` for a power")
    lexed.problems.append(problem)
    return lexed.add(meant, start, end)
