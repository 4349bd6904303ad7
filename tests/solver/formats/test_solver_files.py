import gzip

import pytest

from solver.base.errors import InputError
from tests.solver.formats.samples import INF, codes, numbers_of

VLP = "c a remark\np vlp max 3 4 0 2 0\no 2 1 5\nA 1 2 1.5\ni 1 d 1 2\ni 2 s 3\nj 1 u 4\nJ 2 L -1\nj 3 f\n"

MPS = """NAME demo
OBJSENSE MAXIMIZE
ROWS
 G  g
 N  profit 2 1 0 0
 L  l
 E  up
 E  down
 N  waste 1 -1 0 0
COLUMNS
    x  profit 1   g 2
    M1 'MARKER' 'INTORG'
    y  waste 3   $ a remark
    w  l 1
    M2 'MARKER' 'INTEND'
    z  l 4  up 1D0
RHS
    profit -7
    RHS g 1 l 10
    RHS up 5 down 5
RANGES
    R g -2 l 3
    R up 1 down -1
BOUNDS
 UP B x 9
 MI B x
 LO w 2
 UP B z -1
ENDATA
"""

LP = """\\ a remark
Maximize multi-objectives
 profit: Priority=2 Weight=1 AbsTol=1e-06 RelTol=0
   x[a,-1] + 2y + 7 Constant0
 waste: Priority=1 Weight=-1
   3 x[a,-1] - - 1e1z
   - 5 + z
Subject To
 first: x[a,-1] + y \\ another
   <= 5
 - y + 2 >= z
 2nd-shift: -2 <= y - z <= 4 empty: >= -1
Bounds
 -inf <= y <= 1e30
 4 >= z
 x[a,-1] free
 Constant0 = 1
Binary
 b
End
"""


def test_vlp_defaults(load):
    problem = load(VLP, "m.vlp")
    assert numbers_of(problem) == {
        "objectives": [[0, 0, 0, 0], [5, 0, 0, 0]],
        "maximize": [True, True],
        "offsets": [0, 0],
        "constraints": [[0, 1.5, 0, 0], [0] * 4, [0] * 4],
        "row_lower": [1, 3, -INF],
        "row_upper": [2, 3, INF],
        "lower": [-INF, -1, -INF, 0],
        "upper": [4, INF, INF, 0],
        "point": None,
    }
    assert codes(problem.notices) == ["fixed_at_zero"]


def test_mps_rules(load):
    problem = load(MPS, "m.mps")
    assert numbers_of(problem) == {
        "objectives": [[1, 0, 0, 0], [0, 3, 0, 0]],
        "maximize": [True, False],
        "offsets": [7, 0],
        "constraints": [[2, 0, 0, 0], [0, 0, 1, 4], [0, 0, 0, 1], [0] * 4],
        "row_lower": [1, 7, 5, 4],
        "row_upper": [3, 10, 6, 5],
        "lower": [-INF, 0, 2, -INF],
        "upper": [9, 1, INF, -1],
        "point": None,
    }
    assert codes(problem.notices) == ["negative_upper", "reversed", "relaxation"]


def test_bare_n_rows_are_objectives_with_a_notice_only_in_mps(load):
    bare = MPS.replace(" 2 1 0 0", "").replace(" 1 -1 0 0", "").replace("OBJSENSE ", "OBJSENSE\n  ")
    assert load(bare, "m.mop").maximize.tolist() == [True, True]
    assert ["extra_objectives" in codes(load(bare, name).notices) for name in ("m.mps", "m.mop")] == [
        True,
        False,
    ]


def test_fixed_mps_has_spaces_in_names(load):
    lines = [
        "ROWS",
        " N  COST",
        " L  MY ROW",
        "COLUMNS",
        "    MY X      MY ROW    2.5            COST      1",
    ]
    problem = load("\n".join([*lines, "RHS", "              MY ROW    4", "ENDATA"]), "m.mps")
    assert (problem.variable_names, problem.constraint_names) == (("MY X",), ("MY ROW",))
    assert (problem.constraints[0, 0], problem.row_upper[0]) == (2.5, 4)


def test_only_the_first_set_of_right_sides_is_read(load):
    problem = load(MPS.replace("RANGES", "    OTHER g 50\nRANGES"), "m.mps")
    assert problem.row_lower[0] == 1 and "several_sets" in codes(problem.notices)


def test_lp_rules(load):
    problem = load(LP, "m.lp")
    assert problem.variable_names == ("x[a,-1]", "y", "z", "b")
    assert problem.constraint_names == ("first", "a2", "2nd-shift", "empty")
    assert numbers_of(problem) == {
        "objectives": [[1, 2, 0, 0], [3, 0, 11, 0]],
        "maximize": [True, False],
        "offsets": [7, -5],
        "constraints": [[1, 1, 0, 0], [0, -1, -1, 0], [0, 1, -1, 0], [0] * 4],
        "row_lower": [-INF, -2, -2, -1],
        "row_upper": [5, INF, 4, INF],
        "lower": [-INF, -INF, 0, 0],
        "upper": [INF, INF, 4, 1],
        "point": None,
    }


