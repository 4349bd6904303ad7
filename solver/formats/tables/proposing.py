"""Finding a model's parts by the names of their sheets or files: C, A, b and the like."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

from solver.formats.grids import row_words
from solver.formats.grids.blocks import filled_range, range_name
from solver.formats.grids.sheet import Sheet, at
from solver.formats.tables.importing import Pick
from solver.formats.tables.layout import find_layout

MATRICES = {"objectives", "constraints"}
_NAMES = {
    "objectives": "c, objectives, objective, obj, criteria, costs",
    "goals": "goals, goal, directions, minmax",
    "constraints": "a, constraints, constraint, cons",
    "signs": "signs, sign, senses, sense, relations, types",
    "rhs": "b, rhs, right hand side, right sides, limits",
    "point": "x, xhat, x̂, x0, plan, point, solution",
    "lower": "lb, lower, lower bounds",
    "upper": "ub, upper, upper bounds",
}
_PART_OF = {word: part for part, names in _NAMES.items() for word in row_words.vocabulary(names)}
_EXTENSION = re.compile(r"(\.(csv|tsv|txt|dat|xlsx|xlsm|xls|ods))?(\.gz)?$", re.IGNORECASE)
_FILES_SEEN = 10_000


def _part_and_rest(name: str) -> tuple[str | None, list[str]]:
    """ "diet_A.csv" is the constraints of "diet"."""
    tokens = re.split(r"[\s_.()\-]+", _EXTENSION.sub("", name).strip(" ()").casefold())
    for cut in (len(tokens), 2, 1):
        for word, rest in ((tokens[-cut:], tokens[:-cut]), (tokens[:cut], tokens[cut:])):
            if part := _PART_OF.get(row_words.key("".join(word))):
                return part, rest
    return None, tokens


def part_named(name: str) -> str | None:
    return _part_and_rest(name)[0]


def names_parts(names: Iterable[str]) -> bool:
    """Whether sheets or files with these names hold a model in parts."""
    return set(map(part_named, names)) >= MATRICES


def companions(path: Path) -> list[Path]:
    """The files beside this one whose names differ only in the part that they name."""
    part, rest = _part_and_rest(path.name)
    if part is None:
        return []
    try:
        others = sorted(islice(path.parent.iterdir(), _FILES_SEEN))
    except OSError:
        return []
    named = (
        (other, *_part_and_rest(other.name))
        for other in others
        if other.suffix.lower() == path.suffix.lower()
    )
    return [other for other, its_part, its_rest in named if its_part not in (None, part) and its_rest == rest]


def propose(sheets: Sequence[Sheet]) -> dict[str, Pick]:
    """A pick for each part that exactly one sheet is named after."""
    named = [(part_named(sheet.name), sheet) for sheet in sheets]
    parts = [part for part, _ in named]
    picks: dict[str, Pick] = {}
    for part, sheet in named:
        if part is not None and parts.count(part) == 1:
            picks |= _typed_table(part, sheet) or {part: Pick(sheet, filled_range(sheet))}
    return picks


def _typed_table(part: str, sheet: Sheet) -> dict[str, Pick]:
    """A sheet of objectives or constraints may have their goals, or signs and right sides, beside them."""
    kinds = {"objectives": row_words.GOALS, "constraints": row_words.SIGNS}.get(part)
    layout = find_layout(sheet) if kinds else None
    if kinds is None or layout is None or not layout.variables:
        return {}
    rows = [r for r, row in sheet.filled_rows() if row_words.row_type(at(row, layout.type))]
    if not rows:
        return {}
    spans = {
        part: (layout.variables[0], layout.variables[-1]),
        "goals" if part == "objectives" else "signs": (layout.type, layout.type),
    }
    if part == "constraints" and layout.rhs is not None:
        spans["rhs"] = (layout.rhs, layout.rhs)
    return {
        name: Pick(sheet, range_name(rows[0], left, rows[-1], right)) for name, (left, right) in spans.items()
    }
