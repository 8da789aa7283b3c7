"""Pact's decimals: any number of digits before the point, and up to 255 after it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

MAX_PLACES = 255


@dataclass(frozen=True, slots=True)
class Fixed:
    """`mantissa / 10 ** places`. Trailing zeros show in printing and hashing, so `==` here does not ignore them."""

    mantissa: int
    places: int = 0

    @staticmethod
    def nearest(exact: Fraction) -> Fixed:
        """What a product or quotient becomes: rounded half to even at the last place, without trailing zeros."""
        return Fixed(round(exact * 10**MAX_PLACES), MAX_PLACES).trimmed()

    def exact(self) -> Fraction:
        return Fraction(self.mantissa, 10**self.places)

    def trimmed(self) -> Fixed:
        mantissa, places = self.mantissa, self.places
        for zeros in (128, 64, 32, 16, 8, 4, 2, 1):
            if zeros <= places and mantissa % 10**zeros == 0:
                mantissa, places = mantissa // 10**zeros, places - zeros
        return Fixed(mantissa, places)

    def rounded(self, places: int, to_integer: Callable[[Fraction], int]) -> Fixed:
        return Fixed(to_integer(self.exact() * 10**places), places)

    def __neg__(self) -> Fixed:
        return Fixed(-self.mantissa, self.places if self.mantissa else 0)

    def __abs__(self) -> Fixed:
        return Fixed(abs(self.mantissa), self.places)

    def __add__(self, other: Fixed) -> Fixed:
        # The places of a zero do not count: `1.5 + 0.000` is `1.5`.
        if not self.mantissa:
            return other if other.mantissa else Fixed(0)
        if not other.mantissa:
            return self
        places = max(self.places, other.places)
        return Fixed(
            self.mantissa * 10 ** (places - self.places) + other.mantissa * 10 ** (places - other.places), places
        )

    def __sub__(self, other: Fixed) -> Fixed:
        return self + -other

    def __mul__(self, other: Fixed) -> Fixed:
        product = Fixed(self.mantissa * other.mantissa, self.places + other.places)
        return product.trimmed() if product.places <= MAX_PLACES else Fixed.nearest(product.exact())

    def __truediv__(self, other: Fixed) -> Fixed:
        return Fixed.nearest(self.exact() / other.exact())

    def __str__(self) -> str:
        """Every digit, with no point if there are no places."""
        if not self.places:
            return str(self.mantissa)
        digits = str(abs(self.mantissa)).zfill(self.places + 1)
        return f"{'-' if self.mantissa < 0 else ''}{digits[: -self.places]}.{digits[-self.places :]}"


def as_decimal(number: int | Fixed) -> Fixed:
    return number if isinstance(number, Fixed) else Fixed(number)