def test_lp_keywords_may_share_their_line_and_name_variables(load):
    problem = load(
        "MIN cost: st + end\nsubject to c: st - end >= 1\nbounds\n st <= 2\n end free\nsemi\nend", "m.lp"
    )
    assert (problem.variable_names, problem.notices) == (("st", "end"), ())
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, -INF], [2, INF])


@pytest.mark.parametrize(
    ("text", "name"), [(VLP, "m.vlp"), (MPS, "m.mps"), (LP.replace("\\ a remark\n", ""), "m.lp")]
)
def test_packing_marks_line_ends_and_extensions_do_not_matter(load, text, name):
    forms = [
        (gzip.compress(text.encode()), f"{name.upper()}.GZ"),
        (text.replace("\n", "\r\n").encode("utf-8-sig"), name),
        (text.encode("utf-16"), "m.txt"),
    ]
    assert [numbers_of(load(*form)) for form in forms] == [numbers_of(load(text, name))] * 3


@pytest.mark.parametrize(
    ("text", "name"), [("p vlp min 1 1 1 1 1\nj 1 f\no 1 1 2\n", "m.vlp"), ("Minimize\n x", "m.lp")]
)
def test_a_file_that_may_be_cut_short_says_so(load, text, name):
    assert codes(load(text, name).notices) == ["cut_short"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.vlp", VLP.replace("2 0\n", "2 0 cone 2 4\n"), 'Line 2.*ordering cone \\("cone"'),
        ("m.vlp", VLP + "k 1 1 1\n", "Line 10.*ordering cone"),
        ("m.vlp", VLP + "a 4 1 1\n", "Line 10: row 4 is outside"),
        ("m.vlp", VLP + "a 1 0 1\n", "Line 10: column 0 is outside"),
        ("m.vlp", VLP + "a 1 1 nan\n", 'Line 10: "nan" is not a finite number'),
        ("m.vlp", VLP + "a 1 2 7\n", '"a 1 2" is given twice'),
        ("m.vlp", VLP + "j 1 l 0\n", "Line 10: column 1 already has other bounds"),
        ("m.vlp", VLP + "j 4 d 1\n", "Line 10.*d LOW HIGH"),
        ("m.vlp", "a 1 1 1\n", "Line 1 is not a VLP header"),
        ("m.mps", MPS.replace("ENDATA", "QUADOBJ\n x x 1\nENDATA"), "Line 29.*quadratic"),
        ("m.mps", MPS.replace("ENDATA", "QCMATRIX g\n x x 1\nENDATA"), "quadratic"),
        ("m.mps", MPS.replace("ENDATA", "SOS\n S1 s\nENDATA"), "SOS"),
        ("m.mps", MPS.replace("ENDATA", "INDICATORS\n IF g y 1\nENDATA"), "indicator"),
        ("m.mps", MPS.replace("UP B x", "SC B x"), "semi-continuous"),
        ("m.mps", MPS.replace("w  l 1", "w  k 1"), 'Line 14: there is no row "k"'),
        ("m.mps", MPS.replace("w  l 1", "w  l one"), 'Line 14: "one" is not a finite number'),
        ("m.mps", MPS.replace("w  l 1", "w  l 1 l 2"), '"w" in row "l" is given twice'),
        ("m.mps", MPS.replace("UP B z", "UP B v"), 'Line 28: there is no column "v"'),
        ("m.mps", "OBJSENSE\n²\n", "Line 2.*not an objective sense"),
        ("m.mps", MPS.replace("ENDATA", ""), "cut short"),
        ("m.lp", LP.replace("2y", "[ y ^ 2 ] / 2"), "Line 3.*quadratic"),
        ("m.lp", LP.replace("+ y \\", "* y \\"), "Line 9.*quadratic"),
        ("m.lp", LP.replace("first:", "first: b = 1 ->"), "indicator"),
        ("m.lp", LP.replace("End", "SOS\n s: S1 :: y:1 z:2\nEnd"), "SOS"),
        ("m.lp", LP.replace("End", "General Constraints\n g: y = MAX ( z , b )\nEnd"), "general constraints"),
        ("m.lp", LP.replace("End", "Semi-Continuous\n y\nEnd"), "semi-continuous"),
        ("m.lp", LP.replace("2y", "2,5 y"), "Line 3.*neither a number nor a name"),
        ("m.lp", LP.replace("+ y \\", "y \\"), 'Line 9 \\("first"\\): "y" follows'),
        ("m.lp", LP.replace("Subject To", ""), "Subject To"),
        ("m.lp", LP.replace("4 >= z", "y + z <= 4"), "Line 15: a bound is on one variable"),
        ("m.lp", "/* a model */\nmax: 3x + 2y;\n", "lp_solve"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(load, name, text, message):
    with pytest.raises(InputError, match=message):
        load(text, name)
