"""`Date`, `Time` and `TimeSpan` on plain values. A datetime has no constant value, since it depends on its zone."""

import math
from collections.abc import Callable
from datetime import MAXYEAR, MINYEAR, date

from abacist.languages.adama.data.literals import days_in_month, is_date
from abacist.languages.adama.data.values import Value, wrapped
from abacist.semantics.constants import Unsupported
from abacist.text.calendar_names import MONTHS, WEEKDAYS

_Date = tuple[int, int, int]


def _calendar_day(day: _Date) -> date:
    if not MINYEAR <= day[0] <= MAXYEAR:
        raise Unsupported("this date or time is not computed")
    return date(*day)


def _days_later(day: _Date, count: int) -> _Date:
    number = _calendar_day(day).toordinal() + count
    if not 1 <= number <= date.max.toordinal():
        raise Unsupported("this date or time is not computed")
    later = date.fromordinal(number)
    return later.year, later.month, later.day


def _months_later(day: _Date, count: int) -> _Date:
    year, month = divmod(day[0] * 12 + day[1] - 1 + count, 12)
    if not is_date(year, month + 1, 1):
        raise Unsupported("this date or time is not computed")
    return year, month + 1, min(day[2], days_in_month(year, month + 1))


def _whole_months(start: _Date, end: _Date) -> int:
    months = (end[0] - start[0]) * 12 + end[1] - start[1]
    if months > 0 and end[2] < start[2]:
        return months - 1
    if months < 0 and end[2] > start[2]:
        return months + 1
    return months


def _years(start: _Date, end: _Date) -> float:
    months = _whole_months(start, end)
    years = math.trunc(months / 12)
    return years + (months - years * 12) / 12


def _minutes_later(minutes: int, seconds: float) -> int:
    if not abs(seconds) < 1e9:
        raise Unsupported("this date or time is not computed")
    return math.trunc(math.trunc(minutes * 60 + seconds) / 60)


def _overlap(first_start: Value, first_end: Value, second_start: Value, second_end: Value) -> bool:
    return bool(max(first_start, second_start) <= min(first_end, second_end))


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "Date.make": lambda *day: day if is_date(*day) else None,
    "Date.valid": lambda day: day[0] > 1,
    "Date.min": min,
    "Date.max": max,
    "Date.overlaps": _overlap,
    "Date.dayOfWeek": lambda day: _calendar_day(day).isoweekday(),
    "Date.dayOfWeekEnglish": lambda day: WEEKDAYS[_calendar_day(day).weekday()],
    "Date.monthNameEnglish": lambda day: MONTHS[day[1] - 1],
    "Date.offsetDay": _days_later,
    "Date.offsetMonth": _months_later,
    "Date.periodMonths": _whole_months,
    "Date.periodYearsFractional": _years,
    "Date.patternOf": lambda *days: sum(is_set << place for place, is_set in enumerate(days)),
    "Date.satisfiesWeeklyPattern": lambda day, pattern: bool(pattern >> _calendar_day(day).weekday() & 1),
    "Time.make": lambda hour, minute: hour * 60 + minute if 0 <= hour < 24 and 0 <= minute < 60 else None,
    "Time.toInt": lambda minutes: minutes,
    "Time.overlaps": _overlap,
    "Time.extendWithinDay": lambda minutes, span: min(max(_minutes_later(minutes, span), 0), 1439),
    # The implementation's day is 40 minutes short.
    "Time.cyclicAdd": lambda minutes, span: _minutes_later(minutes, span) % 1400,
    "TimeSpan.add": lambda first, second: first + second,
    "TimeSpan.multiply": lambda span, factor: span * factor,
    "TimeSpan.makeFromSeconds": float,
    "TimeSpan.makeFromMinutes": lambda count: wrapped(count * 60, "int") if isinstance(count, int) else count * 60,
    "TimeSpan.seconds": float,
    "TimeSpan.minutes": lambda span: span / 60,
    "TimeSpan.hours": lambda span: span / 3600,
}
