"""The largest inputs that are read. Each is checked before memory is set aside for it."""

from dataclasses import dataclass

from solver.base.errors import InputError


@dataclass(frozen=True)
class SizeLimit:
    most: int
    unit: str

    def check(self, count: int, subject: str = "The model has") -> None:
        if count > self.most:
            raise InputError(
                f"{subject} {count:,} {self.unit}, which exceeds the limit of {self.most:,} {self.unit}."
            )


FILE_SIZE = SizeLimit(500_000_000, "bytes")
UNPACKED_SIZE = SizeLimit(500_000_000, "unpacked bytes")
ROWS = SizeLimit(1_000_000, "rows")
VARIABLES = SizeLimit(1_000_000, "variables")
OBJECTIVES = SizeLimit(10_000, "objectives")
NON_ZEROS = SizeLimit(20_000_000, "non-zeros")
# C is dense, and so is a sheet while it is read.
OBJECTIVE_CELLS = SizeLimit(20_000_000, "objective coefficients")
SHEET_CELLS = SizeLimit(25_000_000, "cells")
# These stop endless input early. A file within the limits above stays within them.
LINE_LENGTH = SizeLimit(100_000_000, "characters")
ROW_TERMS = SizeLimit(1_050_000, "terms")
LINE_CELLS = SizeLimit(5_000_000, "cells")
PLAN_LINES = SizeLimit(5_000_000, "lines")
SESSION_VALUES = SizeLimit(15_000_000, "values")


def check_shape(k: int, m: int, n: int, subject: str = "The model has") -> None:
    ROWS.check(m, subject)
    VARIABLES.check(n, subject)
    OBJECTIVES.check(k, subject)
    OBJECTIVE_CELLS.check(k * n, subject)
