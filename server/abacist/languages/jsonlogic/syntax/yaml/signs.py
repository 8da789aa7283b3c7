"""Decides from a quick look at its text whether YAML may hold rules."""

import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import PurePath

from abacist.languages.jsonlogic.syntax.document.shapes import NEAR_READ
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary

ENDINGS = (".yaml", ".yml")

_JSON_ENDINGS = (".json", ".jsonlogic")
_COLON = r"""\\?["']?[ \t]*+:"""
_GAP = r"(?:\s|#[^\r\n]*+)"
_START = re.compile(rf"""{_GAP}*+(?:---\s|%YAML|-\s|(?:"[^"\r\n]*+"|'[^'\r\n]*+'|[\w$=<][^\s:]*+):\s)""")
_FIRST_KEY = re.compile(rf"""(?:{_GAP}|---)*+\{{?\s*+["']?([^\s"':]++)""")
_READ = re.compile(rf"(?:va[rl]|missing(?:_some)?|exists){_COLON}")
_ITEM_BEFORE = re.compile(r"""(?:(?<!\S)-\s+\{?|[\[,]\s*\{|\[)\s*\\?["']?\Z""")
_KEY_BEFORE = re.compile(rf"""([^\s"'{{\[,]++){_COLON}{_GAP}*+\{{?\s*+["']?\Z""")
_SYMBOL = re.compile(rf"""[=<>!+*/%-]{_COLON}{_GAP}*+(?:\[|-\s)""")
_TEST_BEFORE = re.compile(r"""(?<![^\s{\[,])["']?(?:[=!]==?|[<>]=?)\Z""")
_ARITHMETIC_BEFORE = re.compile(r"""(?<![^\s{\[,])["']?[-+*/%]\Z""")
_NUMBER = re.compile(r"\s*+-?[0-9.]++\s*+[,\r\n]")
_NEAR_READ = re.compile(rf"""(?:-\s++\{{?|\{{)\s*+["']?(?!\$ref){NEAR_READ}{_COLON}""")
_LIST_OF_OPERANDS = re.compile(rf"""(?<![\w-])(?:and|or|if|in){_COLON}{_GAP}*+(?:\[|-\s)""")
_TEMPLATE = re.compile(
    r"\{\{[^{}\r\n]*?\.(?:Values|Release|Chart)\b|^[ \t]*+(?:\{\{-?\s*+(?:if|range|with|end|define|include)\b|\{%)",
    re.MULTILINE,
)
_FLAG_WORDS = ("variants", "targeting")  # Other documents have these keys too, but not under `flags`.
_LOOK_BACK = 200


def is_yaml(path: PurePath | None, text: str) -> bool:
    """Where the name does not tell, the first line does."""
    name = path.name.lower() if path else ""
    return name.endswith(ENDINGS) or (not name.endswith(_JSON_ENDINGS) and starts_as_yaml(text))


def starts_as_yaml(text: str) -> bool:
    return _START.match(text) is not None


def begins_rule(text: str, vocabulary: Vocabulary) -> bool:
    found = _FIRST_KEY.match(text)
    return found is not None and found[1] in vocabulary.core


def is_template(text: str) -> bool:
    """Whether it only becomes YAML when Helm or Jinja fills it in."""
    return ("{{" in text or "{%" in text) and _TEMPLATE.search(text) is not None


def has_keys(text: str, keys: Iterable[str]) -> bool:
    return all(key in text and _key_pattern(key).search(text) for key in keys)


@lru_cache(maxsize=256)
def _key_pattern(key: str) -> re.Pattern[str]:
    return re.compile(rf"{re.escape(key)}(?<![\w-].{{{len(key)}}}){_COLON}")


def may_hold_rules(text: str, vocabulary: Vocabulary) -> bool:
    return _has_host_word(text, vocabulary) or _has_read(text, vocabulary) or _has_call(text)


def holds_rule(text: str, vocabulary: Vocabulary) -> bool:
    """For text that cannot be read, so both signs are needed."""
    return _has_read(text, vocabulary) and _has_call(text)


def _has_host_word(text: str, vocabulary: Vocabulary) -> bool:
    for word in vocabulary.host_words:
        key = word.strip('"')
        if key == word:
            if word in text:
                return True
        elif has_keys(text, (key, "flags") if key in _FLAG_WORDS else (key,)):
            return True
    return False


def _has_read(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a read is an item of a list, or stands under an operator."""
    for read in _READ.finditer(text):
        start, end = max(read.start() - _LOOK_BACK, 0), read.start()
        if text[end - 1 : end].isalnum():
            continue
        if _ITEM_BEFORE.search(text, start, end):
            return True
        if (key := _KEY_BEFORE.search(text, start, end)) and key[1] in vocabulary.known:
            return True
    return False


def _has_call(text: str) -> bool:
    """Whether there is a comparison, arithmetic on a number, or logic around a misspelt read."""
    for symbol in _SYMBOL.finditer(text):
        start, end = max(symbol.start() - 5, 0), symbol.start() + 1
        if _TEST_BEFORE.search(text, start, end):
            return True
        has_operand = _NUMBER.match(text, symbol.end()) or _NEAR_READ.search(text, end, end + _LOOK_BACK)
        if has_operand and _ARITHMETIC_BEFORE.search(text, start, end):
            return True
    if not any(has_keys(text, [key]) for key in ("and", "or", "if", "in")):
        return False
    return any(
        _NEAR_READ.search(text, call.end() - 2, call.end() + _LOOK_BACK) for call in _LIST_OF_OPERANDS.finditer(text)
    )
