"""Tells rules from JSON that only looks like them. It works on text, so that a broken rule is still seen as one."""

import re
from collections.abc import Mapping
from enum import Enum
from functools import lru_cache

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.syntax.document import shapes
from abacist.languages.jsonlogic.syntax.document.extents import item_end
from abacist.languages.jsonlogic.syntax.document.paths import Steps, is_document
from abacist.languages.jsonlogic.syntax.document.shapes import NEAR_READ
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary
from abacist.languages.jsonlogic.syntax.spelling import is_word_of_its_own, meant_operator

WINDOW = 600  # How far past an opening bracket `head_of` looks.

# A `*` before a list of strings is a wildcard, as in a map of paths.
_SYMBOL = r"""["'](?:[=!]==?|[<>]=?|[-+/%]|\*(?!["']\s*:\s*\[\s*"))["']\s*:?\s*\["""

# `var` and `val` are ordinary keys too. Their string is no path if it is a word that switches a setting on or off, or
# if another member follows it, as in a record.
_SWITCH_WORDS = ("always", "never")
_SWITCH = rf'(?:{"|".join(_SWITCH_WORDS)})"'
_STRING_THEN_MEMBER = r'[^"]*"\s*,\s*"[^"]*"\s*:'
_LITERAL_PATH = rf"""["'](?!{_SWITCH})(?!{_STRING_THEN_MEMBER})"""
_COMPUTED_PATH = r'\{\s*"(?:cat|if|var)"'
_READ_KEY = r"""["']?va[rl]["']?\s*+:?\s*+"""  # A quote or the colon may be missing.
_READ_OF_INDEX = r'"var"\s*:\s*[0-9]'
_TEST_OF_KEYS = r'"(?:missing|missing_some|exists)"\s*:\s*\['
_READ = rf"{_READ_KEY}(?:\[|{_COMPUTED_PATH}|{_LITERAL_PATH})|{_READ_OF_INDEX}|{_TEST_OF_KEYS}"
_NEAR_READ = rf'"{NEAR_READ}"\s*:\s*"[^"]*"\s*\}}'
_READS = re.compile(rf"\{{\s*+(?:{_READ})")
_NEAR_READS = re.compile(rf"\{{\s*+{_NEAR_READ}")
_ANY_READS = re.compile(rf"\{{\s*+(?:{_READ}|{_NEAR_READ})")
_SYMBOLS = re.compile(_SYMBOL)
_TESTS = re.compile(rf'{_SYMBOL}|"(?:i[fn]|!!?)"\s*:\s*\[')
_SIGN_OF_RULE = re.compile(rf"\{{\s*+(?:{_READ}|{_SYMBOL}|(?!\"\$ref){_NEAR_READ})")
_HEAD = re.compile(r"""\{(?:\s|//[^\r\n]*+|/\*[\s\S]*?\*/)*+["']?([^"'\s:{}\[\],]{0,40})["']?\s*+:?\s*+([\[{]?)\s*+""")
_KEYS = re.compile(r'"([^"]*)"\s*:\s*+(?!\[)')  # Those that have no list of arguments.
_RULE_KEY = re.compile(r"(?:json[_-]?)?logic|rule|condition|when|expr(?:ession)?|formula|predicate", re.IGNORECASE)
_NEXT_SCALAR = re.compile(r"\s*+,\s*+[^\s{\[]")
_REMARK = re.compile(r"[_$/#]*(?:comment|description|note|)|\$(?:schema|id)", re.IGNORECASE)
_LEADING_REMARKS = re.compile(rf'\{{(?:\s*+"(?i:{_REMARK.pattern})"\s*+:\s*+"(?:[^"\\]++|\\.)*+"\s*+,)+')
_CALL_AFTER_REMARKS = re.compile(r'\s*+"([^"]{1,40})"\s*+:\s*+([\[{])')
_FIRST_KEY = re.compile(r'\s*+\{\s*+"([^"\s]*+)(?:"\s*+(:\s*+[^\s}])|"?[\s:}]*+\Z)')
_READ_IN_STRING = re.compile(r'\\"va[rl]\\"')


class Evidence(Enum):
    STRONG = "it is a rule wherever it stands"
    WEAK = "it is a rule if others under the same key are"
    NONE = "only its place could make it a rule"


class Head(Enum):
    """What an object's first key suggests."""

    CALL = "an operator, or a misspelt one, with what could be its arguments"
    POSSIBLE = "it could be a call, in a place where a rule is likely"
    DATA = "it is no call"


def may_hold_rules(text: str, vocabulary: Vocabulary) -> bool:
    return _SIGN_OF_RULE.search(text) is not None or any(word in text for word in vocabulary.host_words)


