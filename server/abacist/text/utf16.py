"""Strings as Java and JavaScript count and cut them: one character for each UTF-16 code unit."""

import re

_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


def code_units(text: str) -> str:
    return text if text.isascii() else _ASTRAL.sub(_surrogates, text)


def code_points(units: str) -> str:
    """The reverse of `code_units`. Half of a pair stays as it is."""
    return units if units.isascii() else units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def _surrogates(found: re.Match[str]) -> str:
    high, low = divmod(ord(found[0]) - 0x10000, 0x400)
    return chr(0xD800 + high) + chr(0xDC00 + low)
