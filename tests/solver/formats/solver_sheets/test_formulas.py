"""Each formula's coefficients are stated here, and LibreOffice confirms them where it is installed."""

import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.base.errors import InputError
from tests.solver.formats.solver_sheets.books import grid, opened, solver_names, write_book

PLAN = np.array([2.0, 3.0, 5.0])
DATA = grid(
    [
        ["Item", "Amount", "Cost", "Kind", "Size", "Mixed"],
        ["Oats", 2, 10, "grain", 1, "n/a"],
        ["Milk", 3, 20, "dairy", 2, True],
        ["Rye", 5, 30, "Grain", 3, 4],
        [],
        ["Across", 7, 8, 9],
        ["Twice", ("=2*B2+1", 5), ("=ERF(0)+6", 6), ("=1/0", "#DIV/0!"), ("=B2*B3", 6)],
    ]
)
NAMES = {
    "Amounts": "Model!$B$2:$B$4",
    "Heading": "Model!$B$1",
    "Scaled": "_xlfn.LAMBDA(_xlpm.k,_xlpm.k*Model!$B$2)",
    "Rate": "0.5",
    "Model!Rate": "0.25",
    "Spent": "SUMPRODUCT(Amounts,Model!$C$2:$C$4)",
    "Q1_rate.x": "'Bob''s data'!$A$1",
}
# The coefficients of B2, B3 and B4, and the constant.
LINEAR = {
    "B2+2*B3-B4/4+7": (1, 2, -0.25, 7),
    "-B2^1*-2^2+50%*B3+B4%": (-4, 0.5, 0.01, 0),
    "2^3^2*B2+1.5E+2*B3+(B4-B4)*B2": (64, 150, 0, 0),
    "+B2 - ( B3 - 3 * ( B4 + 1 ) )": (1, -1, 3, 3),
    "B2+B3+B4+B2+B3+B4+B2+B3-B4-1+A5": (3, 3, 1, -1),
    '"2"*B2+TRUE*B3+F3*B4': (2, 1, 1, 0),
    "SUM(A1:B4,3)": (1, 1, 1, 3),
    "SUM(B2:B3,B3:B4)": (1, 2, 1, 0),
    "SUM((B2,B4))": (1, 0, 1, 0),
    "SUM(B2:C3 B3:B4)": (0, 1, 0, 0),
    "SUM(2:2)": (1, 0, 0, 11),
    "SUM(B:B)": (3, 1, 1, 8),
    "AVERAGE(B2:B5,4)": (0.25, 0.25, 0.25, 1),
    "SUM(B2:B4)/COUNT(B1:B5)": (1 / 3, 1 / 3, 1 / 3, 0),
    "PRODUCT(B2,C2:C3)": (200, 0, 0, 0),
    "SUBTOTAL(9,B2:B4)": (1, 1, 1, 0),
    "SUMPRODUCT(B2:B4,C2:C4,E2:E4)": (10, 40, 90, 0),
    "SUMPRODUCT(B1:B4,C1:C4)": (10, 20, 30, 0),
    'SUMPRODUCT(--(D2:D4="grain"),B2:B4)': (1, 0, 1, 0),
    'SUMPRODUCT((D2:D4<>"grain")*B2:B4*C2:C4)': (0, 20, 0, 0),
    "SUMPRODUCT((E2:E4>=2)*(B2:B4-1)/E2:E4)": (0, 0.5, 1 / 3, -0.5 - 1 / 3),
    "SUMPRODUCT(B2:B4*B6:D6)": (24, 24, 24, 0),
    "SUMPRODUCT(B2:B4,{1;-2;3})": (1, -2, 3, 0),
    "SUMPRODUCT(B2:B4,TRANSPOSE(B6:D6))": (7, 8, 9, 0),
    "SUMPRODUCT(B2:B4/2^(ROW(B2:B4)-ROW(B2)))": (1, 0.5, 0.25, 0),
    "SUMPRODUCT(SUMIF(A2:A4,A3:A4,B2:B4),C3:C4)": (0, 20, 30, 0),
    'SUMPRODUCT(ISNUMBER(SEARCH("y",A2:A4))*B2:B4)': (0, 0, 1, 0),
    "MMULT(B6:D6,B2:B4)": (7, 8, 9, 0),
    'SUMIF(D2:D4,"GRAIN",B2:B4)': (1, 0, 1, 0),
    'SUMIF(D:D,"d*",B:B)': (0, 1, 0, 0),
    'SUMIF(E2:E4,">"&E2,B2)': (0, 1, 1, 0),
    'SUMIF(A2:A4,"<>Milk",B2:B4)': (1, 0, 1, 0),
    'SUMIF(D1:D4,"grain",B1)': (1, 0, 1, 0),
    'SUMIF(D1:D4,"grain",Heading)': (1, 0, 1, 0),
    'SUMIF(D1:D4,"grain",INDEX(A1:C1,2))': (1, 0, 1, 0),
    'SUMIFS(B2:B4,D2:D4,D2,E2:E4,"<=2")': (1, 0, 0, 0),
    "SUMIFS(B2:B4,E2:E4,3)": (0, 0, 1, 0),
    'AVERAGEIF(D2:D4,"grain",B2:B4)': (0.5, 0, 0.5, 0),
    'B2*COUNTIF(D2:D4,"grain")': (2, 0, 0, 0),
    "INDEX(B2:C4,2,1)+INDEX(B6:D6,3)*INDEX(B2:B4,3)": (0, 1, 9, 0),
    "SUM(INDEX(B2:C4,0,1))": (1, 1, 1, 0),
    "SUM(B2:INDEX(B2:B4,2))": (1, 1, 0, 0),
    'INDEX(B2:B4,MATCH("rye",A2:A4,0))': (0, 0, 1, 0),
    'VLOOKUP("Milk",A2:C4,2,FALSE)*VLOOKUP(25,C2:E4,3)': (0, 2, 0, 0),
    'HLOOKUP("Amount",A1:C4,4,0)+LOOKUP(1.5,E2:E4,B2:B4)': (1, 0, 1, 0),
    "SUM(OFFSET(A1,2,1,2,1))+OFFSET(B4,-2,0)*3": (3, 1, 1, 0),
    'SUM(INDIRECT("B2:B"&E4))': (1, 1, 0, 0),
    "INDIRECT(ADDRESS(E4,2))+B2*COUNTA(A1:A5,7)+B4*MIN(A1:A4)": (5, 1, 0, 0),
    "IF(E2=1,B2,B3*B4)+IF(AND(E3>5,TRUE),D7,B4)": (1, 0, 1, 0),
    'IF(B2="",0,B2)+CHOOSE(E3,B2,B3)': (1, 1, 0, 0),
    "IFERROR(B2/A5,B3)+IFERROR(B4,0)+IFERROR(D7,1)": (0, 1, 1, 1),
    "B2*MAX(C2:C4)+B3*ROUND(2.5,0)+B4*SQRT(ABS(-16))": (30, 3, 4, 0),
    "B2*NORMINV(0.5,3,2)": (3, 0, 0, 0),
    "{SUM(B2:B4*C2:C4-1)}": (10, 20, 30, -3),
    "NPV(1,B2:B4)": (0.5, 0.25, 0.125, 0),
    "PV(1,2,-B2)+PMT(0,4,-B3)+FV(1,2,0,-B4)": (0.75, 0.25, 4, 0),
    "B7*C7": (12, 0, 0, 6),
    "Rate*Spent": (2.5, 5, 7.5, 0),
    "Q1_rate.x*B2+'Bob''s data'!A2": (11, 2, 0, 0),
    "SUM(Last:Spare!A2)": (1, 0, 1, 0),
    "{SUM(IF(E2:E4>1,B2:B4*C2:C4))}": (0, 20, 30, 0),
    "{SUM(MMULT(TRANSPOSE(B2:B4),C2:C4))}": (10, 20, 30, 0),
}
# LibreOffice 7 lacks these, or differs from Excel.
EXCEL_ONLY = {
    "SUM('Bob''s data:Last'!A2)": (0, 2, 1, 0),
    "SUM(A1:B4,3,F2:F4)": (1, 1, 1, 7),
    "SUM(3:3)": (0, 1, 0, 22),
    "SUMPRODUCT(B2:B4,F2:F4)": (0, 0, 4, 0),
    '_xlfn.XLOOKUP("Milk",A2:A4,B2:B4)': (0, 1, 0, 0),
    "_xlfn.LET(_xlpm.a,B2+1,_xlpm.a*2)": (2, 0, 0, 2),
    "_xlfn.IFS(E2>1,B2,TRUE,B3)+_xlfn.SWITCH(E4,1,B2,3,B4)": (0, 1, 1, 0),
    '{SUM(_xlfn._xlws.FILTER(B2:B4,D2:D4="grain"))}': (1, 0, 1, 0),
}
LIBREOFFICE_ONLY = {'SUMPRODUCT(D2:D4="grain",B2:B4)': (1, 0, 1, 0), "SUMPRODUCT(B2:B4,F2:F4)": (0, 1, 4, 0)}


