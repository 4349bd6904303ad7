"""VLP, the format of Bensolve and inner."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.common import size_limits
from solver.formats.common.building import Entries
from solver.formats.common.source import Source
from solver.model.problem import Notice, Problem

_HEADER = "p vlp min|max ROWS VARIABLES NON-ZEROS OBJECTIVES NON-ZEROS"
_ENTRY, _BOUND = "ROW COLUMN NUMBER", "INDEX and then f, l LOW, u HIGH, d LOW HIGH or s VALUE"
_BOUND_SIZES = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}
_CONE = (
    "the model has its own ordering cone ({}). IMOLP compares outcomes objective by objective, and ignoring "
    "the cone would change the problem. Give a model with the standard ordering."
)

# Each line's number, its fields in lower case, and its text.
Lines = Iterator[tuple[int, list[str], str]]


def read_vlp(source: Source) -> Problem:
    lines = _without_comments(source)
    maximize, m, n, k, declared = _read_header(lines)
    matrix, objectives = Entries(), Entries()
    rows, bounds = np.full((2, m), np.nan), np.full((2, n), np.nan)
    targets = {"a": (matrix, m), "o": (objectives, k)}
    ended = _read_body(lines, targets, {"i": rows, "j": bounds}, n)
    problem = Problem.from_arrays(
        objectives.matrix((k, n), lambda r, c: f'The entry "o {r + 1} {c + 1}"'),
        matrix.matrix((m, n), lambda r, c: f'The entry "a {r + 1} {c + 1}"'),
        np.where(np.isnan(rows[0]), -np.inf, rows[0]),
        maximize=maximize,
        b_upper=np.where(np.isnan(rows[1]), np.inf, rows[1]),
        lower=np.where(np.isnan(bounds[0]), 0.0, bounds[0]),
        upper=np.where(np.isnan(bounds[1]), 0.0, bounds[1]),
    )
    cut_short = not ended and len(matrix.values) + len(objectives.values) < declared
    return replace(problem, notices=tuple(_notices(bounds, cut_short)))


def _without_comments(source: Source) -> Lines:
    for number, line in enumerate(source.lines(), start=1):
        if (fields := line.lower().split(None, 20)) and fields[0][0] not in "c#":
            yield number, fields, line


def _read_header(lines: Lines) -> tuple[bool, int, int, int, int]:
    for number, fields, _ in lines:
        for word in ("cone", "dualcone"):
            if word in fields:
                raise InputError(f"Line {number}: {_CONE.format(quoted(word))}")
        sizes = [int(field) for field in fields[3:8] if field.isdecimal() and len(field) < 30]
        if fields[:2] != ["p", "vlp"] or len(sizes) != 5 or fields[2] not in ("min", "max"):
            raise InputError(f'Line {number} is not a VLP header. The model must start with "{_HEADER}".')
        m, n, in_matrix, k, in_objectives = sizes
        size_limits.check_shape(k, m, n, f"Line {number}: the header claims")
        return fields[2] == "max", m, n, k, in_matrix + in_objectives
    raise InputError(f'The file has no VLP header. The model must start with "{_HEADER}".')


def _read_body(
    lines: Lines, targets: dict[str, tuple[Entries, int]], sides: dict[str, Floats], n: int
) -> bool:
    """Whether the closing "e" was met."""
    for number, fields, line in lines:
        kind = fields[0]
        try:
            if kind in targets:
                entries, height = targets[kind]
                _, r, c, text = fields
                row, column, value = _index("row", r, height), _index("column", c, n), float(text)
                if not math.isfinite(value):
                    raise InputError(f"{quoted(text)} is not a finite number. Give one.")
                entries.add(row, column, value)
            elif kind in sides:
                _read_bound(fields, sides[kind])
            elif kind in ("e", "end"):
                return True
            elif kind == "k":
                raise InputError(_CONE.format('a "k" line'))
            else:
                raise InputError(f"{quoted(kind)} starts no VLP line here. Use a, o, i, j, c or e.")
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
        except ValueError:
            form = _ENTRY if kind in targets else _BOUND
            raise InputError(
                f'Line {number}: {quoted(line.strip())} is not valid. After "{kind}" give {form}.'
            ) from None
    return False


def _index(thing: str, text: str, count: int) -> int:
    if not 0 < (number := int(text)) <= count:
        raise InputError(
            f"{thing} {number} is outside the header's range of 1 to {count}. Correct one of the two."
        )
    return number - 1


def _read_bound(fields: list[str], sides: Floats) -> None:
    line_kind, position, kind, *texts = fields
    values = list(map(float, texts))
    if _BOUND_SIZES.get(kind) != len(values) or any(map(math.isnan, values)):
        raise ValueError
    thing = "row" if line_kind == "i" else "column"
    index = _index(thing, position, sides.shape[1])
    ends = (values[0] if kind in "lds" else -math.inf, values[-1] if kind in "uds" else math.inf)
    if not math.isnan(sides[0, index]) and tuple(sides[:, index]) != ends:
        raise InputError(
            f'{thing} {position} already has other bounds. Give both in one line, as "d LOW HIGH".'
        )
    sides[:, index] = ends


def _notices(bounds: Floats, cut_short: bool) -> Iterator[Notice]:
    if len(unbounded := np.flatnonzero(np.isnan(bounds[0]))):
        yield Notice(
            "fixed_at_zero",
            f'In VLP a variable with no "j" line is fixed at 0. That holds for {len(unbounded):,} here, '
            f"starting with x{unbounded[0] + 1}.",
        )
    if cut_short:
        yield Notice(
            "cut_short",
            'The file has fewer entries than its header states, and no closing "e". It may be cut short.',
        )
