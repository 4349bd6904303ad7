import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="displays and system libraries of Linux")

LACKING = """
from imolp_gui import system_libraries
system_libraries._loads = lambda library: library not in {0}
"""


def launch(before="", **variables):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden} | variables
    code = f"import sys\n{before}\nfrom imolp_gui.launcher import main\nsys.exit(main())"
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
    status, said = launch(LACKING.format([]), QT_QPA_PLATFORM="xcb")
    assert status == 1
    assert "no display that Qt can use (QT_QPA_PLATFORM=xcb)" in said


def test_missing_x11_libraries_are_named_by_package():
    status, said = launch(LACKING.format(["libxcb-icccm.so.4", "libxcb-keysyms.so.1"]), QT_QPA_PLATFORM="xcb")
    assert status == 1
    assert "sudo apt-get install libxcb-icccm4 libxcb-keysyms1\n" in said


def test_a_library_that_stops_the_import_is_named_by_package():
    broken = LACKING.format(["libEGL.so.1", "libxcb-icccm.so.4"]) + "sys.modules['PySide6.QtWidgets'] = None"
    status, said = launch(broken, QT_QPA_PLATFORM="offscreen")
    assert status == 1
    assert "sudo apt-get install libegl1\n" in said


def test_the_chosen_platform_is_honoured_without_a_display():
    report = """
from imolp_gui import app
app.run = lambda argv: print(app.QApplication.platformName(), file=sys.stderr) or 0
"""
    status, said = launch(report, QT_QPA_PLATFORM="offscreen")
    assert (status, said.splitlines()[-1]) == (0, "offscreen")