def book_of(path, formulas, cells=None, finish=None):
    """Each formula, with its stored value, is the left side of a constraint of its own."""
    model = DATA | {"H10": ("=B2", 2)} | (cells or {})
    for r, (text, stored) in enumerate(formulas.items(), 11):
        model |= (
            {f"H{r}:H{r}": (f"{{={text[1:]}", [[stored]])}
            if text[0] == "{"
            else {f"H{r}": (f"={text}", stored)}
        )
    others = {
        "Bob's data": {"A1": 11, "A2": ("=2*Model!B3", 6)},
        "Last": {"A2": ("=Model!B4", 5)},
        "Spare": {"A2": ("=Model!B2", 2)},
    }
    names = NAMES | solver_names("B2:B4", "H10", [(f"H11:H{10 + len(formulas)}", "<=", 0)])
    return write_book(path, {"Model": model, **others}, names, finish)


def at_plan(forms):
    return {text: float(PLAN @ form[:3] + form[3]) for text, form in forms.items()}


def forms_of(problem):
    return np.column_stack([problem.constraints.toarray(), -problem.row_upper])


@pytest.mark.parametrize(("text", "form"), (LINEAR | EXCEL_ONLY).items())
def test_a_linear_formula_gives_its_coefficients(path, text, form):
    assert forms_of(opened(book_of(path, at_plan({text: form}))))[0] == pytest.approx(form, abs=1e-12)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
