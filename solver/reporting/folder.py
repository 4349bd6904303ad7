"""The files in a folder of CSV results, and which of those that are there already are ours."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from solver.analyses.standing.better import BLANK_TABLES
from solver.analyses.trade_off.named import TradeOff
from solver.base.table import Table
from solver.formats.common.atomic import FilePath
from solver.formats.grids.delimited import unprotect
from solver.formats.overwriting import head_of, not_ours
from solver.reporting.tables import OPTIONAL_TABLES, USUAL_TABLES

# The tables of every export. They are known before solving, so a clash is found before the work is done.
_HEADERS = {table.name: table.header for table in (*USUAL_TABLES, *BLANK_TABLES)}
_BY_VARIABLE = ("modified_objectives", "differences", "single_changes")
_OPTIONAL = {TradeOff.key: [], **{table.name: table.header for table in OPTIONAL_TABLES}}
_TRADE_OFF_ROW = [TradeOff.topic, "The corners of the frontier are in trade_off.csv."]
# Only some models have these columns.
_OCCASIONAL = ("Unit", "Cell")


def csv_file(folder: FilePath, name: str) -> Path:
    return Path(folder, f"{name}.csv")


def csv_files(folder: FilePath) -> list[Path]:
    return [csv_file(folder, name) for name in (*_HEADERS, *_BY_VARIABLE)]


def require_own_folder(folder: FilePath, tables: Sequence[Table] = ()) -> None:
    """Refuse if an export, with these tables if they are known yet, would replace a file that is not ours."""
    headers = {table.name: table.header for table in tables}
    for name in dict.fromkeys((*_HEADERS, *_BY_VARIABLE, *headers)):
        if head_of(csv_file(folder, name)) and not _is_ours(folder, name, headers.get(name, [])):
            raise not_ours(csv_file(folder, name), "folder")


def vouched_for(tables: Sequence[Table]) -> list[Table]:
    """The trade-off's header is all the user's names, so the explanation says that the file is ours."""
    if all(table.name != TradeOff.key for table in tables):
        return list(tables)
    return [
        table.filled([*table.rows, _TRADE_OFF_ROW]) if table.name == "explanation" else table
        for table in tables
    ]


def left_over(folder: FilePath, tables: Iterable[Table]) -> list[Path]:
    """An earlier export's tables that this one lacks."""
    names = _OPTIONAL.keys() - {table.name for table in tables}
    if _TRADE_OFF_ROW not in _rows(folder, "explanation"):
        names.discard(TradeOff.key)
    return [csv_file(folder, name) for name in sorted(names) if _is_ours(folder, name, [])]


def _rows(folder: FilePath, name: str) -> list[list[str]]:
    text = head_of(csv_file(folder, name)).replace("\0", "")
    separator = min(",;", key=f"{text},;".index)
    return [
        list(map(unprotect, row)) for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    ]


def _is_ours(folder: FilePath, name: str, new_header: list[str]) -> bool:
    header = next(iter(_rows(folder, name)), [])
    if len(header) < 2:
        return False
    if header == new_header:
        return True
    # The user's names head some tables, so the tables beside them must vouch for them.
    if name in _BY_VARIABLE:
        return header[0] == "Objective" and _is_ours(folder, "summary", [])
    if name == TradeOff.key:
        return set(header) <= {cell for row in _rows(folder, "ranking")[1:] for cell in row[1:2]}
    known = _HEADERS.get(name) or _OPTIONAL.get(name) or new_header
    return header[:1] == known[:1] and set(header) <= {*known, *new_header, *_OCCASIONAL}
