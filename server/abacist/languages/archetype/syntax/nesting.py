"""Finds the tokens that bound a part of an Archetype declaration, for the rules that explain a syntax mistake."""

from abacist.syntax.advice import nearest_outside
from abacist.syntax.recovery import Mistake

OPENERS = ("(", "[", "{", "begin", "match", "match_detach", "do")
CLOSERS = (")", "]", "}", "end", "done")


def boundary(mistake: Mistake, place: int, step: int, stops: tuple[str, ...]) -> int:
    """The nearest token from `place` in one direction that is in `stops` or is a bracket around it, else -1 or END."""
    inward, outward = (OPENERS, CLOSERS) if step > 0 else (CLOSERS, OPENERS)
    return nearest_outside(mistake, place, step, inward, outward, stops)
