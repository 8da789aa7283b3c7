"""Guesses which operator was meant by a name that is none."""

from collections.abc import Collection

from abacist.text.wording import nearest

_FROM_OTHER_LANGUAGES = {
    "and": "&& &",
    "or": "|| |",
    "!": "not",
    "==": "= eq equal equals",
    "===": "==== ==",
    "!=": "<> ne neq =!",
    "<": "lt",
    "<=": "=< lte le",
    ">": "gt",
    ">=": "=> gte ge",
    "+": "add plus",
    "-": "sub subtract minus",
    "*": "mul multiply times x",
    "/": "div divide",
    "%": "mod modulo",
    "var": "variable",
    "if": "ifelse ifthen",
    "in": "contains includes",
    "cat": "concat join",
    "some": "any",
    "all": "every",
    "substr": "substring",
}
_MEANINGS = {foreign: name for name, spellings in _FROM_OTHER_LANGUAGES.items() for foreign in spellings.split()}


def is_word_of_its_own(name: str, meant: str) -> bool:
    """Whether a name is near a short operator only as `id` is near `if`, `cart` near `cat`, or `x` near `*`."""
    is_scrambled = set(name.lower().strip()) == set(meant)
    return name == "x" or (meant.isalpha() and len(meant) < 5 and not is_scrambled and name.lower() not in _MEANINGS)


def meant_operator(name: str, operators: Collection[str]) -> str | None:
    for guess in (name.lower(), name.upper(), name.strip(), _MEANINGS.get(name.lower())):
        if guess != name and guess in operators:
            return guess
    return nearest(name, operators)
