import openpyxl

from solver.formats.reading import read


def test_an_export_never_replaces_the_file_that_was_opened(user, tmp_path):
    user.choose_with_file("Model…", path := tmp_path / "model.xlsx")
    user.open(path)
    before = path.read_bytes()
    user.choose_with_file("Results as a workbook…", path)
    assert "which is an input" in user.alert()
    assert path.read_bytes() == before

    user.choose_with_file("Results as a workbook…", tmp_path / "results.xlsx")
    assert openpyxl.load_workbook(tmp_path / "results.xlsx").active["A1"].value == "model.xlsx"


def test_a_solvers_file_with_several_objectives_can_be_split(user, tmp_path):
    user.choose_with_file("Model…", tmp_path / "model.lp")
    user.click("Write one file for each objective")
    user.wait()
    rows = [read(path).problem.objectives.tolist() for path in sorted(tmp_path.glob("model_*.lp"))]
    assert rows == [[row] for row in user.problem.objectives.tolist()]
