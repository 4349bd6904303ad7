"""Opening large Solver workbooks: python -m tests.benchmarks.workbooks

Times are the processor's. The exit status is 1 if a target is missed.
"""

import sys
import tempfile
import time
from pathlib import Path

from xlsxwriter.utility import xl_col_to_name

from solver.base.errors import InputError
from tests.benchmarks.measuring import report_target
from tests.solver.formats.solver_sheets.books import opened, solver_names, write_book


def transport(n):
    side = round(n**0.5)
    last, beside = xl_col_to_name(side), xl_col_to_name(side + 1)
    cells = {}
    for i in range(1, side + 1):
        column = xl_col_to_name(i)
        cells |= {f"A{i + 1}": f"Plant {i}", f"{column}1": f"Depot {i}"}
        cells[f"{beside}{i + 1}"] = (f"=SUM(B{i + 1}:{last}{i + 1})", side)
        cells[f"{column}{side + 2}"] = (f"=SUM({column}2:{column}{side + 1})", side)
        for r in range(2, side + 2):
            cells |= {f"{column}{r}": 1, f"{column}{r + side + 3}": 2}
    cells["A1"] = (f"=SUMPRODUCT(B2:{last}{side + 1},B{side + 5}:{last}{2 * side + 4})", 2 * n)
    rules = [(f"{beside}2:{beside}{side + 1}", "<=", side), (f"B{side + 2}:{last}{side + 2}", ">=", side)]
    return cells, solver_names(f"B2:{last}{side + 1}", "A1", rules)


def items(n):
    cells = {"H1": (f"=SUM(E1:E{n})", 3 * n)}
    for r in range(1, n + 1):
        cells |= {f"A{r}": f"Item {r}", f"B{r}": 1, f"C{r}": 3, f"D{r}": 9, f"E{r}": (f"=B{r}*C{r}", 3)}
    return cells, solver_names(f"B1:B{n}", "H1", [(f"E1:E{n}", "<=", f"D1:D{n}")])


def network(formula):
    def make(n):
        nodes, cells = n // 10, {"H1": ("=SUM(B:B)", n)}
        for r in range(1, n + 1):
            cells |= {f"A{r}": f"Node {r % nodes}", f"B{r}": 1}
        for r in range(1, nodes + 1):
            cells |= {f"D{r}": f"Node {r - 1}", f"E{r}": (formula.format(r=r), 10)}
        return cells, solver_names(f"B1:B{n}", "H1", [(f"E1:E{nodes}", "<=", 10)])

    return make


def running(formula):
    """Every total counts towards the objective."""

    def make(n):
        cells = {"B1": ("=A1", 1), "H1": ("=SUM(B:B)", n * (n + 1) / 2)}
        for r in range(1, n + 1):
            cells |= {f"A{r}": 1, f"C{r}": 1} | (
                {f"B{r}": (formula.format(r=r, last=r - 1), r)} if r > 1 else {}
            )
        return cells, solver_names(f"A1:A{n}", "H1", [(f"B{n}", "<=", n)])

    return make


def chain(n):
    cells = {"A1": 1} | {f"A{r}": (f"=A{r - 1}+1", r) for r in range(2, n + 2)}
    return cells, solver_names("A1", f"A{n + 1}")


CASES = {
    "transport grid": transport,
    "a row and a constraint for each item": items,
    "network, SUMIF on whole columns": network("=SUMIF(A:A,D{r},B:B)"),
    "network, SUMPRODUCT with a comparison": network("=SUMPRODUCT((A:A=D{r})*B:B)"),
    "chain of formulas": chain,
    "running total, cell by cell": running("=B{last}+A{r}"),
    "running total, SUM": running("=SUM($A$1:A{r})"),
    "running total, SUMPRODUCT": running("=SUMPRODUCT($A$1:A{r},$C$1:C{r})"),
    "running total, SUMPRODUCT with arithmetic": running("=SUMPRODUCT($A$1:A{r}*$C$1:C{r})"),
    "running total, with a running MAX": running("=B{last}+A{r}*MAX($C$1:C{r})"),
    "running total, with arithmetic on whole columns": running("=B{last}+A{r}+SUMPRODUCT(A:A*D:D)"),
}


def seconds_to_open(make, n):
    """And whether it was refused."""
    with tempfile.TemporaryDirectory() as folder:
        cells, names = make(n)
        path = write_book(Path(folder) / "book.xlsx", {"Model": cells}, names)
        del cells
        start = time.process_time()
        try:
            opened(path)
        except InputError as error:
            if "limit of" not in str(error):
                raise
            return time.process_time() - start, True
        return time.process_time() - start, False


def main():
    met = []
    for name, make in CASES.items():
        seconds, refused = seconds_to_open(make, 10_000)
        met.append(report_target(f"seconds for {name}, size 10,000", seconds, at_most=5) and not refused)
        if name.startswith(("chain", "running")):
            longer, refused = seconds_to_open(make, 100_000)
            label = f"the growth to size 100,000 ({longer:.1f} s{', refused' if refused else ''})"
            met.append(report_target(label, longer / seconds, at_most=15) and not refused)
    seconds, refused = seconds_to_open(chain, 600_000)
    met.append(report_target("seconds to refuse 600,000 formulas", seconds, at_most=2) and refused)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
