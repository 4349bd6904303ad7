# The PyInstaller recipe behind `python3 run.py bundle`: one folder, with the window and the command line.

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

ROOT = Path(SPECPATH).parent
sys.path.insert(0, SPECPATH)

from notices import write_notices

# cvxpy finds its solvers by importing them, and IMOLP asks it only for Clarabel and HiGHS. A frozen SCS fails
# at import, and readline is under the GPL. The rest are optional imports of other libraries.
UNUSED = ["scs", "osqp", "readline", "tkinter", "matplotlib", "pytest", "hypothesis", "mypy", "setuptools"]

analysis = Analysis(
    [str(ROOT / "main.py"), str(ROOT / "solver" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources" / "icon.svg"), "solver/resources"),
        (str(ROOT / "resources" / "examples"), "solver/resources/examples"),
        (str(ROOT / "docs"), "solver/docs"),
    ],
    hiddenimports=[
        *collect_submodules("cvxpy", filter=lambda name: ".tests" not in name),
        # The command line loads the PDF's writer by name, and so does `solver` its public names.
        "imolp_gui.report.headless",
        *collect_submodules("solver.api"),
    ],
    excludes=UNUSED,
)
archive = PYZ(analysis.pure)


def program(name, without, console):
    """Both programs share PyInstaller's start-up scripts. Each leaves out the other's own."""
    scripts = [entry for entry in analysis.scripts if entry[0] != without]
    return EXE(archive, scripts, exclude_binaries=True, name=name, console=console)


COLLECT(
    program("imolp-gui", without="__main__", console=False),
    program("imolp", without="main", console=True),
    analysis.binaries,
    analysis.datas,
    name="IMOLP",
)
write_notices(Path(DISTPATH) / "IMOLP", [source for _, source, _ in analysis.pure + analysis.binaries])
