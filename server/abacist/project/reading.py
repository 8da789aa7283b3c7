"""The one place that reads source files from disk."""

import os
import stat
from pathlib import Path

from abacist.text.decoding import Decoded, NotText, decode
from abacist.text.limits import MAX_FILE_SIZE


class Unreadable(Exception):
    """Its text says why, in words that can follow "cannot read this file: "."""


class TooLarge(Unreadable):
    pass


def normalised(path: Path) -> Path:
    """One spelling for each file. Links are not followed, so that imports start where the user sees it."""
    return Path(os.path.abspath(path))


def read_file(path: Path) -> Decoded:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # Reading a pipe or a device might never end.
            raise Unreadable("it is a folder" if stat.S_ISDIR(status.st_mode) else "it is not a regular file")
        if status.st_size > MAX_FILE_SIZE:
            raise TooLarge(f"it is larger than {MAX_FILE_SIZE >> 20} MB")
        return decode(path.read_bytes())
    except NotText as error:
        raise Unreadable(str(error)) from error
    except OSError as error:
        raise Unreadable((error.strerror or str(error)).lower()) from error
    except ValueError as error:
        raise Unreadable("its name is not a valid path") from error