def begins_rule(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a text starts as a rule does, or is an object whose first key is still being typed."""
    found = _FIRST_KEY.match(text, 0, WINDOW)
    return found is not None and (not found[2] or found[1] in vocabulary.core)


def may_hold_rule_in_string(text: str) -> bool:
    return _READ_IN_STRING.search(text) is not None


def is_remark(key: str) -> bool:
    return _REMARK.fullmatch(key) is not None


def first_read(text: str) -> int:
    """The start of the first object that may read data, or else the length of the text."""
    found = (_ANY_READS.search(text), _READ_IN_STRING.search(text))
    return min((read.start() for read in found if read), default=len(text))


def is_likely_place(path: Steps) -> bool:
    return not path or _RULE_KEY.fullmatch(path[-1]) is not None or is_document(path[-1])


@lru_cache(maxsize=4096)
def _is_call(name: str, opener: str, is_likely: bool, vocabulary: Vocabulary) -> bool:
    """Words such as `keys` and `match` are ordinary keys too, so they count only where a rule is likely."""
    if name not in vocabulary.known:
        meant = None if name.removesuffix("s") in vocabulary.known else meant_operator(name, vocabulary.core)
        if meant is None or not (opener == "[" or meant == "!"):
            return False
        return is_likely or not is_word_of_its_own(name, meant)
    if opener == "{":
        return name in vocabulary.unary or (is_likely and name not in vocabulary.core) or name in vocabulary.spreading
    return is_likely or name in vocabulary.core or name in vocabulary.unary or not (name.isalpha() and name.islower())


def head_of(text: str, start: int, path: Steps, vocabulary: Vocabulary) -> Head:
    found = _HEAD.match(text, start, start + WINDOW)
    assert found
    name, opener, is_likely = found[1], found[2], is_likely_place(path)
    if opener and _is_call(name, opener, is_likely, vocabulary):
        return Head.CALL
    if is_likely and _is_call_after_remarks(text, start, vocabulary):
        return Head.CALL
    is_unknown_around_object = opener == "{" and name not in vocabulary.known
    if (
        path
        and is_likely
        and is_unknown_around_object
        and meant_operator(name, vocabulary.core) in vocabulary.spreading
    ):
        return Head.CALL
    if not is_likely or is_unknown_around_object:
        return Head.DATA
    if opener == "[" and text.startswith("{", found.end(), start + WINDOW):
        is_plural = name.endswith("s")  # Such a key holds a list of things, and not arguments.
        is_call = not is_plural and _starts_arguments(text, found.end(), start + WINDOW, vocabulary)
        return Head.CALL if is_call else Head.DATA
    return Head.POSSIBLE


def _is_call_after_remarks(text: str, start: int, vocabulary: Vocabulary) -> bool:
    remarks = _LEADING_REMARKS.match(text, start, start + WINDOW)
    call = _CALL_AFTER_REMARKS.match(text, remarks.end(), start + WINDOW) if remarks else None
    return call is not None and call[1] in vocabulary.core and _is_call(call[1], call[2], True, vocabulary)


def _starts_arguments(text: str, start: int, limit: int, vocabulary: Vocabulary) -> bool:
    """A list of rules is not a call. One that starts with a read, or with a rule and then a plain value, is."""
    if _READS.match(text, start, limit):
        return True
    first = _HEAD.match(text, start, limit)
    end = item_end(text, start, limit) if first and first[1] in vocabulary.core else None
    return end is not None and bool(_READS.search(text, start, end) and _NEXT_SCALAR.match(text, end, limit))


def has_one_key(text: str, members: Mapping[str, Value], path: Steps, vocabulary: Vocabulary) -> bool:
    """Further keys do not count if they are remarks beside an operator, or stand beside a symbol such as `==`.

    Nor do further operators, where a rule is likely and something reads data.
    """
    if len(members) < 2:
        return True
    first, *others = [key for key in members if not is_remark(key)] or [""]
    if first not in vocabulary.core:
        return False
    if not others or not first.isidentifier():
        return True
    are_calls = all(
        key in vocabulary.core and (isinstance(members[key], list) or key in vocabulary.unary or key == "var")
        for key in others
    )
    return are_calls and is_likely_place(path) and reads_data(text)


def weigh(text: str, members: Mapping[str, Value] | None, head: Head, path: Steps, vocabulary: Vocabulary) -> Evidence:
    """`text` is the whole object, and `members` what it holds unless it is broken."""
    is_likely = is_likely_place(path)
    if head is Head.CALL and reads_data(text):
        return _weigh_with_reads(members, is_likely, vocabulary) if members else Evidence.STRONG
    if head is Head.DATA or not is_likely:
        return Evidence.NONE
    # Something that reads no data is surely a rule only if it has arithmetic or a comparison, and every key is a call.
    is_plain = head is Head.CALL and _SYMBOLS.search(text) and vocabulary.known.issuperset(_KEYS.findall(text))
    return Evidence.STRONG if is_plain and not (members and shapes.is_table(members, vocabulary)) else Evidence.WEAK


def reads_data(text: str) -> bool:
    """Whether an object has a read inside it. A misspelt read counts only together with a test or arithmetic."""
    return bool(_READS.search(text, 1) or (_NEAR_READS.search(text, 1) and _TESTS.search(text)))


def _weigh_with_reads(members: Mapping[str, Value], is_likely: bool, vocabulary: Vocabulary) -> Evidence:
    if shapes.is_look_alike(members, vocabulary):
        return Evidence.WEAK if is_likely and not shapes.is_list_of_records(members) else Evidence.NONE
    if not is_likely and shapes.is_list_of_rules(members, vocabulary):
        return Evidence.NONE
    return Evidence.STRONG
