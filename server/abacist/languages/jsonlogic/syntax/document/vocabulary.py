"""What the scanner must know of engines and hosts, as plain data."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from abacist.languages.jsonlogic.syntax.document.paths import Patterns, Steps


class HostSlot(NamedTuple):
    """A path at which the documents of one host keep a rule."""

    host: str
    is_reserved: bool  # No other kind of document uses this path.
    reserved_keys: frozenset[str]  # The last keys of all the host's reserved paths.
    rule_pattern: str  # A regular expression that is found only in this host's rules.

    def admits(self, path: Steps) -> bool:
        """False inside a JSON Schema of the host's own format, where the host's keys are the names of properties."""
        is_schema_member = len(path) > 1 and path[-2] in ("properties", "definitions", "$defs")
        return not (is_schema_member and path[-1] in self.reserved_keys)

    def matches_rule(self, rule: str) -> bool:
        return bool(self.rule_pattern and re.search(self.rule_pattern, rule))


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The names of operators, by what they have in common, and the marks of hosts."""

    known: frozenset[str]  # In any dialect.
    core: frozenset[str]  # In json-logic-js, which all other engines follow.
    unary: frozenset[str]  # Often written with one operand, and no array around it.
    spreading: frozenset[str]  # May be given one rule that computes their list of arguments.
    comparisons: frozenset[str]
    iterators: Mapping[str, int]  # With the number of arguments that each takes.
    distinctive: frozenset[str]  # Query languages that look like JSON Logic do not have these.
    host_words: tuple[str, ...]  # A file with one of these in its text may hold a rule that reads no data.
    wrapper_words: tuple[str, ...]  # An object with one of these in its text holds rules, and is not one itself.
    naming_keys: Mapping[str, str]  # By the key of an array: the key whose value names each of its items.
    host_slots: Patterns[HostSlot]
    host_signs: Patterns[str]
    is_checked_by_host: Callable[[Steps], bool]  # Whether a member outside the rules declares or refers to something.


def shows_sign(sign: str, string: str | None) -> bool:
    """Whether the value at a sign's path shows the sign. `string` is None for a value that is no string."""
    wanted_text = sign.partition("=")[2]  # Empty if any value will do.
    return wanted_text in (string or "").lower()
