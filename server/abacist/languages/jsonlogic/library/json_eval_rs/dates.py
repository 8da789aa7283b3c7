"""json-eval-rs's functions on dates, which it holds as strings. The clock is never read."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.evaluation import Unknown, eager
from abacist.languages.jsonlogic.library.json_eval_rs.conversions import AS_NUMBER, abort, to_integer, to_text
from abacist.languages.jsonlogic.library.operators import Count, Operator
from abacist.text.calendar_names import MONTHS, WEEKDAYS

_FIELDS = {
    "Y": r"\s*(?P<year>[0-9]{1,4}+|[+-][0-9]{1,9}+)",
    "m": r"\s*(?P<month>[0-9]{1,2}+)",
    "d": r"\s*(?P<day>[0-9]{1,2}+)",
    ".": r"\.",
}
_MINUTE = r"\s*(?:2[0-3]|[01]?[0-9]):\s*[0-5]?[0-9]"
_SECOND = r":\s*(?:60|[0-5]?[0-9])"
_OFFSET = r"\s*(?:[zZ]|[+-][0-9]{2}(?:[:\s]*[0-5][0-9])?)"
_TIME = rf"(?:T{_MINUTE}{_SECOND}(?:(?:\.[0-9]+)?Z?|{_OFFSET})|{_MINUTE}(?:{_SECOND})?)?"
_LAYOUTS = [
    "".join(_FIELDS.get(letter, letter) for letter in layout) + (_TIME if layout == "Y-m-d" else "")
    for layout in ("Y-m-d", "Y/m/d", "Y.m.d", "m/d/Y", "m-d-Y", "d/m/Y", "d-m-Y", "d.m.Y")
]
_NAMED_FORMATS = {
    **dict.fromkeys(["iso", "yyyymmdd", "yyyy-mm-dd"], "%Y-%m-%d"),
    **dict.fromkeys(["short", "us", "mmddyyyy"], "%m/%d/%Y"),
    **dict.fromkeys(["eu", "ddmmyyyy"], "%d/%m/%Y"),
    "long": "%B %d, %Y",
    "full": "%A, %B %d, %Y",
    "monthday": "%B %d",
    "yearmonth": "%Y-%m",
    "dd-mm-yyyy": "%d-%m-%Y",
    "mm-dd-yyyy": "%m-%d-%Y",
    "dd.mm.yyyy": "%d.%m.%Y",
}
_COMPOUNDS = {"D": "%m/%d/%y", "x": "%m/%d/%y", "F": "%Y-%m-%d", "v": "%e-%b-%Y"}
_YEAR_LENGTHS = {0: 360, 1: 365.25, 2: 360, 4: 360}
_CYCLE_YEARS, _CYCLE_DAYS = 400, 146_097  # After these the calendar repeats.
_MAX_YEAR = 262_143


def _unwrapped(value: Value) -> Value:
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _parse(value: Value) -> date | None:
    text = _unwrapped(value)
    for layout in _LAYOUTS if isinstance(text, str) else ():
        if found := re.fullmatch(layout, text):
            year, month, day = (int(found[field]) for field in ("year", "month", "day"))
            try:
                date(2000 + year % _CYCLE_YEARS, month, day)
            except ValueError:
                continue
            if not date.min.year <= year <= date.max.year:
                raise Unknown
            return date(year, month, day)
    return None


def _make(*values: Value) -> str | None:
    year, month, day = map(to_integer, values)
    if month < 1 and month % 12 == 1:
        return None  # The engine carries one year too many, and is left with month 13.
    cycles, year = divmod(year + (month - 1) // 12, _CYCLE_YEARS)
    more_cycles, days = divmod(day - 1, _CYCLE_DAYS)
    made = date(2000 + year, (month - 1) % 12 + 1, 1) + timedelta(days)
    year = made.year - 2000 + (cycles + more_cycles) * _CYCLE_YEARS
    if abs(year) > _MAX_YEAR:
        return None
    return f"{format(year, '04' if 0 <= year <= 9999 else '+05')}-{made.month:02}-{made.day:02}T00:00:00.000Z"


def _between(function: Callable[..., float | None]) -> Callable[..., Value]:
    def run(first: Value, second: Value, *rest: Value) -> Value:
        start, end = _parse(first), _parse(second)
        result = function(start, end, *rest) if start and end else None
        return None if result is None else float(result)

    return run


def _difference(start: date, end: date, unit: Value) -> int | None:
    months, days = (end.year - start.year) * 12 + end.month - start.month, end.day - start.day
    if days < 0:  # The last month is not complete. The engine counts it as 30 days.
        months, days = months - 1, days + 30
    anniversary = _in_year(start, end.year)
    if anniversary > end:
        anniversary = _in_year(start, end.year - 1)
    differences = {
        "D": (end - start).days,
        "M": months,
        "Y": months // 12,
        "MD": days,
        "YM": months % 12,
        "YD": (end - anniversary).days,
    }
    return differences.get(_unwrapped(unit).upper()) if isinstance(_unwrapped(unit), str) else None


def _in_year(day: date, year: int) -> date:
    try:
        return day.replace(year=year)
    except ValueError:
        return day


def _format(value: Value, layout: Value = "iso") -> str | None:
    day, text = _parse(value), to_text(layout)
    return _written(day, _NAMED_FORMATS.get(text.lower(), text)) if day else None


def _written(day: date, layout: str) -> str:
    """As chrono writes it, which unlike C's `strftime` depends on no platform or locale."""
    month, weekday, ordinal = MONTHS[day.month - 1], WEEKDAYS[day.weekday()], day.timetuple().tm_yday
    week_year, week, week_day = day.isocalendar()
    words = {"B": month, "b": month[:3], "h": month[:3], "A": weekday, "a": weekday[:3], "%": "%", "n": "\n", "t": "\t"}
    numbers = {
        "Y": (day.year, 4),
        "C": (day.year // 100, 2),
        "y": (day.year % 100, 2),
        "m": (day.month, 2),
        "d": (day.day, 2),
        "e": (day.day, 2),
        "j": (ordinal, 3),
        "u": (week_day, 1),
        "w": (week_day % 7, 1),
        "G": (week_year, 4),
        "g": (week_year % 100, 2),
        "V": (week, 2),
        "q": ((day.month + 2) // 3, 1),
        "U": ((ordinal + 6 - week_day % 7) // 7, 2),
        "W": ((ordinal + 7 - week_day) // 7, 2),
    }

    def field(found: re.Match[str]) -> str:
        padding, letter = found.groups()
        if letter in numbers:
            number, width = numbers[letter]
            pads_with_spaces = padding == "_" or (not padding and letter == "e")
            return str(number).rjust(0 if padding == "-" else width, " " if pads_with_spaces else "0")
        if padding or not (letter in words or letter in _COMPOUNDS):
            raise abort(f"a date cannot be written with `{found[0]}`")
        return words.get(letter) or _written(day, _COMPOUNDS[letter])

    return re.sub(r"%([-_0]?)(.?)", field, layout)


def _part(name: str, example: int) -> Operator:
    return Operator(
        f"{name} {name.upper()} (date) number | null",
        f"Gives the {name} of a date, or null for anything else.",
        f'"2024-02-29" ==> {example}',
        eager(lambda value: float(getattr(day, name)) if (day := _parse(value)) else None),
        takes_bare=True,
        notes=_DATES,
    )


_DATES = "A date is a string: ISO, with or without a time, or else the first to fit of y/m/d, m/d/y and d/m/y."

OPERATORS = [
    Operator(
        "today TODAY () string", "Gives midnight of today's date, in ISO form.", "[] ==> type: string", is_quoting=True
    ),
    Operator("now NOW () string", "Gives the date and time, in ISO form.", "[] ==> type: string", is_quoting=True),
    _part("year", 2024),
    _part("month", 2),
    _part("day", 29),
    Operator(
        "date DATE (#year #month #day) string | null",
        "Makes a date. A month or day out of range carries over.",
        '[2024, 2, 30] ==> "2024-03-01T00:00:00.000Z"',
        eager(_make),
        coercion=AS_NUMBER,
    ),
    Operator(
        "days DAYS (end start) number | null",
        "Counts the days from the second date to the first.",
        '["2024-03-01", "2024-02-01"] ==> 29',
        eager(_between(lambda end, start: (end - start).days)),
        Count.EXACT,
        notes=_DATES,
    ),
    Operator(
        "dateformat DATEFORMAT (date format?) string | null",
        "Writes a date in a named format, or by a `strftime` pattern.",
        '["2024-02-29", "long"] ==> "February 29, 2024"',
        eager(_format),
        takes_bare=True,
        fails="The engine aborts on a pattern that asks for a time of day.",
        notes=f"The names, in any case, are {', '.join(f'`{name}`' for name in _NAMED_FORMATS)}.",
    ),
    Operator(
        "YEARFRAC (start end basis?) number | null",
        "Divides the days between two dates by 360, or by 365.25 for basis 1, or by 365 for basis 3 or an unknown one.",
        '["2023-01-01", "2023-06-30"] ==> 0.5',
        eager(_between(lambda start, end, basis=0.0: (end - start).days / _YEAR_LENGTHS.get(to_integer(basis), 365))),
        notes=_DATES,
    ),
    Operator(
        "DATEDIF (start end unit) number | null",
        "Counts the whole years (`Y`), months (`M`) or days (`D`) between two dates, or what is left over after the "
        "larger unit (`YM`, `YD`, `MD`).",
        '["2000-06-15", "2024-06-14", "Y"] ==> 23',
        eager(_between(_difference)),
        notes=_DATES,
    ),
]
