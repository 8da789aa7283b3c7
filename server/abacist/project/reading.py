"""The one place that reads source files from disk."""

import errno
import os
import stat
from pathlib import Path
from typing import BinaryIO

from abacist.text.decoding import Decoded, NotText, decode
from abacist.text.limits import MAX_FILE_SIZE


class Unreadable(Exception):
    """Its text says why, in words that can follow "cannot read this file: "."""


class TooLarge(Unreadable):
    pass


def normalised(path: Path) -> Path:
    """One spelling for each file. Links are not followed, so that imports start where the user sees it."""
    return Path(os.path.abspath(path))


def readable_path(path: Path | str) -> str:
    """A path as people read it. In an ASCII locale, Python hands over the bytes of accented letters one by one."""
    name = os.fspath(path)
    return name if name.isascii() else name.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def read_file(path: Path) -> Decoded:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # Reading a pipe or a device might never end.
            raise Unreadable("it is a folder" if stat.S_ISDIR(status.st_mode) else "it is not a regular file")
        _require_size(status.st_size)
        return _decoded(path.read_bytes())
    except OSError as error:
        raise Unreadable(reason(error)) from error
    except ValueError as error:
        raise Unreadable("its name is not a valid path") from error


def read_bytes(path: Path) -> bytes:
    """For a file that is not source text. Raises OSError."""
    if not stat.S_ISREG(path.stat().st_mode):
        raise OSError(errno.EINVAL, "it is not a regular file")
    return path.read_bytes()


def read_stream(stream: BinaryIO) -> Decoded:
    try:
        return _decoded(stream.read(MAX_FILE_SIZE + 1))
    except OSError as error:
        raise Unreadable(reason(error)) from error


def _require_size(size: int) -> None:
    if size > MAX_FILE_SIZE:
        raise TooLarge(f"it is larger than {MAX_FILE_SIZE >> 20} MB")


def _decoded(data: bytes) -> Decoded:
    _require_size(len(data))
    try:
        return decode(data)
    except NotText as error:
        raise Unreadable(str(error)) from error
