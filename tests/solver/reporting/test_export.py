import csv
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import solver
from solver.analyses.explanation.explanation import explain
from solver.base.phrases import Numbers
from solver.reporting import export
from solver.reporting.export import write_csv_folder, write_workbook
from solver.reporting.summary import summarise


def rows_of(path, delimiter=","):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_the_csv_folder_keeps_every_digit(example, tmp_path):
    result = solver.solve(example)
    solver.export(result, tmp_path)

    def numbers(name):
        return [[float(cell) for cell in row[1:]] for row in rows_of(tmp_path / f"{name}.csv")[1:]]

    assert numbers("modified_objectives") == result.modified_objectives.tolist()
    assert numbers("differences") == (result.modified_objectives - example.objectives).tolist()
    assert [row[0] for row in numbers("weights")] == result.weights.tolist()
    ranking = rows_of(tmp_path / "ranking.csv")[1:]
    assert [(row[1], float(row[2])) for row in ranking] == [(f"c{j + 1}", result.rho_j[j]) for j in (2, 0, 1)]
    assert ranking[0][-1] == "chosen; trivial"
    assert [row[0] for row in rows_of(tmp_path / "multipliers.csv")[1:]] == ["a1", "a2"]
    assert float(rows_of(tmp_path / "steps.csv")[2][1]) == result.lower_bound
    assert "better by at least 4" in (tmp_path / "explanation.csv").read_text(encoding="utf-8")


def test_a_decimal_comma_comes_with_semicolons(example, tmp_path):
    write_csv_folder(tmp_path, solver.explain(solver.solve(example)), numbers=Numbers(","))
    assert rows_of(tmp_path / "modified_objectives.csv", ";")[1] == ["c1", "-6", "-1,5"]


def test_an_impossible_result_leaves_no_earlier_matrix_behind(example, tmp_path):
    solver.export(solver.solve(example), tmp_path)
    solver.export(solver.solve(example, limits={"c1": 0, "c2": "1%", "c3": 0.1}), tmp_path)
    assert len(rows_of(tmp_path / "modified_objectives.csv")) == 1
    assert ['Limit of "c2"', "1%"] in rows_of(tmp_path / "settings.csv")
    assert "impossible" in rows_of(tmp_path / "plan.csv")[0][2]


def test_a_file_in_the_folders_place_is_named(example, tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(solver.InputError, match=r"Cannot make the folder .*taken"):
        solver.export(solver.solve(example), tmp_path / "taken")


def test_names_stay_text_in_the_workbook_and_changes_are_marked(example, tmp_path):
    names = ("=SUM(A1)", "<r>x</r>", "1e3")
    result = solver.solve(replace(example, objective_names=names, variable_names=("http://x", "{=A1}")))
    solver.export(result, tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    sheet = book["Modified objectives"]
    assert [cell.value for cell in sheet["A"][2:]] == list(names)
    assert [cell.font.b for cell in sheet["B"][2:]] == [False, False, True]
    assert sheet["B5"].value == solver.explain(result).result.modified_objectives[2, 0]


def test_a_model_wider_than_a_sheet_is_turned(tmp_path):
    n = 16_400
    costs = np.append(np.ones(n - 1), -2.0)
    result = solver.solve(solver.Problem.from_arrays([costs], None, None, np.zeros(n), lower=0), 1)
    write_workbook(tmp_path / "wide.xlsx", summarise("Wide", explain(result, with_better_plan=False)))
    book = openpyxl.load_workbook(tmp_path / "wide.xlsx", read_only=True)
    rows = list(book["Differences"].values)
    book.close()
    assert (rows[1], rows[-1], len(rows)) == (("Variable", "c1"), (f"x{n}", 2), n + 2)


def test_a_table_longer_than_a_sheet_continues(example, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "MOST_ROWS", 4)
    write_workbook(tmp_path / "long.xlsx", summarise("Long", solver.explain(solver.solve(example))))
    book = openpyxl.load_workbook(tmp_path / "long.xlsx")
    assert [cell.value for cell in book["Differences"]["A"][2:]] == ["c1", "c2"]
    assert (book["Differences 2"]["A3"].value, book["Differences 2"]["B3"].font.b) == ("c3", True)
