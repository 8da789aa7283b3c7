"""A type is the set of the kinds of value that a rule may come to."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from abacist.languages.jsonlogic.data.values import Value, kind_of

KINDS = ("number", "string", "boolean", "array", "object", "null", "undefined")


@dataclass(frozen=True, slots=True)
class Type:
    kinds: frozenset[str]

    def __str__(self) -> str:
        return _written(self.kinds)

    def __or__(self, other: "Type") -> "Type":
        return self if other.kinds <= self.kinds else Type(self.kinds | other.kinds)

    @property
    def is_any(self) -> bool:
        return len(self.kinds) == len(KINDS)

    def without(self, *kinds: str) -> "Type":
        return self if self.is_any else Type(self.kinds.difference(kinds))

    def may_be(self, kind: str) -> bool:
        """Whether something shows that it may be of this kind, which `any` does not."""
        return kind in self.kinds and not self.is_any


@cache
def _written(kinds: frozenset[str]) -> str:
    return "any" if len(kinds) == len(KINDS) else " | ".join(kind for kind in KINDS if kind in kinds) or "never"


@cache
def named(text: str) -> Type:
    """The type that is written like `number | null`. Raises ValueError if it is none."""
    kinds = frozenset(KINDS if text.strip() == "any" else map(str.strip, text.split("|")))
    if not kinds.issubset(KINDS):
        raise ValueError(text)
    return Type(kinds)


ANY = named("any")
NEVER = Type(frozenset())
NUMBER, STRING, BOOLEAN, ARRAY, OBJECT, NULL = map(named, KINDS[:6])
_BY_CLASS: dict[type, Type] = {float: NUMBER, str: STRING, bool: BOOLEAN, list: ARRAY}


def type_of(value: Value) -> Type:
    return _BY_CLASS.get(type(value)) or named(kind_of(value))


def union(types: Iterable[Type]) -> Type:
    result = NEVER
    for type_ in types:
        result |= type_
    return result
