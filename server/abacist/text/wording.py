"""Small helpers that keep messages alike in every language."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from abacist.text.neighbours import FEW_NAMES, sort_names

_sort_names_once = lru_cache(maxsize=4)(sort_names)  # Many unknown names are often compared with the same list.


def shortened(text: str, limit: int = 40) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def one_line(text: str) -> str:
    return " ".join(text.split())


def quoted(text: object, limit: int = 80) -> str:
    """Code inside a message: on one line, and not so long that it buries the message."""
    return f"`{shortened(' '.join(str(text)[: limit * 4].splitlines()), limit)}`"


def listed(items: Sequence[str], word: str = "or") -> str:
    """`a`, `a or b`, `a, b or c`."""
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def counted_choices(counts: Sequence[int], noun: str) -> str:
    """`1 or 2 arguments`. The counts are in rising order."""
    return listed([*map(str, counts[:-1]), counted(counts[-1], noun)])


def wrong_count(name: str, wanted: Sequence[int], given: int, noun: str = "argument") -> str:
    """The message for a call with too few or too many arguments."""
    return f"{quoted(name)} takes {counted_choices(wanted, noun)}, but is given {given}"


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def character_name(character: str) -> str:
    """Such as `U+00A0 (no-break space)`, for characters that cannot be told apart by eye."""
    name = unicodedata.name(character, "").lower()
    return f"U+{ord(character):04X}" + (f" ({name})" if name else "")


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a misspelling of, if any is close."""
    allowed = min(3, (len(name) + 1) // 3)
    folded = name.lower()
    letters = set(folded)
    best: tuple[int, bool, str] | None = None
    for candidate in _narrowed(name, candidates):
        if abs(len(candidate) - len(name)) > allowed or candidate == name:
            continue
        other = candidate.lower()
        if len(letters.symmetric_difference(other)) > 2 * allowed:
            continue
        distance = _distance(folded, other, allowed)
        # Of `transfer` and `TRANSFER`, the one that is written like the name wins.
        rank = (distance, candidate.isupper() != name.isupper(), candidate)
        if distance <= allowed and (best is None or rank < best):
            best, allowed = rank, distance
    return best[-1] if best else None


def close_names(name: str, candidates: Iterable[str]) -> list[str]:
    """All the candidates that `nearest` could give. Use it where it is costly to tell which of them may be meant."""
    return [candidate for candidate in _narrowed(name, candidates) if nearest(name, [candidate])]


def _narrowed(name: str, candidates: Iterable[str]) -> tuple[str, ...]:
    names = tuple(candidates)
    # Twice as many leaves room for built-ins and locals beside the names of a small file.
    return _sort_names_once(names).similar_to(name) if len(names) > 2 * FEW_NAMES else names


def is_one_edit_apart(first: str, second: str) -> bool:
    return _distance(first, second, 1) == 1


def _distance(first: str, second: str, limit: int) -> int:
    """Edit distance in which swapping two neighbours counts once. Anything over `limit` stands for "far"."""
    while first and second and first[0] == second[0]:
        first, second = first[1:], second[1:]
    while first and second and first[-1] == second[-1]:
        first, second = first[:-1], second[:-1]
    if not first or not second:
        return len(first) + len(second)
    if limit == 0 or abs(len(first) - len(second)) > limit:
        return limit + 1
    if limit == 1:  # The two differ at both ends, so one edit must cover all that is left.
        return 1 if len(first) == len(second) <= 2 and (len(first) == 1 or first == second[::-1]) else 2
    rests = [(first[1:], second[1:]), (first[1:], second), (first, second[1:])]
    if first[:2] == second[1::-1]:
        rests.append((first[2:], second[2:]))
    return 1 + min(_distance(*rest, limit - 1) for rest in rests)
