"""A write changes a file's text, and nothing else about it."""

import errno
import os
import sys

import pytest

from abacist.project.writing import write_file


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.arl").write_bytes(b"the old text")
    yield tmp_path / "a.arl"
    assert not list(tmp_path.glob(".abacist*"))


def refuse(*arguments):
    raise PermissionError(errno.EPERM, "Operation not permitted")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file is written in place")
def test_a_reader_of_the_old_file_sees_all_of_it(path):
    with path.open("rb") as reader:
        write_file(path, b"new")
        assert (reader.read(), path.read_bytes()) == (b"the old text", b"new")


@pytest.mark.skipif(os.getuid() != 0, reason="only root can make another user's file")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_owner_and_group_stay(path, monkeypatch, may_give_away):
    os.chown(path, 1234, 5678)
    path.chmod(0o664)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    write_file(path, b"new")
    status = path.stat()
    assert (path.read_bytes(), status.st_uid, status.st_gid, status.st_mode & 0o777) == (b"new", 1234, 5678, 0o664)


@pytest.mark.parametrize("may_copy", [True, False])
def test_extended_attributes_stay(path, monkeypatch, may_copy):
    try:
        os.setxattr(path, "user.note", b"audited")
    except (OSError, AttributeError):
        pytest.skip("this disk has no extended attributes")
    if not may_copy:
        monkeypatch.setattr(os, "setxattr", refuse)
    write_file(path, b"new")
    assert (path.read_bytes(), os.getxattr(path, "user.note")) == (b"new", b"audited")


@pytest.mark.parametrize("failing", [1, 2], ids=["in the draft", "in place"])
def test_a_failed_write_leaves_the_old_text(path, monkeypatch, failing):
    def fsync(descriptor):
        calls.append(descriptor)
        if len(calls) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")

    calls = []
    os.link(path, path.with_name("b.arl"))
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space"):
        write_file(path, b"a new text that is longer")
    assert path.read_bytes() == b"the old text"


def test_on_simulated_windows_a_file_keeps_its_identity_and_so_its_rights(path, monkeypatch):
    before = path.stat().st_ino
    monkeypatch.setattr(sys, "platform", "win32")
    write_file(path, b"new")
    assert (path.read_bytes(), path.stat().st_ino) == (b"new", before)


def test_a_new_file_is_made_in_its_own_folder_with_the_usual_rights(path, monkeypatch):
    def replace(draft, target):
        folders.append(os.path.dirname(draft))
        os.rename(draft, target)

    folders, new = [], path.with_name("new.json")
    monkeypatch.setattr(os, "replace", replace)
    write_file(new, b"new")
    assert (folders, new.stat().st_mode) == ([str(path.parent)], path.stat().st_mode)
