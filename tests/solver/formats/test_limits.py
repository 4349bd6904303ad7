import gzip
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.sparse import eye_array

from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.size_limits import SizeLimit
from solver.formats.reading import read
from solver.formats.writing import write_model
from solver.model.problem import Problem
from tests.solver.formats.samples import CSV, MODEL, ROWS, write_ods, write_xlsx

SUFFIXES = [".csv", ".xlsx", ".lp", ".mps", ".vlp", ".imolp"]


@pytest.mark.parametrize(
    ("sizes", "limit"),
    [
        ("2000000000 2 0 1", "1,000,000 rows"), ("1 2000000000 0 1", "1,000,000 variables"),
        ("1 1 0 2000000000", "10,000 objectives"),
        ("1 1000000 0 10000", "20,000,000 objective coefficients"),
    ],
)  # fmt: skip
def test_a_header_that_claims_too_much_is_refused(load, sizes, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        load(f"p vlp min {sizes} 0\ne\n", "m.vlp")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["FILE_SIZE", "ROWS", "VARIABLES", "OBJECTIVES", "NON_ZEROS"])
def test_every_reader_keeps_to_the_limits(tmp_path, monkeypatch, name, suffix):
    write_model(MODEL, tmp_path / f"m{suffix}")
    unit = getattr(size_limits, name).unit
    monkeypatch.setattr(size_limits, name, SizeLimit(1, unit))
    with pytest.raises(InputError, match=f"limit of 1 {unit}"):
        read(tmp_path / f"m{suffix}")


def test_a_small_file_that_unpacks_too_far_is_refused(tmp_path, saved, monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_SIZE", SizeLimit(100_000, "unpacked bytes"))
    book = write_xlsx(tmp_path / "m.xlsx", Model=ROWS)
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 200_000)
    for path in (book, saved(gzip.compress(b" " * 60_000) * 2, "m.mps.gz")):
        with pytest.raises(InputError, match="limit of 100,000 unpacked bytes"):
            read(path)


def test_a_far_away_cell_is_refused_but_far_away_formatting_is_not(tmp_path):
    path = write_xlsx(tmp_path / "m.xlsx", Model=ROWS)
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(path)
    assert read(path).problem.n == 2
    book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match=r"reaches XFD1048576.*limit of 25,000,000 cells"):
        read(path)


def test_repeated_cells_in_ods_count(tmp_path):
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="1000"/></table:table-row>'
    )
    with pytest.raises(InputError, match="limit of 25,000,000 cells"):
        read(write_ods(tmp_path / "m.ods", [*ROWS, row]))


def test_a_hundred_thousand_variables_are_read(tmp_path):
    n = 100_000
    write_model(Problem.from_arrays(np.ones(n), eye_array(3, n), np.zeros(3), lower=0), tmp_path / "m.lp")
    assert read(tmp_path / "m.lp").problem.n == n


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_reading_reports_progress_and_can_be_cancelled(tmp_path, suffix):
    path, fractions, cancel = tmp_path / f"m{suffix}", [], CancelToken()
    write_model(
        Problem.from_arrays(np.ones(100), np.random.default_rng(0).random((150, 100)), np.zeros(150)), path
    )
    read(path, progress=fractions.append)
    assert fractions == sorted(fractions) and fractions[0] < 0.9 and fractions[-1] == 1
    with pytest.raises(Cancelled):
        read(path, cancel=cancel, progress=lambda _: cancel.cancel())


@pytest.mark.parametrize(("filler", "unit"), [("\n", "rows"), (",", "variables")])
def test_text_past_a_limit_is_refused_before_its_end_is_read(load, filler, unit):
    with pytest.raises(InputError, match=f"at least .* limit of 1,000,000 {unit}"):
        load(filler * 1_100_000)


@pytest.mark.parametrize(
    ("limit", "name", "start", "piece"),
    [
        ("LINE_LENGTH", "m.csv", "name,", "1,"),
        ("LINE_CELLS", "m.csv", "name,", '"a\n",'),
        ("ROW_TERMS", "m.lp", "Minimize\n x", " + 2 x"),
        ("ROW_TERMS", "m.lp", "Minimize\n x", "\n+ x"),
        ("SESSION_VALUES", "m.imolp", "[", "1,"),
        ("PLAN_LINES", "plan.txt", "", "1\n"),
    ],
)
def test_endless_input_is_refused_while_it_is_read(saved, monkeypatch, limit, name, start, piece):
    monkeypatch.setattr(size_limits, limit, size_limits.SizeLimit(1000, "things"))
    # Only a reader that went on to the end would meet the zero byte.
    path = saved(start + piece * 300_000 + "\n" * 200_000 + "\0", name)
    with pytest.raises(InputError, match="limit of 1,000 things"):
        read(saved(CSV), point=path) if name == "plan.txt" else read(path)
