"""The variables' values in solvers' solution files. Gurobi's .sol is plain pairs, and needs nothing here."""

import html
import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.numbers import try_number
from solver.formats.plans.layout import Entry

# A line number, a variable's name unless the values are in order, and its value.
LineEntry = tuple[int, str | None, str]
Lines = Sequence[tuple[int, str]]

_HIGHS_COLUMNS = re.compile(r"# Columns (-?\d{1,9})\b.*")
_CPLEX_VARIABLE = re.compile(r'<variable\s+name="([^"]*)"[^>]*?\svalue="([^"]*)"')
_SCIP_STATUS = ("solution status:", "objective value:")
_GLPK_STATUS = re.compile(r"s (bas|ipt|mip) \d+ (\d{1,9}) (\w) .*")
_GLPK_STATES = {"*", "B", "NL", "NU", "NF", "NS"}
_LP_SOLVE_VALUES = "Actual values of the variables:"
_GUROBI_JSON = re.compile(r'\s*\{\s*"(?:SolutionInfo|Vars|Constrs)"\s*:')
_HEAD = 20


def solver_entries(text_lines: Sequence[str], is_row: Callable[[str], bool]) -> list[Entry] | None:
    """None unless the lines are in one solver's own layout. `is_row` tells a name that only a row has."""
    if _GUROBI_JSON.match("".join(text_lines[:_HEAD])):
        entries = _gurobi_json("".join(text_lines))
    elif (by_line := _by_line(text_lines, is_row)) is not None:
        entries = [(f"Line {number}", name, value) for number, name, value in by_line]
    else:
        return None
    if not entries:
        raise InputError(
            "The solver's file holds no values of variables. Check that the solver found a plan."
        )
    return entries


def _gurobi_json(text: str) -> list[Entry]:
    """Zeros are usually left out. A variable may have a tag in place of its name."""
    size_limits.SESSION_VALUES.check(sum(map(text.count, ",:[{")), "The solution has at least")
    try:
        variables = json.loads(text, parse_float=str, parse_int=str).get("Vars", [])
        pairs = [(entry.get("VarName") or entry["VTag"][0], entry["X"]) for entry in variables]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            'Gurobi\'s solution is damaged or cut short, or a variable under "Vars" lacks its name '
            'or its value "X". Write the solution again, as .json or .sol.'
        ) from None
    return [(f'Entry {n} of "Vars"', str(name), str(value)) for n, (name, value) in enumerate(pairs, 1)]


def _by_line(text_lines: Sequence[str], is_row: Callable[[str], bool]) -> list[LineEntry] | None:
    lines = [(number, line.strip()) for number, line in enumerate(text_lines, start=1) if line.strip()]
    head = [line for _, line in lines[:_HEAD] if len(line) < 1000] or [""]
    if re.fullmatch(r"[\w ()]+ - objective( value)? \S+", head[0]):
        return _cbc(lines, is_row)
    if reader := next((read for mark, read in _LAYOUTS if re.search(mark, "\n".join(head))), None):
        return list(reader(lines))
    return list(_lp_solve(text_lines)) if any(line == _LP_SOLVE_VALUES for _, line in lines) else None


def _entry(number: int, fields: Sequence[str], name_at: int = 0) -> LineEntry:
    if len(fields) < name_at + 2:
        raise InputError(f"Line {number} lacks a variable's name or its value. Write the solution again.")
    return number, fields[name_at], fields[name_at + 1]


def _after(lines: Lines, start: str) -> Lines:
    at = next((at for at, (_, line) in enumerate(lines) if re.match(start, line)), len(lines))
    return lines[at + 1 :]


def _announced(lines: Lines, count: int) -> Lines:
    if len(lines) < count:
        raise InputError(f"The file is cut short: it announces {count} values. Write the solution again.")
    return lines[:count]


def _cbc(lines: Lines, is_row: Callable[[str], bool]) -> list[LineEntry]:
    """Also python-mip's. The rows may come first, and then the index starts again at the columns."""
    entries: list[LineEntry] = []
    last = -1
    for number, line in lines[1:]:
        fields = line.removeprefix("**").split()
        entry = _entry(number, fields, 1)
        index = int(fields[0]) if fields[0].isdecimal() and len(fields[0]) < 10 else last + 1
        # A row and a variable may share a name, and where zeros are left out the index need not fall.
        if index <= last and (index == 0 or any(is_row(name or "") for _, name, _ in entries)):
            entries = []
        entries.append(entry)
        last = index
    return entries[sum(1 for _ in takewhile(lambda entry: is_row(entry[1] or ""), entries)) :]


