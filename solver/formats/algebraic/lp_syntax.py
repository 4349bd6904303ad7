"""The words of the LP format: its section keywords, tokens and linear expressions."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.algebraic.column_model import not_linear
from solver.formats.common import size_limits

_SECTIONS = {
    "min": r"min(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "max": r"max(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "general constraints": r"general\s+constraints?|gen(?:eral)?\s*constrs?|gencons|g\.c\.",
    "constraints": r"subject\s+to:?|such\s+that:?|s\.t\.:?|st\.?|lazy\s+constraints(?:\s+[1-3])?|user\s+cuts",
    "bounds": r"bounds?",
    "integers": r"gen(?:erals?)?|int(?:egers?)?",
    "binaries": r"bin(?:ary|aries)?",
    "semi-continuous variables": r"semi(?:s|-continuous)?",
    "SOS constraints": r"sos[12]?",
    "a piecewise-linear objective": r"pwl(?:obj)?",
    "end": r"end",
}
_SECTION_NAMES = list(_SECTIONS)
_KEYWORD = re.compile(
    rf"\s*(?:{'|'.join(f'({words})' for words in _SECTIONS.values())})(?=\s|$)", re.IGNORECASE
)
_CONTINUES = re.compile(r"\s*(?:[:<>=*^]|free\s*$)", re.IGNORECASE)
_SENSES = {"<": -1, "<=": -1, "=<": -1, "≤": -1, "=": 0, "==": 0, ">": 1, ">=": 1, "=>": 1, "≥": 1}
_LETTER = r"[^\s+\-<>=≤≥:*^\[\]]"
# Gurobi's names have indices in brackets, whereas a bracket that starts a token opens a quadratic part.
_NAME = rf"{_LETTER}++(?:{_LETTER}++|\[[^\[\]\s]*\])*+"
_TOKEN = re.compile(
    rf"->|[+\-]|[<>=]=|=[<>]|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|{_NAME}(?:\s*:)?|\S"
)
# At the start of a line a label may be any word, also one such as "2nd-shift".
_LABEL = re.compile(r"\s*([^\s:<>=]+)\s*:")
_BLOCK_COMMENT = re.compile(r"\\\*.*?\*\\")
_DIGITS = frozenset("0123456789")
_INFINITIES = frozenset(("inf", "infinity"))


def is_keyword(name: str) -> bool:
    return bool(_KEYWORD.fullmatch(name))


def check_length(terms: int, line: int) -> None:
    size_limits.ROW_TERMS.check(terms, f"The objective or constraint at line {line} has at least")


def without_comment(line: str) -> str:
    return _BLOCK_COMMENT.sub(" ", line).partition("\\")[0] if "\\" in line else line


def section_start(line: str, current: str | None) -> tuple[str, str] | None:
    """The section that the line opens and the rest of the line. A variable may have a keyword's name."""
    match = _KEYWORD.match(line)
    if match is None:
        return None
    section, rest = _SECTION_NAMES[(match.lastindex or 0) - 1], line[match.end() :]
    if section in ("min", "max"):
        return (section, rest) if current is None else None
    if not rest.strip():
        return section, ""
    if section == "constraints" and current in ("min", "max"):
        opens = not _CONTINUES.match(rest) and (len(match[0].strip()) > 2 or not line[0].isspace())
    else:
        opens = not (line[0].isspace() or _CONTINUES.match(rest) or rest.lstrip()[0] in "+-")
    return (section, rest) if opens else None


def tokens_of(line: str, number: int) -> list[str]:
    """A label is one token, ending in its colon."""
    if len(line) > size_limits.ROW_TERMS.most:
        # A term has a sign, a number and a name, and a label starts another row.
        tokens = 0
        for token in _TOKEN.finditer(line):
            tokens = 0 if line[token.end() - 1] == ":" else tokens + 1
            if not tokens % 4096:
                check_length(tokens // 3, number)
    if ":" in line and (label := _LABEL.match(line)):
        return [f"{label[1]}:", *_TOKEN.findall(line, label.end())]
    return _TOKEN.findall(line)


def _is_number(token: str) -> bool:
    return token[0] in _DIGITS or (token[0] == "." and token[1:2] in _DIGITS)


def _is_constant(token: str) -> bool:
    return _is_number(token) or token.lower() in _INFINITIES


def ends_in_right_side(tokens: list[str]) -> bool:
    """Whether the tokens end with a comparison and a number, after at least one variable."""
    at = len(tokens) - 2
    while at > 0 and tokens[at] in "+-":
        at -= 1
    if at < 1 or tokens[at] not in _SENSES or not _is_constant(tokens[-1]):
        return False
    return any(not _is_constant(token) and token not in "+-" for token in tokens[:at])


@dataclass
class Expression:
    names: list[str] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    constant: float = 0.0
    is_empty: bool = True


def comparisons(tokens: list[str]) -> tuple[list[Expression], list[int]]:
    """The expressions, and between each two −1 for ≤, 0 for = or 1 for ≥."""
    if "->" in tokens:
        raise not_linear("an indicator constraint (->)")
    cuts = [at for at, token in enumerate(tokens) if token in _SENSES]
    spans = zip([-1, *cuts], [*cuts, len(tokens)], strict=True)
    return [expression(tokens[start + 1 : end]) for start, end in spans], [_SENSES[tokens[at]] for at in cuts]


def expression(tokens: list[str]) -> Expression:
    result = Expression(is_empty=not tokens)
    for value, name in _terms(tokens):
        if name is None:
            result.constant += value
        else:
            result.names.append(name)
            result.values.append(value)
    return result


def _terms(tokens: Iterable[str]) -> Iterator[tuple[float, str | None]]:
    sign, number, last = 1.0, None, "+"
    for token in tokens:
        if token in "+-":
            if number is not None:
                yield sign * number, None
                sign, number = 1.0, None
            if token == "-":
                sign = -sign
        elif token in "[]^*" or token in _SENSES or token == ":":
            if token != "*" or number is None:
                raise _unexpected(token)
        elif last not in "+-" and (number is None or _is_number(token)):
            raise InputError(
                f"{quoted(token)} follows {quoted(last)} with no sign between. Put + or − there."
            )
        elif _is_number(token):
            number = float(token)
        elif number is None and len(token) > 2 and token.lower() in _INFINITIES:
            number = math.inf
        else:
            yield sign if number is None else sign * number, _name(token)
            sign, number = 1.0, None
        last = token
    if number is not None:
        yield sign * number, None
    elif last in "+-" and tokens:
        raise InputError(f'"{last}" has nothing after it. Complete the expression.')


def _name(token: str) -> str:
    if token[0] in ",/;" or token.lower() in (".", "nan"):
        raise InputError(
            f"{quoted(token)} is neither a number nor a name. Write numbers such as 2.5 or 1e-3."
        )
    return token


def _unexpected(token: str) -> InputError:
    if token in "[]^*":
        return not_linear(f'quadratic terms ("{token}")')
    return InputError(
        f'"{token}" is out of place. Start the constraints with "Subject To", and name each once.'
    )
