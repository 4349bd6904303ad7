"""A formula's text as a tree.

The cell references are taken out first, so that a formula that was filled down is tokenised only once.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from solver.formats.grids.sheet import column_index
from solver.formats.solver_sheets.book import LAST_COLUMN, LAST_ROW, unquoted_sheet
from solver.formats.solver_sheets.formulas.values import Fault, Value, error, unknown

_SHEET = r"'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?"
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_CELLS = rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW}(?![\w.(!]))?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_BRACKETS = r"\[(?:'.|[^][']|\[(?:'.|[^]['])*\])*\]"
_PIECE = re.compile(
    rf"""("(?:[^"]|"")*")|(?<![\w.$\\?])(?:(?:(?!{_COLUMN}{_ROW}:)({_SHEET})!)?({_CELLS})(?![\w.(\[!?])"""
    rf"|({_SHEET})!(?=[\w\\#])|([\w.\\]*{_BRACKETS})(?![\w!]))"
)
_END = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
_SLOT, _PREFIX = "\x01", "\x02"
_WEAKEST_FIRST = ("= < > <= >= <>", "&", "+ -", "* /", "^")
_STRENGTH = {sign: level for level, signs in enumerate(_WEAKEST_FIRST, start=1) for sign in signs.split()}
# The tokeniser would take a colon for part of a name. LibreOffice writes a union with a tilde.
_RESPELLED = {":": " : ", "~": ",", "\r": " ", "\t": " "}
_DEEPEST = 70
_LONGEST = 100_000
# Stands among a formula's functions when nothing is known of what it reads.
UNREADABLE = "?"


class Edge(NamedTuple):
    place: int
    is_fixed: bool


class Cells(NamedTuple):
    """A reference as it is written: the sheet's name, if any, and the top, left, bottom and right."""

    sheet: str | None
    edges: tuple[Edge, Edge, Edge, Edge]


class Literal(NamedTuple):
    value: Value | list[list[Value]]


class Slot(NamedTuple):
    """Stands for the formula's reference of this number."""

    number: int


class Name(NamedTuple):
    sheet: str | None
    name: str


class Call(NamedTuple):
    """A function, or one of the operators on ranges: ":", "," and " "."""

    function: str
    arguments: tuple[Node, ...]


class Chain(NamedTuple):
    """Operations from left to right. A long sum is one chain, not a deep tree."""

    first: Node
    rest: tuple[tuple[str, Node], ...]


Node = Literal | Slot | Name | Call | Chain


class Tree(NamedTuple):
    """In each pair of `stretched`, the second range is read in the shape of the first, as SUMIF does."""

    root: Node
    names: tuple[Name, ...]
    functions: frozenset[str]
    size: int
    stretched: tuple[tuple[Node, Node], ...] = ()


_NO_TREE = Tree(Literal(unknown("an unfamiliar or overlong notation")), (), frozenset({UNREADABLE}), 1)


class Parsed(NamedTuple):
    """Each reference is to cells, or is the text of a reference to a table."""

    tree: Tree
    references: list[Cells | str]


def parse(formula: str) -> Parsed:
    if len(formula) > _LONGEST or _SLOT in formula or _PREFIX in formula:
        return Parsed(_NO_TREE, [])
    references: list[Cells | str] = []

    def take_out(match: re.Match[str]) -> str:
        text, sheet, cells, prefix, table = match.groups()
        if prefix:
            return f"{unquoted_sheet(prefix).encode().hex()}{_PREFIX}" if formula[match.end()] != "#" else ""
        edges = _edges(cells) if cells else None
        if text or not (edges or table):
            return match[0]
        references.append(Cells(sheet and unquoted_sheet(sheet), edges) if edges else table)
        return f"{_SLOT}{len(references) - 1}"

    return Parsed(_tree(_PIECE.sub(take_out, formula)), references)


@lru_cache(maxsize=4096)
def _edges(cells: str) -> tuple[Edge, Edge, Edge, Edge] | None:
    """None for a name that only looks like a cell, such as "ZZZ1"."""
    first, _, last = cells.partition(":")
    (top, left), (bottom, right) = _end(first, 0, 0), _end(last or first, LAST_ROW, LAST_COLUMN)
    fits = all(0 <= row.place <= LAST_ROW for row in (top, bottom)) and max(left, right).place <= LAST_COLUMN
    return (top, left, bottom, right) if fits else None


def _end(text: str, row: int, column: int) -> tuple[Edge, Edge]:
    match = _END.fullmatch(text)
    assert match is not None
    return (
        Edge(int(match[4]) - 1, bool(match[3])) if match[4] else Edge(row, True),
        Edge(column_index(match[2]), bool(match[1])) if match[2] else Edge(column, True),
    )


@lru_cache(maxsize=4096)
def _tree(skeleton: str) -> Tree:
    from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

    try:
        spaced = re.sub(
            r'"(?:[^"]|"")*"|[:~\r\t]', lambda match: _RESPELLED.get(match[0], match[0]), skeleton
        )
        parser = _Parser(Tokenizer(f"={spaced}").items)
        root = parser.whole()
    except (TokenizerError, IndexError, ValueError):
        return _NO_TREE
    return Tree(
        root, tuple(parser.names), frozenset(parser.functions), len(parser.tokens), tuple(parser.stretched)
    )


