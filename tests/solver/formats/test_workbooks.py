import datetime
from pathlib import Path

import pytest
import xlsxwriter

import solver
from solver.base.errors import InputError
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.reading import read
from solver.formats.tables.template import write_template
from tests.solver.formats.samples import CSV, MODEL, ROWS, codes, contents_of, write_ods, write_xlsx

# ROWS on sheet "Model", and on sheet "Broken" the same with #DIV/0! in B2,
# and on sheet "Uncomputed" with a formula there that has no stored value.
XLS = Path(__file__).with_name("model.xls")


def with_first_coefficient(cell):
    return [ROWS[0], ["Profit", cell, *ROWS[1][2:]], *ROWS[2:]]


def as_text(rows):
    return [[str(cell).replace(".", ",") for cell in row] for row in rows]


def with_formulas(path, *stored):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(ROWS):
            sheet.write_row(r, 0, row)
        for cell, value in stored:
            sheet.write_formula(cell, "=1+1", None, value)
    return path


def test_each_kind_of_workbook_gives_the_clean_model(tmp_path, saved):
    shifted = [[], ["", "Plan for 2026"], [], *(["", "", *row] for row in ROWS)]
    filler = (
        b'<table:table-row table:number-rows-repeated="1048000">'
        b'<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    paths = (
        write_xlsx(tmp_path / "plain.xlsx", Model=ROWS),
        write_xlsx(tmp_path / "shifted.xlsx", Model=shifted),
        write_xlsx(tmp_path / "text.xlsx", Model=as_text(ROWS)),
        with_formulas(tmp_path / "formulas.xlsx", ("B2", 45.5), ("E6", 0)),
        write_ods(tmp_path / "shifted.ods", [*shifted, filler]),
        saved(CSV, "really-text.xls"),
    )
    for path in paths:
        assert contents_of(read(path).problem) == contents_of(MODEL), path.name
    assert contents_of(read(XLS, choices=Choices(sheet="model")).problem) == contents_of(MODEL)


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        ("#DIV/0!", "error #DIV/0!"),
        ("=1+1", "no stored value"),
        (datetime.date(2026, 3, 2), "2026-03-02 is a date"),
        (True, "TRUE is not"),
    ],
)
def test_a_cell_that_would_pass_for_zero_is_named(tmp_path, cell, fault):
    with pytest.raises(InputError, match=f"Cell B2.*{fault}"):
        read(write_xlsx(tmp_path / "m.xlsx", Model=with_first_coefficient(cell)))


def test_the_zero_that_a_library_stores_for_every_formula_is_no_value(tmp_path):
    with pytest.raises(InputError, match=r"Cell B2.*no stored value"):
        read(with_formulas(tmp_path / "m.xlsx", ("B2", 0)))


def test_errors_are_named_in_ods_and_xls_too(tmp_path):
    error = (
        b'<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
        b'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    with pytest.raises(InputError, match=r"Cell B2.*#DIV/0!"):
        read(write_ods(tmp_path / "m.ods", with_first_coefficient(error)))
    with pytest.raises(InputError, match=r"Cell B2.*no stored value"):
        read(
            write_ods(
                tmp_path / "m.ods", with_first_coefficient(b'<table:table-cell table:formula="of:=1+1"/>')
            )
        )
    with pytest.raises(InputError, match=r'Cell B2 of "Broken".*#DIV/0!'):
        read(XLS, choices=Choices(sheet="Broken"))
    with pytest.raises(InputError, match=r"Cell B2.*no stored value"):
        read(XLS, choices=Choices(sheet="Uncomputed"))


def test_a_formula_that_returns_empty_text_is_an_empty_cell(tmp_path):
    formula = b'<table:table-cell table:formula="of:=T(1)">%s</table:table-cell>'
    empty = write_ods(tmp_path / "m.ods", with_first_coefficient(formula % b"<text:p/>"))
    # The same table, with =T(1) in B2, as LibreOffice saves it.
    for path in (empty, XLS.with_name("empty-text.xls")):
        assert read(path).problem.objectives.tolist() == [[0, 1280], [0.25, -2]]
    with pytest.raises(InputError, match=r"Cell B2.*no stored value"):
        read(write_ods(tmp_path / "m.ods", with_first_coefficient(formula % b"<text:p>7</text:p>")))


def test_the_sheet_with_the_model_is_found_and_several_are_asked(tmp_path):
    notes = [["Sign", "Meaning"], ["<=", "at most"], ["#REF!"]]
    problem = read(write_xlsx(tmp_path / "one.xlsx", Notes=notes, Empty=[], Model=ROWS)).problem
    assert (contents_of(problem), codes(problem.notices)) == (contents_of(MODEL), ["other_sheets"])
    path = write_xlsx(tmp_path / "two.xlsx", Old=ROWS, New=with_first_coefficient(50))
    with pytest.raises(Ambiguous) as asked:
        read(path)
    found = [
        read(path, choices=Choices(sheet=name)).problem.objectives[0, 0] for name, _ in asked.value.options
    ]
    assert found == [45.5, 50]
    with pytest.raises(InputError, match=r'no sheet "Newer".*"Old" and "New"'):
        read(path, choices=Choices(sheet="Newer"))


def test_a_damaged_workbook_is_refused(tmp_path, saved):
    whole = write_xlsx(tmp_path / "whole.xlsx", Model=ROWS).read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read(saved(whole[:-200], "cut.xlsx"))


def test_the_template_opens_and_solves_as_it_is(tmp_path):
    write_template(tmp_path / "template.xlsx")
    problem = read(tmp_path / "template.xlsx").problem
    assert (problem.variable_names, problem.notices) == (("Chairs", "Tables"), ())
    assert solver.solve(problem).verified
