"""The functions that pick cells. They are linear while the choice does not depend on the variables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.formats.solver_sheets.book import LAST_COLUMN, LAST_ROW, Area, Written
from solver.formats.solver_sheets.formulas.arrays import Array
from solver.formats.solver_sheets.formulas.frame import MANY, FormulaFrame, Function, Operand
from solver.formats.solver_sheets.formulas.parsing import Slot
from solver.formats.solver_sheets.formulas.references import Areas, areas_of
from solver.formats.solver_sheets.formulas.sums import wildcard
from solver.formats.solver_sheets.formulas.values import (
    BAD_REFERENCE,
    NOT_FOUND,
    WRONG_KIND,
    Affine,
    Fault,
    Stop,
    Value,
    constant,
    error,
    number,
    sort_key,
    text,
    truth,
    unknown,
)

Grid = Area | Array


def _grid(frame: FormulaFrame, operand: Operand) -> Grid:
    return operand if isinstance(operand, Area) else frame.array(operand)


def _part(grid: Grid, row: int | None, column: int | None) -> Grid:
    """One row, column or cell. None stands for all."""
    height, width = grid.shape
    if not (0 <= (row or 0) < height and 0 <= (column or 0) < width):
        raise Stop(BAD_REFERENCE)
    top, height = (0, height) if row is None else (row, 1)
    left, width = (0, width) if column is None else (column, 1)
    if isinstance(grid, Area):
        return grid.part(top, left, height, width)
    return Array(grid.entries[top : top + height, left : left + width])


def _along(line: Grid, place: int) -> Grid:
    return _part(line, None, place) if line.shape[0] == 1 else _part(line, place, None)


def _picking(frame: FormulaFrame, pick: Callable[..., Operand], *keys: Operand) -> Operand:
    """With single keys the result stays a reference. With arrays of keys it is an array."""
    values = [frame.read(key) for key in keys]
    if any(isinstance(value, Array) and value.shape != (1, 1) for value in values):
        return frame.each(lambda *single: frame.single(pick(*single)), values)
    return pick(*map(frame.single, values))


def _index(frame: FormulaFrame, table: Operand, *places: Operand) -> Operand:
    def pick(first: Value, second: Value = None, area: Value = None) -> Operand:
        row, column, part = (int(number(value, "the position in INDEX")) for value in (first, second, area))
        parts = areas_of(table) or (table,)
        if not 0 <= part <= len(parts):
            return BAD_REFERENCE
        grid = _grid(frame, parts[max(part, 1) - 1])
        if len(places) == 1 and grid.shape[0] == 1:
            row, column = 0, row
        return _part(grid, row - 1 if row else None, column - 1 if column else None)

    return _picking(frame, pick, *places)


def _position(frame: FormulaFrame, wanted: Value, line: Grid, order: int, wildcards: bool = True) -> int:
    """The first exact match if `order` is 0. Otherwise the line rises (1) or falls (-1), and is bisected."""
    key, keys = constant(wanted, "a lookup"), frame.array(line)
    if keys.kinds & {Affine, Fault}:
        frame.effort.spend(len(keys.flat))
        for value in keys.flat:
            # A number that depends on the variables never matches text.
            if (isinstance(value, Affine) and not isinstance(key, str)) or (
                isinstance(value, Fault) and not value.code
            ):
                constant(value, "a lookup")
    if key is None or min(keys.shape) > 1:
        raise Stop(NOT_FOUND)
    if order:
        found = _bisected(keys, key, order)
    elif wildcards and isinstance(key, str) and (pattern := wildcard(key)):
        frame.effort.spend(len(keys.flat))
        found = [
            i for i, value in enumerate(keys.flat) if isinstance(value, str) and pattern.fullmatch(value)
        ]
    else:
        found = keys.places.get(sort_key(key), [])
    if not found:
        raise Stop(NOT_FOUND)
    return found[0]


def _bisected(keys: Array, key: float | str | bool, order: int) -> list[int]:
    comparable, wanted = keys.by_kind.get(type(key), []), sort_key(key)
    low, high = 0, len(comparable) - 1
    while low <= high:
        middle = (low + high) // 2
        value = comparable[middle][0]
        low, high = (
            (middle + 1, high) if (value <= wanted if order > 0 else value >= wanted) else (low, middle - 1)
        )
    return [comparable[high][1]] if high >= 0 else []


def _match(frame: FormulaFrame, key: Operand, line: Operand, order: Operand = 1.0) -> Operand:
    direction = int(np.sign(number(frame.single(order), "MATCH")))
    return frame.each(lambda wanted: _position(frame, wanted, _grid(frame, line), direction) + 1.0, [key])


def _table_lookup(
    is_vertical: bool,
    frame: FormulaFrame,
    key: Operand,
    table: Operand,
    line: Operand,
    is_sorted: Operand = True,
) -> Operand:
    grid, order = _grid(frame, table), int(truth(frame.single(is_sorted), "a lookup"))

    def pick(wanted: Value, line_number: Value) -> Operand:
        across = int(number(line_number, "a lookup")) - 1
        place = _position(frame, wanted, _part(grid, None, 0) if is_vertical else _part(grid, 0, None), order)
        return frame.single(_part(grid, place, across) if is_vertical else _part(grid, across, place))

    return _picking(frame, pick, key, line)


def _lookup(frame: FormulaFrame, key: Operand, table: Operand, results: Operand = None) -> Operand:
    grid = _grid(frame, table)
    height, width = grid.shape
    if results is None:
        return _table_lookup(height >= width, frame, key, grid, float(min(height, width)))
    line = _grid(frame, results)
    return _picking(frame, lambda wanted: frame.single(_along(line, _position(frame, wanted, grid, 1))), key)


def _exact_position(frame: FormulaFrame, wanted: Value, line: Grid, modes: tuple[Operand, ...]) -> int:
    match, search = ([number(frame.single(mode), "a lookup") for mode in modes] + [0.0, 0.0])[:2]
    if match not in (0, 2) or search not in (0, 1):
        raise Stop(unknown("a lookup of the nearest or last match"))
    return _position(frame, wanted, line, 0, wildcards=match == 2)


def _xmatch(frame: FormulaFrame, key: Operand, line: Operand, *modes: Operand) -> Operand:
    return frame.each(lambda wanted: _exact_position(frame, wanted, _grid(frame, line), modes) + 1.0, [key])


def _xlookup(
    frame: FormulaFrame,
    key: Operand,
    keys: Operand,
    results: Operand,
    otherwise: Operand = None,
    *modes: Operand,
) -> Operand:
    line, grid = _grid(frame, keys), _grid(frame, results)

    def pick(wanted: Value) -> Operand:
        try:
            place = _exact_position(frame, wanted, line, modes)
        except Stop as stop:
            return otherwise if stop.fault == NOT_FOUND and otherwise is not None else stop.fault
        return _part(grid, place, None) if line.shape[1] == 1 else _part(grid, None, place)

    return _picking(frame, pick, key)


def _filter(frame: FormulaFrame, table: Operand, condition: Operand, otherwise: Operand = None) -> Operand:
    array, tests = frame.array(table), frame.array(condition)
    axis = 0 if tests.shape == (array.shape[0], 1) else 1
    if len(tests.flat) != array.shape[axis]:
        return WRONG_KIND
    frame.effort.spend(len(tests.flat))
    kept = array.entries.compress([truth(value, "FILTER") for value in tests.flat], axis)
    return Array(kept) if kept.size else error("#CALC!") if otherwise is None else otherwise


def _area(operand: Operand) -> Area:
    if not isinstance(operand, Area):
        raise Stop(operand if isinstance(operand, Fault) else WRONG_KIND)
    return operand


def _offset(frame: FormulaFrame, start: Operand, *moves: Operand) -> Operand:
    area, values = _area(start), [frame.single(move) for move in moves] + [None, None]
    down, across, height, width = (
        usual if value is None else int(number(value, "OFFSET"))
        for value, usual in zip(values, (0, 0, *area.shape), strict=False)
    )
    # A negative height or width runs upwards or to the left.
    moved = area.part(down + min(height + 1, 0), across + min(width + 1, 0), abs(height), abs(width))
    fits = min(moved.top, moved.left) >= 0 and moved.bottom <= LAST_ROW and moved.right <= LAST_COLUMN
    return moved if fits and height and width else BAD_REFERENCE


def _indirect(frame: FormulaFrame, address: Operand, is_a1: Operand = True) -> Operand:
    written = Written(text(frame.single(address), "INDIRECT"), frame.cell[1:])
    placed = frame.calculation.dependence.references.placed(written, frame.cell)
    is_plain = isinstance(placed.tree.root, Slot) or (placed.tree.root,) == placed.tree.names
    if not truth(frame.single(is_a1), "INDIRECT") or not is_plain:
        return unknown("INDIRECT with such an address")
    return frame.run(placed)


def _spilled(frame: FormulaFrame, start: Operand) -> Operand:
    written = frame.calculation.book.formula(_area(start).corner)
    return _area(start).part(0, 0, *written.array) if written and written.array else BAD_REFERENCE


def _spanned(frame: FormulaFrame, *ends: Operand) -> Operand:
    sheets, tops, lefts, bottoms, rights = zip(*map(_area, ends), strict=True)
    return Area(sheets[0], min(tops), min(lefts), max(bottoms), max(rights))


def _shared(frame: FormulaFrame, *operands: Operand) -> Operand:
    sheets, tops, lefts, bottoms, rights = zip(*map(_area, operands), strict=True)
    area = Area(sheets[0], max(tops), max(lefts), min(bottoms), min(rights))
    return area if min(area.shape) > 0 else error("#NULL!")


def _union(frame: FormulaFrame, *operands: Operand) -> Operand:
    return Areas(tuple(area for operand in operands for area in areas_of(operand) or (_area(operand),)))


def _roaming(run: Callable[..., Operand], least: int, most: int) -> Function:
    """The frame notes where such a function went."""

    def noted(frame: FormulaFrame, *operands: Operand) -> Operand:
        earlier, frame.reached = frame.reached, None
        result = run(frame, *operands)
        if earlier is not None and areas_of(result):
            frame.reached = [*earlier, *areas_of(result)]
        return result

    return Function(noted, least, most)


def _numbering(axis: int, frame: FormulaFrame, operand: Operand = None) -> Operand:
    """ROW or COLUMN."""
    if operand is None:
        written = frame.calculation.book.formula(frame.cell)
        operand = Area.of(frame.cell).part(0, 0, *((written and written.array) or (1, 1)))
    lines = _area(operand).columns if axis else _area(operand).rows
    if not frame.is_array or len(lines) == 1:
        return lines[0] + 1.0
    frame.effort.spend(len(lines) // 4)
    return Array(np.arange(lines.start + 1.0, lines.stop + 1.0).reshape((1, -1) if axis else (-1, 1)))


def _single(frame: FormulaFrame, operand: Operand) -> Operand:
    """The operator @."""
    frame.is_array = False
    return operand.at(0, 0) if isinstance(operand, Array) else frame.read(operand)


FUNCTIONS = {
    "INDEX": Function(_index, 2, 4, first_is_array=True),
    "MATCH": Function(_match, 2, 3),
    "XMATCH": Function(_xmatch, 2, 4, takes_arrays=True),
    "VLOOKUP": Function(partial(_table_lookup, True), 3, 4),
    "HLOOKUP": Function(partial(_table_lookup, False), 3, 4),
    "LOOKUP": Function(_lookup, 2, 3, takes_arrays=True),
    "XLOOKUP": Function(_xlookup, 3, 6, takes_arrays=True),
    "FILTER": Function(_filter, 2, 3, takes_arrays=True),
    "OFFSET": _roaming(_offset, 3, 5),
    "INDIRECT": _roaming(_indirect, 1, 2),
    "ANCHORARRAY": _roaming(_spilled, 1, 1),
    ":": _roaming(_spanned, 2, MANY),
    " ": Function(_shared, 2, MANY),
    ",": Function(_union, 2, 10_000),
    "SINGLE": Function(_single, 1, 1),
    "ROW": Function(partial(_numbering, 0), 0, 1),
    "COLUMN": Function(partial(_numbering, 1), 0, 1),
    "ROWS": Function(lambda frame, operand: float(_grid(frame, operand).shape[0]), 1, 1),
    "COLUMNS": Function(lambda frame, operand: float(_grid(frame, operand).shape[1]), 1, 1),
}
