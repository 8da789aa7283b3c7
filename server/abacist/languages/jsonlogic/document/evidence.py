"""Tells rules from JSON that only looks like them. It works on text, so that a broken rule is still seen as one."""

import re
from collections.abc import Collection
from enum import Enum
from functools import lru_cache

from abacist.languages.jsonlogic.document.paths import Steps
from abacist.languages.jsonlogic.engines import COMMUNITY, ENGINES, JSON_LOGIC_JS
from abacist.languages.jsonlogic.hosts import HOSTS
from abacist.languages.jsonlogic.spelling import meant_operator

WINDOW = 600  # How far past an opening bracket `head_of` looks.

_SYMBOL = r"""["'](?:[=!]==?|[<>]=?|[-+/%]|\*(?!["']\s*:\s*\[\s*"))["']\s*:?\s*\["""
_READ = (
    r"""["']?va[rl]["']?\s*+:?\s*+(?:\[|\{\s*"(?:cat|if|var)"|["'](?!always"|never")(?![^"]*"\s*,\s*"[^"]*"\s*:))"""
    r"""|"var"\s*:\s*[0-9]|"(?:missing|missing_some|exists)"\s*:\s*\["""
)
_NEAR_READ = r'"(?i:\$?ref|\$?var|vra|avr|vr|va|vaar|varr|vars|variable)"\s*:\s*"[^"]*"\s*\}'
_READS = re.compile(rf"\{{\s*+(?:{_READ})")
_NEAR_READS = re.compile(rf"\{{\s*+{_NEAR_READ}")
_SYMBOLS = re.compile(_SYMBOL)
_TESTS = re.compile(rf'{_SYMBOL}|"(?:i[fn]|!!?)"\s*:\s*\[')
_TRACE = re.compile(rf"\{{\s*+(?:{_READ}|{_SYMBOL}|(?!\"\$ref){_NEAR_READ})")
_HEAD = re.compile(r"""\{(?:\s|//[^\r\n]*+|/\*[\s\S]*?\*/)*+["']?([^"'\s:{}\[\],]{0,40})["']?\s*+:?\s*+([\[{]?)\s*+""")
_KEYS = re.compile(r'"([^"]*)"\s*:\s*+(?!\[)')  # Those that have no list of arguments.
_RULE_KEY = re.compile(r"(?:json[_-]?)?logic|rule|condition|when|expr(?:ession)?|formula|predicate", re.IGNORECASE)
_REMARK = re.compile(r"[_$/#]*(?:comment|description|note|)", re.IGNORECASE)

_CORE = frozenset(JSON_LOGIC_JS.operators)
_KNOWN = frozenset(name for dialect in (*ENGINES, *(host.dialect for host in HOSTS)) for name in dialect.operators)
_LONE_OPERAND = frozenset(
    ["!", "!!", "not", "missing", *(name for name in COMMUNITY.operators if not name.isidentifier())]
)
_SPREADING = frozenset(["+", "-", "*", "/", "min", "max", "cat", "merge"])  # They may be given one rule for a list.
_WORDS = tuple(dict.fromkeys(word for host in HOSTS for word in host.words))


class Evidence(Enum):
    STRONG = "it is a rule wherever it stands"
    WEAK = "it is a rule if others under the same key are"
    NONE = "only its place could make it a rule"


class Head(Enum):
    """What an object's first key suggests."""

    CALL = "an operator, or a slip for one, with what could be its arguments"
    POSSIBLE = "it could be a call, in a place where a rule is likely"
    DATA = "it is no call"


def may_hold_rules(text: str) -> bool:
    return _TRACE.search(text) is not None or any(word in text for word in _WORDS)


def _is_likely_place(path: Steps) -> bool:
    return not path or _RULE_KEY.fullmatch(path[-1]) is not None


@lru_cache(maxsize=4096)
def _is_call(name: str, opener: str, is_likely: bool) -> bool:
    """Words such as `keys` and `match` are ordinary keys too, so they count only where a rule is likely."""
    if name not in _KNOWN:
        meant = None if name.removesuffix("s") in _KNOWN else meant_operator(name, _CORE)
        return meant is not None and (opener == "[" or meant == "!") and (is_likely or name != "x")
    if opener == "{":
        return name in _LONE_OPERAND or (is_likely and name not in _CORE) or name in _SPREADING
    return is_likely or name in _CORE or name in _LONE_OPERAND or not (name.isalpha() and name.islower())


def head_of(text: str, start: int, path: Steps) -> Head:
    found = _HEAD.match(text, start, start + WINDOW)
    assert found
    name, opener, is_likely = found[1], found[2], _is_likely_place(path)
    if opener and _is_call(name, opener, is_likely):
        return Head.CALL
    if path and is_likely and opener == "{" and name not in _KNOWN and meant_operator(name, _CORE) in _SPREADING:
        return Head.CALL
    if not is_likely or (opener == "{" and name not in _KNOWN):
        return Head.DATA
    if opener == "[" and text.startswith("{", found.end(), start + WINDOW):
        # A list of rules is not a call, but a list that starts with a read is someone's arguments.
        return Head.CALL if _READS.match(text, found.end(), start + WINDOW) and name[-1:] != "s" else Head.DATA
    return Head.POSSIBLE


def has_one_key(keys: Collection[str]) -> bool:
    """A remark beside an operator is a common slip, and so is anything beside a symbol."""
    first, *others = keys or [""]
    return not others or (first in _CORE and (not first.isidentifier() or all(map(_REMARK.fullmatch, others))))


def weigh(text: str, head: Head, path: Steps) -> Evidence:
    """`text` is the whole object."""
    if head is Head.CALL and (_READS.search(text, 1) or (_NEAR_READS.search(text, 1) and _TESTS.search(text))):
        return Evidence.STRONG
    if head is Head.DATA or not _is_likely_place(path):
        return Evidence.NONE
    # With no read, it takes arithmetic or a comparison, and nothing but calls.
    is_plain = head is Head.CALL and _SYMBOLS.search(text) and _KNOWN.issuperset(_KEYS.findall(text))
    return Evidence.STRONG if is_plain else Evidence.WEAK
