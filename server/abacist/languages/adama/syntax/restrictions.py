"""What the compiler refuses while it parses, although the grammar allows it."""

import re
from collections.abc import Callable

from abacist.languages.adama.data.literals import SECONDS_PER_UNIT, is_datetime, read_literal
from abacist.semantics.constants import NO_VALUE
from abacist.syntax.advice import parenthesized, problem_at, write_instead
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Span, replacement
from abacist.text.wording import listed, nearest, quoted

# Few declarations have any of these, so few trees are walked.
_MAY_BE_RESTRICTED = re.compile(r"@(?:bump|updated|matrix|date|time|cron)|cached|secure|unique|>\s*\[\]")
_CACHE_UNITS = ("sec", "second", "seconds", "min", "minute", "minutes", "hr", "hour", "hours")
_NO_ARRAYS = ("list", "maybe", "future", "map", "grid", "pair", "table", "channel")


def restriction_problems(text: str, tree: Node) -> list[Problem]:
    if not _MAY_BE_RESTRICTED.search(text):
        return []
    return [
        problem
        for node in tree.walk()
        if node.kind in _RULES and node.children and (problem := _RULES[node.kind](node))
    ]


def dialect_problem(node: Node, *, ternaries_nest: bool, comparisons_chain: bool) -> Problem | None:
    """The problem with a `ternary` or `range` node that the dialect's own parser would not have made."""
    if node.kind == "range" and not comparisons_chain:
        message = "comparisons do not chain in `adama-manual`"
        return problem_at(node.children[3], message, "join two comparisons with `&&`")
    if node.kind == "ternary" and not ternaries_nest:
        for branch in node.children[1:]:
            if branch.kind == "ternary":
                advice = "put it in parentheses; the manual says that ternaries nest, but the compiler refuses that"
                fix = parenthesized(branch, safe=True)
                return problem_at(branch, "a ternary inside another needs parentheses", advice, fix)
    return None


def _field(node: Node) -> Problem | None:
    word, default = node.children[2].children[1], node.children[4]
    wanted = {"@bump": "int", "@updated": "datetime"}.get(default.kind)
    if wanted and word.text != wanted:
        return problem_at(default, f"`{default.kind}` is only for a field of type `{wanted}`")
    return None


def _message_field(node: Node) -> Problem | None:
    name, marker = node.children[1], node.children[4]
    return problem_at(marker, "only the field `id` can be `unique`") if marker and name.text != "id" else None


def _type(node: Node) -> Problem | None:
    _, word, arguments, array, _ = node.children
    if array and word.text in _NO_ARRAYS:
        return problem_at(array, f"there are no arrays of `{word.text}`", "use a `list` of them")
    if word.text == "secure" and arguments and (held := arguments.children[0]).children[1].text != "principal":
        return write_instead(held, "only a principal can be `secure`", "principal")
    return None


def _unit(unit: Node, known: tuple[str, ...], shown: list[str]) -> Problem | None:
    if unit.text in known:
        return None
    close = nearest(unit.text, known)
    advice = f"write {listed([quoted(word) for word in shown])}"
    return problem_at(
        unit, f"{quoted(unit.text)} is not a unit here", advice, replacement(unit, close) if close else None
    )


def _cache(node: Node) -> Problem | None:
    return _hexadecimal_part(node) or _unit(node.children[1], _CACHE_UNITS, ["seconds", "minutes", "hours"])


def _timespan(node: Node) -> Problem | None:
    units, quantity = ["seconds", "minutes", "hours", "days", "weeks"], node.children[1]
    if quantity.text.startswith("."):
        return write_instead(quantity, "this number must start with a digit", f"0{quantity.text}", safe=True)
    return _hexadecimal_part(node) or _unit(node.children[2], tuple(SECONDS_PER_UNIT), units)


def _hexadecimal_part(node: Node) -> Problem | None:
    for part in node.children:
        if part.text.startswith("0x"):
            return write_instead(part, "this number must be decimal", str(int(part.text, 16)), safe=True)
    return None


def _date_or_time(node: Node) -> Problem | None:
    if (problem := _hexadecimal_part(node)) or read_literal(node)[1] is not NO_VALUE:
        return problem
    advice = "a date is `year/month/day`" if node.kind == "date" else "a time runs from `0:00` to `23:59`"
    return Problem(node.start, node.end, f"there is no such {node.kind}", advice, code="invalid-literal")


def _datetime(node: Node) -> Problem | None:
    (text,) = node.children
    if is_datetime(text.text[1:-1]):
        return None
    advice = 'write it as `"2024-01-31T09:30:00Z"`, or as `"2024-01-31T09:30:00-05:00[America/New_York]"`'
    return problem_at(text, f"{quoted(text.text)} is not a date and time with a zone", advice)


def _matrix(node: Node) -> Problem | None:
    count = (len(node.children) + 1) // 2
    if count in (4, 9, 12, 16):
        return None
    return problem_at(Span(node.start, node.end), f"a matrix has 4, 9, 12 or 16 cells, and this one has {count}")


_RULES: dict[str, Callable[[Node], Problem | None]] = {
    "field": _field,
    "message_field": _message_field,
    "type": _type,
    "cache": _cache,
    "timespan": _timespan,
    "date": _date_or_time,
    "time": _date_or_time,
    "schedule": _hexadecimal_part,
    "datetime": _datetime,
    "matrix": _matrix,
}
