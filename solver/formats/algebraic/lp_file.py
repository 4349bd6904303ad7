"""The LP format of CPLEX, Gurobi and HiGHS, with all its objectives."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.algebraic import lp_syntax as syntax
from solver.formats.algebraic.column_model import SolverModel, as_bound, finite, not_linear
from solver.formats.algebraic.lp_syntax import Expression
from solver.formats.common.building import Entries
from solver.formats.common.source import Source
from solver.model.problem import Notice, Problem

_ATTRIBUTE = re.compile(r"\b(Priority|Weight|AbsTol|RelTol)\s*=\s*(\S+)", re.IGNORECASE)
# GLPK writes the objective's constant only as a comment.
_GLPK_CONSTANT = re.compile(r"\\\* constant term = (-?[\d.]+(?:e[+-]\d+)?) \*\\\s*")


@dataclass
class _Statement:
    section: str
    line: int
    label: str
    tokens: list[str]
    weight: str | None = None
    lines: int = 0


def read_lp(source: Source) -> Problem:
    model = SolverModel()
    binaries: set[int] = set()
    ended = False
    for statement in _statements(source.lines()):
        ended = statement.section == "end"
        try:
            _apply(statement, model, binaries)
        except InputError as error:
            label = f" ({quoted(statement.label)})" if statement.label else ""
            raise InputError(f"Line {statement.line}{label}: {error}") from None
    for column in binaries:
        model.lower[column], model.upper[column] = max(model.lower[column], 0), min(model.upper[column], 1)
    model.integers |= binaries
    if crossed := [name for name, j in model.columns.items() if model.upper[j] < model.lower[j] == 0]:
        text = f"The lower bound is 0 unless stated, so no value fits the upper bound of {named(crossed)}."
        model.notices.append(Notice("negative_upper", text))
    if not ended:
        model.notices.append(Notice("cut_short", 'The file has no closing "End". It may be cut short.'))
    return model.problem(repeats_add=True)


def _sectioned(lines: Iterable[str]) -> Iterator[tuple[int, str, str, bool]]:
    """Each line's number, section and text, and whether it opens the section."""
    section = None
    for number, raw in enumerate(lines, start=1):
        line = syntax.without_comment(raw)
        if section in ("min", "max") and (constant := _GLPK_CONSTANT.fullmatch(raw)):
            line = f"+ {constant[1]}"
        if start := syntax.section_start(line, section):
            section, line = start
        elif not line.strip():
            continue
        if section is None:
            fault = f'Line {number}: an LP file starts with "Minimize" or "Maximize".'
            if ";" in line or "/*" in line:
                fault += " lp_solve's LP format is another one: write MPS there."
            raise InputError(fault)
        yield number, section, line, start is not None


def _statements(lines: Iterable[str]) -> Iterator[_Statement]:
    """A statement runs to the next label or section. A constraint also ends with its right side's line."""
    current: _Statement | None = None
    for number, section, line, opens in _sectioned(lines):
        if current and opens:
            yield current
            current = None
        if section == "end":
            yield _Statement(section, number, "", [])
            return
        attributes = _ATTRIBUTE.findall(line) if section in ("min", "max") and "=" in line else []
        tokens = syntax.tokens_of(_ATTRIBUTE.sub(" ", line) if attributes else line, number)
        for label, part in _labelled(tokens) if ":" in line else [(None, tokens)]:
            if label is not None and current:
                yield current
            if label is not None or (current is None and part):
                current = _Statement(section, number, label or "", [])
            if current:
                current.tokens += part
        if current is None:
            continue
        current.lines += 1
        if not current.lines % 1024 or len(line) > 1000:
            syntax.check_length(max(current.lines, len(current.tokens) // 3), current.line)
        for name, value in attributes:
            if name.lower() == "weight":
                current.weight = value
        if section not in ("min", "max") and (
            section != "constraints" or syntax.ends_in_right_side(current.tokens)
        ):
            yield current
            current = None
    if current:
        yield current


def _labelled(tokens: list[str]) -> list[tuple[str | None, list[str]]]:
    parts: list[tuple[str | None, list[str]]] = [(None, [])]
    for token in tokens:
        if len(token) > 1 and token[-1] == ":":
            parts.append((token[:-1].rstrip(), []))
        else:
            parts[-1][1].append(token)
    return parts


def _apply(statement: _Statement, model: SolverModel, binaries: set[int]) -> None:
    section, tokens = statement.section, statement.tokens
    if section in ("min", "max"):
        model.maximize = section == "max"
        row = model.add_objective(
            statement.label, None if statement.weight is None else finite(statement.weight)
        )
        terms = syntax.expression(tokens)
        _add_terms(terms, 1.0, row, model.objectives, model)
        model.offsets[row] = terms.constant
    elif section == "constraints":
        _add_constraint(statement, model)
    elif section == "bounds":
        _add_bound(tokens, model)
    elif section in ("integers", "binaries"):
        for name in tokens:
            if syntax.expression([name]).names != [name]:
                raise InputError(f"{quoted(name)} is not a variable's name. List only names in this section.")
            (binaries if section == "binaries" else model.integers).add(model.column(name))
    elif section != "end":
        raise not_linear(section)


def _add_terms(terms: Expression, sign: float, row: int, entries: Entries, model: SolverModel) -> None:
    entries.extend(row, map(model.column, terms.names), [sign * value for value in terms.values])


def _range(parts: list[Expression], senses: list[int]) -> tuple[Expression, dict[int, float]]:
    """The expression with the variables, and its limit for each of −1 (≤) and 1 (≥) that has one."""
    if len(parts) == 2 and parts[1].names and not parts[0].names:
        parts, senses = parts[::-1], [-senses[0]]
    if len(parts) == 2 and not parts[1].is_empty:
        middle, ends = parts[0], [(senses[0], parts[1])]
    elif (
        len(parts) == 3 and senses[0] == senses[1] != 0 and not any(p.names or p.is_empty for p in parts[::2])
    ):
        middle, ends = parts[1], [(-senses[0], parts[0]), (senses[1], parts[2])]
    else:
        raise InputError("this is not one comparison. Give an expression, then <=, >= or =, then a number.")
    values = {
        side: end.constant - middle.constant
        for sense, end in ends
        for side in ([sense] if sense else [-1, 1])
    }
    return middle, {side: as_bound(value) for side, value in values.items()}


def _add_constraint(statement: _Statement, model: SolverModel) -> None:
    parts, senses = syntax.comparisons(statement.tokens)
    middle, sides = _range(parts, senses)
    row = model.add_row(statement.label, sides.get(1, -math.inf), sides.get(-1, math.inf))
    for part in parts:
        _add_terms(part, 1.0 if part is middle else -1.0, row, model.matrix, model)


def _add_bound(tokens: list[str], model: SolverModel) -> None:
    if len(tokens) == 2 and tokens[1].lower() == "free":
        tokens = ["-", "inf", "<=", tokens[0], "<=", "inf"]
    parts, senses = syntax.comparisons(tokens)
    middle, sides = _range(parts, senses)
    if middle.values != [1.0] or sum(len(part.names) for part in parts) != 1:
        raise InputError(
            'a bound is on one variable, as in "0 <= x <= 5" or "x free". Move this to the constraints.'
        )
    column = model.column(middle.names[0])
    model.lower[column] = sides.get(1, model.lower[column])
    model.upper[column] = sides.get(-1, model.upper[column])
