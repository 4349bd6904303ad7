"""Bar charts of the ranking and of the largest changes."""

import numpy as np

from solver.base.arrays import Floats
from solver.figures.figure import Figure, Mark, Role, brief, points, sentences
from solver.figures.moment import Moment
from solver.figures.planar import box_corners
from solver.model.result import Change

_BARS_IN_VIEW = 12
_MOST_BARS = 100
_MOST_CHANGES = 8
_VISIBLE = 1e-6  # of the largest change


def ranking_chart(moment: Moment) -> Figure:
    title, names = "Ranking: each objective changed alone", moment.problem.objective_names
    ranked = sorted(moment.changes, key=lambda change: change.rho)
    if not ranked:
        stopped = moment.result is not None
        return Figure(
            title, "The ε stop skipped every objective." if stopped else "Solve to see the ranking."
        )
    shown = ranked[:_MOST_BARS]
    marks = [_ranking_bar(moment, change, place) for place, change in enumerate(shown)]
    in_view = min(len(shown), _BARS_IN_VIEW)
    caption = "A shorter bar is a smaller change that makes the plan weakly efficient"
    if (first := moment.phase_one) is not None:
        distance = first.distance * (100 if moment.in_percent else 1)
        ends = points((distance, 1.0), (distance, 0.3 - len(shown)))
        hover = f"d* = {moment.amount(first.distance, 6)}: no change costs less"
        marks.append(
            Mark("lines", "distance", ends, hover=hover, legend=f"d* = {moment.amount(first.distance)}")
        )
        caption += "; none is below the line d*"
    unit = " (%)" if moment.in_percent else ""
    return Figure(
        title=title,
        caption=sentences(
            f"{caption}.",
            f"These are the best {in_view} of {len(ranked)}." if len(ranked) > in_view else "",
            f"{len(ranked)} of the {len(names)} objectives were solved." if len(ranked) < len(names) else "",
        ),
        marks=marks,
        focus=_focus(np.array([_length(moment, change) for change in shown[:in_view]]), in_view),
        axes=(f"{'cost' if moment.settings.is_priced else 'size'} of the change, ρ{unit}", ""),
        equal_scales=False,
        numbers=moment.numbers,
        rows=[brief(names[change.objective], 18) for change in shown],
    )


def _length(moment: Moment, change: Change) -> float:
    """Where no change will do, there is only the label."""
    if np.isinf(change.rho):
        return 0.0
    return 100 * change.rho if moment.in_percent else change.rho


def _ranking_bar(moment: Moment, change: Change, place: int) -> Mark:
    role: Role = "bar"
    legend, note = "other objective" if moment.changed else "objective", ""
    if not change.allowed:
        role, legend, note = "ruled_out", "ruled out", " (ruled out)"
    elif moment.changed == [change.objective]:
        role, legend = "changed_bar", "the change shown"
    note += "" if change.certificate.verified else " (unverified)"
    hover = f"{moment.problem.objective_names[change.objective]}: ρ = {moment.amount(change.rho, 6)}{note}"
    outline = _bar(_length(moment, change), -place, 0.6)
    return Mark("bar", role, outline, moment.amount(change.rho) + note, hover, legend)


def changes_chart(moment: Moment) -> Figure:
    title, problem, changed = "The coefficients that change most", moment.problem, moment.changed
    if not changed:
        decided = moment.result is not None or isinstance(moment.step, Change)
        return Figure(
            title, "No coefficient changes." if decided else "Solve, or pick a change, to see this."
        )
    before, after = problem.objectives[changed], moment.after[changed]
    moves = np.abs(after - before).ravel()
    total = int(np.count_nonzero(moves))
    largest = np.argsort(-moves, kind="stable")[:_MOST_CHANGES]
    largest = largest[moves[largest] > _VISIBLE * moves.max()]
    marks, rows = [], []
    for place, (i, j) in enumerate(zip(*np.unravel_index(largest, before.shape), strict=True)):
        objective, variable = problem.objective_names[changed[i]], problem.variable_names[j]
        old, new = before[i, j], after[i, j]
        hover = "{} in {}: from {} to {}".format(variable, objective, *moment.numbers.told_apart(old, new, 6))
        old_text, new_text = moment.numbers.told_apart(old, new)
        marks.append(Mark("bar", "bar", _bar(old, 0.2 - place, 0.36), old_text, hover, "before"))
        marks.append(Mark("bar", "changed_bar", _bar(new, -0.2 - place, 0.36), new_text, hover, "after"))
        rows.append(
            brief(variable, 18) if len(changed) == 1 else f"{brief(objective, 14)}: {brief(variable, 14)}"
        )
    whose = f'"{moment.name(changed[0])}"' if len(changed) == 1 else "the objectives"
    which = f"The {len(rows)} largest of the {total} changes" if total > len(rows) else "Every change"
    return Figure(
        title=title,
        caption=f"{which} to {whose}: the upper bar is the coefficient before, and the lower one after.",
        marks=marks,
        focus=_focus(np.append(before.ravel()[largest], after.ravel()[largest]), len(rows)),
        axes=("coefficient", ""),
        equal_scales=False,
        numbers=moment.numbers,
        rows=rows,
    )


def _bar(value: float, y: float, thickness: float) -> Floats:
    return box_corners(points((0.0, y - thickness / 2), (value, y + thickness / 2)))


def _focus(values: Floats, rows: int) -> Floats:
    """Room for the bars, and for the values beyond their ends."""
    low, high = values.min(initial=0.0), values.max(initial=0.0)
    room = 0.25 * (high - low) or 1.0
    return points((low - room * (low < 0), min(0.4 - rows, -1.6)), (high + room * (values.max() >= 0), 0.4))
