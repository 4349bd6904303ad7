import gzip

import pytest

from solver.base.errors import InputError
from solver.formats.common.choices import Ambiguous, UnknownLayout
from solver.formats.reading import read
from solver.formats.tables.clipboard import read_pasted_model
from tests.solver.formats.samples import CSV, MODEL, ROWS, codes, contents_of, joined, numbers_of

GERMAN = joined(ROWS, ";").replace(".", ",")


def reordered(*columns):
    return joined([[row[c] for c in columns] for row in ROWS])


def with_column(at, header, cells):
    return joined([[*row[:at], cell, *row[at:]] for row, cell in zip(ROWS, [header, *cells], strict=True)])


SAME_MODEL = {
    "clean": CSV,
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": joined(ROWS, "\t").encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "gzip": gzip.compress(CSV.encode()),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("12400", "12.400").replace("1280", "1.280,00 €"),
    "thousands commas": CSV.replace("12400", '"12,400"').replace("1280", '"$1,280"'),
    "quoted decimal commas": joined([[f'"{cell}"'.replace(".", ",") for cell in row] for row in ROWS]),
    "sep line": "sep=|\n" + joined(ROWS, "|"),
    "forms of numbers": CSV.replace("0.25", "25%")
    .replace("-2", "−2")
    .replace("1.5", "3/2")
    .replace("0.001", "1E-3"),
    "dash for zero": CSV.replace("Wood,5,", "Wood,5,-"),
    "title": "Furniture plan, 2026\nMax\n\n" + CSV,
    "margin": joined([[], *(["", "", row[0], "", *row[1:], "", ""] for row in ROWS), [""] * 9]),
    "spaces": joined(ROWS, " , "),
    "short rows": CSV.replace(",\n", "\n"),
    "headings and remarks": CSV.replace("Wood", "\nConstraints\n# from 2025, 1, 2, 3\nWood")
    + "Source: the mill\n",
    "header again": CSV.replace("Wood", joined(ROWS[:1]) + "Wood"),
    "words": CSV.replace("max", "Maximise").replace("min", "MINIMIZE").replace(">=", "=>").replace("<=", "≤"),
    "other headers": CSV.replace("name", "").replace("type", "Sense").replace("rhs", "Limit"),
    "unknown headers": CSV.replace("name", "Zeile").replace("type", "Art").replace("rhs", "Grenze"),
    "empty headers": CSV.replace("type,rhs", ","),
    "protected sign": CSV.replace(",=,", ",'=,"),
    "type before the variables": reordered(0, 3, 1, 2, 4),
    "rhs before the variables": reordered(0, 3, 4, 1, 2),
    "rhs before the type": reordered(0, 1, 2, 4, 3),
    "rows in any order": joined([ROWS[i] for i in (0, 8, 3, 6, 1, 4, 7, 5, 2)]),
    "the same plan twice": CSV + "Copy,24,6,point,\n",
}
EXTRA_COLUMNS = {
    "numbering": with_column(0, "", range(8)),
    "units": with_column(1, "Unit", ["$", "kg", "m3", "h", *[""] * 4]),
    "totals": with_column(3, "Total", [8772, -6, 120, 9.024, 0, "", "", ""]),
    "slack": with_column(5, "Slack", ["", "", 12280, 459.774, 0, "", "", ""]),
    "slack after the type": joined(
        [row[:3] + row[4:] + [row[3], "Slack" if row is ROWS[0] else 1] for row in ROWS]
    ).replace("rhs", "Limit"),
    "remarks": with_column(5, "Who", ["Sales", "Plant", *[""] * 6]),
}


@pytest.mark.parametrize("content", SAME_MODEL.values(), ids=SAME_MODEL)
def test_a_table_as_people_save_it_gives_the_clean_model(load, content):
    problem = load(content)
    assert contents_of(problem) == contents_of(MODEL)
    assert problem.notices == ()


@pytest.mark.parametrize("content", EXTRA_COLUMNS.values(), ids=EXTRA_COLUMNS)
def test_columns_that_are_not_variables_are_left_out_with_a_notice(load, content):
    problem = load(content)
    assert contents_of(problem) == contents_of(MODEL)
    assert codes(problem.notices) == ["ignored_columns"]


