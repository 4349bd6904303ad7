"""One formula's evaluation: its tree, walked in its cell."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from solver.formats.solver_sheets.book import Area, Cell
from solver.formats.solver_sheets.formulas.arrays import Array, as_array, each, operate_on_all
from solver.formats.solver_sheets.formulas.calculation import Calculation
from solver.formats.solver_sheets.formulas.parsing import Call, Chain, Literal, Name, Node, Slot
from solver.formats.solver_sheets.formulas.references import Areas, Placed, areas_of
from solver.formats.solver_sheets.formulas.values import (
    WRONG_KIND,
    Affine,
    Fault,
    Stop,
    Value,
    amount,
    times,
    total,
    unknown,
)

# A reference is read only when its user knows how: SUM skips text in it, and INDEX reads one cell.
Operand = Value | Array | Area | Areas

MANY = 255
_DEEPEST_NAME = 20


class Function(NamedTuple):
    """`run` takes the frame and the operands, or their nodes if it `is_lazy`."""

    run: Callable[..., Operand]
    least: int
    most: int
    takes_arrays: bool = False
    first_is_array: bool = False
    is_lazy: bool = False


def of_values(function: Callable[..., Value], least: int, most: int | None = None) -> Function:
    """A function of single values, which arrays take entry by entry."""
    return Function(lambda frame, *operands: frame.each(function, operands), least, most or least)


class FormulaFrame:
    """Outside an array formula, an operator takes from a range the cell in line with the formula's own."""

    def __init__(
        self, calculation: Calculation, functions: Mapping[str, Function], cell: Cell, is_array: bool
    ) -> None:
        self.calculation, self.effort = calculation, calculation.effort
        self.cell, self.is_array = cell, is_array
        self.local_names: dict[str, Operand] = {}
        # The areas that were computed, not named, or None once one could not be.
        self.reached: list[Area] | None = []
        self._functions = functions
        self._targets: Sequence[Operand] = []
        self._depth = 0

    def run(self, placed: Placed) -> Operand:
        self.effort.spend(placed.tree.size)
        outer, self._targets = self._targets, placed.targets
        result = self.operand(placed.tree.root)
        self._targets = outer
        return result

    def operands_with(self, parts: Mapping[Slot, Array], nodes: Sequence[Node]) -> list[Operand]:
        """With these arrays in place of some references."""
        outer = self._targets
        self._targets = [parts.get(Slot(number), target) for number, target in enumerate(outer)]
        operands, self._targets = list(map(self.operand, nodes)), outer
        return operands

    def operand(self, node: Node) -> Operand:
        if isinstance(node, Slot):
            return self._targets[node.number]
        result = self._computed(node)
        if self.calculation.book.counts_booleans:
            if isinstance(result, Array) and bool in result.kinds:
                return Array(result.numbers) if result.numbers is not None else self.each(_counted, [result])
            return float(result) if isinstance(result, bool) else result
        return result

    def _computed(self, node: Chain | Literal | Name | Call) -> Operand:
        if isinstance(node, Chain):
            return self._chain(node)
        if isinstance(node, Literal):
            if isinstance(node.value, list):
                return Array.of([value for row in node.value for value in row], (len(node.value), -1))
            return node.value
        return self._named(node) if isinstance(node, Name) else self._call(node)

    def read(self, operand: Operand) -> Value | Array:
        """The operand as an operator takes it."""
        if isinstance(operand, Areas):
            return WRONG_KIND
        if not isinstance(operand, Area):
            return operand
        sheet, top, left, bottom, right = operand
        if top == bottom and left == right:
            return self.calculation.value((sheet, top, left))
        if self.is_array:
            return self.calculation.array(operand)
        r, c = top if top == bottom else self.cell[1], left if left == right else self.cell[2]
        return (
            self.calculation.value((sheet, r, c)) if top <= r <= bottom and left <= c <= right else WRONG_KIND
        )

    def single(self, operand: Operand) -> Value:
        value = self.read(operand)
        if isinstance(value, Array):
            return value.at(0, 0) if value.shape == (1, 1) else unknown("an array where one value is usual")
        return value

    def array(self, operand: Operand) -> Array:
        if isinstance(operand, Fault):
            raise Stop(operand)
        return self.calculation.array(operand) if isinstance(operand, Area) else as_array(self.read(operand))

    def each(self, function: Callable[..., Value], operands: Sequence[Operand]) -> Value | Array:
        return each(function, [self.read(operand) for operand in operands], self.effort)

    def varies(self, operand: Operand) -> bool:
        if areas := areas_of(operand):
            return any(self.calculation.tally(area).varies for area in areas)
        return any(isinstance(value, Affine) for value in as_array(self.read(operand)).flat)

    def _chain(self, chain: Chain) -> Value | Array:
        result = self.read(self.operand(chain.first))
        steps = [(sign, self.read(self.operand(node))) for sign, node in chain.rest]
        if len(steps) > 8 and (quick := _long_sum([("+", result), *steps])) is not None:
            return quick
        for sign, value in steps:
            result = operate_on_all(sign, result, value, self.effort)
        return result

    def _named(self, name: Name) -> Operand:
        if name.name in self.local_names:
            return self.local_names[name.name]
        meaning = self.calculation.dependence.references.named(name, self.cell)
        if isinstance(meaning, Fault):
            return meaning
        if self._depth >= _DEEPEST_NAME:
            return Fault(f'uses the name "{name.name}", whose definition is circular. Break the circle.')
        self._depth += 1
        # A name's formula is always an array formula.
        was_array, self.is_array = self.is_array, True
        result = self.run(meaning)
        self._depth, self.is_array = self._depth - 1, was_array
        return result

    def _call(self, call: Call) -> Operand:
        function, was_array = self._functions.get(call.function), self.is_array
        try:
            if function is None or not function.least <= len(call.arguments) <= function.most:
                self.is_array = True
                return self._unknown(call)
            if function.is_lazy:
                return function.run(self, *call.arguments)
            operands: list[Operand] = []
            for node in call.arguments:
                self.is_array = (
                    was_array or function.takes_arrays or (function.first_is_array and not operands)
                )
                operands.append(self.operand(node))
            return function.run(self, *operands)
        except Stop as stop:
            return stop.fault
        finally:
            self.is_array = was_array

    def _unknown(self, call: Call) -> Fault:
        operands = list(map(self.operand, call.arguments))
        if any(map(self.varies, operands)):
            return Fault(
                f"applies {call.function} to an amount that depends on the variables. That is not linear, or "
                "not in a way that IMOLP can follow. If it is linear, write it with SUM or SUMPRODUCT."
            )
        return unknown(f"the function {call.function}")


def _counted(value: Value) -> Value:
    return float(value) if isinstance(value, bool) else value


def _long_sum(steps: list[tuple[str, Value | Array]]) -> Value:
    """In one pass, since adding term by term would copy the growing sum each time. None if it is no sum."""
    amounts = []
    for sign, value in steps:
        if sign not in ("+", "-") or isinstance(value, Array | Fault | str):
            return None
        amounts.append(times(amount(value), 1.0 if sign == "+" else -1.0))
    return total(amounts)
