"""A table at full precision, from which every view and export is made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from solver.base.arrays import Floats
from solver.base.phrases import largest_first

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """`name` suits a file or a sheet, and `title` a heading."""

    name: str
    title: str
    header: list[str]
    rows: list[list[Cell]] = field(default_factory=list)

    def filled(self, rows: Iterable[Sequence[Cell]]) -> "Table":
        return replace(self, rows=[list(row) for row in rows])


def differences(names: tuple[str, ...], before: Floats, after: Floats) -> list[list[Cell]]:
    """A row for each value that differs, the largest difference first."""
    order = largest_first(after - before)
    return [[names[j], float(before[j]), float(after[j]), float(after[j] - before[j])] for j in order]