def _kinds(tokens: list[Any]) -> Iterator[tuple[str, str]]:
    """Each token's kind and text. A space counts only between two ranges."""
    after_range = spaced = False
    for token in tokens:
        if token.type == "WHITE-SPACE":
            spaced = True
            continue
        kind = token.subtype if token.type == "OPERAND" else token.type + token.subtype
        kind = ":" if token.value == ":" else kind
        if spaced and after_range and kind in ("RANGE", "FUNCOPEN", "PARENOPEN"):
            yield " ", " "
        yield kind, token.value
        after_range, spaced = kind in ("RANGE", "FUNCCLOSE", "PARENCLOSE"), False
    yield "END", ""


class _Parser:
    def __init__(self, tokens: list[Any]) -> None:
        self.tokens = list(_kinds(tokens))
        self.names: dict[Name, None] = {}
        self.functions: set[str] = set()
        self.stretched: list[tuple[Node, Node]] = []
        self._at = self._depth = 0

    def whole(self) -> Node:
        node = self._union()
        self._expect("END")
        return node

    def _take(self, kind: str, text: str | None = None) -> bool:
        found = self.tokens[self._at][0] == kind and text in (None, self.tokens[self._at][1])
        self._at += found
        return found

    def _expect(self, kind: str) -> None:
        if not self._take(kind):
            raise ValueError(kind)

    def _union(self) -> Node:
        parts = [self._chain()]
        while self._take("OPERATOR-INFIX", ","):
            parts.append(self._chain())
        return parts[0] if len(parts) == 1 else Call(",", tuple(parts))

    def _chain(self, least: int = 1) -> Node:
        first, rest = self._signed(), []
        while self.tokens[self._at][0] == "OPERATOR-INFIX":
            sign = self.tokens[self._at][1]
            if _STRENGTH.get(sign, 0) < least:
                break
            self._at += 1
            rest.append((sign, self._chain(_STRENGTH[sign] + 1)))
        return Chain(first, tuple(rest)) if rest else first

    def _signed(self) -> Node:
        """In a spreadsheet a sign binds more tightly than a power: -2^2 is 4."""
        steps: list[tuple[str, Node]] = []
        while self.tokens[self._at][0] == "OPERATOR-PREFIX":
            if self.tokens[self._at][1] == "-":
                steps.append(("*", Literal(-1.0)))
            self._at += 1
        node = self._joined(" ")
        while self._take("OPERATOR-POSTFIX"):
            steps.append(("/", Literal(100.0)))
        return Chain(node, tuple(steps)) if steps else node

    def _joined(self, sign: str) -> Node:
        parts: list[Node] = []
        while not parts or self._take(sign):
            parts.append(self._joined(":") if sign == " " else self._operand())
        if len(parts) == 1:
            return parts[0]
        self.functions.add(sign)
        return Call(sign, tuple(parts))

    def _operand(self) -> Node:
        kind, text = self.tokens[self._at]
        self._at += 1
        if kind == "RANGE":
            return self._named(text)
        if not kind.endswith("OPEN"):
            return Literal(_constant(kind, text))
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError(kind)
        if kind == "FUNCOPEN":
            node = self._call(text)
        else:
            node = self._array() if kind == "ARRAYOPEN" else self._union()
        self._expect(kind.replace("OPEN", "CLOSE"))
        self._depth -= 1
        return node

    def _named(self, text: str) -> Node:
        if text.startswith(_SLOT):
            return Slot(int(text[1:]))
        if text.upper() in ("TRUE", "FALSE"):
            return Literal(text.upper() == "TRUE")
        sheet, _, word = text.rpartition(_PREFIX)
        self.names[name := Name(bytes.fromhex(sheet).decode() or None, word.casefold())] = None
        return name

    def _call(self, text: str) -> Node:
        function = re.sub(r"^(_XL[A-Z]+\.)+", "", text[:-1].upper())
        self.functions.add(function)
        arguments: list[Node] = []
        if self.tokens[self._at][0] != "FUNCCLOSE":
            while not arguments or self._take("SEPARG"):
                is_left_out = self.tokens[self._at][0] in ("SEPARG", "FUNCCLOSE")
                arguments.append(Literal(None) if is_left_out else self._chain())
        if function in ("SUMIF", "AVERAGEIF") and len(arguments) == 3:
            self.stretched.append((arguments[0], arguments[2]))
        return Call(function, tuple(arguments))

    def _array(self) -> Node:
        rows: list[list[Value]] = []
        while not rows or self._take("SEPROW"):
            rows.append(row := list[Value]())
            while not row or self._take("SEPARG"):
                sign = "-" if self._take("OPERATOR-PREFIX", "-") else ""
                kind, text = self.tokens[self._at]
                self._at += 1
                row.append(_constant(kind, sign + text))
        if len(set(map(len, rows))) > 1:
            raise ValueError(rows)
        return Literal(rows)


def _constant(kind: str, text: str) -> float | str | bool | Fault:
    if kind == "TEXT":
        return text[1:-1].replace('""', '"')
    if kind == "ERROR":
        return error(text)
    return text == "TRUE" if kind == "LOGICAL" else float(text)
