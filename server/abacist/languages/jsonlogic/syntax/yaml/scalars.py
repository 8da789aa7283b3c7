"""What unquoted text means to each reader of YAML, and how a string must be written to stay one."""

import json
import re
from enum import Enum

from abacist.languages.jsonlogic.syntax.document.paths import Steps


class Reader(Enum):
    STANDARD = "YAML 1.2"
    FLAGD = "flagd"
    KUBERNETES = "Kubernetes"


def _spellings(words: str, meaning: str) -> dict[str, str]:
    return {form: meaning for word in words.split() for form in (word, word.capitalize(), word.upper())}


KUBERNETES_BOOLEANS = _spellings("on yes y", "true") | _spellings("off no n", "false")
_WORDS = _spellings("true", "true") | _spellings("false", "false") | _spellings("null ~", "null") | {"": "null"}
_RESOURCE_KEYS = ("flagSpec", "featureFlagSpec")
_JSON_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")
_DECIMAL = re.compile(r"[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]+)?")
_INFINITY = re.compile(r"([-+]?)\.(?:inf|Inf|INF)")
_PREFIXED = re.compile(r"0x[0-9a-fA-F]{1,200}|0o[0-7]{1,200}")
_GO_PREFIXED = re.compile(r"[-+]?0(?:[xX][0-9a-fA-F]{1,16}|[oO][0-7]{1,22}|[bB][01]{1,64})")
_GO_OCTAL = re.compile(r"[-+]?0[0-7]{1,22}")
_DATE = re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])")
_PLAIN = re.compile(r"[^\W\d][\w$./-]*|\$[\w$./-]+")


def reader_at(path: Steps) -> Reader:
    """The path tells the host, since only its documents have these keys."""
    if "spec" in path and any(key in path for key in _RESOURCE_KEYS):
        return Reader.KUBERNETES
    return Reader.FLAGD if "flags" in path or "$evaluators" in path else Reader.STANDARD


def json_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def plain_value(text: str, reader: Reader) -> str | None:
    """Unquoted text as JSON. None if it is a string with the same text."""
    if word := _WORDS.get(text):
        return word
    if reader is Reader.KUBERNETES and text in KUBERNETES_BOOLEANS:
        return KUBERNETES_BOOLEANS[text]
    if text[0] not in "0123456789+-.":
        return None
    if reader is Reader.FLAGD and _DATE.fullmatch(text):
        return f'"{text}T00:00:00Z"'
    return _number(text, reader)


def _number(text: str, reader: Reader) -> str | None:
    if infinity := _INFINITY.fullmatch(text):
        return "-1e999" if infinity[1] == "-" else "1e999"
    if reader is not Reader.STANDARD:
        text = text.replace("_", "")
        if _GO_OCTAL.fullmatch(text):
            return str(int(text, 8))
    if (_PREFIXED if reader is Reader.STANDARD else _GO_PREFIXED).fullmatch(text):
        return str(int(text, 0))
    if _JSON_NUMBER.fullmatch(text):
        return text
    return repr(float(text)).removesuffix(".0").replace("inf", "1e999") if _DECIMAL.fullmatch(text) else None


def plain_key(text: str, reader: Reader) -> str:
    """Every key becomes text, after it has been read as a value."""
    value = plain_value(text, reader) if text else None
    if value is None or value.startswith('"'):
        return text
    return repr(float(value)).removesuffix(".0") if "." in value else value


def spelled(text: str, quote: str = "") -> str:
    """A string as every reader takes it, in any place. It has this quote, or none, if that is possible."""
    if quote == "'" and text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    is_plain = not quote and _PLAIN.fullmatch(text) and plain_value(text, Reader.KUBERNETES) is None
    return text if is_plain else json_string(text)
