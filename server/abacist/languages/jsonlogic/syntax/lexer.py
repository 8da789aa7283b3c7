"""JSON's tokens. What people bring from JavaScript or Python is reported, and then read as it was meant."""

import json
import re

from abacist.languages.jsonlogic.syntax.nodes import unquoted
from abacist.syntax.advice import (
    UNCLOSED_STRING,
    not_an_escape,
    problem_at,
    single_quotes,
    unclosed_string,
    write_instead,
)
from abacist.syntax.lexer import Lexed, Lexer
from abacist.text.spans import Span, replacement
from abacist.text.wording import character_name, quoted

_WORD_CHARACTER = r"[\w$.+-]"
_STRING_START = r'"(?:[^"\\\x00-\x1f]++|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*+'
# A quote between punctuation and a word opens a string: the one before it has lost its own, as in `"var: "age"`.
_AFTER_QUOTE = r"[\w$=!<>*%#+-]"
_CLOSE = rf'(?:(?<![:,{{\[])(?<![:,{{\[] )"|"(?!{_AFTER_QUOTE}))'
_NUMBER = r"-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?(?:[eE][+-]?[0-9]++)?"
_FOREIGN_WORDS = {"true": "true", "false": "false", "null": "null", "none": "null", "nil": "null", "undefined": "null"}

PATTERNS = [
    ("STRING", _STRING_START + _CLOSE),
    ("NUMBER", f"{_NUMBER}(?!{_WORD_CHARACTER})"),
    ("NAME", f"(?:true|false|null)(?!{_WORD_CHARACTER})"),
    ("BAD_STRING", r'"(?:[^"\\\r\n]++|\\[^\r\n])*+' + _CLOSE),
    ("RUN_ON_STRING", rf'"(?:[^"\\\r\n]|\\[^\r\n])*?(?=[ \t,:{{}}\[\]]{{1,200}}+"{_AFTER_QUOTE})'),
    # The brackets at the end of its line are left out of it, so that the lines below keep their places.
    ("OPEN_STRING", r'"[^\r\n]*?(?=[ \t,:{}\[\]]{0,200}+(?![^\r\n]))'),
    ("SINGLE_QUOTED", r"(?<!\\)'(?:[^'\\\r\n]++|\\[^\r\n])*+'"),
    ("COMMENT", r"//[^\r\n]*|/\*[\s\S]*?(?:\*/|\Z)"),
    ("WORD", rf'(?:{_WORD_CHARACTER}++|[=!<>*%?&|^]++)(?:"(?=[ \t]{{0,200}}+(?![^:,\]}}\r\n])))?'),
]
TEXT = "|".join(pattern for kind, pattern in PATTERNS if kind in ("STRING", "BAD_STRING", "RUN_ON_STRING", "WORD"))
"""Matches the tokens that hold quotes, even where one is lost."""


def _bad_string(lexed: Lexed, start: int, end: int) -> int:
    good = re.compile(_STRING_START).match(lexed.text, start)
    place = good.end() if good else start
    character = lexed.text[place]
    if character == "\\":
        message = not_an_escape(lexed.text[place : place + 2])
        problem = write_instead(Span(place, place + 1), message, "\\\\")
    else:
        message = f"a string cannot hold {character_name(character)} unescaped"
        problem = write_instead(Span(place, place + 1), message, json.dumps(character)[1:-1], safe=True)
    lexed.problems.append(problem)
    return lexed.add("STRING", start, end)


def _open_string(lexed: Lexed, start: int, end: int) -> int:
    lexed.problems.append(problem_at(Span(start, end), UNCLOSED_STRING))
    return lexed.add("STRING", start, end)


def _run_on_string(lexed: Lexed, start: int, end: int) -> int:
    lexed.problems.append(unclosed_string(Span(start, end)))
    return lexed.add("STRING", start, end)


def _single_quoted(lexed: Lexed, start: int, end: int) -> int:
    text = lexed.text[start:end]
    plain = json.dumps(unquoted(text), ensure_ascii=False)
    lexed.problems.append(single_quotes(lexed.text, Span(start, end), plain))
    return lexed.add("STRING", start, end)


def _comment(lexed: Lexed, start: int, end: int) -> int:
    at = Span(start, end)
    lexed.comments.append(at)
    lexed.problems.append(problem_at(at, "JSON has no comments", "", replacement(at, "", "Remove the comment")))
    return end


def _word(lexed: Lexed, start: int, end: int) -> int:
    at, word = Span(start, end), lexed.text[start:end]
    if word.endswith('"'):
        problem = write_instead(at, "this string has no opening quote", f'"{word}')
    elif re.match(r"[+-]?(?:\.?[0-9]|NaN$|Infinity$)", word):
        problem = problem_at(at, f"{quoted(word)} is not a JSON number")
    elif plain := _FOREIGN_WORDS.get(word.lower()):
        problem = write_instead(at, f"{quoted(word)} is not a JSON value", plain)
    else:
        problem = write_instead(at, f"{quoted(word)} needs double quotes", f'"{word}"')
    lexed.problems.append(problem)
    return lexed.add("STRING", start, end)


def make_lexer(literals: list[str]) -> Lexer:
    handlers = {
        "BAD_STRING": _bad_string,
        "OPEN_STRING": _open_string,
        "RUN_ON_STRING": _run_on_string,
        "SINGLE_QUOTED": _single_quoted,
        "COMMENT": _comment,
        "WORD": _word,
    }
    return Lexer(PATTERNS, literals, handlers=handlers, punctuation="{}[],:")
