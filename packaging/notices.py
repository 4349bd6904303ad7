"""The licences of what a bundle holds, gathered from the files that went into it."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_HERE = Path(__file__).parent
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)

_PREFACE = """\
IMOLP is under the MIT licence (LICENSE). The software listed below comes with it, under its own licences.

Qt, PySide6 and Shiboken6 are used, unchanged, under the GNU Lesser General Public License version 3
(licences/LGPL-3.0.txt and licences/GPL-3.0.txt). They are separate libraries in _internal/, which you may
replace with your own builds. Their source is at https://download.qt.io/official_releases/.

The data of the examples are credited in _internal/solver/resources/examples/NOTICE.txt.
"""


def write_notices(folder: Path, sources: Iterable[str]) -> None:
    """`sources` are the paths, on this machine, of the modules and libraries that the bundle holds."""
    files = {os.path.realpath(source) for source in sources}
    sections = [*_distributions(files), _python(), *_debian_packages(files)]
    index = "\n".join(f"  {title}" for title, _ in sections)
    texts = "".join(f"\n{'=' * 100}\n{title}\n{'=' * 100}\n\n{text}\n" for title, text in sections)
    (folder / "THIRD-PARTY-NOTICES.txt").write_text(f"{_PREFACE}\n{index}\n{texts}", encoding="utf-8")
    shutil.copy(_HERE.parent / "LICENSE", folder)
    shutil.copytree(_HERE / "licences", folder / "licences", dirs_exist_ok=True)
    shutil.copy(_HERE.parent / "resources" / "examples" / "Apache-2.0.txt", folder / "licences")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _distributions(files: set[str]) -> Iterator[tuple[str, str]]:
    for distribution in sorted(metadata.distributions(), key=lambda found: found.name.lower()):
        paths = [Path(os.path.realpath(file.locate())) for file in distribution.files or ()]
        if distribution.name == "imolp" or files.isdisjoint(map(str, paths)):
            continue
        stated = [
            *distribution.metadata.get_all("License-Expression", []),
            *distribution.metadata.get_all("License", []),
        ]
        texts = [
            _read(path)
            for path in paths
            if _LICENCE_FILE.match(path.name) and path.suffix not in (".py", ".pyc")
        ]
        parts = [part for path in paths if path.parent.name == "sboms" for part in _components(path)]
        yield (
            f"{distribution.name} {distribution.version}",
            "\n\n".join(dict.fromkeys([*(texts or stated), *parts])),
        )


def _components(bill: Path) -> Iterator[str]:
    """What a wheel's CycloneDX bill of materials says is compiled into it."""
    if bill.name.endswith((".cdx.json", ".cyclonedx.json")):
        for part in json.loads(_read(bill)).get("components", ()):
            entries = part.get("licenses", ())
            names = [
                e.get("expression") or e["license"].get("id") or e["license"].get("name") for e in entries
            ]
            if names:
                yield f"Includes {part['name']} ({', '.join(names)}). {part.get('copyright', '')}".strip()


def _python() -> tuple[str, str]:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    text = next((_read(path) for path in places if path.exists()), "https://docs.python.org/3/license.html")
    return f"Python {sys.version.split()[0]}", text


def _debian_packages(files: set[str]) -> Iterator[tuple[str, str]]:
    """The system libraries that PyInstaller copied. Elsewhere than on Debian or Ubuntu, only their names."""
    system = sorted(file for file in files if file.startswith(("/usr/lib", "/lib")) and ".so" in file)
    if system and not shutil.which("dpkg-query"):
        yield (
            "System libraries",
            "Add the licences of these before you hand the bundle on:\n" + "\n".join(system),
        )
    elif system:
        # dpkg may know a file by its place before /lib became a link to /usr/lib.
        patterns = [f"*{file.removeprefix('/usr')}" for file in system]
        found = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
        for package in sorted({line.partition(":")[0] for line in found.splitlines()}):
            notice = Path("/usr/share/doc", package, "copyright")
            yield package, _read(notice) if notice.exists() else f"See the Debian package {package}."
