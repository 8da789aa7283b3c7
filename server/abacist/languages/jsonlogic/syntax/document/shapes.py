"""Finds objects whose text looks like a rule, but whose structure shows that they are data. They must be valid JSON."""

import re
from collections.abc import Iterator, Mapping

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.syntax.document.vocabulary import Vocabulary
from abacist.languages.jsonlogic.syntax.spelling import is_word_of_its_own, meant_operator

NEAR_READ = r"(?i:\$?ref|\$?var|vra|avr|vr|va|vaar|varr|vars|variable|vla|vall)"

_READ = re.compile(rf"val|missing|missing_some|exists|{NEAR_READ}")


def _calls(rule: Value, vocabulary: Vocabulary) -> Iterator[tuple[str, Value]]:
    """The names and operands that an engine would run, and those of operators that stand beside another key."""
    pending = [rule]
    while pending:
        value = pending.pop()
        if isinstance(value, list):
            pending += value
        elif isinstance(value, dict):
            for name, operand in value.items():
                if len(value) == 1 or name in vocabulary.core:
                    yield name, operand
                    pending.append(operand)


def is_foreign(name: str, vocabulary: Vocabulary) -> bool:
    """Whether a key is no operator, nor a misspelt one."""
    if name in vocabulary.known or _READ.fullmatch(name):
        return False
    meant = meant_operator(name, vocabulary.core)
    return meant is None or is_word_of_its_own(name, meant)


def _is_query(rule: Mapping[str, Value], vocabulary: Vocabulary) -> bool:
    """Whether it joins tests of fields, as in `{"or": [{"val": "a"}, {"key": "b"}]}`."""
    fields = list(rule)
    for name, operand in _calls(rule, vocabulary):
        if name in vocabulary.distinctive:
            return False
        if not isinstance(operand, list):
            fields.append(name)
    return any(is_foreign(field, vocabulary) for field in set(fields))


def is_look_alike(rule: Mapping[str, Value], vocabulary: Vocabulary) -> bool:
    """Whether what seemed to be its reads are only part of some record or field."""
    return not any(_READ.fullmatch(name) for name, _ in _calls(rule, vocabulary)) or _is_query(rule, vocabulary)


def is_list_of_rules(rule: Mapping[str, Value], vocabulary: Vocabulary) -> bool:
    """Whether a key such as `filter` or `all` holds a list, where the operator takes an array and a rule."""
    name, items = next(iter(rule.items()))
    meant = name if name in vocabulary.core else meant_operator(name, vocabulary.core)
    if meant is None or meant not in vocabulary.iterators:
        return False
    if not (isinstance(items, list) and items and all(type(item) is dict for item in items)):
        return False
    return len(items) > vocabulary.iterators[meant] or not vocabulary.comparisons.isdisjoint(items[0])


def is_list_of_records(rule: Mapping[str, Value]) -> bool:
    """Whether it lists only objects with several keys, which may hold rules of their own."""
    items = next(iter(rule.values()))
    return isinstance(items, list) and all(isinstance(item, dict) and len(item) > 1 for item in items)


def is_table(rule: Mapping[str, Value], vocabulary: Vocabulary) -> bool:
    """Whether something that reads no data has a symbol only as a key, as a keyboard map or a site's routes do."""
    name, items = next(iter(rule.items()))
    is_text = isinstance(items, list) and all(isinstance(item, str) for item in items)
    return len(rule) > 1 or (is_text and (name not in vocabulary.comparisons or len(items) < 2))
