"""Which formulas may depend on the variables, judged by their references alone."""

from collections.abc import Collection, Iterator

from solver.formats.solver_sheets.book import Area, Book, Cell
from solver.formats.solver_sheets.formulas.effort import Effort
from solver.formats.solver_sheets.formulas.parsing import UNREADABLE, Name, Node, Slot
from solver.formats.solver_sheets.formulas.references import Placed, References, areas_of
from solver.formats.solver_sheets.formulas.values import Fault

_COMPUTED_RANGE = ":"
# With these, a formula may read cells that it does not name.
ROAMING = frozenset(
    {"OFFSET", "INDIRECT", "ANCHORARRAY", "TABLE", "MULTIPLE.OPERATIONS", _COMPUTED_RANGE, UNREADABLE}
)
_SMALL_AREA = 16


def halves(area: Area) -> tuple[Area, Area] | None:
    """Two parts, cut at round binary numbers so that ranges which overlap share most of theirs.

    Each further range of a running total then costs a few steps, however long it is.
    """
    sheet, top, left, bottom, right = area
    if area.size <= _SMALL_AREA:
        return None
    if bottom - top >= right - left:
        cut = _cut(top, bottom)
        return Area(sheet, top, left, cut - 1, right), Area(sheet, cut, left, bottom, right)
    cut = _cut(left, right)
    return Area(sheet, top, left, bottom, cut - 1), Area(sheet, top, cut, bottom, right)


def _cut(first: int, last: int) -> int:
    last_block = last & (last + 1)
    if last_block > first:
        return last_block
    shift = (first ^ last).bit_length() - 1
    return last >> shift << shift


class Dependence:
    """A formula is live if it reaches a variable, roams or lies on a circle. Others keep their values."""

    def __init__(self, book: Book, variables: Collection[Cell], effort: Effort) -> None:
        self.references = References(book)
        self._book, self._effort = book, effort
        self._live: dict[Cell | Area, bool] = dict.fromkeys(variables, True)
        self._placed: dict[Cell, Placed] = {}
        self._lambdas = {
            name.upper() for (_, name), written in book.names.items() if "LAMBDA(" in written.text.upper()
        }
        self._extents = [page.extent for page in book.pages]
        for sheet, r, c in variables:
            height, width = self._extents[sheet]
            self._extents[sheet] = max(height, r + 1), max(width, c + 1)
        self.largest = max(height for height, _ in self._extents), max(width for _, width in self._extents)

    def filled(self, area: Area) -> Area | None:
        """The area without the empty rows and columns that end the sheet."""
        height, width = self._extents[area.sheet]
        if area.bottom < height and area.right < width:
            return area
        if area.top >= height or area.left >= width:
            return None
        return Area(*area.corner, min(area.bottom, height - 1), min(area.right, width - 1))

    def placed(self, cell: Cell) -> Placed:
        if (placed := self._placed.get(cell)) is None:
            written = self._book.formula(cell)
            assert written is not None
            placed = self.references.placed(written, (cell[0], *written.origin) if written.array else cell)
            self._effort.spend(10 + len(written.text) // 2)
        return placed

    def reads(self, placed: Placed, cell: Cell) -> tuple[list[Area], set[str]]:
        """The areas and functions in a formula and in the names that it uses."""
        areas, functions, unread, seen = list[Area](), set[str](), [placed], set[Name]()
        while unread:
            tree, targets = formula = unread.pop()
            areas += [area for target in targets for area in areas_of(target)]
            functions |= tree.functions
            for pair in tree.stretched:
                keys, summed = (self._plain_area(node, formula, cell) for node in pair)
                if not (keys and summed):
                    functions.add(_COMPUTED_RANGE)
                elif keys.shape != summed.shape:
                    areas.append(summed.part(0, 0, *keys.shape))
            # A name that holds a LAMBDA is called like a function.
            called = (Name(None, word.casefold()) for word in tree.functions if word in self._lambdas)
            for name in (*tree.names, *called):
                if name not in seen:
                    seen.add(name)
                    self._effort.spend(5)
                    if not isinstance(meaning := self.references.named(name, cell), Fault):
                        unread.append(meaning)
        return areas, functions

    def _plain_area(self, node: Node, formula: Placed, cell: Cell) -> Area | None:
        if isinstance(node, Name) and not isinstance(meaning := self.references.named(node, cell), Fault):
            node, formula = meaning.tree.root, meaning
        target = formula.targets[node.number] if isinstance(node, Slot) else None
        return target if isinstance(target, Area) else None

    def is_live(self, cell: Cell) -> bool:
        if cell not in self._live:
            if self._book.formula(cell) is None:
                return False
            self.explore(cell)
        return self._live[cell]

    def explore(self, start: Cell | Area) -> list[Cell]:
        """The live formulas that are newly found from here, each after those that it reads."""
        live, order = self._live, list[Cell]()
        if start in live:
            return order
        # Until a place is finished it counts as live, which makes every circle so.
        path: list[Cell | Area] = []
        unread, found = [iter([start])], [False]
        try:
            while True:
                for place in unread[-1]:
                    if (known := live.get(place)) is None:
                        roams, precedents = self._precedents(place)
                        live[place] = True
                        path.append(place)
                        unread.append(precedents)
                        found.append(roams)
                        break
                    found[-1] |= known
                else:
                    if not path:
                        return order
                    unread.pop()
                    place = path.pop()
                    live[place] = is_live = found.pop()
                    found[-1] |= is_live
                    if not isinstance(place, Area):
                        if is_live:
                            order.append(place)
                        else:
                            del self._placed[place]
        finally:
            for place in path:
                del live[place]

    def _precedents(self, place: Cell | Area) -> tuple[bool, Iterator[Cell | Area]]:
        if not isinstance(place, Area):
            self._placed[place] = placed = self.placed(place)
            areas, functions = self.reads(placed, place)
            return not ROAMING.isdisjoint(functions), self._places(areas)
        if (area := self.filled(place)) is None:
            return False, iter(())
        if parts := halves(area):
            return False, iter(parts)
        self._effort.spend(area.size)
        return False, filter(self._may_be_live, area.cells())

    def _places(self, areas: list[Area]) -> Iterator[Cell | Area]:
        for area in areas:
            if area.top != area.bottom or area.left != area.right:
                yield area
            elif self._may_be_live(area.corner):
                yield area.corner

    def _may_be_live(self, cell: Cell) -> bool:
        return cell in self._live or cell[1:] in self._book.pages[cell[0]].formulas
