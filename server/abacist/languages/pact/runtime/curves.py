"""The two groups of the curve BN254, and the test of a product of pairings."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

_SEED = 4965661367192848881  # The curve is made from this number.
PRIME = 36 * _SEED**4 + 36 * _SEED**3 + 24 * _SEED**2 + 6 * _SEED + 1
ORDER = 36 * _SEED**4 + 36 * _SEED**3 + 18 * _SEED**2 + 6 * _SEED + 1


@dataclass(frozen=True, slots=True)
class Element:
    """`real + imaginary * i`, modulo the prime. A coordinate in the first group has no imaginary part."""

    real: int
    imaginary: int = 0

    @staticmethod
    def of(real: int = 0, imaginary: int = 0) -> Element:
        return Element(real % PRIME, imaginary % PRIME)

    def __add__(self, other: Element) -> Element:
        return Element.of(self.real + other.real, self.imaginary + other.imaginary)

    def __sub__(self, other: Element) -> Element:
        return Element.of(self.real - other.real, self.imaginary - other.imaginary)

    def __mul__(self, other: Element) -> Element:
        a, b, c, d = self.real, self.imaginary, other.real, other.imaginary
        return Element.of(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: Element) -> Element:
        return self * other.conjugate() * Element(pow(other.real**2 + other.imaginary**2, -1, PRIME))

    def __pow__(self, exponent: int) -> Element:
        result = Element(1)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def conjugate(self) -> Element:
        return Element.of(self.real, -self.imaginary)


Point = tuple[Element, Element] | None
"""None is the point at infinity."""

# An element of the field of degree 12: the coefficients of a polynomial in w, where w ** 6 is 9 + i.
_Wide = list[int]

ZERO = Element(0)
_TWIST = Element(9, 1)
_ONE: _Wide = [1, *[0] * 11]


def is_on_curve(point: Point, is_second_group: bool) -> bool:
    if point is None:
        return True
    x, y = point
    return y * y - x * x * x == (Element(3) / _TWIST if is_second_group else Element(3))


def _slope(first: tuple[Element, Element], second: tuple[Element, Element]) -> Element | None:
    """Of the line through two points, or of the tangent at one. None if it is vertical."""
    (x1, y1), (x2, y2) = first, second
    if x1 != x2:
        return (y2 - y1) / (x2 - x1)
    return None if y1 + y2 == ZERO else Element(3) * x1 * x1 / (y1 + y1)


def add(first: Point, second: Point) -> Point:
    if first is None or second is None:
        return first or second
    slope = _slope(first, second)
    if slope is None:
        return None
    x = slope * slope - first[0] - second[0]
    return x, slope * (first[0] - x) - first[1]


def multiply(point: Point, factor: int) -> Point:
    result: Point = None
    for bit in f"{factor:b}":
        result = add(result, result)
        if bit == "1":
            result = add(result, point)
    return result


def pairings_cancel(pairs: Iterable[tuple[Point, Point]]) -> bool:
    """Whether the product of the pairings is one."""
    product = _ONE
    for first, second in pairs:
        if first and second:
            product = _times(product, _miller_loop(first, second))
    result = _ONE
    for bit in f"{(PRIME**12 - 1) // ORDER:b}":
        result = _times(result, result)
        if bit == "1":
            result = _times(result, product)
    return result == _ONE


def _times(left: _Wide, right: _Wide) -> _Wide:
    terms = [0] * 23
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            terms[i + j] += a * b
    for degree in range(22, 11, -1):  # w ** 12 is 18 * w ** 6 - 82.
        terms[degree - 6] += 18 * terms[degree]
        terms[degree - 12] -= 82 * terms[degree]
    return [term % PRIME for term in terms[:12]]


def _line(first: Point, second: Point, at: tuple[Element, Element]) -> _Wide:
    """The line through two points of the second group, at a point of the first. A vertical one counts as one."""
    slope = _slope(first, second) if first and second else None
    if first is None or slope is None:
        return _ONE
    line = [0] * 12
    for degree, factor in ((0, at[1]), (1, ZERO - slope * at[0]), (3, slope * first[0] - first[1])):
        line[degree], line[degree + 6] = factor.real - 9 * factor.imaginary, factor.imaginary
    return line


def _frobenius(point: tuple[Element, Element]) -> tuple[Element, Element]:
    x, y = point
    return x.conjugate() * _TWIST ** ((PRIME - 1) // 3), y.conjugate() * _TWIST ** ((PRIME - 1) // 2)


def _miller_loop(first: tuple[Element, Element], second: tuple[Element, Element]) -> _Wide:
    """That of the optimal ate pairing."""
    value = _ONE
    running: Point = second
    for bit in f"{6 * _SEED + 2:b}"[1:]:
        value = _times(_times(value, value), _line(running, running, first))
        running = add(running, running)
        if bit == "1":
            value = _times(value, _line(running, second, first))
            running = add(running, second)
    once = _frobenius(second)
    x, y = _frobenius(once)
    value = _times(value, _line(running, once, first))
    return _times(value, _line(add(running, once), (x, ZERO - y), first))
