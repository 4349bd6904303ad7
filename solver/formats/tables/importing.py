"""A model from parts picked anywhere in one or more sheets: the import dialog's logic."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import counted, quoted
from solver.formats.common import size_limits
from solver.formats.common.building import filled_names, stacked, unique_names
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices
from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.formats.grids import row_words
from solver.formats.grids.blocks import (
    Block,
    Names,
    is_numbering,
    pick_block,
    with_names,
    without_blank_lines,
)
from solver.formats.grids.cells import read_coefficients, read_values, settle_decimal
from solver.formats.grids.sheet import Cell, Sheet, is_blank, text_of
from solver.model.problem import Notice, Problem

# Each part of a model, with its name in messages.
PARTS = {
    "objectives": "the objectives (C)",
    "goals": "the goals",
    "constraints": "the constraints (A)",
    "signs": "the signs",
    "rhs": "the right sides (b)",
    "point": "the plan",
    "lower": "the lower bounds",
    "upper": "the upper bounds",
}
_QUESTIONS = {
    "goals": (
        "The file does not say whether the objectives are to be minimised or maximised. Choose min or max.",
        [("min", "Minimise every objective"), ("max", "Maximise every objective")],
    ),
    "signs": (
        "The file does not give the constraints' signs. Choose <=, >= or =.",
        [("<=", "At most: Ax ≤ b"), (">=", "At least: Ax ≥ b"), ("=", "Exactly: Ax = b")],
    ),
}


@dataclass(frozen=True)
class Pick:
    """A range of a sheet, such as "B2:F9". If `transposed`, each objective or constraint is a column."""

    sheet: Sheet
    cells: str
    transposed: bool = False


# Text stands for cells: one value for all, or one for each, separated by commas.
Picks = Mapping[str, Pick | str]


def assemble(
    picks: Picks,
    choices: Choices = NO_CHOICES,
    progress: ReadingProgress = UNWATCHED,
    notices: Sequence[Notice] = (),
) -> Problem:
    """Raises Ambiguous for goals or signs that neither the picks nor the choices give."""
    return _PartsReader(picks, choices, progress, list(notices)).problem()


def summary(problem: Problem) -> str:
    """What was understood, for the user to check before importing."""
    goals = [
        f"{'max' if up else 'min'} {name}"
        for name, up in zip(problem.objective_names[:6], problem.maximize, strict=False)
    ]
    lines = [
        f"{counted(problem.k, 'objective')}: {_first_few(goals, problem.k)}",
        f"{counted(problem.m, 'constraint')}: {_first_few(problem.constraint_names, problem.m) or 'none'}",
        f"{counted(problem.n, 'variable')}: {_first_few(problem.variable_names, problem.n)}",
        "No plan yet: you can type, load or compute one later." if problem.point is None else "With a plan.",
    ]
    return "\n".join((*lines, *(notice.text for notice in problem.notices)))


def _first_few(names: Sequence[str], count: int) -> str:
    return ", ".join(name[:30] for name in names[:4]) + (", …" if count > 4 else "")


class _PartsReader:
    def __init__(
        self, picks: Picks, choices: Choices, progress: ReadingProgress, notices: list[Notice]
    ) -> None:
        self.progress, self.notices = progress, notices
        stated = {"goals": choices.goals, "signs": choices.signs}
        self.typed = {part: text for part, text in (stated | dict(picks)).items() if isinstance(text, str)}
        choices.used.update(stated.keys() - picks.keys())
        self.blocks = {part: _block(part, pick) for part, pick in picks.items() if isinstance(pick, Pick)}
        if "objectives" not in self.blocks or not self.blocks["objectives"].shape[0]:
            raise InputError("Pick the cells that hold the objectives (C).")
        self._drop_column_numbers()
        separators = {block.sheet.separator for block in self.blocks.values()}
        separator = ";" if ";" in separators else "," if "," in separators else separators.pop()
        self.decimal = settle_decimal(self._number_rows(), separator, choices, self.notices)

    def problem(self) -> Problem:
        goal_block, row_block = self.blocks["objectives"], self.blocks.get("constraints")
        (k, n), m = goal_block.shape, row_block.shape[0] if row_block else 0
        size_limits.check_shape(k, m, n)
        row_names = row_block.row_names if row_block else None
        names = goal_block.column_names or (row_block.column_names if row_block else None)
        objectives = self._matrix(goal_block).toarray()
        constraints = self._constraints(row_block, n, names) if row_block else csr_array((0, n))
        if m and "rhs" not in self.blocks:
            raise InputError("Pick the cells that hold the right sides (b).")
        rhs = self._vector("rhs", m, "constraint", row_names) if "rhs" in self.blocks else np.zeros(0)
        point = self._vector("point", n, "variable", names) if "point" in self.blocks else None
        lower, upper = self._bounds("lower", n, names, -np.inf), self._bounds("upper", n, names, np.inf)
        goals = self._words("goals", row_words.GOALS, k, "objective")
        signs = self._words("signs", row_words.SIGNS, m, "constraint")
        return Problem(
            objectives=objectives,
            maximize=goals == "max",
            offsets=np.zeros(k),
            constraints=constraints,
            row_lower=np.where(signs == "<=", -np.inf, rhs),
            row_upper=np.where(signs == ">=", np.inf, rhs),
            lower=lower,
            upper=upper,
            point=point,
            objective_names=unique_names(goal_block.row_names or [""] * k, "c", "objectives", self.notices),
            constraint_names=filled_names(row_names or [""] * m, "a"),
            variable_names=unique_names(names or [""] * n, "x", "variables", self.notices),
            notices=tuple(self.notices),
        )

    def _drop_column_numbers(self) -> None:
        """pandas heads unnamed columns 0, 1, 2, …, which would pass for an objective and a constraint."""
        blocks = {
            part: block for part, block in self.blocks.items() if part in ("objectives", "constraints", "rhs")
        }
        if len(blocks) == 3 and all(
            len(block.rows) > 1 and is_numbering(block.across(block.rows[0]), starts=(0,))
            for block in blocks.values()
        ):
            self.blocks |= {part: block.without_first_row() for part, block in blocks.items()}
            self.notices.append(
                Notice("numbered", "Each table's first row, 0, 1, …, was taken for its header.")
            )

    def _number_rows(self) -> Iterator[Sequence[Cell]]:
        for block in self.blocks.values():
            for row in block.sheet_rows():
                self.progress.cancel.check()
                yield row

    def _matrix(self, block: Block) -> csr_array:
        matrix = stacked(
            (self._coefficients(block, r) for r in self.progress.each(block.rows)), len(block.columns)
        )
        return matrix.T.tocsr() if block.transposed else matrix

    def _coefficients(self, block: Block, r: int) -> Floats:
        return read_coefficients(
            block.across(r), self.decimal, lambda j: block.sheet.place(r, block.columns[j])
        )

    def _constraints(self, block: Block, n: int, names: Names) -> csr_array:
        if block.shape[1] != n:
            raise InputError(
                f"The objectives (C) have {counted(n, 'variable')}, but the constraints (A) have "
                f"{block.shape[1]}. Pick the same variables in both, or transpose one of them."
            )
        order = _order(block.column_names, names, "constraints")
        return self._matrix(block) if order is None else self._matrix(block)[:, order].sorted_indices()

    def _vector(self, part: str, count: int, noun: str, names: Names, none: float | None = None) -> Floats:
        block = self.blocks[part]
        if min(block.shape) > 1:
            raise InputError(
                f"The range of {PARTS[part]} has several rows and columns. Pick one row or column."
            )
        cells = block.cells()
        own_names = block.side_names if len(block.columns) == 1 else block.top_names
        if len(cells) != count and none is None:
            own_names = own_names and [
                name for name, cell in zip(own_names, cells, strict=True) if not is_blank(cell[2])
            ]
            cells = [cell for cell in cells if not is_blank(cell[2])]
        _require_count(part, len(cells), count, noun)
        values = read_values(
            [cell for *_, cell in cells], self.decimal, lambda i: block.sheet.place(*cells[i][:2]), none
        )
        order = _order(own_names, names, part)
        return values if order is None else values[order]

    def _bounds(self, part: str, n: int, names: Names, none: float) -> Floats:
        if part in self.blocks:
            return self._vector(part, n, "variable", names, none)
        return np.full(n, read_values([self.typed.get(part, "")], ".", lambda _: "The bound", none)[0])

    def _words(self, part: str, allowed: Sequence[str], count: int, noun: str) -> np.ndarray:
        cells: list[tuple[str, Cell]]
        if block := self.blocks.get(part):
            cells = [
                (f"{block.sheet.place(r, c)}: ", cell) for r, c, cell in block.cells() if not is_blank(cell)
            ]
        elif part in self.typed:
            cells = [("", text) for text in self.typed[part].replace(";", ",").split(",")]
        elif count:
            raise Ambiguous(_QUESTIONS[part][0], part, _QUESTIONS[part][1])
        else:
            cells = []
        kinds = [kind for _, cell in cells if (kind := row_words.row_type(cell)) in allowed]
        # In a sheet, names and headers may stand among the words.
        if len(kinds) < len(cells) and (block is None or len(kinds) != count):
            place, cell = next(
                entry for entry in reversed(cells) if row_words.row_type(entry[1]) not in allowed
            )
            raise InputError(
                f"{place}{quoted(text_of(cell))} is not one of {PARTS[part]}. Give {' or '.join(allowed)}."
            )
        kinds = kinds * count if len(kinds) == 1 else kinds
        _require_count(part, len(kinds), count, noun)
        return np.array(kinds, dtype=str)


def _block(part: str, pick: Pick) -> Block:
    if not pick.cells.strip():
        raise InputError(f"Pick the cells that hold {PARTS[part]}.")
    block = pick_block(pick.sheet, pick.cells, pick.transposed)
    if part in ("goals", "signs"):
        return block
    block = with_names(block)
    return without_blank_lines(block) if part in ("objectives", "constraints") else block


def _require_count(part: str, found: int, needed: int, noun: str) -> None:
    if found != needed:
        raise InputError(
            f"The model has {counted(needed, noun)}, but {counted(found, 'value')} for {PARTS[part]}. "
            "Give one for each."
        )


def _order(own: Names, wanted: Names, part: str) -> list[int] | None:
    """Where a part lists the same names in another order, the names decide."""
    if not own or not wanted or own == wanted:
        return None
    positions = {name: i for i, name in enumerate(own)}
    if len(positions) == len(own) and set(wanted) == set(own):
        return [positions[name] for name in wanted]
    for i, name in enumerate(wanted):
        if name and own[i] != name and name in positions:
            raise InputError(
                f"{quoted(name)} has another position in {PARTS[part]}, and the names there differ. "
                "Use the same names throughout."
            )
    return None
