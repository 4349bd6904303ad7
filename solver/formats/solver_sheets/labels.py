"""Names for cells, from the labels beside and above them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.formats.grids import row_words
from solver.formats.solver_sheets.book import Area, Book, Cell

_FARTHEST = 2_000
_FARTHEST_FROM_ONE = 120
_LONGEST = 60
_SAMPLE = 12
_LONGEST_RUN = 40
_UNIT = re.compile(
    r"[(\[]\D.*[)\]]|[$€£%].{0,14}|\S{1,10} ?/ ?\S{1,10}|per .*|kg|g|t|m|km|l|h|hrs?|hours|units"
)
_NUMBERED = row_words.vocabulary("from, to, origin, destination, source, node, start, end, period, scenario")
_SAYS_NOTHING = row_words.TOTAL_HEADERS | row_words.vocabulary("value, calculated, calced")
SIDE, TOP = 2, 1


class Label(NamedTuple):
    """`extra` tells a cell from others with the same `parts`."""

    parts: tuple[str, ...]
    extra: tuple[str, ...] = ()


class PlacedLabel(NamedTuple):
    """A label, its row or column, and whether it stands in the same table as the cell."""

    word: str
    place: int
    is_joined: bool


def _moved(cell: Cell, axis: int, place: int) -> Cell:
    return (cell[0], place, cell[2]) if axis == TOP else (cell[0], cell[1], place)


def _is_distinct(words: Sequence[object]) -> bool:
    return len(set(words)) == len(words)


class Labels:
    def __init__(self, book: Book, variables: Collection[Cell]) -> None:
        self._book, self._variables = book, variables
        self._of_variables: set[str] = set()

    def of_variables(self, areas: Sequence[Area], home: int) -> dict[Cell, str]:
        """A label that all share is dropped."""
        labels = {cell: label for area in areas for cell, label in self._of_area(area, both=True)}
        parts = _told_apart(labels)
        shared = set.intersection(*map(set, parts.values())) if len(parts) > 1 else set()
        kept = {cell: [part for part in words if part not in shared] for cell, words in parts.items()}
        self._of_variables = {part for words in kept.values() for part in words}
        return self._joined(kept, home)

    def of_cells(self, areas: Iterable[Area], home: int) -> dict[Cell, str]:
        """Call it after `of_variables`: a label that the variables have too says little by itself."""
        labels = {cell: label for area in areas for cell, label in self._of_area(area, both=False)}
        for cell, (parts, extra) in labels.items():
            if len(parts) == 1 and extra and (parts[0] in self._of_variables or len(parts[0]) == 1):
                labels[cell] = Label(_said(*extra[:1], *parts, all_words=True))
        return self._joined(_told_apart(labels), home)

    def of_cell(self, cell: Cell) -> str:
        """Empty if there is no label. One that says little by itself gets its table's heading."""
        parts = self._of_one(cell).parts
        if cell not in self._variables and all(map(self._says_little, parts)):
            heading = self._heading_over(cell)
            if heading and not any(part.startswith(heading) for part in parts):
                parts = (heading, *parts)
        return " / ".join(parts)

    def _says_little(self, word: str) -> bool:
        return _says_nothing(word) or word in self._of_variables or word.isdigit()

    def _heading_over(self, cell: Cell) -> str:
        """The nearest text above that spans several columns of the cell's table, as a merged cell does."""
        sheet, row, column = cell
        for r in range(row - 1, max(row - _FARTHEST_FROM_ONE, -1), -1):
            c = column
            while self._is_empty((sheet, r, c)) and not self._is_empty((sheet, r + 1, c)):
                c -= 1
            spans = self._is_empty((sheet, r, c + 1)) and not self._is_empty((sheet, r + 1, c + 1))
            if spans and (word := self._word((sheet, r, c))):
                return word
            # An empty row under the column labels does not end the table.
            if self._is_gap((sheet, r, column), TOP) and not self._word((sheet, r - 1, column)):
                break
        return ""

    def _joined(self, parts: dict[Cell, list[str]], home: int) -> dict[Cell, str]:
        names = {cell: " / ".join(words) for cell, words in parts.items()}
        counts = Counter(names.values())
        for cell, name in names.items():
            if not name or counts[name] > 1:
                address = self._book.address(cell, home)
                names[cell] = f"{name} ({address})" if name else address
        return names

    def _of_area(self, area: Area, both: bool) -> Iterator[tuple[Cell, Label]]:
        (height, width), corner = area.shape, area.corner
        if area.size == 1:
            yield corner, self._of_one(corner)
            return
        sides, side_at = self._line([_moved(corner, TOP, r) for r in area.rows], SIDE)
        tops, top_at = self._line([_moved(corner, SIDE, c) for c in area.columns], TOP)
        if height > 1 and not any(sides):
            sides = self._line([(area.sheet, r, area.right) for r in area.rows], SIDE, step=1)[0]
        if width > 1 and not any(tops):
            tops = self._line([(area.sheet, area.bottom, c) for c in area.columns], TOP, step=1)[0]
        title = self._title(corner, side_at, top_at)
        for cell in area.cells():
            side, top = sides[cell[1] - area.top], tops[cell[2] - area.left]
            own = side if width == 1 else top
            if both or min(height, width) > 1 or not own or own.isdigit():
                yield cell, Label(_said(side, top, all_words=both), (title,))
            else:
                yield cell, Label((own,), (top if width == 1 else side,))

    def _title(self, corner: Cell, side_at: int, top_at: int) -> str:
        """A heading over the column labels, or in the corner between the two kinds of label."""
        places = ((top_at - 1, corner[2]), (top_at - 1, side_at), (top_at, side_at), (top_at - 2, side_at))
        return next(filter(None, (self._word((corner[0], r, c)) for r, c in places)), "")

    def _of_one(self, cell: Cell) -> Label:
        (sheet, r, c), side, top = cell, self._nearest(cell, SIDE), self._nearest(cell, TOP)
        if (across := self._in_run(cell, TOP)) + (down := self._in_run(cell, SIDE)):
            beside, above = (
                found.word if found.is_joined and not _UNIT.fullmatch(found.word) else ""
                for found in (side, top)
            )
            parts = self._telling(down or beside, across or above)
            if not all(map(_says_nothing, parts)):
                return Label(parts)
        if not side.is_joined:
            after = self._word((sheet, r, c + 1))
            own = top.word if top.is_joined else side.word or after or self._word((sheet, r + 1, c))
            return Label(_said(own), (after, side.word, top.word))
        # Text among the numbers of the row above heads no column, but only this cell.
        stands_alone = self._is_number((sheet, r - 1, c - 1)) and self._is_empty((sheet, r + 1, c))
        if stands_alone and top.place == r - 1 and top.word and not _says_nothing(top.word):
            return Label((top.word,), (side.word,))
        is_in_table = top.is_joined and any(self._is_number((sheet, r, c + step)) for step in (-1, 1))
        parts = self._telling(side.word, top.word if is_in_table else "")
        if top.is_joined and len(parts) == 1 and _says_nothing(parts[0]):
            titles = (self._word((sheet, top.place - 1, column)) for column in range(c, side.place - 1, -1))
            parts = (*_said(next(filter(None, titles), "")), parts[0])
        return Label(parts, (top.word,) if top.is_joined else ())

    def _telling(self, *words: str) -> tuple[str, ...]:
        """ "Total" stays where the other label says little too."""
        all_words = all(self._says_little(word) for word in words if word)
        return tuple(dict.fromkeys(_said(*words, all_words=all_words)))

    def _in_run(self, cell: Cell, axis: int) -> str:
        """The label of a formula that was filled across or down, which only the whole run shows."""
        along, run = TOP if axis == SIDE else SIDE, [cell]
        shape = self._shape(cell)
        for step in (-1, 1) if shape else ():
            for distance in range(1, _LONGEST_RUN):
                if self._shape(other := _moved(cell, along, cell[along] + step * distance)) != shape:
                    break
                run.append(other)
        run.sort()
        return self._line(run, axis)[0][run.index(cell)] if len(run) > 2 else ""

    def _shape(self, cell: Cell) -> str:
        written = self._book.formula(cell)
        return re.sub(r"\b[A-Z]{1,3}(?=\$?\d)|\d+", "#", written.text[:200]) if written else ""

    def _nearest(self, cell: Cell, axis: int) -> PlacedLabel:
        """The first label in that direction. A unit serves only if no other label comes before a gap."""
        unit, has_gap, is_joined = None, False, True
        for place in range(cell[axis] - 1, max(cell[axis] - _FARTHEST_FROM_ONE, -1), -1):
            other = _moved(cell, axis, place)
            if word := self._word(other):
                found = PlacedLabel(word, place, is_joined and not (has_gap and axis == TOP))
                if not _UNIT.fullmatch(word):
                    return found
                unit = unit or found
            elif self._is_number(other):
                is_joined &= not has_gap
            elif self._is_gap(other, axis):
                if unit:
                    break
                has_gap = True
        return unit or PlacedLabel("", 0, False)

    def _is_number(self, cell: Cell) -> bool:
        return isinstance(self._book.stored(cell), float) or cell in self._variables

    def _is_empty(self, cell: Cell) -> bool:
        return self._book.stored(cell) is None and cell not in self._variables

    def _is_gap(self, cell: Cell, axis: int) -> bool:
        """An empty cell between tables, not one within a table."""
        across = TOP if axis == SIDE else SIDE
        steps = (-2, -1, 0, 1, 2) if axis == SIDE else (-1, 0, 1)
        return all(self._book.stored(_moved(cell, across, cell[across] + step)) is None for step in steps)

    def _word(self, cell: Cell) -> str:
        """The cell's text, if it can be a label."""
        page = self._book.pages[cell[0]]
        if not isinstance(page.values.get(cell[1:]), str) and cell[1:] not in page.shown:
            return ""
        word = page.text(*cell[1:]).rstrip(" :=")
        is_sign = row_words.row_type(word) in row_words.SIGNS
        if cell in self._variables or is_sign or not re.search(r"\w", word):
            return ""
        return word if len(word) <= _LONGEST else f"{word[: _LONGEST - 1]}…"

    def _line(self, cells: list[Cell], axis: int, step: int = -1) -> tuple[list[str], int]:
        """A label for each cell from the lines before them, or after them, and where those stand.

        Tables are searched from the nearest on. Within one, words that differ beat words that repeat,
        which beat numbers that count.
        """
        start = cells[0][axis]
        if len(cells) == 1:
            word, _, is_joined = self._nearest(cells[0], axis)
            return [word if is_joined or axis == SIDE else ""], start - 1
        repeating: list[list[str]] = []
        best: tuple[list[str], int] | None = None
        last_resort = [""] * len(cells), start - 1
        has_words = has_passed = is_far = False
        for place in range(start + step, max(start + step * _FARTHEST, -1), step):
            sample = [_moved(cell, axis, place) for cell in cells[:_SAMPLE]]
            if all(map(self._is_empty, sample)):
                if best or step > 0:
                    break
                repeating, has_words, is_far = [], False, is_far or has_passed
                continue
            has_passed = True
            if not any(map(self._word, sample)) and not self._numbers(sample):
                continue
            line = [_moved(cell, axis, place) for cell in cells]
            words, numbers = self._words(line), self._numbers(line)
            if step > 0 and not words:
                continue
            if words and _is_distinct(words) and (all(words) or not is_far):
                return words, place
            if is_far and not numbers:
                continue
            if numbers and _is_distinct(numbers) and not self._is_key(line):
                best = numbers, place
            elif found := words or numbers:
                repeating.insert(0 if step < 0 else len(repeating), found)
                has_words |= bool(words) or self._is_key(line)
                joined = [" / ".join(filter(None, parts)) for parts in zip(*repeating, strict=True)]
                if has_words and _is_distinct(joined):
                    return joined, place
                if has_words and best is None and 2 * len(set(joined)) > len(joined):
                    best = joined, place
                if words and not any(last_resort[0]):
                    last_resort = words, place
        return best or last_resort

    def _words(self, line: list[Cell]) -> list[str]:
        """A label followed by empty cells, as a merged one is, holds for them too."""
        words = list(map(self._word, line))
        filled = [word for word in words if word]
        numbers = sum(
            not word and self._book.stored(cell) is not None for word, cell in zip(words, line, strict=True)
        )
        if len(set(filled)) < 2 or numbers > len(filled) or all(map(_UNIT.fullmatch, filled)):
            return []
        if numbers:
            return [
                word or self._book.pages[cell[0]].text(*cell[1:])
                for word, cell in zip(words, line, strict=True)
            ]
        for i in range(1, len(words)):
            words[i] = words[i] or words[i - 1]
        return words

    def _heading(self, line: list[Cell]) -> str:
        sheet, r, c = line[0]
        places = [(r - 1, c), (r, c - 1), (r - 2, c)]
        if line[-1][2] == c:
            places.append((r - 3, c))
        return next(filter(None, (self._word((sheet, *place)) for place in places)), "")

    def _is_key(self, line: list[Cell]) -> bool:
        return row_words.key(self._heading(line)) in _NUMBERED

    def _numbers(self, line: list[Cell]) -> list[str]:
        """Numbers that count, such as 1, 2, 3 or 1, 1, 2, 2, with their heading: "Month 1"."""
        values = [value for cell in line if isinstance(value := self._book.stored(cell), float)]
        if len(values) < len(line) or line[0] in self._variables or not all(map(float.is_integer, values)):
            return []
        steps = {later - earlier for earlier, later in pairwise(values)}
        counts = steps <= {0, 1} and values[0] in (0, 1) and values[-1] > 1
        is_even = len(steps) == 1 and min(steps) > 0 and (len(line) > 3 or values[0] > 1900)
        if not (counts or is_even or self._is_key(line)):
            return []
        heading = self._heading(line)
        return [f"{heading} {value:.0f}".strip() for value in values]


def _says_nothing(word: str) -> bool:
    return row_words.key(word) in _SAYS_NOTHING


def _said(*words: str, all_words: bool = False) -> tuple[str, ...]:
    """Without "Total", where another label says more."""
    filled = tuple(filter(None, words))
    telling = tuple(word for word in filled if not _says_nothing(word))
    return filled if all_words else telling or filled[:1]


def _told_apart(labels: dict[Cell, Label]) -> dict[Cell, list[str]]:
    counts = Counter(label.parts for label in labels.values())
    return {
        cell: [*(word for word in extra if word and counts[parts] > 1 and word not in parts), *parts]
        for cell, (parts, extra) in labels.items()
    }