@pytest.mark.parametrize(
    "names", [("2025", "2026"), ("a", "b"), ("min", "max"), ("type", "rhs"), ("1,5", "1.1")]
)
def test_variables_may_have_misleading_names(load, names):
    problem = load(CSV.replace("chairs,tables", ",".join(f'"{name}"' for name in names)))
    assert (problem.variable_names, numbers_of(problem)) == (names, numbers_of(MODEL))


@pytest.mark.parametrize(
    ("page", "first", "second"),
    [
        ("cp1252", "Stühle", "Café €"), ("cp1250", "Krzesła", "Stoły dębowe"),
        ("cp1250", "Židle", "Dřevěné stoly"), ("cp1254", "Işık", "Yağ"), ("cp1251", "Стулья", "Столы"),
        ("cp1253", "Καρέκλες", "Τραπέζια"), ("cp1255", "כיסאות", "שולחנות"),
        ("cp1256", "الكراسي", "الطاولات"), ("cp932", "椅子", "テーブル"), ("gbk", "椅子", "桌子"),
        ("cp949", "의자", "탁자"),
    ],
)  # fmt: skip
def test_a_windows_code_page_is_recognised_and_stated(load, page, first, second):
    problem = load(CSV.replace("chairs", first).replace("tables", second).encode(page))
    assert problem.variable_names == (first, second)
    assert page in problem.notices[0].text


