"""The variables' values in the solution files of Gurobi, HiGHS, CPLEX, SCIP and CBC."""

import html
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from solver.base.errors import InputError

# A line number, a variable's name and its value.
Entry = tuple[int, str, str]
Lines = Sequence[tuple[int, str]]

_HIGHS_COLUMNS = re.compile(r"# Columns (-?\d{1,9})\b.*")
_CPLEX_VARIABLE = re.compile(r'<variable\s+name="([^"]*)"[^>]*?\svalue="([^"]*)"')
_CBC_STATUS = re.compile(r"[\w ()]+ - objective value .*")
_SCIP_STATUS = ("solution status:", "objective value:")


def solver_entries(text_lines: Sequence[str]) -> list[Entry] | None:
    """None unless the lines have the marks of one solver's own layout. Gurobi's are plain pairs."""
    lines = [(number, line.strip()) for number, line in enumerate(text_lines, start=1) if line.strip()]
    head = [line for _, line in lines[:20]]
    if not head:
        return None
    if head[0] == "Model status" or any(map(_HIGHS_COLUMNS.fullmatch, head)):
        entries = list(_highs(lines))
    elif head[0] == "Columns" and len(head) > 1 and head[1].startswith("Index"):
        entries = list(_highs_table(text_lines, lines[1][0]))
    elif any("<CPLEXSolution" in line for line in head):
        entries = list(_cplex(lines))
    elif head[0].startswith(_SCIP_STATUS):
        entries = [_entry(n, line.split(), 0) for n, line in lines if not line.startswith(_SCIP_STATUS)]
    elif _CBC_STATUS.fullmatch(head[0]):
        entries = [_entry(n, line.removeprefix("**").split(), 1) for n, line in lines[1:]]
    else:
        return None
    if not entries:
        raise InputError(
            "The solver's file holds no values of variables. Check that the solver found a plan."
        )
    return entries


def _entry(number: int, fields: Sequence[str], name_at: int) -> Entry:
    if len(fields) < name_at + 2:
        raise InputError(f"Line {number} lacks a variable's name or its value. Write the solution again.")
    return number, fields[name_at], fields[name_at + 1]


def _highs(lines: Lines) -> Iterator[Entry]:
    """Only the primal values: the dual section lists the same names again."""
    primal = list(takewhile(lambda line: not line[1].startswith(("# Dual", "# Basis")), lines))
    for at, (number, line) in enumerate(primal):
        if columns := _HIGHS_COLUMNS.fullmatch(line):
            count = int(columns[1])
            listed = primal[at + 1 : at + 1 + abs(count)]
            if len(listed) < abs(count):
                raise InputError(f"The file is cut short: line {number} announces {abs(count)} values.")
            # A negative count marks the sparse style, in which an index follows each value.
            yield from (_entry(n, text.rsplit(None, 2 if count < 0 else 1), 0) for n, text in listed)
            return


def _highs_table(text_lines: Sequence[str], header_number: int) -> Iterator[Entry]:
    """Some cells of this table are blank, so the value is the third field after the index and status."""
    for number, line in enumerate(text_lines[header_number:], start=header_number + 1):
        fields = line.split()
        if fields and not fields[0].isdecimal():
            return
        if fields:
            values = fields[2:] if len(fields) > 1 and fields[1].isupper() else fields[1:]
            yield _entry(number, [fields[-1], *values[2:-1]], 0)


def _cplex(lines: Lines) -> Iterator[Entry]:
    for number, line in lines:
        yield from ((number, html.unescape(name), value) for name, value in _CPLEX_VARIABLE.findall(line))
        if "</variables>" in line:
            return
