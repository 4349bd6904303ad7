import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="displays and system libraries of Linux")


def lacking(folder, *libraries):
    """The loader meets an empty file first, and fails as it does for a missing library."""
    for library in libraries:
        (folder / library).touch()
    return {"LD_LIBRARY_PATH": str(folder)}


def launch(before="", **variables):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden} | variables
    code = f"import sys\n{before}\nfrom imolp_gui.shell.launcher import main\nsys.exit(main())"
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=root, env=environment, capture_output=True, text=True, timeout=60
    )
    return done.returncode, done.stderr


def test_without_a_display_it_points_to_the_command_line():
    status, said = launch()
    assert status == 1
    assert "no display" in said
    assert "imolp solve" in said


def test_a_platform_that_cannot_start_does_not_abort():
    status, said = launch(QT_QPA_PLATFORM="none-such")
    assert status == 1
    assert "no display that Qt can use (QT_QPA_PLATFORM=none-such)" in said


def test_missing_x11_libraries_are_named_by_package(tmp_path):
    status, said = launch(
        QT_QPA_PLATFORM="xcb", **lacking(tmp_path, "libxcb-icccm.so.4", "libxcb-keysyms.so.1")
    )
    assert status == 1
    assert re.search("sudo apt-get install .*libxcb-icccm4 .*libxcb-keysyms1", said)


def test_a_library_that_stops_the_import_is_named_by_package(tmp_path):
    status, said = launch(
        QT_QPA_PLATFORM="offscreen", **lacking(tmp_path, "libEGL.so.1", "libxcb-icccm.so.4")
    )
    assert status == 1
    assert "sudo apt-get install libegl1\n" in said


def test_the_set_up_script_asks_apt_for_what_is_missing(tmp_path):
    for name, line in (("apt-get", f'echo "$@" >> "{tmp_path}/asked"'), ("sudo", 'exec "$@"')):
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    status, _ = launch(
        "import run; sys.exit(run.install_qt_libraries())", PATH=path, **lacking(tmp_path, "libEGL.so.1")
    )
    update, install = (tmp_path / "asked").read_text().splitlines()
    assert (status, update) == (0, "-qq update")
    assert install.startswith("-qq install -y --no-install-recommends libegl1")


def test_the_chosen_platform_is_honoured_without_a_display():
    report = """
from imolp_gui.shell import app
app.run = lambda argv: print(app.QApplication.platformName(), file=sys.stderr) or 0
"""
    status, said = launch(report, QT_QPA_PLATFORM="offscreen")
    assert (status, said.splitlines()[-1]) == (0, "offscreen")