def _highs(lines: Lines) -> Iterator[LineEntry]:
    """Only the primal values: the dual section lists the same names again."""
    primal = list(takewhile(lambda line: not line[1].startswith(("# Dual", "# Basis")), lines))
    for at, (_, line) in enumerate(primal):
        if columns := _HIGHS_COLUMNS.fullmatch(line):
            count = int(columns[1])
            # A negative count marks the sparse style, in which an index follows each value.
            for number, text in _announced(primal[at + 1 :], abs(count)):
                yield _entry(number, text.rsplit(None, 2 if count < 0 else 1))
            return


def _highs_table(lines: Lines) -> Iterator[LineEntry]:
    """Some cells of this table are blank, so the value is the third field after the index and status."""
    for number, line in takewhile(lambda line: line[1][0].isdecimal(), lines[2:]):
        fields = line.split()
        values = fields[2:] if len(fields) > 1 and fields[1].isupper() else fields[1:]
        yield _entry(number, [fields[-1], *values[2:-1]])


def _highs_old(lines: Lines) -> Iterator[LineEntry]:
    if lines[1][1].startswith("T"):
        for number, line in _announced(_after(lines, "Columns"), int(lines[0][1].split()[0])):
            yield number, None, line.split()[0]


def _glpk_raw(lines: Lines) -> Iterator[LineEntry]:
    """From `glpsol -w`, and HiGHS's style 2."""
    kind, count, status = next(found for _, line in lines if (found := _GLPK_STATUS.fullmatch(line))).groups()
    if status not in "un":
        columns = _announced([line for line in lines if line[1].startswith("j ")], int(count))
        for number, line in columns:
            yield number, None, _entry(number, line.split(), 2 if kind == "bas" else 1)[2]


def _glpk_report(lines: Lines) -> Iterator[LineEntry]:
    """From `glpsol -o`, and HiGHS's style 3. A long name has a line to itself."""
    heading = dict(line.partition(":")[::2] for _, line in lines[:_HEAD])
    if re.search("UNDEFINED|EMPTY", heading.get("Status", "")):
        return
    count = int(re.findall(r"\d{1,9}", heading.get("Columns", "") + " 0")[0])
    rest = iter(_after(lines, r"No\. +Column name")[1:])
    found = []
    for number, line in takewhile(lambda line: line[1][0].isdecimal(), rest):
        fields = line.split()
        if len(fields) == 2:
            fields += next(rest, (0, ""))[1].split()
        found.append(
            (number, " ".join(fields[1:2] + [cell for cell in fields[2:] if cell not in _GLPK_STATES]))
        )
    yield from (_entry(number, line.split()) for number, line in _announced(found, count))


def _lp_solve(text_lines: Sequence[str]) -> Iterator[LineEntry]:
    """The last plan, where improved ones were printed on the way. A line may hold several pairs."""
    start = max(at for at, line in enumerate(text_lines) if line.strip() == _LP_SOLVE_VALUES) + 1
    for number, line in enumerate(takewhile(str.strip, text_lines[start:]), start=start + 1):
        fields = line.split()
        if [try_number(field) is None for field in fields] != [True, False] * (len(fields) // 2):
            fields = line.strip().rsplit(None, 1)
        yield from (_entry(number, fields, at) for at in range(0, len(fields), 2))


def _cplex(lines: Lines) -> Iterator[LineEntry]:
    for number, line in lines:
        yield from ((number, html.unescape(name), value) for name, value in _CPLEX_VARIABLE.findall(line))
        if "</variables>" in line:
            return


def _scip(lines: Lines) -> Iterator[LineEntry]:
    return (_entry(number, line.split()) for number, line in lines if not line.startswith(_SCIP_STATUS))


# What marks each layout among its first lines.
_LAYOUTS: tuple[tuple[str, Callable[[Lines], Iterator[LineEntry]]], ...] = (
    (r"(?m)\AModel status$|^# Columns -?\d", _highs),
    (r"\AColumns\nIndex", _highs_table),
    (r"\A\d{1,9} \d+ : Number of columns.*\n", _highs_old),
    (f"(?m)^{_GLPK_STATUS.pattern}$", _glpk_raw),
    (r"\AProblem:.*\nRows: ", _glpk_report),
    ("<CPLEXSolution", _cplex),
    (rf"\A(?:{'|'.join(_SCIP_STATUS)})", _scip),
)
