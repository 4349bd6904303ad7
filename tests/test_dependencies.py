import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
OURS = ("solver", "imolp_gui")


def imported_packages():
    for file in (file for package in OURS for file in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def plain(requirement):
    return re.split("[<>=]", requirement)[0].lower().replace("_", "-")


def test_every_library_that_the_source_imports_is_declared():
    """Many are imported late, so a missing one would fail only on some models."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    # PySide6 brings in the version of shiboken6 that it needs.
    declared = {*map(plain, project["dependencies"]), "shiboken6"}
    providers = packages_distributions()
    libraries = set(imported_packages()) - sys.stdlib_module_names - set(OURS)
    assert "numpy" in libraries
    assert [name for name in libraries if declared.isdisjoint(map(plain, providers.get(name, [])))] == []
