"""Cells as separated text: CSV, TSV and the clipboard."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from numbers import Real

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.numbers import format_number, try_number
from solver.formats.grids.row_words import row_type

BLANKS = " "
_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 40
_SAMPLE_CHARACTERS = 1000
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*\r?\n?', re.IGNORECASE)
# An apostrophe in front keeps a spreadsheet from running such text as a formula.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_PLAIN_NEGATIVE = re.compile(r"-(?:\d+[.,]?\d*(?:[eE][+-]?\d+)?)|[=+-]")


def protect(text: str) -> str:
    """Text that no spreadsheet takes for a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NEGATIVE.fullmatch(text) else text


def unprotect(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _cell_text(cell: object, decimal: str) -> str:
    if isinstance(cell, str):
        return protect(cell) if cell else ""
    if isinstance(cell, float | Real) and not isinstance(cell, bool):
        return format_number(float(cell), decimal)
    return "" if cell is None else protect(str(cell))


def join_rows(rows: Iterable[Iterable[object]], separator: str, decimal: str) -> Iterator[str]:
    """One line for each row, without its line end. Cells are text, numbers or None."""
    # A spreadsheet in another locale splits at another separator, which could expose a formula.
    special = re.compile(rf'[{separator}"\r\n]|[,;\t]\s*[=+\-@]')
    for row in rows:
        texts = (_cell_text(cell, decimal) for cell in row)
        yield separator.join(_quote(text) if text and special.search(text) else text for text in texts)


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def text_rows(
    rows: Iterable[Iterable[object]], decimal: str = ".", separator: str | None = None
) -> Iterable[str]:
    """The text of a CSV file. With a decimal comma, semicolons separate the cells, as spreadsheets expect."""
    lines = [
        f"{line}\r\n" for line in join_rows(rows, separator or (";" if decimal == "," else ","), decimal)
    ]
    # Excel reads UTF-8 only after a byte-order mark, which plain ASCII is better without.
    return lines if all(map(str.isascii, lines)) else chain("\ufeff", lines)


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """The cells of each record. The lines keep their line ends."""
    if separator == BLANKS:
        lines = (line.strip().replace("\t", " ") for line in lines)
    cells = 0

    # The reader builds a whole record, which may span many lines, before anyone could count its cells.
    def counted(line: str) -> str:
        nonlocal cells
        cells += line.count(separator)
        if cells > size_limits.LINE_CELLS.most:
            size_limits.LINE_CELLS.check(cells, f"Line {reader.line_num + 1} has at least")
        return line

    reader = csv.reader(map(counted, lines), delimiter=separator, skipinitialspace=True)
    try:
        for record in reader:
            cells = 0
            yield record
    except csv.Error:
        raise InputError(
            f"Line {reader.line_num} has a cell that exceeds the limit of {csv.field_size_limit():,} "
            "characters. Look for an unclosed quotation mark."
        ) from None


def split_text(text: str, separator: str) -> list[list[str]]:
    return list(split_lines(io.StringIO(text, newline=""), separator))


def find_separator(lines: Iterable[str]) -> tuple[str, Iterator[str]]:
    """The separator, and the lines without a "sep=" line."""
    rest = iter(lines)
    head = list(islice(rest, 25 * _SAMPLE_LINES))
    if head and (declared := _DECLARED_SEPARATOR.fullmatch(head[0])) and declared[1] not in '"\r':
        return declared[1], chain(head[1:], rest)
    sample = [line[:_SAMPLE_CHARACTERS] for line in head if line.strip()][:_SAMPLE_LINES]
    return _likeliest_separator(sample), chain(head, rest)


def _likeliest_separator(sample: Sequence[str]) -> str:
    shares = {separator: _share_understood(sample, separator) for separator in _SEPARATORS}
    best = max(shares, key=shares.__getitem__)
    if shares[best] > 0:
        return best
    if _share_understood(sample, BLANKS) > 0.5:
        return BLANKS
    return max(",;\t", key="".join(sample).count)


def _share_understood(sample: Sequence[str], separator: str) -> float:
    """The share of the cells that are numbers or row types, among the lines that this separator splits."""
    understood = count = 0
    for line in sample:
        cells = next(split_lines([line], separator), [])
        filled = [cell for cell in cells if cell.strip()][:50]
        count += len(filled)
        if len(cells) > 1:
            understood += sum(bool(row_type(cell)) or try_number(cell) is not None for cell in filled)
    return understood / max(count, 1)
