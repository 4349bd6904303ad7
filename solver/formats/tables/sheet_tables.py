"""Models and plans in IMOLP's own layouts, in separated text and in workbooks: one table, or parts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from solver.base.errors import InputError
from solver.base.phrases import named
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices, UnknownLayout, which_sheet
from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.formats.common.source import Source, naming
from solver.formats.grids.blocks import filled_range
from solver.formats.grids.row_words import GOALS, SIGNS
from solver.formats.grids.sheet import Sheet, text_sheet
from solver.formats.plans import matching
from solver.formats.tables.importing import Pick, assemble
from solver.formats.tables.layout import Layout, find_layout, has_rows
from solver.formats.tables.proposing import MATRICES, companions, names_parts, part_named, propose
from solver.formats.tables.table import read_table
from solver.formats.workbooks.workbook import is_workbook, read_workbook
from solver.model.problem import Notice, Problem

LaidOut = tuple[Sheet, Layout]

_HEADER_WITHIN = 30
_NO_LAYOUT = (
    'No model was found. A table needs a header such as "name, x1, x2, type, rhs", and in each row a type: '
    "min, max, <=, >=, =, lower, upper or point. Separate sheets or files need the names C, A and b. "
    "For any other layout, import the file in IMOLP's window."
)


def sheets_of(source: Source, separator: str | None = None) -> list[Sheet]:
    if is_workbook(source):
        return read_workbook(source)
    return [text_sheet(source.path.name, source.lines(source.progress.part(0, 0.6)), separator)]


@dataclass(frozen=True)
class Loaded:
    """Some files' sheets, with the parts that their names point to."""

    paths: list[Path]
    sheets: list[Sheet]
    filled_ranges: list[str]
    proposed: dict[str, Pick]
    notices: list[Notice]


def load_sheets(
    paths: Sequence[FilePath], choices: Choices = NO_CHOICES, progress: ReadingProgress = UNWATCHED
) -> Loaded:
    """Every sheet of these files and of their companions, each under a name that tells its file."""
    files = list(dict.fromkeys(file for path in map(Path, paths) for file in (path, *companions(path))))
    found: dict[Path, list[Sheet]] = {}
    notices: list[Notice] = []
    # b.csv alone cannot show whether "1,5" is one number, so it is split as C and A are.
    separator = None
    for file in sorted(files, key=lambda file: part_named(file.name) not in MATRICES):
        with naming(file):
            source = Source(file, replace(choices, sheet=None), progress)
            found[file] = sheets_of(source, separator if part_named(file.name) == "rhs" else None)
        if part_named(file.name) in MATRICES and found[file][0].separator in (";", "\t"):
            separator = found[file][0].separator
        notices += source.notices
    sheets = [_titled(sheet, file, found) for file in files for sheet in found[file]]
    return Loaded(
        files, sheets, list(map(filled_range, sheets)), propose(sheets), list(dict.fromkeys(notices))
    )


def _titled(sheet: Sheet, file: Path, found: dict[Path, list[Sheet]]) -> Sheet:
    if len(found) == 1:
        return sheet
    return replace(
        sheet, name=file.name if len(found[file]) == 1 else f"{file.name}: {sheet.name}", titled=True
    )


def read_tables(source: Source, sheets: list[Sheet]) -> Problem:
    """A model as one table, or in parts."""
    tables = _tables(sheets)
    progress = source.progress.part(0.6, 1)
    if not any(_is_whole(table, source.path) for table in tables):
        if len(sheets) == 1 and companions(source.path):
            loaded = load_sheets([source.path], source.choices, source.progress.part(0.6, 0.6))
            sheets, source.notices = loaded.sheets, loaded.notices
        if names_parts(sheet.name for sheet in sheets):
            return _from_parts(sheets, source.choices, progress, source.with_point)
    if not tables:
        raise UnknownLayout(_NO_LAYOUT)
    sheet, layout = _chosen(tables)
    if others := [other.name for other in sheets if other is not sheet and other.separator is None]:
        source.notices.append(
            Notice("other_sheets", f'The model is sheet "{sheet.name}". Not read: {named(others)}.')
        )
    return read_table(sheet, layout, source.choices, progress, with_point=source.with_point)


def _is_whole(table: LaidOut, path: Path) -> bool:
    """A table called "Objectives" may have its constraints in another sheet or file."""
    is_part = "objectives" in (part_named(table[0].name), part_named(path.name))
    return has_rows(*table, GOALS) and (not is_part or has_rows(*table, SIGNS))


def _from_parts(
    sheets: list[Sheet], choices: Choices, progress: ReadingProgress, with_point: bool
) -> Problem:
    picks = {part: pick for part, pick in propose(sheets).items() if with_point or part != "point"}
    try:
        problem = assemble(picks, choices, progress)
    except Ambiguous:
        raise
    except InputError as error:
        raise UnknownLayout(f"{error} To pick other cells, import the file in IMOLP's window.") from None
    used = list(dict.fromkeys(pick.sheet.name for pick in picks.values()))
    notice = Notice("parts", f"The model was put together from {named(used, 8)}.")
    return replace(problem, notices=(notice, *problem.notices))


def read_sheet_plan(source: Source, problem: Problem) -> Problem:
    is_text = not is_workbook(source)
    if is_text and not _starts_as_table(source):
        return matching.plan_from_text(source, problem)
    sheets = sheets_of(source)
    plans = [sheet for sheet in sheets if part_named(sheet.name) == "point"]
    sheets = plans if len(plans) == 1 else sheets
    if tables := [table for table in _tables(sheets) if table[1].certain and has_rows(*table, GOALS)]:
        other = read_table(*_chosen(tables), source.choices, source.progress)
        return matching.plan_of_model(other, problem, source.notices)
    if is_text:
        return matching.plan_from_text(source, problem)
    if len(sheets) > 1:
        raise which_sheet("several sheets", [sheet.name for sheet in sheets])
    return matching.plan_from_sheet(sheets[0], problem, source.choices, source.notices)


def _starts_as_table(source: Source) -> bool:
    start = islice(filter(str.strip, source.lines()), _HEADER_WITHIN)
    return any(layout.certain for _, layout in _tables([text_sheet(source.path.name, start)]))


def _tables(sheets: list[Sheet]) -> list[LaidOut]:
    return [(sheet, layout) for sheet in sheets if (layout := find_layout(sheet))]


def _chosen(tables: list[LaidOut]) -> LaidOut:
    tables = [table for table in tables if has_rows(*table, GOALS)] or tables[:1]
    if len(tables) > 1:
        raise which_sheet("a model on several sheets", [sheet.name for sheet, _ in tables])
    return tables[0]
