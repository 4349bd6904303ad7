"""A workbook in the table layout, for the user to fill in."""

import numpy as np

from solver.formats.common.atomic import FilePath
from solver.formats.tables.writing import add_model_sheet
from solver.formats.workbooks import xlsx
from solver.model.problem import Problem

_TYPES = ["max", "min", "<=", ">=", "=", "lower", "upper", "point"]
_ROWS_OFFERED = 500
_GUIDE = (
    "Type your own model over this one, save the workbook, and open it in IMOLP.",
    "Each variable has a column. Insert more before the type column.",
    "Each objective has a row of type min or max, with no rhs.",
    "Each constraint has a row of type <=, >= or =, with its limit under rhs.",
    "Rows of type lower and upper bound the variables. An empty cell there is no bound.",
    "The row of type point is your plan, with a value for every variable.",
    "Rows may come in any order, and an empty coefficient is 0.",
)


def write_template(path: FilePath) -> None:
    """The sample in it opens and solves as it is."""
    sample = Problem.from_arrays(
        [[45, 80], [4, 3]],
        [[5, 20], [10, 15]],
        [-np.inf, -np.inf],
        [8, 18],
        maximize=[True, False],
        b_upper=[400, 450],
        lower=0,
        objective_names=["Profit", "Waste"],
        constraint_names=["Wood", "Labour"],
        variable_names=["Chairs", "Tables"],
    )
    with xlsx.new_workbook(path) as book:
        sheet = add_model_sheet(book, sample)
        type_column = sample.n + 1
        offer = {"validate": "list", "source": _TYPES, "error_type": "warning"}
        sheet.data_validation(1, type_column, _ROWS_OFFERED, type_column, offer)
        # A text box floats beside the cells, so the guide is never read as part of the model.
        sheet.insert_textbox(
            1, type_column + 3, "\n".join(_GUIDE), {"width": 560, "height": 170, "object_position": 2}
        )
