"""Every file format, declared once. Reading, writing and the lists in dialogs and help derive from this."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from solver.formats.algebraic.lp_file import read_lp
from solver.formats.algebraic.mps import read_mps
from solver.formats.algebraic.vlp import read_vlp
from solver.formats.algebraic.writing import MARK, lp_lines, mps_lines, vlp_lines
from solver.formats.common.atomic import FilePath, write_text
from solver.formats.common.source import Source
from solver.formats.plans.matching import plan_of_model
from solver.formats.sessions.session import Session, read_session, save_session
from solver.formats.tables.spreadsheets import read_spreadsheet, read_spreadsheet_plan
from solver.formats.tables.writing import TEXT_MARK, WORKBOOK_MARK, write_text_table, write_workbook_table
from solver.model.problem import Notice, Problem

# Takes the model, the file and the decimal mark, and returns what it had to change, if anything.
Writer = Callable[[Problem, FilePath, str], list[Notice] | None]


@dataclass(frozen=True)
class Format:
    """Dialogs that open files list a format under its `family`, and those that write by its `label`.

    `signature` matches a line near the start of such a file. `lacks` names what a written file cannot hold,
    and `mark` shows that we wrote it. A `relaxed` format's whole numbers are kept only on request.
    """

    label: str
    family: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], Problem | Session] | None = None
    read_plan: Callable[[Source, Problem], Problem] | None = None
    write: Writer | None = None
    signature: str | None = None
    lacks: tuple[str, ...] = ()
    mark: str | None = None
    relaxed: bool = False


def _table(
    label: str, family: str, suffixes: tuple[str, ...], write: Writer | None = None, mark: str | None = None
) -> Format:
    lacks = ("constants", "ranges", "free rows")
    return Format(label, family, suffixes, read_spreadsheet, read_spreadsheet_plan, write, None, lacks, mark)


def _algebraic(
    name: str,
    read: Callable[[Source], Problem],
    lines: Callable[[Problem, list[Notice]], Iterator[str]],
    signature: str | None,
    *lacks: str,
) -> Format:
    def write(problem: Problem, path: FilePath, _: str) -> list[Notice]:
        notices: list[Notice] = []
        write_text(path, (f"{line}\n" for line in lines(problem, notices)))
        return notices

    suffixes, lacks = (f".{name.lower()}",), ("plan", "units", *lacks)
    return Format(f"{name} file", "Solver files", suffixes, read, None, write, signature, lacks, MARK, True)


# Any file that is in no other format is read as this one.
TEXT = _table("Text", "Tables", (".txt",))
SESSION = Format(
    "Session",
    "Sessions",
    (".imolp",),
    read_session,
    lambda source, problem: plan_of_model(read_session(source).problem, problem, []),
    lambda problem, path, _: save_session(Session(problem), path),
    r'\s*"format": *"imolp-session",?',
    mark=r'"format": *"imolp-session"',
)
FORMATS = (
    _table("Excel workbook", "Workbooks", (".xlsx",), write_workbook_table, WORKBOOK_MARK),
    _table("Other workbooks", "Workbooks", (".xlsm", ".xls", ".ods")),
    _table("CSV table", "Tables", (".csv",), write_text_table, TEXT_MARK),
    _table("Tab-separated table", "Tables", (".tsv",), partial(write_text_table, separator="\t"), TEXT_MARK),
    TEXT,
    _algebraic("LP", read_lp, lp_lines, r" *m(in|ax)imi[sz]e( multi-objectives)? *", "ranges", "huge bounds"),
    _algebraic("MOP", read_mps, partial(mps_lines, bare_objectives=True), None, "huge bounds"),
    _algebraic("MPS", read_mps, mps_lines, r"(?-i:ROWS)\s*", "huge bounds"),
    _algebraic("VLP", read_vlp, vlp_lines, r"\s*p\s+vlp\s.*", "constants", "integers"),
    Format("Solution", "Solver solutions", (".sol", ".mst"), read_plan=read_spreadsheet_plan),
    SESSION,
)
BY_SUFFIX = {suffix: format for format in FORMATS for suffix in format.suffixes}
# Most solvers read these only with one objective.
ONE_OBJECTIVE_SUFFIXES = (".lp", ".mps")


def format_of(source: Source) -> Format:
    """By the extension or, where that says nothing of a model, by the content."""
    format = BY_SUFFIX.get(source.suffix, TEXT)
    if format is not TEXT and format.read:
        return format
    for line in source.first_lines():
        for format in FORMATS:
            if format.signature and re.fullmatch(format.signature, line, re.IGNORECASE):
                return format
    return TEXT


def _by_family(formats: Iterable[Format], packed: str) -> dict[str, tuple[str, ...]]:
    """Any text file may be gzipped. `packed` is the family whose files often are."""
    families: dict[str, tuple[str, ...]] = {}
    for format in formats:
        families[format.family] = (*families.get(format.family, ()), *format.suffixes)
    return families | {packed: (*families[packed], ".gz")}


# For file dialogs: each label with its extensions.
MODEL_FORMATS = _by_family((format for format in FORMATS if format.read), "Solver files")
PLAN_FORMATS = _by_family((format for format in FORMATS if format.read_plan), "Solver solutions")
WRITE_FORMATS = {
    format.label: format.suffixes for format in FORMATS if format.write and format is not SESSION
}
