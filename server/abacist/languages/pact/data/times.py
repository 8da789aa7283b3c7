"""Pact's times, and the `%` codes with which they are read and written."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from abacist.semantics.constants import Unsupported, limit_length
from abacist.text.calendar_names import MONTHS, WEEKDAYS

STANDARD_FORMAT = "%Y-%m-%dT%H:%M:%SZ"
PRECISE_FORMAT = "%Y-%m-%dT%H:%M:%S.%vZ"
SECOND = 1_000_000

_EPOCH = datetime(1970, 1, 1)
_TICK = timedelta(microseconds=1)
_EARLIEST, _LATEST = (datetime(1000, 1, 1) - _EPOCH) // _TICK, (datetime.max - _EPOCH) // _TICK


@dataclass(frozen=True, slots=True, order=True)
class Time:
    """An instant in UTC. One whose year has not four digits is given no value."""

    microseconds: int  # Since 1970.

    def __post_init__(self) -> None:
        if not _EARLIEST <= self.microseconds <= _LATEST:
            raise Unsupported("a time whose year has not four digits is not computed")

    def is_whole_second(self) -> bool:
        return self.microseconds % SECOND == 0


_SHORTHANDS = {
    "c": "%a %b %e %H:%M:%S %Z %Y",
    "r": "%I:%M:%S %p",
    "R": "%H:%M",
    "T": "%H:%M:%S",
    "X": "%H:%M:%S",
    "D": "%m/%d/%y",
    "x": "%m/%d/%y",
    "F": "%Y-%m-%d",
}
# Padding and case flags are accepted, and have no effect.
_CODE = re.compile(r"%[-_0^#]*+(.?)", re.DOTALL)

_WRITERS: dict[str, Callable[[datetime], object]] = {
    "%": lambda _: "%",
    "": lambda _: "%",
    "Y": lambda at: at.year,
    "y": lambda at: f"{at.year % 100:02}",
    "C": lambda at: at.year // 100,
    "m": lambda at: f"{at.month:02}",
    "B": lambda at: MONTHS[at.month - 1],
    "b": lambda at: MONTHS[at.month - 1][:3],
    "h": lambda at: MONTHS[at.month - 1][:3],
    "d": lambda at: f"{at.day:02}",
    "e": lambda at: f"{at.day:2}",
    "j": lambda at: at.strftime("%j"),
    "G": lambda at: at.isocalendar().year,
    "g": lambda at: f"{at.isocalendar().year % 100:02}",
    "f": lambda at: at.isocalendar().year // 100,
    "V": lambda at: f"{at.isocalendar().week:02}",
    "U": lambda at: at.strftime("%U"),
    "W": lambda at: at.strftime("%W"),
    "u": lambda at: at.isoweekday(),
    "w": lambda at: at.isoweekday() % 7,
    "A": lambda at: WEEKDAYS[at.weekday()],
    "a": lambda at: WEEKDAYS[at.weekday()][:3],
    "H": lambda at: f"{at.hour:02}",
    "k": lambda at: f"{at.hour:2}",
    "I": lambda at: f"{at.hour % 12 or 12:02}",
    "l": lambda at: f"{at.hour % 12 or 12:2}",
    "p": lambda at: "AM" if at.hour < 12 else "PM",
    "P": lambda at: "am" if at.hour < 12 else "pm",
    "M": lambda at: f"{at.minute:02}",
    "S": lambda at: f"{at.second:02}",
    "v": lambda at: f"{at.microsecond:06}",
    "q": lambda at: f"{at.microsecond:06}000000",
    "Q": lambda at: f".{at.microsecond:06}".rstrip("0").rstrip("."),
    "s": lambda at: int((at - _EPOCH).total_seconds()),
    "z": lambda _: "+0000",
    "N": lambda _: "+00:00",
    "Z": lambda _: "UTC",
}


def format_time(template: str, time: Time) -> str:
    """A code that means nothing is copied."""
    limit_length(len(template) * 32)
    moment = _EPOCH + time.microseconds * _TICK
    return _CODE.sub(
        lambda found: str(_WRITERS[found[1]](moment)) if found[1] in _WRITERS else f"%{found[1]}", _expanded(template)
    )


def _expanded(template: str) -> str:
    return _CODE.sub(lambda found: _SHORTHANDS.get(found[1], found[0]), template)


# A field of fixed width takes that many characters, and reads the digits with which they start.
_TWO = r"\d."
_OFFSET = rf"[-+]{_TWO}:?+{_TWO}"
_READERS = {
    **dict.fromkeys("HIMSyCmd", _TWO),
    **dict.fromkeys("kle", r"\d.|\s\d|\d"),
    **dict.fromkeys("vq", r"\d++"),
    **dict.fromkeys("wu", r"\d"),
    **dict.fromkeys("pP", "(?i:am|pm)"),
    **dict.fromkeys("bh", f"(?i:{'|'.join(month[:3] for month in MONTHS)})"),
    **dict.fromkeys("zN", _OFFSET),
    "Z": f"{_OFFSET}|UTC|GMT|Z",
    "B": f"(?i:{'|'.join(MONTHS)})",
    "A": f"(?i:{'|'.join(WEEKDAYS)})",
    "a": f"(?i:{'|'.join(day[:3] for day in WEEKDAYS)})",
    "Y": r"-?\d++|\d...",
    "j": r"\d..",
    "Q": r"(?:\.\d++)?+",
    "s": r"-?\d++",
    "%": "%",
}
_SAME_FIELD = {"k": "H", "l": "I", "e": "d", "h": "b", "B": "b", "P": "p", "q": "v", "Q": "v", "N": "z", "Z": "z"}
_WEEK_CODES = frozenset("GgfVUW")
_MAX_TEXT = 200
_UNCERTAIN_TEXT = "it is not certain how Pact reads this time"


def parse_time(template: str, text: str) -> Time | None:
    """None if Pact refuses the text. Week dates, named zones and days that no calendar has raise Unsupported."""
    if max(len(template), len(text)) > _MAX_TEXT or not (template + text).isascii():
        raise Unsupported(_UNCERTAIN_TEXT)
    parts = re.split(r"%[-_0]*(.)", _expanded(template), flags=re.DOTALL)
    codes = parts[1::2]
    # A repeated code is of no use, and would let the match take exponential time.
    if _WEEK_CODES.intersection(codes) or len(set(codes)) < len(codes):
        raise Unsupported(_UNCERTAIN_TEXT)
    if not _READERS.keys() >= set(codes):
        return None
    pattern = "".join(
        f"({_READERS[part]})" if index % 2 else r"\s*+".join(map(re.escape, re.split(r"\s+", part)))
        for index, part in enumerate(parts)
    )
    if found := re.fullmatch(rf"\s*+{pattern}\s*+", text, re.DOTALL):
        return _assemble({_SAME_FIELD.get(code, code): part for code, part in zip(codes, found.groups(), strict=True)})
    if "Z" in codes:
        raise Unsupported(_UNCERTAIN_TEXT)
    return None


def _assemble(fields: dict[str, str]) -> Time:
    def number(code: str, default: int = 0) -> int:
        return _leading_number(fields[code]) if code in fields else default

    if "s" in fields:
        return Time(number("s") * SECOND)
    year = number("y", 70)
    year = number("Y", year + 100 * number("C", 20 if year < 69 else 19))
    month = number("m", 1)
    if "b" in fields:
        month = 1 + [name[:3] for name in MONTHS].index(fields["b"][:3].title())
    try:
        day = date(year, 1, 1) + timedelta(number("j") - 1) if "j" in fields else date(year, month, number("d", 1))
    except (ValueError, OverflowError):
        raise Unsupported(_UNCERTAIN_TEXT) from None
    if day.year != year or fields.keys() >= {"H", "I"} or ("Y" in fields and fields.keys() & {"y", "C"}):
        raise Unsupported(_UNCERTAIN_TEXT)
    hour = _hour_of_day(number("H", number("I")), fields)
    minutes = ((day - _EPOCH.date()).days * 24 + hour) * 60 + number("M") - _zone_minutes(fields.get("z", "Z"))
    tenths_of_microseconds = int(fields.get("v", "").lstrip(".").ljust(7, "0")[:7])
    return Time((minutes * 60 + number("S")) * SECOND + (tenths_of_microseconds + 5) // 10)


def _hour_of_day(hour: int, fields: dict[str, str]) -> int:
    """The clock has 12 hours if `%I` or `%p` comes after any `%H`."""
    last_code = next((code for code in reversed(fields) if code in ("H", "I", "p")), "H")
    if last_code == "H":
        return hour
    if fields.get("p", "").lower() == "pm":
        return hour + 12 if hour < 12 else hour
    return hour % 12


def _zone_minutes(zone: str) -> int:
    if zone.isalpha():
        return 0
    minutes = _leading_number(zone[1:3]) * 60 + _leading_number(zone[-2:])
    return -minutes if zone[0] == "-" else minutes


def _leading_number(text: str) -> int:
    return int(re.findall(r"-?\d+", text)[0])
