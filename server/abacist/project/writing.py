"""The one place that writes users' files."""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path


def write_file(path: Path, data: bytes) -> None:
    """All of it or none: an interrupted write leaves the old file. Links and permissions stay. Raises OSError."""
    target = Path(os.path.realpath(path))
    exists = target.exists()
    if exists and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is not a writable file")
    # A folder of its own lets the draft be made with the permissions that any new file would get.
    with tempfile.TemporaryDirectory(prefix=".abacist-", dir=target.parent) as folder:
        draft = Path(folder, "draft")
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if exists:
            shutil.copymode(target, draft)
            with suppress(OSError, AttributeError):  # Root, as in a container, must not take the file from its owner.
                os.chown(draft, target.stat().st_uid, target.stat().st_gid)
        draft.replace(target)
