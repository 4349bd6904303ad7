"""A workbook's sheet as a grid to look at, made row by row as it is needed."""

from collections.abc import Sequence

from solver.formats.grids.sheet import Cell, Sheet
from solver.formats.solver_sheets.book import Page

# Variable cells may be empty, and so lie beyond the last filled one.
_MARGIN = 20


class PageSheet(Sheet):
    page: Page

    def __init__(self, page: Page) -> None:
        super().__init__(page.name, ())
        object.__setattr__(self, "page", page)

    @property
    def height(self) -> int:
        return self.page.extent[0] + _MARGIN

    @property
    def width(self) -> int:
        return self.page.extent[1] + _MARGIN

    def row(self, r: int) -> Sequence[Cell]:
        values, shown = self.page.values, self.page.shown
        return [
            value
            if isinstance(value := values.get((r, c)), float) and (r, c) not in shown
            else self.page.text(r, c)
            for c in range(self.page.extent[1])
        ]
