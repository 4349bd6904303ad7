"""The report's first page, which stands alone."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from imolp_gui.plots.styles import Hue
from imolp_gui.report.pages import Pages
from solver.analyses.standing.standing import Standing
from solver.base.cancel import CancelToken, Timed
from solver.base.errors import InputError, SolverError
from solver.base.phrases import Numbers
from solver.figures.figure import Figure, brief
from solver.figures.moment import Moment
from solver.figures.tradeoff_figure import tradeoff_figures
from solver.figures.tradeoff_plans import with_plans
from solver.reporting.summary import Summary
from solver.reporting.three_questions import Answer

_HUES: tuple[Hue, ...] = ("blue", "orange", "green")
_TEXT_PIXELS = 11
_LONGEST_NAME = 100
# With more objectives the page would overflow.
_MOST_ROWS, _MOST_RATES = 10, 3
_LOWEST_PICTURE, _TALLEST_PICTURE = 200, 320
_FRONTIER_SECONDS = 3.0
_EFFICIENT = "A plan is efficient if no other is better in one objective without being worse in another."
_ALONE = (
    '"Best if others hold" (the hollow bar) is the most that one objective can gain if no other gets worse.'
)


def write_first_page(pages: Pages, summary: Summary, numbers: Numbers, cancel: CancelToken) -> None:
    standing = summary.standing if isinstance(summary.standing, Standing) else None
    result, better = summary.explanation.result, None if standing is None else standing.better.point
    alone = _ALONE if better is not None and result.problem.k > 1 else ""
    pages.footnote(" ".join(filter(None, (summary.check(), _EFFICIENT, alone))))
    pages.paragraph(brief(summary.name, _LONGEST_NAME), 20, bold=True)
    for line in (summary.byline(), *summary.notes()):
        pages.paragraph(line, _TEXT_PIXELS)
    for hue, (question, answers) in zip(_HUES, summary.sections(numbers), strict=True):
        pages.heading(question)
        for place, answer in enumerate(answers):
            _write_answer(pages, answer, numbers, hue, headline=(hue, place) == (_HUES[0], 0))
    if result.problem.k > 1 and pages.room >= _LOWEST_PICTURE:
        moment = Moment(result.problem, result.settings, numbers=numbers, better=better)
        if (figure := trade_off(moment, cancel)).marks:
            pages.paragraph("")
            pages.picture(figure, min(pages.room - 1, _TALLEST_PICTURE))


def trade_off(moment: Moment, cancel: CancelToken) -> Figure:
    """As far as the frontier gets in a few seconds. Its caption says if that is not yet exact."""
    figure, pair = Figure("", ""), (0, min(moment.problem.k - 1, 1))
    with contextlib.suppress(InputError, SolverError):  # the report stands without this picture
        for latest in tradeoff_figures(moment, pair, True, Timed(cancel, _FRONTIER_SECONDS)):
            figure = latest
    return with_plans(figure, moment, pair)


def _write_answer(pages: Pages, answer: Answer, numbers: Numbers, hue: Hue, headline: bool) -> None:
    if answer.title:
        pages.paragraph(answer.title, _TEXT_PIXELS, bold=True)
    pages.paragraph(answer.sentence, 14 if headline else _TEXT_PIXELS, bold=headline)
    remarks = answer.remarks
    if (bars := answer.bars) is not None:
        pages.bars(replace(bars, rows=bars.rows[:_MOST_ROWS]), numbers, hue)
        if len(bars.rows) > _MOST_ROWS:
            cut = f"These are {_MOST_ROWS} of the {len(bars.rows)} objectives. The workbook has them all."
            remarks = (cut, *remarks[:_MOST_RATES])
    if remarks:
        pages.paragraph(" ".join(remarks), _TEXT_PIXELS)
