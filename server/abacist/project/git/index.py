"""Reads the names of the tracked files from git's index, in versions 2 to 4."""

import errno
import struct
from collections.abc import Iterator
from pathlib import Path

from abacist.project.reading import read_bytes

_HEADER_SIZE = 12
_STATUS_SIZE = 40  # An entry starts with the file's times, mode, owner and size.
_HAS_MORE_FLAGS = 0x40


def tracked_names(index: Path, hash_size: int) -> list[bytes]:
    """They start at the top of the repository. A repository with no index tracks nothing. Raises OSError."""
    try:
        data = read_bytes(index)
    except (FileNotFoundError, NotADirectoryError):
        return []
    try:
        names, end = _entries(data, hash_size)
        link = dict(_extensions(data, end, hash_size)).get(b"link", b"")
        if any(link[:hash_size]):  # A split index lists only what differs from a shared one.
            shared, _ = _entries(read_bytes(index.with_name(f"sharedindex.{link[:hash_size].hex()}")), hash_size)
            deleted = set(_set_bits(link[hash_size:], len(shared)))
            names += [name for position, name in enumerate(shared) if position not in deleted]
    except (ValueError, IndexError, struct.error) as error:
        raise OSError(errno.EINVAL, "it is damaged, or in an unknown format") from error
    return names


def _entries(data: bytes, hash_size: int) -> tuple[list[bytes], int]:
    """The names, and the offset after the last entry."""
    signature, version, count = struct.unpack_from(">4sII", data)
    if signature != b"DIRC" or version not in (2, 3, 4):
        raise ValueError(version)
    names, name, start = [], b"", _HEADER_SIZE
    for _ in range(count):
        flags = start + _STATUS_SIZE + hash_size
        name_start = flags + (4 if data[flags] & _HAS_MORE_FLAGS else 2)
        if version == 4:  # A name says how much to drop from the end of the one before it, and what to add.
            dropped, name_start = _number(data, name_start)
            end = data.index(0, name_start)
            name = name[: len(name) - dropped] + data[name_start:end]
            start = end + 1
        else:  # Zeros fill the entry up to a multiple of 8 bytes.
            end = data.index(0, name_start)
            name = data[name_start:end]
            start += (end - start) // 8 * 8 + 8
        names.append(name)
    return names, start


def _number(data: bytes, start: int) -> tuple[int, int]:
    """A number with seven bits in each byte, and the offset after it."""
    value = 0
    for offset in range(start, start + 8):
        value += data[offset] & 0x7F
        if data[offset] < 0x80:
            return value, offset + 1
        value = (value + 1) << 7
    raise ValueError(value)


def _extensions(data: bytes, start: int, hash_size: int) -> Iterator[tuple[bytes, bytes]]:
    while start < len(data) - hash_size:
        name, size = struct.unpack_from(">4sI", data, start)
        yield name, data[start + 8 : start + 8 + size]
        start += 8 + size


def _set_bits(bitmap: bytes, limit: int) -> Iterator[int]:
    """In an EWAH bitmap, a marker word gives a run of equal words, and the number of plain words after it."""
    if not bitmap:
        return
    _, count = struct.unpack_from(">II", bitmap)
    position = plain_words = 0
    for word in struct.unpack_from(f">{count}Q", bitmap, 8):
        if plain_words:
            yield from (position + bit for bit in range(64) if word >> bit & 1)
            position, plain_words = position + 64, plain_words - 1
        else:
            run_end = position + (word >> 1 & 0xFFFFFFFF) * 64
            if word & 1:
                yield from range(position, min(run_end, limit))
            position, plain_words = run_end, word >> 33