def test_libreoffice_computes_the_same_values_and_its_files_open(path, tmp_path):
    def converted(source, kind):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [
            "soffice",
            profile,
            "--headless",
            "--convert-to",
            kind,
            "--outdir",
            tmp_path / kind,
            source,
        ]
        subprocess.run(command, check=True, capture_output=True, timeout=120)
        return tmp_path / kind / f"book.{kind}"

    forms = LINEAR | LIBREOFFICE_ONLY
    ods = converted(book_of(path, dict.fromkeys(forms, "")), "ods")
    for file in (ods, converted(ods, "xlsx")):
        assert forms_of(opened(file)) == pytest.approx(np.array(list(forms.values())), abs=1e-12)
    with pytest.raises(InputError, match=r"Solver model.*save it as xlsx"):
        opened(converted(ods, "xls"))


@pytest.mark.parametrize(
    ("text", "stored", "reason"),
    [
        ("B2*B3", 6, "multiplies"),
        ("1/B2", 0.5, "divides"),
        ("B2^2", 4, "power"),
        ("2^B2", 4, "power"),
        ("SUMPRODUCT(B2:B4,B2:B4)", 38, "multiplies"),
        ("MAX(B2:B4)", 5, "MAX"),
        ("ABS(B2)", 2, "ABS"),
        ("ROUND(B2,0)", 2, "ROUND"),
        ("STDEV.P(B2:B4)", 1.2, "STDEV.P"),
        ("IF(B2>0,B3,0)", 3, "comparison"),
        ("IF(B2,B3,0)", 3, "IF"),
        ("IFERROR(B2/B3,0)", 2 / 3, "divides"),
        ("IFERROR(1/0+B2*B3,B4)", 5, "multiplies"),
        ('SUMIF(B2:B4,">2",C2:C4)', 50, "criterion"),
        ('COUNTIF(B2:B4,">2")', 2, "criterion"),
        ("SUMPRODUCT(--(B2:B4>0),C2:C4)", 60, "comparison"),
        ("INDEX(C2:C4,B2)", 20, "INDEX"),
        ("VLOOKUP(3,B2:C4,2,0)", 20, "lookup"),
        ("OFFSET(C1,B2,0)", 20, "OFFSET"),
        ("KURT(OFFSET(A1,1,1,3,1))", 1, "KURT"),
        ("B2*ERF(1)", 1.685, "ERF.*cell of its own"),
        ("Scaled(3)", 6, "SCALED"),
        ("B2*[1]Prices!A1", 4, "another workbook"),
    ],
)
def test_any_other_formula_is_refused_with_its_cell_label_and_reason(path, text, stored, reason):
    with pytest.raises(InputError, match=rf'Model!H11 \("Risk"\).*{reason}') as refusal:
        opened(book_of(path, {text: stored}, {"G11": "Risk"}))
    assert "linear" in str(refusal.value)


