"""The one place that writes users' files."""

import errno
import os
import stat
import sys
import threading
from contextlib import suppress
from io import FileIO
from pathlib import Path

# It is held during each write. Take it before the process ends, so that no write is cut short.
WRITING = threading.RLock()


def write_file(path: Path, data: bytes) -> None:
    """All of it or none. Links, owner, group, permissions and extended attributes stay. Raises OSError."""
    target = Path(os.path.realpath(path))
    exists = target.exists()
    if exists and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is not a writable file")
    # Beside the target, a draft gets the rights that any new file there would get. In a temporary folder it would not.
    draft = target.with_name(f".abacist-{os.urandom(8).hex()}")
    mode = 0o600 if exists else 0o666
    with WRITING:
        try:
            with FileIO(draft, "x", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
                _fill(stream, data)
            if not exists or _make_alike(draft, target):
                draft.replace(target)
            else:  # If the machine stops during this, the draft still holds the whole text.
                _overwrite(target, data)
        finally:
            with suppress(OSError):
                draft.unlink()


def _make_alike(draft: Path, target: Path) -> bool:
    """Give the draft all that the target has besides its text. Returns whether it can now take the target's place."""
    status = target.stat()
    if status.st_nlink > 1:
        return False
    try:
        os.chmod(draft, stat.S_IMODE(status.st_mode))
        return _copy_owner_and_attributes(draft, target) and draft.stat().st_mode == status.st_mode
    except OSError:  # Only root may give a file to another user.
        return False


def _copy_owner_and_attributes(draft: Path, target: Path) -> bool:
    if sys.platform != "linux":  # Python can read attributes and access lists only on Linux.
        return False

    def attributes(path: Path) -> dict[str, bytes]:
        try:
            return {name: os.getxattr(path, name) for name in os.listxattr(path)}
        except OSError as error:
            if error.errno == errno.ENOTSUP:
                return {}
            raise

    wanted, status = attributes(target), target.stat()
    for name, value in wanted.items() - attributes(draft).items():
        os.setxattr(draft, name, value)
    os.chown(draft, status.st_uid, status.st_gid)
    return attributes(draft) == wanted


def _overwrite(target: Path, data: bytes) -> None:
    with FileIO(target, "r+") as stream:
        before = stream.readall()
        try:
            _fill(stream, data)
        except BaseException:  # Such as a full disk. The old text still has its room.
            _fill(stream, before)
            raise


def _fill(stream: FileIO, data: bytes) -> None:
    stream.seek(0)
    written = 0
    while written < len(data):
        written += stream.write(data[written:])
    stream.truncate()
    os.fsync(stream.fileno())
