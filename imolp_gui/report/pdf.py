"""The report: the three answers on one page, and the method as an appendix.

It uses no widget, so a worker may write it.
"""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from imolp_gui.report.first_page import trade_off, write_first_page
from imolp_gui.report.pages import RESOLUTION, Pages
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.explanation.verdicts import check_phrase, describe_step, verdict, wording_of
from solver.base.cancel import NEVER, CancelToken
from solver.base.phrases import POINT, Numbers
from solver.base.table import Cell, Table
from solver.figures.charts import changes_chart, ranking_chart
from solver.figures.figure import Figure
from solver.figures.moment import Moment
from solver.figures.objective_figure import objective_figure
from solver.figures.plan_figure import Atlas
from solver.formats.common.atomic import FilePath, atomic_write
from solver.model.result import Result
from solver.reporting.summary import Summary
from solver.reporting.tables import result_tables

_METHOD = (
    "The method is that of Naghavi, Foroughi and Zarepisheh (2019). A plan is weakly efficient if no "
    "feasible plan is better in every objective. ρ is the size, or the cost, of a change to the objectives "
    "that makes it so. No such change is below d*."
)
_SHARES = "Changes are measured in percent. The tables give them as shares, in which 1 stands for 100%."
_MOST_ROWS, _MOST_OTHER_ROWS = 25, 200
_MOST_CHANGES_PICTURED = 3
_BOUND_DIGITS = 10
# The column by whose size a long table's rows are chosen. Other tables keep their first rows.
_SIZE_COLUMNS = {"changes": -1, "better_plan": -1, "weights": 1, "multipliers": 1, "plan": 1}


def write_report(
    path: FilePath,
    summary: Summary,
    numbers: Numbers = POINT,
    cancel: CancelToken = NEVER,
    *,
    appendix: bool = False,
) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(summary.name)
    writer.setCreator("IMOLP")
    writer.setResolution(RESOLUTION)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        pages = Pages(writer, painter, cancel)
        write_first_page(pages, summary, numbers, cancel)
        if appendix:
            pages.new_page()
            _Appendix(pages, summary.explanation, numbers).write(cancel)
    with atomic_write(path) as file:
        file.write(buffer.data().data())


class _Appendix:
    def __init__(self, pages: Pages, explanation: Explanation, numbers: Numbers) -> None:
        self._pages, self._explanation, self._numbers = pages, explanation, numbers
        self._result = explanation.result
        self._tables = {table.name: table for table in result_tables(explanation, numbers=numbers)}

    def write(self, cancel: CancelToken) -> None:
        pages, explanation = self._pages, self._explanation
        self._write_verdict()
        self._write_sentences("Explanation", explanation.describe(self._numbers))
        self._write_tables("ranking", "changes", "weights", "multipliers")
        pages.heading("Pictures")
        pages.pictures([figure for figure in _figures(self._result, self._numbers, cancel) if figure.marks])
        if explanation.better is not None:
            self._write_sentences("If the objectives are kept", explanation.better.describe(self._numbers))
        self._write_tables("better_gains", "better_plan", "plan", "settings")
        self._write_table(_certificates(self._result), _BOUND_DIGITS)
        pages.paragraph(_METHOD, 10)

    def _write_verdict(self) -> None:
        pages, result = self._pages, self._result
        pages.paragraph("Appendix: the method in full", 20, bold=True)
        measure = wording_of(result).measure(result.settings, self._numbers)
        pages.paragraph(
            f"Changes are measured in the {measure} norm."
            if result.settings.measure != "percent"
            else _SHARES
        )
        pages.heading("Verdict")
        pages.paragraph(verdict(result, self._numbers), 15)
        pages.paragraph(f"{check_phrase(result)}.", bold=not result.verified)
        self._write_sentences("Notices", tuple(notice.text for notice in result.problem.notices))

    def _write_sentences(self, heading: str, sentences: tuple[str, ...]) -> None:
        self._pages.heading(heading)
        for sentence in sentences:
            self._pages.paragraph(sentence)

    def _write_tables(self, *names: str) -> None:
        for name in names:
            if name in self._tables:
                self._write_table(self._tables[name])

    def _write_table(self, table: Table, digits: int = 6) -> None:
        rows, column = table.rows, _SIZE_COLUMNS.get(table.name)
        self._pages.heading(table.title)
        most = _MOST_ROWS if column is not None else _MOST_OTHER_ROWS
        if len(rows) > most and column is not None:
            rows = sorted(rows, key=lambda row: -abs(float(row[column] or 0.0)))
        rows = rows[:most]
        numeric = [all(not isinstance(cell, str) for cell in cells) for cells in zip(*rows, strict=True)]
        self._pages.table(table.header, [[self._text(cell, digits) for cell in row] for row in rows], numeric)
        if (count := len(table.rows)) > most:
            which = f"The first {most}" if column is None else f"The {most} largest"
            self._pages.paragraph(
                f"{which} of {count} are shown. The workbook and the CSV export have them all."
            )

    def _text(self, cell: Cell, digits: int) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return self._numbers.short(cell, digits)


def _certificates(result: Result) -> Table:
    rows: list[list[Cell]] = []
    for step in filter(None, (result, result.phase_one, *result.changes)):
        bounds, title = step.certificate, describe_step(step, result.problem, result.settings).title
        rows.append([title, bounds.lower, bounds.upper, "verified" if bounds.verified else "unverified"])
    header = ["Step", "Proved at least", "Proved at most", "Check"]
    source = "recomputed from the data" if result.whole is None else "which rest on branch and bound"
    return Table("certificates", f"Bounds on the least cost, {source}", header, rows)


def _figures(result: Result, numbers: Numbers, cancel: CancelToken) -> Iterator[Figure]:
    final = Moment.of(result, numbers=numbers)
    yield Atlas().figure(final, cancel=cancel)
    best = [change for _, change in result.ranking[:_MOST_CHANGES_PICTURED]]
    for step in filter(None, (result,) if result.whole else (result, result.phase_one, *best)):
        yield objective_figure(Moment.of(result, step, numbers))
    yield ranking_chart(final)
    yield changes_chart(final)
    yield trade_off(final, cancel)
