"""What a model is in terms of cells, and Solver's own record of it in the workbook's hidden names."""

from dataclasses import dataclass
from itertools import count, takewhile
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.solver_sheets.book import Area, Book, Cell, Written
from solver.formats.solver_sheets.formulas.effort import Effort
from solver.formats.solver_sheets.formulas.evaluation import calculation_of, evaluate
from solver.formats.solver_sheets.formulas.references import References, areas_of
from solver.formats.solver_sheets.formulas.values import number_in
from solver.model.problem import Notice

_SIGNS = {1: "<=", 2: "=", 3: ">=", 4: "integer", 5: "binary", 6: "all different"}
_MAXIMIZE, _MINIMIZE, _VALUE_OF = 1, 2, 3
_IN_SOLVER = "Correct it in Solver's dialog, and save the workbook again."


class Rule(NamedTuple):
    """A constraint on a range. `sign` is "<=", "=", ">=", "integer", "binary" or "all different"."""

    left: Written
    sign: str
    right: Written

    def __str__(self) -> str:
        right = f" {self.right.text}" if self.sign in ("<=", "=", ">=") else ""
        return f"{self.left.text} {self.sign}{right}".replace("$", "")


class Goal(NamedTuple):
    cell: Cell
    maximize: bool


@dataclass(frozen=True)
class Statement:
    sheet: int
    variables: tuple[Area, ...]
    rules: tuple[Rule, ...]
    goal: Goal | None = None
    non_negative: bool = True
    all_integer: bool = False
    is_proposed: bool = False
    notices: tuple[Notice, ...] = ()


def solver_sheets(book: Book) -> dict[int, int | None]:
    """The sheets that have a Solver model, each with the scope of its names."""
    scopes: dict[int, int | None] = {n: n for n in range(len(book.pages)) if (n, "solver_adj") in book.names}
    if not scopes and (written := book.names.get((None, "solver_adj"))):
        targets = References(book).placed(written, (0, *written.origin)).targets
        return {next((area.sheet for target in targets for area in areas_of(target)), 0): None}
    return scopes


def cells_named(book: Book, written: Written, sheet: int) -> tuple[Area, ...]:
    """The areas of a reference or a name, or nothing if it is neither."""
    return areas_of(evaluate(calculation_of(book, [], Effort()), written, sheet))


def typed_cells(book: Book, text: str, sheet: int) -> tuple[Area, ...]:
    """As `cells_named`, for what a user types. The quotes around a sheet's name may be left out."""
    areas: list[Area] = []
    whole = cells_named(book, Written(text.strip().removeprefix("=")), sheet)
    for piece in () if whole else text.replace(";", ",").split(","):
        name, _, cells = piece.strip().removeprefix("=").rpartition("!")
        found = cells_named(book, Written(cells), book.sheet_named(name.strip("'")) if name else sheet)
        if not found:
            return ()
        areas += found
    return whole or tuple(areas)


def typed_variables(book: Book, text: str, sheet: int) -> tuple[Area, ...]:
    if areas := typed_cells(book, text, sheet):
        return areas
    raise InputError(f"{quoted(text)} is not a range of variable cells. Give one such as B4:E4 or B4:E4,B6.")


def solver_statement(book: Book, sheet: int) -> Statement:
    return _SolverNames(book, sheet).statement()


class _SolverNames:
    def __init__(self, book: Book, sheet: int) -> None:
        self.book, self.sheet, self.scope = book, sheet, solver_sheets(book)[sheet]
        self.notices: list[Notice] = []

    def statement(self) -> Statement:
        variables, rules = self._variables(), self._rules()
        objective, kind, goal = self._get("opt"), self._number("typ", _MAXIMIZE), None
        if objective and kind == _VALUE_OF:
            rules.append(Rule(objective, "=", self._get("val") or Written("0")))
            text = f'Solver\'s "Value of" is no objective, so it was read as the constraint {rules[-1]}.'
            self.notices.append(Notice("value_of", text))
        elif objective:
            areas = self._areas(objective, "objective")
            if kind not in (_MAXIMIZE, _MINIMIZE) or len(areas) > 1 or areas[0].size > 1:
                raise InputError(f"Solver's objective is not one cell to minimise or maximise. {_IN_SOLVER}")
            goal = Goal(areas[0].corner, kind == _MAXIMIZE)
        if self._number("rlx", 2) == 1 and any(rule.sign in ("integer", "binary") for rule in rules):
            text = (
                "Solver is set to ignore this model's whole numbers. IMOLP keeps them unless you relax them."
            )
            self.notices.append(Notice("solver_relaxes", text))
        return Statement(
            self.sheet,
            variables,
            tuple(rules),
            goal,
            non_negative=self._is_non_negative(),
            # LibreOffice has one switch for all variables.
            all_integer=self._get("lo_eng") is not None and self._number("int", 0) == 1,
            notices=tuple(self.notices),
        )

    def _is_non_negative(self) -> bool:
        if self._get("neg") is not None:
            return self._number("neg") == 1
        # OpenSolver takes a missing setting for "yes".
        assumed = any(name.startswith("opensolver_") for _, name in self.book.names)
        reading = "not negative" if assumed else "free"
        text = (
            "Solver has not stored whether the variables may be negative. Those with no lower bound were "
            f"read as {reading}. To settle it, open Solver's dialog and save again."
        )
        self.notices.append(Notice("unstated_sign", text))
        return assumed

    def _get(self, key: str) -> Written | None:
        written = self.book.names.get((self.scope, f"solver_{key}"))
        return written if written and written.text else None

    def _number(self, key: str, usual: int | None = None) -> int:
        value: float | None = usual
        if written := self._get(key):
            value = number_in(written.text.strip('"').upper().replace("TRUE", "1").replace("FALSE", "0"))
        if value is None:
            raise InputError(f"Solver's setting solver_{key} is missing or not a number. {_IN_SOLVER}")
        return int(value)

    def _areas(self, written: Written, part: str) -> tuple[Area, ...]:
        if areas := cells_named(self.book, written, self.sheet):
            return areas
        raise InputError(f"Solver's {part} is {quoted(written.text)}, which names no cells. {_IN_SOLVER}")

    def _variables(self) -> tuple[Area, ...]:
        """Frontline's larger Solvers number further blocks of variables."""
        blocks = [self._get("adj") or Written(""), *takewhile(bool, (self._get(f"adj{n}") for n in count(1)))]
        return tuple(area for block in blocks if block for area in self._areas(block, "range of variables"))

    def _rules(self) -> list[Rule]:
        """Solver leaves the names of deleted constraints behind, so only the first `solver_num` count."""
        present = sum(1 for _ in takewhile(bool, (self._get(f"lhs{n}") for n in count(1))))
        rules = []
        for n in range(1, self._number("num", present) + 1):
            left, right = self._get(f"lhs{n}"), self._get(f"rhs{n}")
            sign = _SIGNS.get(self._number(f"rel{n}", 0))
            if left is None or sign is None or (right is None and sign in ("<=", "=", ">=")):
                raise InputError(f"Solver's constraint number {n} is incomplete. {_IN_SOLVER}")
            rules.append(Rule(left, sign, right or Written("")))
        return rules
