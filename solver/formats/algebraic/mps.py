"""MPS and MOP, in fixed or free format, with every N row as an objective."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.algebraic.column_model import SolverModel, finite, not_linear, or_infinite
from solver.formats.common.source import Source
from solver.model.problem import Notice, Problem

_NOT_LINEAR = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
    "PWLNAM": "piecewise-linear constraints",
}
_TAKES_ARGUMENT = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61))
_FIXED_GAPS = (slice(0, 1), slice(3, 4), slice(12, 14), slice(22, 24), slice(36, 39), slice(47, 49))
_VALUED_BOUNDS = {"UP", "LO", "FX", "LI", "UI"}
_PLAIN_BOUNDS = {"FR", "MI", "PL", "BV"}
_MOST_FIELDS = 20
# PuLP states the sense only as "*SENSE:Maximize".
_SENSE_REMARK = re.compile(
    r"\s*\*\s*(?:OBJ(?:ECTIVE)?[ _]?)?SENSE\s*[:= ]\s*(MIN|MAX)[A-Z]*\s*", re.IGNORECASE
)
# lp_solve's remark, and ours. Unless OBJSENSE follows, the objective of a maximisation was negated.
_ORIGINAL_SENSE = re.compile(r"\*<meta origsense='(MIN|MAX)'>\s*")


class _LineError(InputError):
    def __init__(self, number: int, fault: object) -> None:
        super().__init__(f"Line {number}: {fault}")
        self.number = number


def read_mps(source: Source) -> Problem:
    """Only fixed format allows spaces in names. It is tried second; the later fault is reported."""
    try:
        return _MpsReader(str.split).read(source)
    except _LineError as free:
        try:
            return _MpsReader(_fixed_fields).read(source)
        except _LineError as fixed:
            raise InputError(str(fixed if fixed.number > free.number else free)) from None


def _fixed_fields(line: str) -> list[str]:
    if any(line[gap].strip() for gap in _FIXED_GAPS) or not line[1:61].strip():
        return line.split(None, _MOST_FIELDS)
    return [text for field in _FIXED_FIELDS if (text := line[field].strip())]


class _MpsReader:
    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self.split = split
        self.model = SolverModel()
        # An objective's number is stored as its complement, which is negative.
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.rhs: dict[int, float] = {}
        self.ranges: dict[int, float] = {}
        self.sets: dict[str, list[str]] = {"RHS": [], "RANGES": [], "BOUNDS": []}
        self.marked: set[int] = set()
        self.bounded: set[int] = set()
        self.floored: set[int] = set()
        self.marking = False
        self.sense = self.remarked_sense = self.original_sense = ""
        self.is_lp_solves = False
        self.sections: dict[str, Callable[[list[str]], None]] = {
            **dict.fromkeys(("NAME", "OBJNAME"), lambda fields: None),
            **dict.fromkeys(("OBJSENSE", "OBJSENS"), self._sense),
            **dict.fromkeys(("ROWS", "LAZYCONS", "USERCUTS"), self._row),
            "COLUMNS": self._column,
            "RHS": lambda fields: self._side_values(fields, "RHS", self.rhs),
            "RANGES": lambda fields: self._side_values(fields, "RANGES", self.ranges),
            "BOUNDS": self._bound,
        }

    def read(self, source: Source) -> Problem:
        handle: Callable[[list[str]], None] = self._outside
        number = 0
        for number, line in enumerate(source.lines(), start=1):
            fields = line.split(None, _MOST_FIELDS)
            if not fields or line[0] == "*" or fields[0] == "*":
                if not self.rows:
                    self._remark(line)
                continue
            try:
                word = fields[0].upper() if len(fields) == 1 or not line[0].isspace() else ""
                if word == "ENDATA":
                    break
                if word and (section := self._section(word, fields)):
                    handle = section
                else:
                    handle(fields if self.split is str.split else self.split(line))
            except InputError as error:
                raise _LineError(number, error) from None
        else:
            raise InputError(
                f"The file ends at line {number} without ENDATA, so it is cut short. Write it again."
            )
        return self._finish(source.suffix)

    def _section(self, word: str, fields: list[str]) -> Callable[[list[str]], None] | None:
        if len(fields) > 1 and (word not in _TAKES_ARGUMENT or (word == "NAME" and self.rows)):
            return None
        if word in _NOT_LINEAR:
            raise not_linear(f"{_NOT_LINEAR[word]} ({word})")
        if word.startswith("OBJSENS") and len(fields) > 1:
            self._sense(fields[1:])
        if word not in self.sections and word.isalpha() and not word.startswith(("MIN", "MAX")):
            raise InputError(
                f"{quoted(fields[0])} is not a section of a linear MPS model. Correct or remove it."
            )
        return self.sections.get(word) if word != "NAME" else self._outside

    def _outside(self, fields: list[str]) -> None:
        raise InputError(
            f"{quoted(' '.join(fields))} is in no section. An MPS file starts with NAME or ROWS."
        )

    def _sense(self, fields: list[str]) -> None:
        sense = fields[0].upper()
        if len(fields) > 1 or sense not in ("MIN", "MAX", "MINIMIZE", "MAXIMIZE", "MINIMISE", "MAXIMISE"):
            raise InputError(f"{quoted(' '.join(fields))} is not an objective sense. Give MIN or MAX.")
        self.sense = sense[:3]

    def _remark(self, line: str) -> None:
        if stated := _SENSE_REMARK.fullmatch(line):
            self.remarked_sense = stated[1].upper()
        elif stated := _ORIGINAL_SENSE.fullmatch(line):
            self.original_sense = stated[1]
        self.is_lp_solves |= line.startswith("*<meta creator='lp_solve")

    def _row(self, fields: list[str]) -> None:
        fields = self._without_remark(fields, 2)
        kind = fields[0].upper()
        if kind not in ("N", "L", "G", "E") or len(fields) not in ((2, 6) if kind == "N" else (2,)):
            raise InputError(f"{quoted(' '.join(fields))} is not a row. Give N, L, G or E, and a name.")
        name = fields[1]
        if name in self.rows:
            raise InputError(f"two rows are named {quoted(name)}. Give each a name of its own.")
        if kind == "N":
            attributes = list(map(finite, fields[2:]))
            self.rows[name] = ~self.model.add_objective(name, attributes[1] if attributes else None)
        else:
            self.rows[name] = self.model.add_row(name, 0.0, 0.0)
            self.kinds.append(kind)

    def _without_remark(self, fields: list[str], *positions: int) -> list[str]:
        """A dollar sign begins a remark where a further row's name could stand."""
        for at in positions:
            if len(fields) > at and fields[at][0] == "$" and fields[at] not in self.rows:
                return fields[:at]
        return fields

    def _row_number(self, name: str) -> int:
        if name not in self.rows:
            raise InputError(f"there is no row {quoted(name)}. Add it under ROWS, or correct the name.")
        return self.rows[name]

    def _column(self, fields: list[str]) -> None:
        if len(fields) != 3:
            fields = self._without_remark(fields, 3, 5)
        if len(fields) > 1 and "'MARKER'" in (fields[1].upper(), fields[-2].upper()):
            self._marker(fields[-1].upper())
            return
        if len(fields) not in (3, 5):
            raise InputError(f"{quoted(' '.join(fields))} is not a column's name, a row's name and a number.")
        model = self.model
        column = model.column(fields[0])
        if self.marking:
            self.marked.add(column)
        for at in (1, 3) if len(fields) == 5 else (1,):
            row = self._row_number(fields[at])
            entries = model.matrix if row >= 0 else model.objectives
            entries.add(row if row >= 0 else ~row, column, finite(fields[at + 1]))

    def _marker(self, kind: str) -> None:
        if kind not in ("'INTORG'", "'INTEND'"):
            raise not_linear(f"SOS constraints or another marker ({kind})")
        self.marking = kind == "'INTORG'"

    def _in_first_set(self, section: str, name: str) -> bool:
        names = self.sets[section]
        if name not in names[:100]:
            names.append(name)
        return name == names[0]

    def _side_values(self, fields: list[str], section: str, values: dict[int, float]) -> None:
        fields = self._without_remark(fields, 3, 5)
        if not 2 <= len(fields) <= 5:
            raise InputError(f"{quoted(' '.join(fields))} is not a row's name and a number.")
        has_set = len(fields) % 2
        pairs = [
            (fields[at], self._row_number(fields[at]), fields[at + 1])
            for at in range(has_set, len(fields), 2)
        ]
        if has_set and not self._in_first_set(section, fields[0]):
            return
        for name, row, text in pairs:
            value = or_infinite(text) if row >= 0 else finite(text)
            if values.setdefault(row, value) != value:
                raise InputError(f"row {quoted(name)} has two values under {section}. Keep one.")

    def _bound(self, fields: list[str]) -> None:
        kind, *rest = self._without_remark(fields, 4)
        kind = kind.upper()
        if kind in ("SC", "SI"):
            raise not_linear(f"semi-continuous variables ({kind})")
        valued = kind in _VALUED_BOUNDS
        if not valued and (
            len(rest) == 3
            or (len(rest) == 2 and rest[1] not in self.model.columns and rest[0] in self.model.columns)
        ):
            or_infinite(rest.pop())
        if not (valued or kind in _PLAIN_BOUNDS) or len(rest) - valued not in (1, 2):
            raise InputError(
                f"{quoted(' '.join(fields))} is not a bound. Give UP, LO, FX, FR, MI, PL, BV, LI or UI, "
                "then a column's name and its value."
            )
        value = or_infinite(rest.pop()) if valued else 0.0
        if rest[-1] not in self.model.columns:
            raise InputError(
                f"there is no column {quoted(rest[-1])}. Add it under COLUMNS, or correct the name."
            )
        if len(rest) == 1 or self._in_first_set("BOUNDS", rest[0]):
            self._set_bound(kind, self.model.columns[rest[-1]], value)

    def _set_bound(self, kind: str, column: int, value: float) -> None:
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0.0}
        upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1.0}
        self.bounded.add(column)
        if kind in lower:
            self.model.lower[column] = lower[kind]
            self.floored.add(column)
        if kind in upper:
            self.model.upper[column] = upper[kind]
        if kind in ("BV", "LI", "UI"):
            self.model.integers.add(column)

    def _finish(self, suffix: str) -> Problem:
        model = self.model
        for row, kind in enumerate(self.kinds):
            model.row_lower[row], model.row_upper[row] = _sides(
                kind, self.rhs.get(row, 0.0), self.ranges.get(row)
            )
        for row, value in self.rhs.items():
            if row < 0:
                model.offsets[~row] = 0.0 - value
        model.integers |= self.marked
        for column in self.marked - self.bounded:
            model.upper[column] = 1.0
        self._open_negative_uppers()
        self._note_choices(suffix)
        model.maximize = (self.sense or self.remarked_sense or self.original_sense) == "MAX"
        problem = model.problem(repeats_add=False)
        # lp_solve gives the constant term of the minimisation as it is, where others negate it.
        if self.is_lp_solves and self.sense != "MAX":
            problem = replace(problem, offsets=0.0 - problem.offsets)
        if self.original_sense == "MAX" and not (self.sense or self.remarked_sense):
            return replace(problem, objectives=0.0 - problem.objectives, offsets=0.0 - problem.offsets)
        return problem

    def _open_negative_uppers(self) -> None:
        model, names = self.model, list(self.model.columns)
        columns = sorted(column for column in self.bounded - self.floored if model.upper[column] < 0)
        for column in columns:
            model.lower[column] = -math.inf
        if columns:
            text = (
                "These have a negative upper bound and no stated lower bound: "
                f"{named([names[c] for c in columns])}. They were read as unbounded below, as Gurobi and "
                "CPLEX do. HiGHS and SCIP keep the lower bound 0, and find no plan."
            )
            model.notices.append(Notice("negative_upper", text))

    def _note_choices(self, suffix: str) -> None:
        model = self.model
        extra = [model.objective_names[i] for i, weight in enumerate(model.weights) if weight is None][1:]
        if extra and suffix != ".mop":
            text = f"Every N row was taken as an objective, also {named(extra)}. Delete any that is not one."
            model.notices.append(Notice("extra_objectives", text))
        if not (self.sense or self.remarked_sense or self.original_sense):
            text = (
                f"The file does not say whether to minimise or maximise {named(model.objective_names)}, so "
                "it was read as a minimisation. If that is wrong, set the goals."
            )
            model.notices.append(Notice("no_sense", text))
        for section, names in self.sets.items():
            if len(names) > 1:
                text = f"{section} has several sets. Only the first, {quoted(names[0])}, was read."
                model.notices.append(Notice("several_sets", text))


def _sides(kind: str, rhs: float, span: float | None) -> tuple[float, float]:
    if span is None:
        return -math.inf if kind == "L" else rhs, math.inf if kind == "G" else rhs
    return (rhs, rhs + abs(span)) if kind == "G" or (kind == "E" and span >= 0) else (rhs - abs(span), rhs)
