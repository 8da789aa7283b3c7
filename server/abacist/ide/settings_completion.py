"""Completion in `abacist.toml`: tables, keys, and the values that are a choice."""

import re
from enum import Enum, auto
from typing import NamedTuple

from abacist.languages import ENDINGS, get_language
from abacist.project.codes import NOT_CHECKED, SHARED
from abacist.project.settings import LEVELS
from abacist.project.settings_file import OVERRIDE_KEYS, SWITCHES, TOP_KEYS
from abacist.text.spans import Span

_DESCRIPTIONS = {
    "exclude": "Patterns of files that are not checked unless they are named, written as in `.gitignore`.",
    "respect-gitignore": "Whether to pass over the files that git ignores. The default is `true`.",
    "error-on-warning": "Whether warnings give exit status 1. The default is `false`.",
    "indent-width": "The spaces that the formatter writes for one level of indentation. The default is `2`.",
    "override": "Settings for some of the files. Each override starts with `[[override]]`.",
    "severity": "The severity of each diagnostic code: `error`, `warning`, `hint` or `off`.",
    "paths": "Patterns of the files that this override is for, written as in `.gitignore`.",
    "language": "The language of the matching files, whatever their endings.",
}
_TABLES = ("severity", *ENDINGS)
_BOOLEANS = ("true", "false")
_WORD = re.compile(r"[\w+-]*")
_TOKEN = re.compile(
    r"""\#[^\r\n]* | "{3}(?:\\.|[^\\])*?(?:"{3,5}|\Z) | '{3}.*?(?:'{3,5}|\Z)"""
    r"""| "(?:\\.|[^"\\\r\n])*"? | '[^'\r\n]*'? | [\w+-]+ | [^ \t]""",
    re.VERBOSE | re.DOTALL,
)
_QUOTES = ('"', "'")

_Keys = tuple[str, ...]


class Choice(NamedTuple):
    text: str
    description: str = ""
    is_key: bool = False


class _Next(Enum):
    """What may be written next."""

    KEY = auto()
    TABLE = auto()  # After `[`.
    TABLE_IN_LIST = auto()  # After `[[`.
    VALUE = auto()
    OTHER = auto()


def complete_setting(text: str, offset: int) -> tuple[Span, list[Choice]]:
    """The word at the cursor, and what may stand in its place. The text need not be valid TOML."""
    start = offset
    while start and _WORD.fullmatch(text, start - 1, start):
        start -= 1
    word = _WORD.match(text, offset)
    span = Span(start, word.end() if word else offset)
    tokens = _TOKEN.findall(text, 0, start)
    is_quoted = bool(tokens) and tokens[-1] in _QUOTES
    if is_quoted:
        tokens.pop()
    elif tokens and tokens[-1].startswith(("#", *_QUOTES)):
        return span, []
    wanted, path = _place(tokens)
    if wanted is _Next.VALUE:
        return span, [Choice(value) for value in _values(path, is_quoted)]
    keys = _keys(path) if wanted is not _Next.OTHER else {}
    return span, [Choice(key, description, is_key=True) for key, description in keys.items() if _fits(key, wanted)]


def _place(tokens: list[str]) -> tuple[_Next, _Keys]:
    """What may follow the tokens, and the keys that lead there."""
    table: _Keys = ()
    path: _Keys = ()
    opened: list[tuple[str, _Keys]] = []  # The brackets of values, each with the keys that lead to it.
    wanted = _Next.KEY
    for token in tokens:
        if token in ("\n", "\r"):
            if not opened:
                wanted, path = _Next.KEY, table
        elif token == "[" and not opened and wanted in (_Next.KEY, _Next.TABLE):
            wanted, path = _Next.TABLE if wanted is _Next.KEY else _Next.TABLE_IN_LIST, ()
        elif token == "]" and wanted in (_Next.TABLE, _Next.TABLE_IN_LIST):
            wanted, table = _Next.OTHER, path
        elif token in ("[", "{"):
            opened.append((token, path))
            wanted = _Next.KEY if token == "{" else _Next.OTHER
        elif token in ("]", "}"):
            del opened[-1:]
            wanted = _Next.OTHER
        elif token == "," and opened:
            bracket, path = opened[-1]
            wanted = _Next.KEY if bracket == "{" else _Next.OTHER
        elif token == "=" and wanted is _Next.KEY:
            wanted = _Next.VALUE
        elif wanted in (_Next.VALUE, _Next.OTHER):
            wanted = _Next.OTHER
        elif token != "." and not token.startswith("#"):
            path = (*path, token.strip("\"'"))
    return wanted, path


def _fits(key: str, wanted: _Next) -> bool:
    if wanted is _Next.TABLE_IN_LIST:
        return key == "override"
    if wanted is _Next.TABLE:
        own = (setting for name in ENDINGS for setting in get_language(name).settings)
        return key in _TABLES or any(setting.name == key and setting.kind == "named paths" for setting in own)
    return key != "override"


def _keys(path: _Keys) -> dict[str, str]:
    """Each with its description."""
    match path:
        case () | ("override",):
            languages = {name: get_language(name) for name in ENDINGS}
            titles = {name: f"The settings of {language.title}." for name, language in languages.items()}
            empty = {name for name, language in languages.items() if not language.dialects and not language.settings}
            keys = OVERRIDE_KEYS if path else TOP_KEYS
            return {key: titles.get(key) or _DESCRIPTIONS[key] for key in keys if key not in empty}
        case ("severity",) | ("override", "severity"):
            codes = (*SHARED, *(code for name in ENDINGS for code in get_language(name).codes))
            return {code.name: code.summary for code in codes if code.name not in NOT_CHECKED}
        case (name,) | ("override", name) if name in ENDINGS:
            language = get_language(name)
            dialect = {"dialect": f"The dialect of {language.title}."} if language.dialects else {}
            return dialect | {setting.name: setting.description for setting in language.settings}
    return {}


def _values(path: _Keys, is_quoted: bool) -> list[str]:
    strings: list[str] = []
    is_boolean = False
    match path:
        case (key,):
            is_boolean = key in SWITCHES
        case ("override", "language"):
            strings = list(ENDINGS)
        case ("severity", _) | ("override", "severity", _):
            strings = list(LEVELS)
        case (name, key) | ("override", name, key) if name in ENDINGS:
            language = get_language(name)
            strings = list(language.dialects) if key == "dialect" else []
            is_boolean = any(setting.name == key and setting.kind == "boolean" for setting in language.settings)
    if is_quoted:
        return strings
    return list(_BOOLEANS) if is_boolean else [f'"{string}"' for string in strings]
