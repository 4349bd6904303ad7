"""A plan in a file of its own: values in the variables' order, or names with values."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import counted, quoted
from solver.formats.algebraic.helper_columns import CONSTANT_COLUMN, SLACK_COLUMN
from solver.formats.common import size_limits
from solver.formats.common.choices import Choices
from solver.formats.common.source import Source
from solver.formats.common.spellings import Spellings
from solver.formats.grids.cells import read_values, settle_decimal
from solver.formats.grids.delimited import BLANKS
from solver.formats.grids.sheet import Sheet
from solver.formats.plans.layout import Entry, Variables, plan_entries, plan_sheet
from solver.formats.plans.solutions import solver_entries
from solver.model.problem import Notice, Problem

_PLAN_NOTICES = ("plan_zeros", "plan_order", "plan_decimal", "plan_encoding", "plan_header", "plan_untyped")
# Beside its values, a plan's file has titles and remarks.
_ROOM = 20_000


def plan_from_text(source: Source, problem: Problem) -> Problem:
    choices, notices, variables = source.choices, source.notices, Variables(problem.variable_names)
    lines = list(islice(source.lines(), size_limits.PLAN_LINES.most + 1))
    size_limits.PLAN_LINES.check(len(lines), "The plan has at least")
    rows = {*problem.constraint_names, *problem.objective_names}
    if solved := solver_entries(lines, lambda name: name in rows and name not in variables):
        return _adopt(solved, BLANKS, problem, Choices(decimal="."), notices)
    most, subject = problem.n + problem.m + _ROOM, f"For {counted(problem.n, 'variable')}, the plan has"
    size_limits.SizeLimit(most, "lines").check(sum(map(bool, map(str.strip, lines))), subject)
    size_limits.SizeLimit(300 * most, "characters").check(sum(map(len, lines)), subject)
    sheet = plan_sheet(lines, variables, choices.decimal)
    return _adopt(plan_entries(sheet, variables), sheet.separator, problem, choices, notices)


def plan_from_sheet(sheet: Sheet, problem: Problem, choices: Choices, notices: list[Notice]) -> Problem:
    entries = plan_entries(sheet, Variables(problem.variable_names))
    return _adopt(entries, sheet.separator, problem, choices, notices)


def _adopt(
    entries: list[Entry], separator: str | None, problem: Problem, choices: Choices, notices: list[Notice]
) -> Problem:
    cells = [cell for _, _, cell in entries]
    decimal = settle_decimal([cells], separator, choices, notices)

    def place(i: int) -> str:
        where, name, _ = entries[i]
        return f"{where} ({quoted(name)})" if name else where

    values = read_values(cells, decimal, place)
    if entries[0][1] is None:
        return _plan_in_order(values, problem, notices)
    return _plan_by_name([(where, name or "") for where, name, _ in entries], values, problem, notices)


def plan_of_model(other: Problem, problem: Problem, notices: list[Notice]) -> Problem:
    """The plan of another model with the same variables."""
    names = [("Its plan", name) for name in other.variable_names]
    return _plan_by_name(names, other.require_point(), problem, notices)


def _plan_in_order(values: Floats, problem: Problem, notices: list[Notice]) -> Problem:
    folded = [j for j, _ in problem.folded_columns if j < len(values)]
    if len(values) == problem.n + len(folded):
        values = np.delete(values, folded)
    if len(values) != problem.n:
        raise InputError(
            f"The plan has {counted(len(values), 'value')}, but the model has "
            f"{counted(problem.n, 'variable')}. Give one for each, or give names with the values."
        )
    if _numbered_out_of_order(problem.variable_names):
        start = ", ".join(problem.variable_names[:3])
        text = f"The plan's values were taken in the model's order, which starts {start}"
        notices.append(Notice("order", f"{text}. If they are in another order, give names with them."))
    return _with_plan(problem, values, notices)


def _numbered_out_of_order(names: Sequence[str]) -> bool:
    """An LP file orders its variables by first mention, whatever their numbers."""
    parts = [(stem := name.rstrip("0123456789"), len(name) - len(stem), name) for name in names]
    return len({stem for stem, _, _ in parts}) == 1 and parts != sorted(parts)


def _plan_by_name(
    names: Sequence[tuple[str, str]], values: Floats, problem: Problem, notices: list[Notice]
) -> Problem:
    """`names` holds the place and the name of each value."""
    columns = Variables(problem.variable_names).find_all([name for _, name in names])
    point, given = np.zeros(problem.n), np.zeros(problem.n, dtype=bool)
    is_helper = _helper_test(problem)
    for at, ((place, name), value, j) in enumerate(zip(names, values, columns, strict=True)):
        if j is None and is_helper(name, value):
            continue
        # A year may head the values.
        if j is None and at == 0 and len(names) == problem.n + 1 and value in range(1900, 2200):
            notices.append(
                Notice("header", f"The plan's first line, {quoted(name)}, was taken for its header.")
            )
            continue
        if j is None:
            near = get_close_matches(name[:100], problem.variable_names[:2000], n=1)
            example = quoted(near[0] if near else problem.variable_names[0])
            advice = f"Is it {example}?" if near else f"Use the model's names, such as {example}."
            raise InputError(f"{place}: the model has no variable {quoted(name)}. {advice}")
        if given[j] and point[j] != value:
            raise InputError(f"{place}: {quoted(name)} already has another value. Keep one of the two.")
        point[j], given[j] = value, True
    if left_out := problem.n - int(given.sum()):
        first = quoted(problem.variable_names[int(np.argmin(given))])
        text = (
            f"The plan leaves out {left_out:,} of the {problem.n:,} variables, such as {first}. They are 0."
        )
        notices.append(Notice("zeros", text))
    return _with_plan(problem, point, notices)


def _helper_test(problem: Problem) -> Callable[[str, float], bool]:
    """A solver lists the columns that it added for a constant or a range, whatever file it was given."""
    folded = Spellings([name for _, name in problem.folded_columns])
    rows = Spellings(list(dict.fromkeys(problem.constraint_names)))

    def is_helper(name: str, value: float) -> bool:
        if CONSTANT_COLUMN.fullmatch(name):
            return value == 1
        slack = SLACK_COLUMN.fullmatch(name)
        return folded.find(name) is not None or bool(
            slack and (not slack[1] or rows.find(slack[1]) is not None)
        )

    return is_helper


def _with_plan(problem: Problem, point: Floats, notices: list[Notice]) -> Problem:
    """What was said of an earlier plan's file no longer holds."""
    kept = (notice for notice in problem.notices if notice.code not in _PLAN_NOTICES)
    added = (Notice(f"plan_{notice.code}", notice.text) for notice in notices)
    return replace(problem, point=np.array(point, dtype=float), notices=(*kept, *added))
