"""The functions that add up, and so are linear."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial, reduce

import numpy as np

from solver.formats.solver_sheets.book import Area
from solver.formats.solver_sheets.formulas.arrays import BULK, Array
from solver.formats.solver_sheets.formulas.calculation import Tally, joined, tally
from solver.formats.solver_sheets.formulas.frame import MANY, FormulaFrame, Function, Operand, of_values
from solver.formats.solver_sheets.formulas.parsing import Chain, Literal, Node, Slot
from solver.formats.solver_sheets.formulas.references import areas_of
from solver.formats.solver_sheets.formulas.values import (
    WRONG_KIND,
    Affine,
    Amount,
    Constant,
    Fault,
    Stop,
    Value,
    amount,
    compared,
    constant,
    divided,
    not_linear,
    number,
    number_in,
    operate,
    power,
    sort_key,
    times,
    total,
    unknown,
)

_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)
# A range that is searched more often than this gets an index.
_USES_BEFORE_INDEX = 4
_STEPS_OF_A_FOLD = 10


def _tallied(frame: FormulaFrame, operands: Sequence[Operand]) -> Tally:
    parts: list[Tally] = []
    for operand in operands:
        if areas := areas_of(operand):
            parts += map(frame.calculation.tally, areas)
        elif isinstance(operand, Array):
            frame.effort.spend(operand.entries.size // 4)
            parts.append(tally(operand.flat))
        else:
            value = frame.single(operand)
            parts.append(tally([value if isinstance(value, Fault) else amount(value)]))
    return parts[0] if len(parts) == 1 else joined(parts)


def _sum_of(frame: FormulaFrame, *nodes: Node) -> Value:
    """In an array formula, SUM of arithmetic is SUMPRODUCT."""
    first = nodes[0]
    if frame.is_array and len(nodes) == 1 and isinstance(first, Chain) and first.rest[-1][0] in "+-*/":
        return _sumproduct(frame, first)
    return _tallied(frame, list(map(frame.operand, nodes))).sum


def _mean(found: Tally) -> Amount:
    return divided(amount(found.sum), float(found.numbers))


def _count(frame: FormulaFrame, *operands: Operand) -> Value:
    found = _tallied(frame, operands)
    return found.sum if isinstance(found.sum, Fault) and not found.sum.code else float(found.numbers)


def entries(frame: FormulaFrame, operands: Sequence[Operand]) -> Iterator[Value]:
    """Every value of the operands. Arguments that are typed in count as numbers."""
    for operand in operands:
        if not areas_of(operand) and not isinstance(operand, Array):
            yield amount(frame.single(operand))
            continue
        for part in areas_of(operand) or (operand,):
            values = frame.array(part).flat
            frame.effort.spend(len(values))
            yield from values


def amounts(frame: FormulaFrame, operands: Sequence[Operand]) -> list[Amount]:
    return [amount(value) for value in entries(frame, operands) if isinstance(value, float | Affine | Fault)]


def _products(columns: Sequence[Sequence[Value]]) -> Tally:
    """Text, TRUE and FALSE count as 0."""
    products = []
    for row in zip(*columns, strict=True):
        if all(isinstance(value, (float, Affine)) for value in row):
            products.append(0.0 if 0.0 in row else reduce(partial(operate, "*"), row))
        else:
            products += [value for value in row if isinstance(value, Fault)]
    return tally(products)


def _sumproduct(frame: FormulaFrame, *nodes: Node) -> Value:
    frame.is_array = True
    slots = _slots_in(nodes) if any(isinstance(node, Chain) for node in nodes) else None
    if not slots:
        return _sum_of_products(frame, *map(frame.operand, nodes))
    return _sum_of_arithmetic(frame, nodes, list(dict.fromkeys(slots)))


def _slots_in(nodes: Iterable[Node]) -> list[Slot] | None:
    """None unless the nodes have only operators, references and single constants."""
    slots = []
    for node in nodes:
        if isinstance(node, Slot):
            slots.append(node)
        elif isinstance(node, Chain):
            if (inner := _slots_in((node.first, *(part for _, part in node.rest)))) is None:
                return None
            slots += inner
        elif not isinstance(node, Literal) or isinstance(node.value, list):
            return None
    return slots


def _sum_of_arithmetic(frame: FormulaFrame, nodes: Sequence[Node], slots: list[Slot]) -> Value:
    """Such as SUMPRODUCT(A:A*C:C). Where it is filled down, the formulas share their partial sums."""

    def whole() -> Value:
        return _sum_of_products(frame, *map(frame.operand, nodes))

    def leaf(columns: list[list[Value]]) -> Tally:
        parts = {slot: Array.of(column, (-1, 1)) for slot, column in zip(ranges, columns, strict=True)}
        return tally([_sum_of_products(frame, *frame.operands_with(parts, nodes))])

    areas = {slot: area for slot in slots if isinstance(area := frame.operand(slot), Area)}
    ranges = {slot: area for slot, area in areas.items() if area.size > 1}
    if len(areas) < len(slots) or len({area.shape for area in ranges.values()}) != 1:
        return whole()
    calculation, first = frame.calculation, next(iter(ranges.values()))
    singles = [frame.single(area) for area in areas.values() if area.size == 1]
    kind = (repr(nodes), tuple(ranges), *((type(value), value) for value in singles))
    key = (kind, *(area.left for area in ranges.values()))
    # A fold is the slower way for a single sum, so it waits until the other way has cost as much.
    filled = calculation.dependence.filled(first)
    pays = filled and calculation.spent[key] > _STEPS_OF_A_FOLD * filled.size
    # A fold skips the empty cells at the sheet's end, so they must add nothing.
    if pays and calculation.remembered(kind, lambda: leaf([[None]] * len(ranges)).sum == 0):
        return calculation.fold(kind, list(ranges.values()), leaf).sum
    before, result = frame.effort.steps, whole()
    calculation.spent[key] += frame.effort.steps - before
    return result


def _sum_of_products(frame: FormulaFrame, *operands: Operand) -> Value:
    areas = [operand for operand in operands if isinstance(operand, Area)]
    if len(areas) == len(operands):
        if len({area.shape for area in areas}) > 1:
            return WRONG_KIND
        return frame.calculation.fold("SUMPRODUCT", areas, _products).sum
    arrays = [frame.array(operand) for operand in operands]
    if len({array.shape for array in arrays}) > 1:
        return WRONG_KIND
    columns = [array.entries.ravel() for array in arrays]
    if not any(Fault in array.kinds for array in arrays):
        kept = np.flatnonzero(min(columns, key=lambda column: column.dtype == object))
        frame.effort.spend(len(columns[0]) // BULK)
        columns = [column[kept] for column in columns]
    frame.effort.spend(len(columns) * len(columns[0]))
    return _products([column.tolist() for column in columns]).sum


def _mmult(frame: FormulaFrame, first: Operand, second: Operand) -> Operand:
    left, right = frame.array(first), frame.array(second)
    if left.shape[1] != right.shape[0]:
        return WRONG_KIND
    frame.effort.spend(left.entries.size * right.shape[1])
    columns = right.entries.T.tolist()
    sums = [_products((row, column)).sum for row in left.entries.tolist() for column in columns]
    return Array.of(sums, (left.shape[0], right.shape[1]))


def wildcard(pattern: str) -> re.Pattern[str] | None:
    """None if the text has no *, ? or ~."""
    if not re.search(r"[*?~]", pattern):
        return None
    # Each * takes the first fit and keeps it, so that no pattern can take exponential time.
    runs = [""]
    for piece in re.findall(r"~[*?~]|.", pattern, re.DOTALL):
        if piece == "*":
            runs.append("")
        else:
            runs[-1] += "." if piece == "?" else re.escape(piece[-1])
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    return re.compile(runs[0] + (f"{middle}.*{runs[-1]}" if runs[1:] else ""), re.IGNORECASE | re.DOTALL)


@lru_cache(maxsize=1024, typed=True)
def _test(criterion: Constant) -> Callable[[Constant], bool]:
    """What SUMIF makes of a criterion such as 5, ">=5", "<>" or "Plant*"."""
    sign, wanted = _sign_and_value(criterion)
    pattern = wildcard(wanted) if isinstance(wanted, str) else None

    def equals(value: Constant) -> bool:
        if wanted == "":
            return value is None or (value == "" and not sign)
        if isinstance(value, str) and pattern:
            return bool(pattern.fullmatch(value))
        if isinstance(value, str) and isinstance(wanted, float) and sign != "<>":
            value = number_in(value)
        return value is not None and sort_key(value) == sort_key(wanted)

    if sign in ("", "=", "<>"):
        return lambda value: equals(value) != (sign == "<>")
    return lambda value: type(value) is type(wanted) and compared(sign, value, wanted)


def _sign_and_value(criterion: Constant) -> tuple[str, Constant]:
    if not isinstance(criterion, str):
        return "", 0.0 if criterion is None else criterion
    match = _CRITERION.fullmatch(criterion)
    assert match is not None
    sign, word = match.groups()
    if word.upper() in ("TRUE", "FALSE"):
        return sign, word.upper() == "TRUE"
    if sign not in ("", "=", "<>") and re.fullmatch(r"[-\d\s,./:]+", word) and number_in(word) is None:
        raise Stop(unknown(f'the criterion "{criterion}"'))
    return sign, word if (value := number_in(word)) is None else value


def _passes(value: Value, criterion: Constant) -> bool:
    if isinstance(value, Fault) and value.code:
        return _sign_and_value(criterion)[0] == "<>"
    return _test(criterion)(constant(value, "a criterion"))


def _candidates(keys: Array, criterion: Constant) -> Sequence[int]:
    """The places that may pass. For a plain word or number the index knows them."""
    sign, wanted = _sign_and_value(criterion)
    is_plain = sign in ("", "=") and wanted != "" and not (isinstance(wanted, str) and wildcard(wanted))
    if not is_plain or keys.kinds & {Affine, Fault}:
        return range(len(keys.flat))
    spelled = keys.spelled_numbers.get(wanted, []) if isinstance(wanted, float) else []
    return keys.places.get(sort_key(wanted), []) + spelled


def _where(frame: FormulaFrame, summed: Area | None, areas: list[Area], criteria: list[Constant]) -> Tally:
    """The tally of the cells whose rows meet every criterion. With nothing to sum, each counts 1."""

    def over(columns: Sequence[Sequence[Value]], places: Sequence[int] | None = None) -> Tally:
        places = range(len(columns[0])) if places is None else places
        frame.effort.spend(2 * len(places))
        for keys, criterion in zip(columns[-len(criteria) :], criteria, strict=True):
            places = [place for place in places if _passes(keys[place], criterion)]
        return tally(columns[0][place] if summed else 1.0 for place in places)

    def by_index() -> Tally:
        arrays = list(map(calculation.array, read))
        places = min(map(_candidates, arrays[-len(criteria) :], criteria), key=len)
        return calculation.tied(over([array.flat for array in arrays], places))

    calculation, read = frame.calculation, [summed, *areas] if summed else areas
    kind = (bool(summed), *map(repr, criteria))
    calculation.uses[areas[0]] += 1
    # A fold skips the empty cells at the sheet's end, which some criteria count.
    if calculation.uses[areas[0]] <= _USES_BEFORE_INDEX and (summed or not _passes(None, criteria[0])):
        return calculation.fold(kind, read, over)
    return calculation.remembered((kind, *read), by_index)


def _conditional(
    finish: Callable[[Tally], Value], frame: FormulaFrame, summed: Operand, *pairs: Operand
) -> Operand:
    areas = [operand for operand in pairs[::2] if isinstance(operand, Area)]
    for operand in (summed, *pairs[::2]):
        if isinstance(operand, Fault):
            return operand
    if 2 * len(areas) != len(pairs) or not isinstance(summed, Area | None):
        return WRONG_KIND
    if len({area.shape for area in (*areas, summed or areas[0])}) > 1:
        return WRONG_KIND

    def result(*criteria: Value) -> Value:
        return finish(_where(frame, summed, areas, [constant(value, "a criterion") for value in criteria]))

    return frame.each(result, pairs[1::2])


def _one_condition(
    finish: Callable[[Tally], Value],
    frame: FormulaFrame,
    keys: Operand,
    criterion: Operand,
    summed: Operand = None,
) -> Operand:
    """The summed range takes the shape of the other, whatever its own."""
    if isinstance(keys, Area) and isinstance(summed, Area) and keys.shape != summed.shape:
        summed = summed.part(0, 0, *keys.shape)
        if frame.reached is not None:
            frame.reached.append(summed)
    return _conditional(finish, frame, keys if summed is None else summed, keys, criterion)


def _subtotal(frame: FormulaFrame, kind: Operand, *operands: Operand) -> Value:
    """It skips other subtotals, and from 101 on hidden rows."""
    code, calculation = number(frame.single(kind), "SUBTOTAL"), frame.calculation
    if code not in (1, 9, 101, 109) or not all(map(areas_of, operands)):
        varies = any(map(frame.varies, operands))
        return not_linear(f"SUBTOTAL({code:g}) is no sum") if varies else unknown(f"SUBTOTAL({code:g})")
    parts = []
    for area in filter(None, (calculation.dependence.filled(a) for part in operands for a in areas_of(part))):
        page = calculation.book.pages[area.sheet]
        hidden = page.hidden_rows if code > 100 else set()
        if hidden or any(c in area.columns for c in page.subtotals):
            frame.effort.spend(area.size)
            kept = (
                at
                for at in area.cells()
                if at[1] not in hidden and at[1] not in page.subtotals.get(at[2], ())
            )
            parts.append(tally(calculation.values(kept)))
        else:
            parts.append(calculation.tally(area))
    return joined(parts).sum if code in (9, 109) else _mean(joined(parts))


def _npv(frame: FormulaFrame, rate: Operand, *operands: Operand) -> Value:
    growth = 1 + number(frame.single(rate), "the rate of NPV")
    flows = enumerate(amounts(frame, operands), start=1)
    return total(divided(flow, power(growth, float(period))) for period, flow in flows)


def _annuity(
    sought: str, rate: Value, periods: Value, first: Value, second: Value = None, early: Value = None
) -> Value:
    """PV·(1 + rate)ⁿ + PMT·(the worth of n payments at the end) + FV = 0, solved for one of the three."""
    i, n = number(rate, f"the rate of {sought}"), number(periods, f"the term of {sought}")
    growth = number(power(1 + i, n), sought)
    payments = (1 + i * bool(number(early, sought))) * (growth - 1) / i if i else n
    weights = {"PMT": payments, "PV": growth, "FV": 1.0}
    own = weights.pop(sought)
    return divided(total(map(times, (amount(first), amount(second)), weights.values())), -own)


def _sum(found: Tally) -> Value:
    return found.sum


FUNCTIONS = {
    "SUM": Function(_sum_of, 1, MANY, is_lazy=True),
    "AVERAGE": Function(lambda frame, *operands: _mean(_tallied(frame, operands)), 1, MANY),
    "COUNT": Function(_count, 1, MANY),
    "PRODUCT": Function(lambda frame, *operands: reduce(times, amounts(frame, operands) or [0.0]), 1, MANY),
    "SUMPRODUCT": Function(_sumproduct, 1, MANY, is_lazy=True),
    "MMULT": Function(_mmult, 2, 2, takes_arrays=True),
    "TRANSPOSE": Function(lambda frame, operand: Array(frame.array(operand).entries.T), 1, 1),
    "SUMIF": Function(partial(_one_condition, _sum), 2, 3),
    "SUMIFS": Function(partial(_conditional, _sum), 3, MANY),
    "AVERAGEIF": Function(partial(_one_condition, _mean), 2, 3),
    "AVERAGEIFS": Function(partial(_conditional, _mean), 3, MANY),
    "COUNTIF": Function(lambda frame, *pair: _conditional(_sum, frame, None, *pair), 2, 2),
    "COUNTIFS": Function(lambda frame, *pairs: _conditional(_sum, frame, None, *pairs), 2, MANY),
    "SUBTOTAL": Function(_subtotal, 2, MANY),
    "NPV": Function(_npv, 2, MANY),
    **{name: of_values(partial(_annuity, name), 3, 5) for name in ("PV", "FV", "PMT")},
}