@pytest.mark.parametrize(
    ("formulas", "cells", "words"),
    [
        ({"E7+B4": 11}, {}, r'Model!E7 \("Twice.*which Model!H11 depends on, is not linear'),
        ({"B2+B3": 5.001}, {}, "H11 stores 5.001, but its formula comes to 5 "),
        ({"J1+1": 8}, {"J1": ("=B2*3", 7)}, "J1.*stores 7, but its formula comes to 6"),
        ({"IFERROR(J1,0)+B2": 2}, {"J1": ("=B2/0", 7)}, "J1.*stores 7"),
        ({"B2+J1": 2}, {"J1": ("=H11/2", 0)}, "circular"),
        ({"B2*J1": 0}, {"J1": ("=J2", 0), "J2": ("=J1", 0)}, "J[12].*circular"),
        ({"SUM(H10:H11)": 2}, {}, "H11.*circular"),
        ({"B2+#REF!": "#REF!"}, {}, "H11.*#REF!"),
        ({"SUM(Model!#REF!,B2)": 2}, {}, "H11.*#REF!"),
        ({"B2*D7": "#DIV/0!"}, {}, "D7.*#DIV/0!"),
        ({"B2+B3": ""}, {}, "H11.*no stored value"),
        ({"B2*J1": 4}, {"J1": ("=1+1", "")}, "J1.*no stored value"),
    ],
)
def test_a_faulty_cell_is_named(path, formulas, cells, words):
    with pytest.raises(InputError, match=words):
        opened(book_of(path, formulas, cells))


def test_cells_that_the_variables_do_not_reach_are_their_stored_values(path):
    cells = {
        "J1": ("=[1]Prices!A1", 4),
        "J2": ("=MyMacro(C2)", 6),
        "J3": ("=KURT(OFFSET(C1,1,0,3,1))", 8),
        "J5": ("=ROUND(J3,0)", 9),
        "J4": ("=INDEX(J1:J4,ROW()-1)+ROWS(J$1:J4)", 12),
    }
    problem = opened(book_of(path, {"J1*B2+J2*B3+J3*B4+J4+J5": 87}, cells))
    assert forms_of(problem).tolist() == [[4, 6, 8, 21]]


@pytest.mark.parametrize(
    ("formula", "coefficients"),
    [
        ("SUMPRODUCT($A$1:A{r}*$B$1:B{r})", lambda b, r: b * (np.arange(len(b)) < r)),
        ("SUMPRODUCT(--($B$1:B{r}>$D$1),$A$1:A{r})", lambda b, r: (b > 4) * (np.arange(len(b)) < r)),
        ("SUMPRODUCT((B:B=B{r})*A:A/2)", lambda b, r: (b == b[r - 1]) / 2),
        ("SUMPRODUCT(Other!$A$1:$A$150*$B$1:$B$150+$A$1:$A$150)", lambda b, r: np.ones(len(b))),
        ("A{r}*MAX($B$1:B{r})", lambda b, r: b[:r].max() * (np.arange(len(b)) == r - 1)),
        ("A{r}*MIN(B{r}:$B$150)", lambda b, r: b[r - 1 :].min() * (np.arange(len(b)) == r - 1)),
    ],
)
def test_filled_down_formulas_are_right_where_a_plan_of_zeros_checks_nothing(path, formula, coefficients):
    b, rows = np.random.default_rng(0).integers(1, 9, 120), range(1, 121)
    cells = {f"B{r}": b[r - 1] for r in rows} | {f"C{r}": ("=" + formula.format(r=r), 0) for r in rows}
    names = solver_names("A1:A120", "E1", [("C1:C120", "<=", 1)])
    write_book(path, {"Model": cells | {"D1": 4, "E1": ("=A1+1", 1)}, "Other": {"A1": 0}}, names)
    assert opened(path).constraints.toarray().tolist() == [list(coefficients(b, r)) for r in rows]


