"""The manual's code and commands run, and its links and flags are real."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import solver
from imolp_gui.help.page import heading_anchor
from solver.base.resources import example_path
from solver.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r"^(?:imolp|python3 run\.py) ((?:solve|convert|examples)\b.*)", re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def runnable(page):
    """Each Python block, and each command in a shell block, in the page's order."""
    for language, body in FENCED.findall(text_of(page)):
        if language == "python":
            yield body
        elif language in ("sh", "bash"):
            yield from (
                shlex.split(line, comments=True) for line in COMMAND.findall(body.replace("\\\n", ""))
            )


@pytest.mark.parametrize("page", [page for page in PAGES if any(runnable(page))], ids=lambda page: page.name)
def test_the_code_and_the_commands_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("paper.csv", "production.csv"):
        shutil.copy(example_path(name), name)
    namespace = {}
    for piece in runnable(page):
        if isinstance(piece, str):
            exec(piece, namespace)
        else:
            assert main(piece) == 0, f"{piece}: {capsys.readouterr().err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_has_a_title_and_its_links_lead_somewhere(page):
    assert text_of(page).startswith("# ")
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCED.sub("", text_of(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            assert anchor in map(heading_anchor, re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)), link


def test_the_reference_has_every_flag_name_and_json_key(capsys):
    reference = text_of(ROOT / "docs" / "command-line.md")
    main(["solve", "--help"])
    flags = set(re.findall(r"^  (--[\w-]+)", capsys.readouterr().out, re.MULTILINE))
    assert flags == set(re.findall(r"`(--[\w-]+)", reference))
    further = ["--standing", "--priorities", "--shortfall-curve", "--limit", "c3=0", "--limit", "c1=0"]
    main(["solve", "paper", "--json", "--better-plan", "--trade-off", "c1", "c3", *further])
    keys = re.findall(r'"(\w+)": ', capsys.readouterr().out)
    assert [name for name in (*solver.__all__, *keys) if f"`{name}" not in reference] == []
