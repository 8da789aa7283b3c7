"""`String` on plain values. A string holds UTF-16 code units, so lengths and places are Java's."""

import base64
import re
from collections.abc import Callable, Sequence
from functools import partial
from urllib.parse import quote_plus, unquote_plus

from abacist.languages.adama.data.values import Some, Value, double_text, wrapped
from abacist.languages.adama.runtime.arithmetic import TRIMMED_CHARACTERS, repeated
from abacist.semantics.constants import NO_VALUE, Failure, limit_length
from abacist.text.utf16 import code_points, code_units

# What Java counts as white space, which leaves out the spaces that do not break.
_SPACES = "\t\n\v\f\r\x1c\x1d\x1e\x1f \u1680\u2028\u2029\u205f\u3000\u2008\u2009\u200a" + "".join(
    map(chr, range(0x2000, 0x2007))
)
_DOUBLE = re.compile(r"([+-]?(?:NaN|Infinity))|([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)[fFdD]?")
_BASE64 = re.compile(r"(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{3}=?|[A-Za-z0-9+/]{2}(?:==)?)?")
_NUMERALS = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40}
_NUMERALS |= {"X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


def _by_code_point(change: Callable[[str], str]) -> Callable[[str], str]:
    return lambda text: code_units(change(code_points(text)))


_upper, _lower = _by_code_point(str.upper), _by_code_point(str.lower)


def _text(value: Value) -> str:
    return double_text(value) if isinstance(value, float) else str(value).lower()


def _place_or_none(place: int) -> int | None:
    return place if place >= 0 else None


def _character(point: int) -> str:
    if not 0 <= point <= 0x10FFFF:
        raise Failure(f"{point} is not a code point", "IllegalArgumentException")
    return code_units(chr(point))


def _compare(first: str, second: str) -> int:
    return next((ord(a) - ord(b) for a, b in zip(first, second, strict=False) if a != b), len(first) - len(second))


def _parse_integer(base: int, kind: str, text: str) -> Value:
    if not text.isascii():  # Java knows the digits of every script.
        return NO_VALUE
    digits = re.fullmatch(f"([+-]?)0*([{'0-9a-fA-F' if base == 16 else '0-9'}]{{1,20}})", text)
    number = int(digits[1] + digits[2], base) if digits else None
    return number if number is not None and wrapped(number, kind) == number else None


def _parse_double(text: str) -> Value:
    if "0x" in text.lower() or len(text) > 1_000:
        return NO_VALUE
    found = _DOUBLE.fullmatch(text.strip(TRIMMED_CHARACTERS))
    return float(found[1] or found[2]) if found else None


def _split(text: str, separator: str) -> tuple[str, ...]:
    parts = text.split(separator) if separator else list(text)
    while text and parts and not parts[-1]:
        parts.pop()
    return tuple(parts) if text else ("",)


def _join(parts: Sequence[Value], separator: str = "") -> Value:
    if not parts:  # It gives "" or an empty maybe, by the type of the elements.
        return NO_VALUE
    texts = [part.content if isinstance(part, Some) else part for part in parts if part is not None]
    limit_length(sum(map(len, texts)) + len(separator) * len(texts))
    return separator.join(texts) if texts else None


def _replace(text: str, old: str, new: str = "", count: int = -1) -> str:
    limit_length(len(text) + len(new) * (text.count(old) if count < 0 else count))
    return text.replace(old, new, count)


def _padding(text: str, length: int, filler: str) -> str:
    return repeated(filler, -((len(text) - length) // len(filler))) if filler else ""


def _camel_case(text: str, inserted: str) -> str:
    limit_length(len(text) * (len(inserted) + 1))
    parts, was_upper = [], True
    for character in code_points(text):
        if character.isalpha():
            parts.append(inserted if character.isupper() and not was_upper else "")
            was_upper = character.isupper()
        parts.append(character)
    return code_units("".join(parts))


def _roman(number: int) -> str:
    text, rest = "", max(number, 0)
    for numeral, worth in _NUMERALS.items():
        count, rest = divmod(rest, worth)
        text += repeated(numeral, count)
    return text


def _utf8(text: str) -> bytes:
    limit_length(9 * len(text))
    return code_points(text).encode("utf-8", "replace")


def _from_base64(text: str) -> str | None:
    if not _BASE64.fullmatch(text):
        return None
    return code_units(base64.b64decode(text.rstrip("=") + "==").decode("utf-8", "replace"))


def _from_url(text: str) -> Value:
    if re.search("%(?![0-9a-fA-F]{2})", text):
        return NO_VALUE if re.search("%[+-]", text) else None  # Java reads a sign as part of the number.
    return code_units(unquote_plus(text))


_STRING: dict[str, Callable[..., Value]] = {
    "of": _text,
    "strOf": _text,
    "charOf": _character,
    "hexOf": lambda number: f"{number:x}",
    "to_roman": _roman,
    "intOf": partial(_parse_integer, 10, "int"),
    "longOf": partial(_parse_integer, 10, "long"),
    "intFromHex": partial(_parse_integer, 16, "int"),
    "longFromHex": partial(_parse_integer, 16, "long"),
    "doubleOf": _parse_double,
    "length": len,
    "isEmpty": lambda text: not text,
    "isBlank": lambda text: not text.strip(_SPACES),
    "equality": lambda first, second: first == second,
    "compare": _compare,
    "compareInsensitive": lambda a, b: _compare(a.lower(), b.lower()) if (a + b).isascii() else NO_VALUE,
    "contains": lambda text, part: part in text,
    "startsWith": str.startswith,
    "endsWith": str.endswith,
    "indexOf": lambda text, part, start=0: _place_or_none(text.find(part, min(max(start, 0), len(text)))),
    "lastIndexOf": lambda text, part: _place_or_none(text.rfind(part)),
    "countOccurrences": lambda text, part: text.count(part) if part else 0,
    "charAt": lambda text, place: text[place] if 0 <= place < len(text) else None,
    "codepointAt": lambda text, at: ord(code_points(text[at : at + 2])[0]) if 0 <= at < len(text) else None,
    "codepoints": lambda text: tuple(map(ord, code_points(text))),
    "left": lambda text, count: text[:count] if count >= 0 else None,
    "right": lambda text, count: text[max(len(text) - count, 0) :] if count >= 0 else None,
    "mid": lambda text, first, count: text[first - 1 :][:count] if 0 < first <= len(text) and count >= 0 else None,
    "substr": lambda text, start, end: text[start:end] if 0 <= start <= end <= len(text) else None,
    "split": _split,
    "join": _join,
    "concat": _join,
    "multiply": repeated,
    "reverse": _by_code_point(lambda text: text[::-1]),
    "upper": _upper,
    "lower": _lower,
    "proper": lambda text: _upper(text[:1]) + _lower(text[1:]),
    "camelject": _camel_case,
    "initialsOf": lambda text, dots: ("." if dots else "").join(word[0] for word in text.split(" ") if word),
    "trim": lambda text: text.strip(_SPACES),
    "trimLeft": lambda text: text.lstrip(_SPACES),
    "trimRight": lambda text: text.rstrip(_SPACES),
    "normalizeWhitespace": lambda text: re.sub("[ \t\n\v\f\r]+", " ", text.strip(_SPACES)),
    "padLeft": lambda text, length, filler: _padding(text, length, filler) + text,
    "padRight": lambda text, length, filler: text + _padding(text, length, filler),
    "replaceAll": _replace,
    "replaceFirst": partial(_replace, count=1),
    "removeAll": _replace,
    "base64Encode": lambda text: base64.b64encode(_utf8(text)).decode(),
    "base64Decode": _from_base64,
    "urlEncode": lambda text: quote_plus(_utf8(text), safe="*").replace("~", "%7E"),
    "urlDecode": _from_url,
}

FUNCTIONS = {f"String.{name}": function for name, function in _STRING.items()}
