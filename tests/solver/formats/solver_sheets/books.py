"""Workbooks with Solver's hidden names, written as Excel writes them."""

import re

import xlsxwriter

from solver.formats.common.choices import Choices
from solver.formats.reading import read

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}


def fixed(cells, sheet="Model"):
    """ "B2:C2,E2" as Solver stores it. Other text stays as it is."""
    if not re.fullmatch(r"[A-Z]{1,3}\d+([:,][A-Z]{1,3}\d+)*", str(cells)):
        return str(cells)
    return ",".join(f"'{sheet}'!" + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", area) for area in cells.split(","))


def solver_names(variables, objective, rules=(), sheet="Model", **settings):
    """A setting of None is left out."""
    names = {"adj": variables, "opt": objective, "typ": 1, "val": 0, "neg": 1, "num": len(rules)}
    for n, (left, sign, right) in enumerate(rules, 1):
        names |= {f"lhs{n}": left, f"rel{n}": RELATIONS[sign], f"rhs{n}": right}
    return {
        f"'{sheet}'!solver_{key}": fixed(value, sheet)
        for key, value in (names | settings).items()
        if value is not None
    }


def grid(rows, top=1):
    """Rows of cells, from column A, by their addresses."""
    return {
        f"{chr(65 + c)}{r}": cell
        for r, row in enumerate(rows, top)
        for c, cell in enumerate(row)
        if cell is not None
    }


def write_book(path, sheets, names, finish=None):
    """A cell is a constant, or a formula with its stored value. A range is an array formula with its rows."""
    with xlsxwriter.Workbook(path) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for address, cell in cells.items():
                if ":" in address:
                    sheet.write_array_formula(address, cell[0], None, cell[1][0][0])
                    top, left = xlsxwriter.utility.xl_cell_to_rowcol(address.partition(":")[0])
                    for r, row in enumerate(cell[1]):
                        for c, value in enumerate(row):
                            if r or c:
                                sheet.write(top + r, left + c, value)
                elif isinstance(cell, tuple):
                    sheet.write_formula(address, cell[0], None, cell[1])
                elif isinstance(cell, str):
                    sheet.write_string(address, cell)
                else:
                    sheet.write(address, cell)
        for name, meaning in names.items():
            book.define_name(name, f"={meaning}")
        if finish:
            finish(book)
    return path


def opened(path, **choices):
    return read(path, choices=Choices(**choices)).problem


FURNITURE = grid(
    [
        ["Furniture"],
        [None, "Chairs", "Tables", "Total", None, "Available"],
        ["Make", 24, 14],
        ["Profit", 45, 80, ("=SUMPRODUCT(B4:C4,$B$3:$C$3)", 2200)],
        ["Waste", 4, 3, ("=SUMPRODUCT(B5:C5,$B$3:$C$3)", 138)],
        ["Wood", 5, 20, ("=SUMPRODUCT(B6:C6,$B$3:$C$3)", 400), "<=", 400],
        ["Labour", 10, 15, ("=SUMPRODUCT(B7:C7,$B$3:$C$3)", 450), "<=", 450],
    ]
)
LIMITS = [("D6:D7", "<=", "F6:F7")]


def furniture(path, rules=LIMITS, cells=None, variables="B3:C3", objective="D4", **settings):
    return write_book(
        path, {"Model": FURNITURE | (cells or {})}, solver_names(variables, objective, rules, **settings)
    )
