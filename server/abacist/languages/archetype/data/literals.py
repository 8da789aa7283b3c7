"""The type and value of a literal, from the text of its token."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import Type
from abacist.languages.archetype.data.values import (
    EPOCH,
    MAX_MUTEZ,
    MUTEZ_PER_TEZ,
    SECONDS_PER_UNIT,
    Constant,
    Outcome,
    Rational,
    Value,
    is_within_budget,
)
from abacist.semantics.constants import MAX_BITS, NO_VALUE
from abacist.text.wording import character_name

# Longer numbers are past the size budget, and slow even to read.
_MAX_DIGITS = MAX_BITS // 3
_WORDS = {"true": (types.BOOL, True), "false": (types.BOOL, False), "Unit": (types.UNIT, ())}
_CURVE_TYPES = {"fr": types.BLS_FR, "g1": types.BLS_G1, "g2": types.BLS_G2}
_MUTEZ_PER_UNIT = {"tz": MUTEZ_PER_TEZ, "mtz": 1000, "utz": 1}
_ESCAPES = {"n": "\n", "r": "\r"}


class Literal(NamedTuple):
    type: Type
    outcome: Outcome
    # Why the compiler refuses the literal, if it does.
    refusal: str = ""


@lru_cache(maxsize=4096)
def read_literal(text: str) -> Literal:
    """`text` is one token that the lexer took for a literal."""
    if text in _WORDS:
        return _known(*_WORDS[text])
    if text.startswith('"'):
        return _read_string(text)
    if text.startswith(("@", "tz", "KT1")):
        return _known(types.ADDRESS, text.removeprefix("@"))
    if text.startswith("0x") or text.endswith("fr"):
        return _read_bytes(text)
    if text[4:5] == "-":
        return _read_date(text)
    if number := re.fullmatch(r"(-?[0-9_]+)(?:\.([0-9]+))?(|i|%|[mu]?tz)", text):
        return _read_number(number[1].replace("_", ""), number[2] or "", number[3])
    if text[:1].isdigit():
        return _read_duration(text)
    return Literal(types.UNKNOWN, NO_VALUE)


def string_content(text: str) -> str:
    """What a quoted string stands for. Apart from `\\n` and `\\r`, a backslash just protects the next character."""
    return re.sub(r"(?s)\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text[1:].removesuffix('"'))


def _known(type_: Type, value: Value) -> Literal:
    constant = Constant(type_, value, literal=True)
    return Literal(type_, constant if is_within_budget(constant) else NO_VALUE)


def _read_string(text: str) -> Literal:
    content = string_content(text)
    if refused := re.search(r"[^\n -~]", content):
        refusal = f"a string may hold only printable ASCII and line feeds, not {character_name(refused[0])}"
        return Literal(types.STRING, NO_VALUE, refusal)
    return _known(types.STRING, content)


def _read_bytes(text: str) -> Literal:
    curve = _CURVE_TYPES.get(text[-2:])
    if text.startswith("0x") and len(text) % 2:
        return Literal(curve or types.BYTES, NO_VALUE, "bytes need an even number of hexadecimal digits")
    return Literal(curve, NO_VALUE) if curve else _known(types.BYTES, bytes.fromhex(text[2:]))


def _read_date(text: str) -> Literal:
    local_time, zone = text.removesuffix("Z"), "+00:00"
    if re.search(r"T.*[+-]", text):
        local_time, zone = text[:-6], text[-6:]
    try:
        year, month, day, *time = map(int, re.split("[-T:]", local_time))
        hour, minute, second = (*time, 0, 0, 0)[:3]
        moment = datetime(year, month, day, hour, minute, second)
        offset = EPOCH.replace(hour=int(zone[1:3]), minute=int(zone[4:])) - EPOCH
    except ValueError:
        return Literal(types.DATE, NO_VALUE, f"there is no such date or time as `{text}`")
    return _known(types.DATE, (moment - EPOCH - (offset if zone[0] == "+" else -offset)) // timedelta(seconds=1))


def _read_duration(text: str) -> Literal:
    if len(text) > _MAX_DIGITS:
        return Literal(types.DURATION, NO_VALUE)
    parts = re.findall("([0-9]+)([wdhms])", text)
    return _known(types.DURATION, sum(int(count) * SECONDS_PER_UNIT[unit] for count, unit in parts))


def _read_number(whole: str, fraction: str, suffix: str) -> Literal:
    if suffix in _MUTEZ_PER_UNIT:
        return _read_tez(whole, fraction.rstrip("0"), _MUTEZ_PER_UNIT[suffix])
    if fraction or suffix == "%":
        type_ = types.RATIONAL
    elif suffix == "i":
        type_ = types.INT
    else:
        type_ = types.NAT
    if len(whole) + len(fraction) > _MAX_DIGITS:
        return Literal(type_, NO_VALUE)
    if type_ != types.RATIONAL:
        return _known(type_, int(whole))
    numerator, denominator = int(whole + fraction), 10 ** len(fraction) * (100 if suffix else 1)
    divisor = gcd(numerator, denominator)
    return _known(type_, Rational(numerator // divisor, denominator // divisor))


def _read_tez(whole: str, fraction: str, mutez_per_unit: int) -> Literal:
    digits = (whole + fraction).lstrip("-0") or "0"
    if whole.startswith("-") and digits != "0":
        return Literal(types.TEZ, NO_VALUE, "an amount of tez cannot be negative")
    if 10 ** len(fraction) > mutez_per_unit:
        return Literal(types.TEZ, NO_VALUE, "an amount of tez must be a whole number of mutez (0.000001tz)")
    if len(digits) > _MAX_DIGITS or (mutez := int(digits) * mutez_per_unit // 10 ** len(fraction)) > MAX_MUTEZ:
        return Literal(types.TEZ, NO_VALUE, f"an amount of tez cannot be more than {MAX_MUTEZ}utz")
    return _known(types.TEZ, mutez)
