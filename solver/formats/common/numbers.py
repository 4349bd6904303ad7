"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.common.choices import Ambiguous

_LONGEST = 400
_SPELLINGS = str.maketrans(
    {
        **dict.fromkeys("−–—‒‐‑", "-"),
        **dict.fromkeys("⁄∕", "/"),
        **dict.fromkeys("’‘ʼ٬", "'"),
        **dict.fromkeys("\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u2060\ufeff"),
        "٫": ".",
        "٪": "%",
    }
)
_VULGAR_FRACTION = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅞])")
_RAISED_DIGIT = re.compile("[²³¹⁰-₉①-⓿]")
_CURRENCY = re.compile(
    r"(?:US|NZ|HK|[ACRS])?[$¢-¥֏؋৳฿₠-₿]|(?<![a-z])"
    r"(?:USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|BRL|SEK|NOK|DKK|PLN|CZK|RUB|kr\.?|zł|Kč|Ft|руб\.?|元|円)(?![a-z])",
    re.IGNORECASE,
)
_DIGITS_AND_EXPONENT = re.compile(r"([\d.,' ]+?)(?:[eE]([+-]?\d{1,4}))?")
_BARE = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")
_MIXED_FRACTION = re.compile(r"(\d+) (\d+)/(\d+)")
_DATE = re.compile(r"\d{1,4}([./-])\d{1,2}\1\d{1,4}.*|\d{1,2}[-. ]+[^\W\d]{3,4}\.?|[^\W\d]{3}[-. ]+\d\d")
_INFINITY = re.compile(r"([+-]?) ?(?:inf|infinity|∞)", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#+[^\sa-z]*|Err:\d+")
_NO_BOUND = {"", "none", "free", "unbounded", "unlimited"}
DATE_ADVICE = "Spreadsheets turn 3/2 or 1.5 into a date: format the cell as a number and type it again."


def _digits_pattern(mark: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}([{group}' ])(?:\d{{3}}\1)*\d{{3}}"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:\d+|{thousands}|{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _VULGAR_FRACTION.sub(" ", text)).translate(_SPELLINGS)
    return " ".join(text.split())


def _unsigned(text: str, decimal: str, shift: int) -> float | None:
    parts = _DIGITS_AND_EXPONENT.fullmatch(text)
    if parts is None or not _DIGITS[decimal].fullmatch(parts[1]):
        return None
    digits = re.sub(rf"[^\d{decimal}]", "", parts[1]).replace(",", ".")
    # Shifting the exponent reads 7% as 0.07 exactly, which dividing by 100 does not always do.
    return float(f"{digits}e{int(parts[2] or 0) + shift}")


def _magnitude(text: str, decimal: str, shift: int) -> float | None:
    if "/" not in text:
        return _unsigned(text, decimal, shift)
    if mixed := _MIXED_FRACTION.fullmatch(text):
        text = f"{int(mixed[1]) * int(mixed[3]) + int(mixed[2])}/{mixed[3]}"
    above, _, below = text.partition("/")
    top, bottom = _unsigned(above.strip(), decimal, shift), _unsigned(below.strip(), decimal, 0)
    return top / bottom if top is not None and bottom else None


def _value(text: str, decimal: str) -> float | None:
    """The number under this decimal mark alone."""
    if len(text) > _LONGEST or _RAISED_DIGIT.search(text):
        return None
    text = _tidy(text).removeprefix("'")
    if money := _CURRENCY.search(text):
        before, after = text[: money.start()], text[money.end() :]
        if any(map(str.isdigit, before)) and any(map(str.isdigit, after)):
            return None
        text = (before + after).strip()
        if text == "-":
            return 0.0
    shift = -2 if text.endswith(("%", "%)")) else 0
    text = text.replace("%", "", 1).strip() if shift else text
    sign = 1.0
    if text.startswith("(") and text.endswith(")"):
        sign, text = -1.0, text[1:-1]
    elif text.startswith(("-", "+")):
        sign, text = float(f"{text[0]}1"), text[1:]
    elif text.endswith("-"):
        sign, text = -1.0, text[:-1]
    size = _magnitude(text.strip(), decimal, shift)
    return None if size is None else sign * size


def try_number(text: str, decimal: str = ".") -> float | None:
    """The number, or None. `decimal` decides only forms such as 1,234 that can be read both ways."""
    if decimal == "." and _BARE.fullmatch(text):
        return float(text)
    value = _value(text, decimal)
    return _value(text, "," if decimal == "." else ".") if value is None else value


def parse_number(text: str, decimal: str = ".") -> float:
    """A finite number, from forms such as 1E-3, 3/2, 1 234,5, $5, 12% and −7. The caller names the place."""
    value = try_number(text, decimal)
    if value is not None and math.isfinite(value):
        return value
    shown = quoted(text.strip())
    if not text.strip():
        raise InputError("The cell is empty. Give a number.")
    if value is not None or _INFINITY.fullmatch(_tidy(text)):
        raise InputError(f"{shown} is infinite. Give a finite number.")
    if _DATE.fullmatch(text.strip()):
        raise InputError(f"{shown} is a date, not a number. {DATE_ADVICE}")
    if _SPREADSHEET_ERROR.fullmatch(text.strip()):
        raise InputError(
            f"{shown} is a spreadsheet error, not a number. Correct the formula, or give a number."
        )
    raise InputError(f"{shown} is not a number. Give one such as 12, 0{decimal}5, 3/2 or 1E-3.")


def parse_bound(text: str, none: float, decimal: str = ".") -> float:
    """A number, or `none` (−∞ or ∞) for an empty cell, that infinity or a word such as "free"."""
    tidied = _tidy(text)
    infinity = _INFINITY.fullmatch(tidied)
    if tidied.casefold() in _NO_BOUND or (infinity and (infinity[1] == "-") == (none < 0)):
        return none
    return parse_number(text, decimal)


def format_number(value: float, decimal: str = ".") -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(float(value) + 0.0).removesuffix(".0").replace(".", decimal)


class DecimalEvidence:
    """For each mark, the first cell that proves it decimal, and the first that leaves doubt."""

    def __init__(self) -> None:
        self.proofs: dict[str, str] = {}
        self.doubtful: dict[str, str] = {}

    def add(self, cells: Sequence[str]) -> None:
        joined = "".join(cells)
        for mark in ".,":
            if mark in joined and mark not in self.proofs:
                for cell in cells:
                    if mark in cell and self._weigh(cell.strip(), mark):
                        break

    def _weigh(self, cell: str, mark: str) -> bool:
        readings = [reading for reading in ".," if _value(cell, reading) is not None]
        if len(readings) == 2:
            self.doubtful.setdefault(mark, cell)
        elif readings:
            self.proofs.setdefault(readings[0], cell)
        return mark in self.proofs

    def mark(self) -> str:
        """Raises Ambiguous if the numbers disagree, or some number depends on a mark that none shows."""
        if len(self.proofs) == 2:
            raise Ambiguous(
                f"The numbers mix decimal marks: {quoted(self.proofs['.'])} has a decimal point and "
                f"{quoted(self.proofs[','])} a decimal comma. Correct one, or choose the decimal mark for "
                "numbers such as 1,234.",
                "decimal",
                [(".", "Decimal point: 1,234 is 1234"), (",", "Decimal comma: 1,234 is 1.234")],
            )
        if self.proofs or not self.doubtful:
            return next(iter(self.proofs), ".")
        cell = self.doubtful.get(",") or self.doubtful["."]
        point, comma = (format_number(try_number(cell, mark) or 0.0) for mark in ".,")
        raise Ambiguous(
            f"{quoted(cell)} is ambiguous: it is {point} with a decimal point and {comma} with a decimal "
            "comma, and the other numbers do not settle it. Choose the decimal mark.",
            "decimal",
            [(".", f"Decimal point: {cell} is {point}"), (",", f"Decimal comma: {cell} is {comma}")],
        )


def detect_decimal(cells: Iterable[str]) -> str:
    """The decimal mark of a block, "." or ",". Raises Ambiguous if it matters and nothing shows it."""
    evidence = DecimalEvidence()
    evidence.add(list(cells))
    return evidence.mark()
