import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from solver.base.errors import InputError
from solver.formats.common.atomic import atomic_write
from solver.formats.writing import write_model
from tests.solver.formats.samples import MODEL

WRITE_AND_WAIT = """
import sys
from solver.formats.common.atomic import atomic_write
with atomic_write(sys.argv[1]) as file:
    file.write(b"half")
    file.flush()
    print("writing", flush=True)
    sys.stdin.read()
"""


def failing(code):
    def fail(*args, **kwargs):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.parametrize("name", ["old.imolp", "old.csv", "old.xlsx", "old.lp"])
@pytest.mark.parametrize(
    ("step", "code", "advice"),
    [("fsync", errno.ENOSPC, "Free some space"), ("replace", errno.EACCES, "another name or folder")],
)
def test_a_failed_save_leaves_the_old_file_whole(saved, monkeypatch, name, step, code, advice):
    path = saved("old", name)
    monkeypatch.setattr(os, step, failing(code))
    with pytest.raises(InputError, match=f"{name}.*{advice}"):
        write_model(MODEL, path)
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_a_kill_during_a_save_leaves_the_old_file_whole(saved):
    path, command = saved("old"), [sys.executable, "-c", WRITE_AND_WAIT]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*command, str(path)], cwd=Path(__file__).parents[3], **pipes) as process:
        assert process.stdout.readline().strip() == b"writing"
        process.kill()
    assert path.read_text() == "old"


def test_a_missing_folder_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="folder that exists"), atomic_write(tmp_path / "absent" / "a.csv"):
        pass
    with pytest.raises(InputError, match="It is a folder"), atomic_write(tmp_path):
        pass


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_saving_keeps_a_link_and_the_mode(saved, tmp_path):
    path, link = saved("old"), tmp_path / "link.csv"
    path.chmod(0o640)
    link.symlink_to(path)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o640)
