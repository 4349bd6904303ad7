"""A plan laid out as its variable cells are, to be pasted back into the sheet."""

from collections.abc import Iterable, Sequence

from solver.formats.grids.blocks import parse_range, range_name
from solver.formats.solver_sheets.book import Area, Cell


def rectangles(cells: Iterable[Cell]) -> list[Area]:
    """Rectangles that cover exactly these cells, from the top left on."""
    left_over, areas = set(cells), []
    for sheet, top, left in sorted(left_over):
        if (sheet, top, left) in left_over:
            bottom, right = top, left
            while (sheet, top, right + 1) in left_over:
                right += 1
            while all((sheet, bottom + 1, c) in left_over for c in range(left, right + 1)):
                bottom += 1
            areas.append(area := Area(sheet, top, left, bottom, right))
            left_over.difference_update(area.cells())
    return areas


def plan_blocks(cells: Sequence[str], values: Iterable[float]) -> list[tuple[str, list[list[float]]]]:
    """Each rectangle of variable cells, such as "Model!B4:E6", with its rows of values.

    Separate areas stay separate, since pasting over the gap between them would erase it.
    """
    prefixes: dict[str, int] = {}
    plan: dict[Cell, float] = {}
    for address, value in zip(cells, values, strict=True):
        if address:
            sheet, mark, cell = address.rpartition("!")
            rows, columns = parse_range(cell)
            plan[prefixes.setdefault(sheet + mark, len(prefixes)), rows[0], columns[0]] = float(value)
    return [
        (
            list(prefixes)[area.sheet] + range_name(*area[1:]),
            [[plan[area.sheet, r, c] for c in area.columns] for r in area.rows],
        )
        for area in rectangles(plan)
    ]
