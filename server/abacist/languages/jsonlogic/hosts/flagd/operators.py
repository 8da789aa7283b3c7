"""The operators that flagd adds. Where its server and its provider for JavaScript differ, they give no value."""

import re
from collections.abc import Callable

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.ecmascript import to_text
from abacist.languages.jsonlogic.library.evaluation import Unknown
from abacist.languages.jsonlogic.library.operators import Count, Operator, Scope, Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.languages.jsonlogic.syntax.nodes import string_of
from abacist.semantics.constants import NO_VALUE

SUPPLIED = "$flagd"  # The key under which flagd adds `flagKey` and `timestamp` to the data.
RELATIONS = ("=", "!=", "<", "<=", ">", ">=", "^", "~")
_PART = "(0|[1-9][0-9]{0,14})"
_TAG = "(?:0|[1-9][0-9]{0,14}|[0-9]*+[A-Za-z-][0-9A-Za-z-]*+)"
_VERSION = re.compile(
    rf"[vV]?{_PART}(?:\.{_PART}(?:\.{_PART}(?:-({_TAG}(?:\.{_TAG})*))?(?:\+[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*)?)?)?"
)
_MAX_WEIGHT = 2**31 - 1
_WORD = 0xFFFFFFFF


def _test(signature: str, summary: str, example: str, function: Callable[..., bool | None]) -> Operator:
    def run(term: Term, scope: Scope) -> bool | None:
        values = scope.values(term)
        if term.operator and len(values) != term.operator.needs:
            raise Unknown  # Some providers give false, and some null.
        return function(*values)

    return Operator(signature, summary, example, run, Count.VOID, takes_bare=True, spreads=True)


def _affix(name: str, where: str, example: str) -> Operator:
    def run(text: Value, affix: Value) -> bool | None:
        if not (isinstance(text, str) and isinstance(affix, str)):
            return None
        return text.startswith(affix) if where == "starts" else text.endswith(affix)

    summary = f"Tells whether a string {where} with another. For anything but strings it gives null."
    return _test(f"{name} (text affix) boolean", summary, example, run)


def is_version(value: Value) -> bool:
    return isinstance(value, str | float) and _VERSION.fullmatch(to_text(value)) is not None


def _version_order(version: Value) -> tuple[Value, ...] | None:
    """None if it is no version."""
    text = to_text(version)
    found = _VERSION.fullmatch(text)
    is_large_number = isinstance(version, float) and version >= 1e15
    if isinstance(version, list) or is_large_number or text != text.strip() or text.lower().startswith("vv"):
        raise Unknown
    if found is None:
        if re.search("[0-9]{16}", text):
            raise Unknown
        return None
    # Tags that are numbers come before other tags, and a version with no tags comes after all that have some.
    tags = [(0, int(tag), "") if tag.isdigit() else (1, 0, tag) for tag in found[4].split(".")] if found[4] else [(2,)]
    return int(found[1]), int(found[2] or 0), int(found[3] or 0), tags


def _compare_versions(first: Value, relation: Value, second: Value) -> bool | None:
    left, right = _version_order(first), _version_order(second)
    if left is None or right is None or relation not in RELATIONS:
        return None
    if relation in ORDERINGS:
        return ORDERINGS[relation](left, right)
    if relation == "^":
        return left[:1] == right[:1]
    if relation == "~":
        return left[:2] == right[:2]
    return left == right if relation == "=" else left != right


def _rotated(word: int, bits: int) -> int:
    return (word << bits | word >> (32 - bits)) & _WORD


def murmur3(data: bytes) -> int:
    """The 32-bit MurmurHash3, with the seed 0. The libraries for it are compiled, and the editors' package is not."""
    state = 0
    for start in range(0, len(data), 4):
        block = data[start : start + 4]
        state ^= _rotated(int.from_bytes(block, "little") * 0xCC9E2D51 & _WORD, 15) * 0x1B873593 & _WORD
        if len(block) == 4:
            state = (_rotated(state, 13) * 5 + 0xE6546B64) & _WORD
    state ^= len(data)
    state = (state ^ state >> 16) * 0x85EBCA6B & _WORD
    state = (state ^ state >> 13) * 0xC2B2AE35 & _WORD
    return state ^ state >> 16


def _default_bucket(data: Value, first: Value) -> str | None:
    """What is hashed where the first argument is no string. None if there is nothing to hash."""
    key = data.get("targetingKey")
    if key is None or key == "":
        return None
    supplied = data.get(SUPPLIED)
    flag = supplied.get("flagKey") if isinstance(supplied, dict) else None
    # After a null first argument the server hashes the keys, and flagd-core gives null.
    if first is None or not isinstance(key, str) or not isinstance(flag, str):
        raise Unknown
    return flag + key


def _weight(share: Value) -> int | None:
    """None if it is no share."""
    if not isinstance(share, list) or not share or isinstance(share[0], list | dict):
        return None
    weight = share[1] if len(share) > 1 else 1.0
    if len(share) > 2 or weight is None:
        raise Unknown  # The server takes these, and flagd-core does not.
    return max(int(weight), 0) if isinstance(weight, float) and weight.is_integer() else None


def _fractional(term: Term, scope: Scope) -> Value:
    data, shares = scope.data, scope.values(term)
    if scope.above is not None or term.is_bare or not isinstance(data, dict):
        raise Unknown
    if not shares:
        return None
    bucket = shares.pop(0) if isinstance(shares[0], str) else _default_bucket(data, shares[0])
    weights = [weight for share in shares if (weight := _weight(share)) is not None]
    if bucket is None or len(weights) < len(shares) or sum(weights) > _MAX_WEIGHT:
        return None
    if not bucket.isascii():
        raise Unknown  # The server hashes UTF-8, and flagd-core UTF-16.
    scope.spend(len(bucket) // 4)
    point = murmur3(bucket.encode()) * sum(weights) >> 32
    for share, weight in zip(shares, weights, strict=True):
        if point < weight:
            return share[0]
        point -= weight
    return None


def _shared_rule(term: Term, scope: Scope) -> Value:
    name = string_of(term.operand)
    value = scope.named_rule(name) if name and scope.above is None and scope.data is not NO_VALUE else NO_VALUE
    if value is NO_VALUE:
        raise Unknown
    return value


OPERATORS = (
    _affix("starts_with", "starts", '["192.168.0.1", "192.168"] ==> true'),
    _affix("ends_with", "ends", '["ada@example.com", ".org"] ==> false'),
    _test(
        "sem_ver (version relation other) boolean",
        "Compares two semantic versions by `=`, `!=`, `<`, `<=`, `>`, `>=`, `^` (same major) or `~` (same minor). "
        "A version may start with `v`, and may lack its minor and patch. For anything else it gives null.",
        '["1.10.0", ">", "1.9.2"] ==> true',
        _compare_versions,
    ),
    Operator(
        "fractional (bucketing? share*) any",
        "Chooses a variant by a hash, so that each gets its share. A share is `[variant, weight]`; the weight is 1 "
        "unless given. What is hashed is the first argument, if that is a string, or else the flag and targeting keys.",
        '[["on", 10], ["off", 90]] ==> type: any',
        _fractional,
        count=Count.ANY,
        takes_bare=True,
    ),
    Operator(
        "$ref (name) any",
        "Stands for the rule of this name in `$evaluators`.",
        '"is-staff" ==> type: any',
        _shared_rule,
        takes_bare=True,
    ),
)
