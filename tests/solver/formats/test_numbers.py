import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.base.errors import InputError
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.common.numbers import detect_decimal, format_number, parse_bound, parse_number

ONE_READING = {
    "1E-3": 0.001, "+.5": 0.5, "5.": 5, " 2,5 ": 2.5, "0,125": 0.125, "1234,567": 1234.567, "−7": -7,
    "– 7": -7, "3/2": 1.5, "-1 1/2": -1.5, "2½": 2.5, "1,5/3": 0.5, "7%": 0.07, "12,5 %": 0.125,
    "(5%)": -0.05, "$1,234.50": 1234.5, "-$5": -5, "$-5": -5, "($5.25)": -5.25, "1.234,5 €": 1234.5,
    "EUR 5": 5, "5 zł": 5, "$ -": 0, "1\u202f234,5": 1234.5, "1\xa0234": 1234, "1’234.5": 1234.5,
    "1,234,567": 1234567, "1.234.567": 1234567, "12,34,567": 1234567, "5-": -5, "１２": 12, "'12": 12,
    "1,5E+03": 1500,
}  # fmt: skip


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(("text", "value"), ONE_READING.items())
def test_a_number_with_one_reading_needs_no_decimal_mark(text, value, decimal):
    assert parse_number(text, decimal) == value


def test_the_decimal_mark_decides_the_rest():
    assert [parse_number(text, ".") for text in ("1,234", "1.234")] == [1234, 1.234]
    assert [parse_number(text, ",") for text in ("1,234", "1.234")] == [1.234, 1234]


@pytest.mark.parametrize(
    "text", ["abc", "nan", "1/0", "1_000", "1 2", "1,23.4", "--5", "10²", "5$5", "5 kg", "0x10", "-"]
)
def test_other_text_is_not_a_number(text):
    with pytest.raises(InputError, match="is not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"), ("inf", "infinite"), ("1e999", "infinite"), ("#DIV/0!", "spreadsheet error"),
        ("2-Mar", "date"), ("03. Feb", "date"), ("3/2/2026", "date"), ("01.05.2024", "date"),
    ],
)  # fmt: skip
def test_a_refusal_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_number(text)


def test_a_bound_may_be_missing_only_on_its_own_side():
    assert [parse_bound(text, -math.inf) for text in ("", "−∞", "-Inf", "free", "2")] == [*[-math.inf] * 4, 2]
    with pytest.raises(InputError, match="infinite"):
        parse_bound("inf", -math.inf)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_formatting_keeps_every_digit(value, decimal):
    assert parse_number(format_number(value, decimal), decimal) == value


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["1", "a,b", ""], "."), (["1,234", "2.5"], "."), (["1,234", "2,5"], ","), (["1.234", "0,125"], ","),
     (["1.234", "1.234.567"], ","), (["1,234", "1,234,567"], ".")],
)  # fmt: skip
def test_the_whole_block_settles_the_decimal_mark(cells, mark):
    assert detect_decimal(cells) == mark


@pytest.mark.parametrize("cells", [["1,234", "7"], ["1.234"], ["1,234", "5.678"], ["1,5", "2.5"]])
def test_an_unsettled_or_mixed_decimal_mark_is_asked(cells):
    with pytest.raises(Ambiguous, match=cells[0]) as asked:
        detect_decimal(cells)
    assert (asked.value.field, [value for value, _ in asked.value.options]) == ("decimal", [".", ","])


@pytest.mark.parametrize("choice", [{"decimal": ";"}, {"encoding": "klingon"}, {"encoding": "base64"}])
def test_an_impossible_choice_is_refused(choice):
    with pytest.raises(InputError, match=next(iter(choice.values()))):
        Choices(**choice)