def test_the_encoding_can_be_chosen(load):
    assert (
        load(CSV.replace("chairs", "Stühle").encode("cp850"), encoding="cp850").variable_names[0] == "Stühle"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CSV.replace("45.5", "lots"),
            r'model\.csv: Cell B2 \(row 2 "Profit", column "chairs"\): "lots" is not a',
        ),
        (CSV.replace("45.5", "NaN"), "Cell B2.*NaN"),
        (CSV.replace("1280", "1e999"), "Cell C2.*infinite"),
        (CSV.replace("1.5", "2-Mar"), "Cell C5.*date"),
        (CSV.replace("12400", ""), 'Cell E4.*"Wood".*no right side'),
        (CSV.replace("24,6", "24,"), 'Cell C9.*"tables".*no value'),
        (CSV.replace("max", "mxa"), 'Cell D2.*"mxa" is not a row type'),
        (CSV.replace("<=", ""), "Cell D4.*numbers but no type"),
        (CSV.replace("45.5", "45,5"), "Cell D2.*one cell for each column"),
        (CSV.replace("12400", "12,400"), "Row 4 has more cells than the header"),
        (CSV.replace("tables", ""), "Cell C1 is empty"),
        (CSV.replace("Wood", '"Wood'), "Row 4 has a quotation mark"),
        (CSV.replace("Wood", '"Wood').replace("Sets", 'Sets"'), "Row 4 has a quotation mark"),
        (CSV.replace("Wood", "Wo\0od"), "Line 4 holds a zero byte"),
        (CSV.replace("chairs", "Stühle").encode().replace(b"Wood", b"W\xf6d"), "Line 4 is not valid UTF-8"),
        (joined([ROWS[0], *ROWS[3:]]), "no objective"),
        (reordered(0, 1, 2, 3), "no column of right sides"),
        (gzip.compress(CSV.encode(), mtime=0)[:-20], "gzip file is damaged"),
        ("", "empty"),
    ],
)
def test_a_fault_is_named_with_its_place(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: There is no such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read(tmp_path)


def test_cells_in_no_known_layout_lead_to_the_import_dialog(load):
    with pytest.raises(UnknownLayout, match="import"):
        load("product,margin\nchairs,45\ntables,80\n")


@pytest.mark.parametrize("content", ['name,x,type\nc,"1,234",min\n', "name;x;type\nc;1,234;min\n"])
def test_an_ambiguous_number_is_asked(load, content):
    with pytest.raises(Ambiguous, match="1,234"):
        load(content)
    assert [load(content, decimal=mark).objectives[0, 0] for mark in ".,"] == [1234, 1.234]


def test_three_decimals_are_plain_in_a_comma_file_noted_with_tabs_and_asked_with_semicolons(load):
    rows = [["name", "x", "type"], ["c", "3.333", "min"]]
    with_commas, with_tabs = load(joined(rows)), load(joined(rows, "\t"))
    assert with_commas.objectives[0, 0] == with_tabs.objectives[0, 0] == 3.333
    assert (codes(with_commas.notices), codes(with_tabs.notices)) == ([], ["decimal"])
    with pytest.raises(Ambiguous):
        load(joined(rows, ";"))


def test_the_user_picks_among_several_plans(load, saved):
    content = CSV + "Next year,28,7,point,\nNext year,32,8,point,\n"
    with pytest.raises(Ambiguous, match="several plans") as asked:
        load(content)
    plans = [load(content, point_row=value).point.tolist() for value, _ in asked.value.options]
    assert (asked.value.field, plans) == ("point_row", [[24, 6], [28, 7], [32, 8]])
    with pytest.raises(InputError, match='No plan is named "Last year"'):
        load(content, point_row="Last year")
    assert read(saved(content), point=saved("4\n1\n", "plan.txt")).problem.point.tolist() == [4, 1]


def test_repeated_names_are_made_unique_with_a_notice(load):
    problem = load(CSV.replace("tables", "chairs").replace("Waste", "Profit").replace("Sets", "Wood"))
    assert problem.variable_names == ("chairs", "chairs (2)")
    assert problem.objective_names == ("Profit", "Profit (2)")
    assert problem.constraint_names == ("Wood", "Labour", "Wood")
    assert codes(problem.notices) == ["renamed", "renamed"]


def test_a_table_may_lack_its_header_or_its_names(load):
    unheaded, unnamed = load(joined(ROWS[1:])), load(reordered(1, 2, 3, 4))
    assert numbers_of(unheaded) == numbers_of(unnamed) == numbers_of(MODEL)
    assert (unheaded.variable_names, codes(unheaded.notices)) == (("x1", "x2"), ["no_header"])
    assert unnamed.objective_names == ("c1", "c2")


def test_a_value_under_rhs_in_an_objective_is_not_dropped_silently(load):
    assert "E2" in load(CSV.replace("max,", "max,8772")).notices[0].text


def test_a_wide_table_of_mostly_empty_cells_shows_its_separator(load):
    rows = [["name", *(f"x{j}" for j in range(1500)), "type"], ["c", *[""] * 1499, 2, "min"]]
    assert load(joined(rows, ";")).objectives[0, -1] == 2


def test_a_heading_does_not_make_a_text_table_an_lp_file(load):
    rows = [ROWS[0], ["Maximize", "", ""], *ROWS[1:3], ["Subject to", "", ""], *ROWS[3:]]
    assert contents_of(load(joined(rows, "\t"), "model.txt")) == contents_of(MODEL)


UNTYPED = "name,x,y,type,rhs\nProfit,45,80,max,\nWood,5,20,<=,400\nPlan,24,14,,\n"


@pytest.mark.parametrize(
    "text",
    [
        UNTYPED,
        "name,x,y,type,rhs\nsolution,24,14\nProfit,45,80,max,\nWood,5,20,<=,400\n",
        "name,x,y,total,type,rhs\nProfit,45,80,2200,max,\nWood,5,20,400,<=,400\nplan,24,14,,,\n",
    ],
)
def test_a_row_named_plan_needs_no_type(load, text):
    for problem in (load(text), read_pasted_model(text.replace(",", "\t"))):
        assert (problem.point.tolist(), problem.k, problem.m) == ([24, 14], 1, 1)
        assert "plan_untyped" in codes(problem.notices)


def test_another_plan_replaces_the_untyped_one_and_its_notice(saved):
    problem = read(saved(UNTYPED), point=saved("1\n2\n", "other.txt")).problem
    assert (problem.point.tolist(), problem.notices) == ([1, 2], ())


@pytest.mark.parametrize(
    "text",
    [
        UNTYPED.replace("14,,", "14,,450"),
        UNTYPED.replace("24,14", "24,"),
        UNTYPED.replace("Plan", "Planks"),
        UNTYPED + "now,1,2,point,\n",
        UNTYPED + "plan,1,2,,\n",
    ],
)
def test_a_row_that_may_be_something_else_needs_its_type(load, text):
    with pytest.raises(InputError, match="numbers but no type"):
        load(text)


@pytest.mark.parametrize("arrow", ["->", "<-", "-->", "- >", "<-="])
def test_an_arrow_is_not_taken_for_a_sign(load, arrow):
    with pytest.raises(InputError, match=r"D3.*is not a row type"):
        load(f"name,x,y,type,rhs\ncost,1,1,min,\nlimit,1,2,{arrow},3\n")
