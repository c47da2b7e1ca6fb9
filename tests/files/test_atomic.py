import os
import stat
import subprocess
import sys
import threading

import pytest

from gammalang.errors import GammaError
from gammalang.files.atomic import replacing


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    return tmp_path / "out"


def test_the_name_holds_the_old_content_until_the_end(old):
    with replacing(old) as file:
        file.write(b"new" * 10_000)
        assert old.read_bytes() == b"old"
    assert old.read_bytes() == b"new" * 10_000
    assert os.listdir(old.parent) == ["out"]


@pytest.mark.parametrize("failure", [KeyboardInterrupt, BrokenPipeError, ValueError])
def test_a_failure_leaves_the_old_file_and_no_draft(old, failure):
    with pytest.raises(failure), replacing(old) as file:
        file.write(b"new" * 10_000)
        raise failure
    assert old.read_bytes() == b"old"
    assert os.listdir(old.parent) == ["out"]


def test_running_out_of_room_names_the_file_and_keeps_the_old_one(old):
    program = f"""
import resource
from gammalang.errors import GammaError
from gammalang.files.atomic import replacing
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
try:
    with replacing({str(old)!r}) as file:
        file.write(b"new" * 100)
except GammaError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-B", "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (f"{old}: error: cannot write this file: file too large\n", "")
    assert old.read_bytes() == b"old"
    assert os.listdir(old.parent) == ["out"]


def test_permissions_are_kept_and_a_new_file_follows_the_umask(old):
    old.chmod(0o640)
    new, usual = old.with_name("new"), old.with_name("usual")
    usual.touch()
    for path in (old, new):
        with replacing(path):
            pass
    assert stat.S_IMODE(old.stat().st_mode) == 0o640
    assert new.stat().st_mode == usual.stat().st_mode


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # the real one lets root do anything
    with pytest.raises(GammaError, match="read-only"), replacing(old):
        pass
    assert old.read_bytes() == b"old"


def test_a_link_is_followed(old):
    link = old.with_name("link")
    link.symlink_to(old.name)
    with replacing(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert old.read_bytes() == b"new"


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe, got = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: got.append(pipe.read_bytes()), daemon=True)
    reader.start()
    with replacing(pipe) as file:
        file.write(b"through")
    reader.join(30)
    assert got == [b"through"]
    assert pipe.is_fifo()


def test_a_descriptor_that_the_shell_opened_is_appended_to(old):
    with old.open("ab") as log, replacing(f"/dev/fd/{log.fileno()}") as file:
        file.write(b" and new")
    assert old.read_bytes() == b"old and new"


@pytest.mark.parametrize(
    ("name", "cause"), [("no/out", "folder does not exist"), (".", "is a folder"), ("no/", "no such")]
)
def test_a_place_that_cannot_be_written_is_named(tmp_path, name, cause):
    with pytest.raises(GammaError, match=cause), replacing(f"{tmp_path}/{name}"):
        pass
    assert os.listdir(tmp_path) == []
