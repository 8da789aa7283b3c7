"""Second thoughts about an object whose text suggests a rule. They need its structure, so it must be sound JSON."""

import re
from collections.abc import Iterator, Mapping

from abacist.languages.jsonlogic.engines import ENGINES, JSON_LOGIC_JS
from abacist.languages.jsonlogic.engines.shared import ITERATORS, ORDERINGS
from abacist.languages.jsonlogic.hosts import HOSTS
from abacist.languages.jsonlogic.spelling import is_word_of_its_own, meant_operator
from abacist.languages.jsonlogic.values import Value

CORE = frozenset(JSON_LOGIC_JS.operators)
KNOWN = frozenset(name for dialect in (*ENGINES, *(host.dialect for host in HOSTS)) for name in dialect.operators)
NEAR_READ = r"(?i:\$?ref|\$?var|vra|avr|vr|va|vaar|varr|vars|variable|vla|vall)"

_READ = re.compile(rf"val|missing|missing_some|exists|{NEAR_READ}")
_COMPARISONS = frozenset(["==", "!=", "===", "!==", *ORDERINGS])
_OWN = frozenset(  # Query languages lack these.
    ["var", "if", "cat", "merge", "reduce", "try", "preserve", *(name for name in KNOWN if not name[-1].isalpha())]
)


def _calls(rule: Value) -> Iterator[tuple[str, Value]]:
    """The names and operands that an engine would reach, or would but for a stray key."""
    pending = [rule]
    while pending:
        value = pending.pop()
        if isinstance(value, list):
            pending += value
        elif isinstance(value, dict):
            for name, operand in value.items():
                if len(value) == 1 or name in CORE:
                    yield name, operand
                    pending.append(operand)


def is_foreign(name: str) -> bool:
    """Whether a key is no operator, nor a slip for one."""
    if name in KNOWN or _READ.fullmatch(name):
        return False
    meant = meant_operator(name, CORE)
    return meant is None or is_word_of_its_own(name, meant)


def _is_query(rule: Mapping[str, Value]) -> bool:
    """Whether it joins tests of fields, as in `{"or": [{"val": "a"}, {"key": "b"}]}`."""
    fields = list(rule)
    for name, operand in _calls(rule):
        if name in _OWN:
            return False
        if not isinstance(operand, list):
            fields.append(name)
    return any(map(is_foreign, set(fields)))


def is_look_alike(rule: Mapping[str, Value]) -> bool:
    """Whether what seemed to be its reads are only part of some record or field."""
    return not any(_READ.fullmatch(name) for name, _ in _calls(rule)) or _is_query(rule)


def is_list_of_rules(rule: Mapping[str, Value]) -> bool:
    """Whether a key such as `filter` or `all` holds a list, where the operator takes an array and a rule."""
    name, items = next(iter(rule.items()))
    meant = name if name in CORE else meant_operator(name, CORE)
    if meant not in ITERATORS or not (isinstance(items, list) and items and all(type(item) is dict for item in items)):
        return False
    return len(items) > (3 if meant == "reduce" else 2) or not _COMPARISONS.isdisjoint(items[0])


def is_list_of_records(rule: Mapping[str, Value]) -> bool:
    """Whether it lists only objects with several keys, which may hold rules of their own."""
    items = next(iter(rule.values()))
    return isinstance(items, list) and all(isinstance(item, dict) and len(item) > 1 for item in items)


def is_table(rule: Mapping[str, Value]) -> bool:
    """Whether something that reads no data has a symbol only as a key, as a keyboard map or a site's routes do."""
    name, items = next(iter(rule.items()))
    is_text = isinstance(items, list) and all(isinstance(item, str) for item in items)
    return len(rule) > 1 or (is_text and (name not in _COMPARISONS or len(items) < 2))
