"""A plan in a file of its own: values in the variables' order, or names with values."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.formats.algebraic.column_model import CONSTANT_COLUMN
from solver.formats.common.choices import Choices
from solver.formats.common.numbers import quoted
from solver.formats.common.source import Source
from solver.formats.grids.cells import read_values, settle_decimal
from solver.formats.grids.delimited import BLANKS
from solver.formats.grids.sheet import Sheet
from solver.formats.plans.layout import Entry, Variables, plan_entries, plan_sheet
from solver.formats.plans.solutions import solver_entries
from solver.model.problem import Notice, Problem

_PLAN_NOTICES = ("plan_zeros", "plan_order", "plan_decimal", "plan_encoding")


def plan_from_text(source: Source, problem: Problem) -> Problem:
    lines, choices, notices = list(source.lines()), source.choices, source.notices
    if solved := solver_entries(lines):
        entries: list[Entry] = [(f"Line {number}", name, value) for number, name, value in solved]
        return _adopt(entries, BLANKS, problem, replace(choices, decimal="."), notices)
    sheet = plan_sheet(lines, Variables(problem.variable_names), choices.decimal)
    return plan_from_sheet(sheet, problem, choices, notices)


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
    variables = Variables(problem.variable_names)
    point, given = np.zeros(problem.n), np.zeros(problem.n, dtype=bool)
    for (place, name), value in zip(names, values, strict=True):
        j = variables.find(name)
        if j is None and CONSTANT_COLUMN.fullmatch(name) and value == 1:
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


def _with_plan(problem: Problem, point: Floats, notices: list[Notice]) -> Problem:
    """What was said of an earlier plan's file no longer holds."""
    kept = (notice for notice in problem.notices if notice.code not in _PLAN_NOTICES)
    added = (Notice(f"plan_{notice.code}", notice.text) for notice in notices)
    return replace(problem, point=np.array(point, dtype=float), notices=(*kept, *added))
