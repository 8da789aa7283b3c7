"""The checksum of an address, which is written in Base58Check."""

from functools import lru_cache
from hashlib import sha256

_DIGITS = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
_SIZE, _CHECKSUM_SIZE = 27, 4  # In bytes.


@lru_cache(maxsize=1024)
def has_valid_checksum(address: str) -> bool:
    """The address has 36 characters, and starts with `tz` or `KT`."""
    number = 0
    for character in address:
        if character not in _DIGITS:
            return False
        number = number * len(_DIGITS) + _DIGITS.index(character)
    data = number.to_bytes(_SIZE)
    return sha256(sha256(data[:-_CHECKSUM_SIZE]).digest()).digest()[:_CHECKSUM_SIZE] == data[-_CHECKSUM_SIZE:]