def test_a_subtotal_skips_other_subtotals(path):
    cells = {"J1": ("=B2", 2), "J2": ("=SUBTOTAL(9,J1)", 2), "J3": ("=B3", 3)}
    assert forms_of(opened(book_of(path, {"SUBTOTAL(9,J1:J3)": 5}, cells))).tolist() == [[1, 1, 0, 0]]


def test_a_range_outside_an_array_formula_gives_the_cell_in_line(path):
    problem = opened(book_of(path, {"J3": 60}, {"J3": ("=Amounts*C2:C4", 60)}))
    assert forms_of(problem).tolist() == [[0, 20, 0, 0]]


def test_an_array_formula_fills_its_range(path):
    cells = {"J2:J4": ("{=B2:B4*C2:C4}", [[20], [60], [150]])}
    problem = opened(book_of(path, {"J4": 150, "SUM(_xlfn.ANCHORARRAY(J2))": 230}, cells))
    assert forms_of(problem).tolist() == [[0, 0, 30, 0], [10, 20, 30, 0]]


def test_references_to_a_table_find_its_columns_and_rows(path):
    def add_table(book):
        headers = [{"header": title} for title in ("Item", "Amount", "Cost [$]", "Kind", "Size")]
        book.worksheets()[0].add_table("A1:E4", {"name": "Foods", "columns": headers})

    forms = {
        "SUMPRODUCT(Foods[Amount],Foods[Cost '[$']])": (10, 20, 30, 0),
        "SUM(Foods[[#Data],[Amount]:[Cost '[$']]])": (1, 1, 1, 60),
        "INDEX(Foods,3,2)+INDEX(Foods[[#All],[Amount]],2)": (1, 0, 1, 0),
        "J3": (0, 2, 0, 0),
    }
    cells = {"J3": ("=Foods[[#This Row],[Amount]]*Foods[[#This Row],[Size]]", 6)}
    problem = opened(book_of(path, at_plan(forms), cells, add_table))
    assert forms_of(problem).tolist() == list(map(list, forms.values()))


def test_a_shared_formula_moves_with_its_cell(path, tmp_path):
    book_of(path, {"B2*$C$2+B$2": 22, "1": 32, "2": 52})
    shared = tmp_path / "shared.xlsx"
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(shared, "w") as new:
        for member in old.namelist():
            text = old.read(member).replace(b"<f>B2*$C", b'<f t="shared" ref="H11:H13" si="0">B2*$C')
            for formula in (b"<f>1</f>", b"<f>2</f>"):
                text = text.replace(formula, b'<f t="shared" si="0"/>')
            new.writestr(member, text)
    assert forms_of(opened(shared)).tolist() == [[11, 0, 0, 0], [1, 10, 0, 0], [1, 0, 10, 0]]


@given(st.integers(0, 2**32))
def test_sums_over_any_ranges_of_helper_cells_match_a_matrix_product(path, seed):
    random, n = np.random.default_rng(seed), 70
    plan, weights = random.integers(1, 9, n).astype(float), random.integers(-5, 6, n).astype(float)
    cells, running, expected = {}, np.tril(np.ones((n, n))) * weights, []
    for r in range(1, n + 1):
        chained = f"=A{r}*B{r}" + (f"+C{r - 1}" if r > 1 else "")
        cells |= {f"A{r}": plan[r - 1], f"B{r}": weights[r - 1], f"C{r}": (chained, running[r - 1] @ plan)}
    for r in range(1, 13):
        first, last = sorted(random.integers(0, n, 2).tolist())
        inside = (np.arange(n) >= first) & (np.arange(n) <= last)
        a, b, c = (f"{column}{first + 1}:{column}{last + 1}" for column in "ABC")
        text, row = [
            (f"SUM({c})", inside @ running),
            (f"SUMPRODUCT({a},{b})", inside * weights),
            (f'SUMIF({b},">0",{c})', (inside & (weights > 0)) @ running),
            (f"SUMIF(B:B,B{first + 1},A:A)", 1.0 * (weights == weights[first])),
        ][r % 4]
        expected.append(row + 1000 * (np.arange(n) == 0))
        cells[f"E{r}"] = (f"={text}+1000*A1", expected[-1] @ plan)
    problem = opened(
        write_book(path, {"Model": cells}, solver_names(f"A1:A{n}", "E1", [("E1:E12", "<=", 0)]))
    )
    assert problem.constraints.toarray().tolist() == np.array(expected).tolist()
