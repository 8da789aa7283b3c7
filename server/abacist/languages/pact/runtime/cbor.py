"""Writes CBOR as Pact's serialiser does."""

from collections.abc import Iterable

_NULL, _FALSE, _TRUE, _OPEN_ARRAY, _BREAK = b"\xf6", b"\xf4", b"\xf5", b"\x9f", b"\xff"
_UNSIGNED, _NEGATIVE, _BYTES, _TEXT, _ARRAY, _MAP, _TAG = range(7)
_BIG_UNSIGNED, _BIG_NEGATIVE = 2, 3  # Tags.


def encode(data: object) -> bytes:
    """A tuple is an array that states its length. A list is one that does not, unless it is empty."""
    if isinstance(data, tuple):
        return _head(_ARRAY, len(data)) + _joined(data)
    if isinstance(data, list):
        return _OPEN_ARRAY + _joined(data) + _BREAK if data else _head(_ARRAY, 0)
    if isinstance(data, bool):
        return _TRUE if data else _FALSE
    if isinstance(data, int):
        return _integer(data)
    if isinstance(data, str):
        text = data.encode(errors="surrogatepass")
        return _head(_TEXT, len(text)) + text
    if isinstance(data, bytes):
        return _head(_BYTES, len(data)) + data
    if isinstance(data, dict):
        return _head(_MAP, len(data)) + b"".join([_joined(pair) for pair in data.items()])
    assert data is None
    return _NULL


def _joined(items: Iterable[object]) -> bytes:
    return b"".join([encode(item) for item in items])


def _head(kind: int, number: int) -> bytes:
    if number < 24:
        return bytes([kind << 5 | number])
    power = next(power for power in range(4) if number < 256 ** (2**power))
    return bytes([kind << 5 | 24 + power]) + number.to_bytes(2**power)


def _integer(number: int) -> bytes:
    size = number if number >= 0 else -1 - number
    if size < 2**64:
        return _head(_UNSIGNED if number >= 0 else _NEGATIVE, size)
    tag = _head(_TAG, _BIG_UNSIGNED if number >= 0 else _BIG_NEGATIVE)
    return tag + encode(size.to_bytes((size.bit_length() + 7) // 8))
