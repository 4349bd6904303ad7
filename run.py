#!/usr/bin/env python3
"""Set up IMOLP in .venv beside this file, and run it. Needs only Python 3.11 or later.

python3 run.py [FILE]             open the window
python3 run.py test [OPTIONS]     run the tests; OPTIONS go to pytest
python3 run.py bundle [FOLDER]    build a self-contained application, by default in dist/
python3 run.py setup              only set up, with the tools for development
python3 run.py solve ...          the command line: solve, convert or examples
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def main(arguments: list[str]) -> int:
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"IMOLP needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if command in ("solve", "convert", "examples"):
        install()
        # Without -P, a solver.py in the current folder would run in place of ours.
        return call(PYTHON, "-P", "-m", "solver", *arguments)
    install_qt_libraries()
    install({"test": "test", "bundle": "bundle", "setup": "dev"}.get(command, "base"))
    if command == "test":
        return call(PYTHON, "-m", "pytest", *rest, cwd=ROOT)
    if command == "bundle":
        return bundle(Path(rest[0]).resolve() if rest else ROOT / "dist")
    return 0 if command == "setup" else call(PYTHON, ROOT / "main.py", *arguments)


def install(extra: str = "base") -> None:
    """Install the project into .venv, unless this pyproject.toml was installed there before."""
    stamp = VENV / f"imolp-{extra}.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    if not PYTHON.exists() or call(PYTHON, "-m", "pip", "--version", output=subprocess.DEVNULL):
        create_venv()
    tell("Installing IMOLP and its libraries into .venv. The first time, this takes a few minutes.")
    target = "." if extra == "base" else f".[{extra}]"
    if call(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target, cwd=ROOT):
        sys.exit("The installation failed, for the reason above. It needs the network once. Run this again.")
    for done in ("base", extra, "test" if extra == "dev" else extra):
        (VENV / f"imolp-{done}.stamp").write_text(wanted)


def create_venv() -> None:
    # Debian's own Python leaves this module to another package.
    if importlib.util.find_spec("ensurepip") is None:
        apt_install([f"python3.{sys.version_info.minor}-venv"])
    if call(sys.executable, "-m", "venv", "--clear", VENV):
        sys.exit(f"Python could not create {VENV}, for the reason above.")


def install_qt_libraries() -> None:
    from imolp_gui.support.system_libraries import missing_libraries

    if sys.platform == "linux" and (missing := missing_libraries()):
        apt_install(list(missing.values()))


def apt_install(packages: list[str]) -> None:
    """Where this fails the set-up goes on, and whatever needs a package says so."""
    if not shutil.which("apt-get"):
        return
    sudo = ["sudo"] if os.geteuid() != 0 and shutil.which("sudo") else []
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    tell(f"Installing system packages{' with sudo' if sudo else ''}: {' '.join(packages)}")
    call(*apt, "update", output=2)
    if call(*apt, "install", "-y", "--no-install-recommends", *packages, output=2):
        tell(f"That failed. As an administrator, run: apt-get install {' '.join(packages)}")


def bundle(folder: Path) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        places = ("--distpath", folder, "--workpath", scratch)
        recipe = ROOT / "packaging" / "imolp.spec"
        status = call(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places, recipe)
    if status == 0:
        tell(
            f"The application is in {folder / 'IMOLP'}. Start imolp-gui there, and hand on the whole folder."
        )
    return status


def call(*command: str | Path, cwd: Path | None = None, output: int | None = None) -> int:
    """Run a command to its end. It gets Ctrl-C too, and decides what that means."""
    with subprocess.Popen(command, cwd=cwd, stdout=output) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
