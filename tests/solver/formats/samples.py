"""A small model in the table layout, and ways to compare models."""

import zipfile
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import openpyxl

from solver.model.problem import Problem

INF = np.inf
ROWS = [
    ["name", "chairs", "tables", "type", "rhs"],
    ["Profit", 45.5, 1280, "max", ""],
    ["Waste", 0.25, -2, "min", ""],
    ["Wood", 5, "", "<=", 12400],
    ["Labour", 0.001, 1.5, ">=", -450.75],
    ["Sets", 1, -4, "=", 0],
    ["at least", 0, "", "lower", ""],
    ["at most", "", 90, "upper", ""],
    ["This year", 24, 6, "point", ""],
]
MODEL = Problem.from_arrays(
    [[45.5, 1280], [0.25, -2]],
    [[5, 0], [0.001, 1.5], [1, -4]],
    [-INF, -450.75, 0],
    [24, 6],
    maximize=[True, False],
    b_upper=[12400, INF, 0],
    lower=[0, -INF],
    upper=[INF, 90],
    objective_names=["Profit", "Waste"],
    constraint_names=["Wood", "Labour", "Sets"],
    variable_names=["chairs", "tables"],
)


def joined(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


CSV = joined(ROWS)


def numbers_of(problem):
    arrays = ("objectives", "maximize", "offsets", "row_lower", "row_upper", "lower", "upper", "point")
    found = {name: None if (array := getattr(problem, name)) is None else array.tolist() for name in arrays}
    return found | {"constraints": problem.constraints.toarray().tolist()}


def contents_of(problem):
    names = ("objective_names", "constraint_names", "variable_names")
    return numbers_of(problem) | {name: getattr(problem, name) for name in names}


def codes(notices):
    return [notice.code for notice in notices]


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, start=1):
            for c, value in enumerate(row, start=1):
                if value != "":
                    sheet.cell(r, c, value)
    book.save(path)
    return path


def _ods_cell(value):
    if isinstance(value, bytes):
        return value.decode()
    if value == "":
        return "<table:table-cell/>"
    if isinstance(value, str):
        text = f"<text:p>{escape(value)}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
    return f'<table:table-cell office:value-type="float" office:value={quoteattr(str(value))}/>'


def write_ods(path, rows):
    """A cell or a row given as bytes is raw XML."""
    body = "".join(
        row.decode()
        if isinstance(row, bytes)
        else f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Model">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path
