"""IF and its kin, which are linear while the condition does not depend on the variables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from solver.formats.solver_sheets.formulas.arrays import Array
from solver.formats.solver_sheets.formulas.frame import MANY, FormulaFrame, Function, Operand, of_values
from solver.formats.solver_sheets.formulas.parsing import Literal, Name, Node
from solver.formats.solver_sheets.formulas.sums import entries
from solver.formats.solver_sheets.formulas.values import (
    NOT_FOUND,
    WRONG_KIND,
    Affine,
    Fault,
    Stop,
    Value,
    compared,
    number,
    truth,
)


def _branch(
    frame: FormulaFrame, choose: Callable[[Value], int], selector: Node, branches: tuple[Node, ...]
) -> Operand:
    """Only the chosen branch is evaluated, so the other may hold anything."""

    def chosen(value: Value) -> int:
        if not 0 <= (place := choose(value)) < len(branches):
            raise Stop(WRONG_KIND)
        return place

    value = frame.read(frame.operand(selector))
    if isinstance(value, Array):
        options = [frame.operand(branch) for branch in branches]
        return frame.each(lambda one, *values: values[chosen(one)], [value, *options])
    if isinstance(value, Fault) and value.is_unknown:
        # Either branch may be the real one, so the frame must see where each leads.
        for branch in branches:
            frame.operand(branch)
    return frame.operand(branches[chosen(value)])


def _if(frame: FormulaFrame, test: Node, then: Node, otherwise: Node | None = None) -> Operand:
    branches = (then, Literal(False) if otherwise is None else otherwise)
    return _branch(frame, lambda value: 0 if truth(value, "IF") else 1, test, branches)


def _choose(frame: FormulaFrame, place: Node, *branches: Node) -> Operand:
    return _branch(frame, lambda value: int(number(value, "CHOOSE")) - 1, place, branches)


def _ifs(*pairs: Value) -> Value:
    cases = zip(pairs[::2], pairs[1::2], strict=False)
    return next((value for test, value in cases if truth(test, "IFS")), NOT_FOUND)


def _switch(key: Value, *pairs: Value) -> Value:
    cases = zip(pairs[::2], pairs[1::2], strict=False)
    otherwise = pairs[-1] if len(pairs) % 2 else NOT_FOUND
    return next((value for case, value in cases if compared("=", key, case)), otherwise)


def _error_code(value: Value) -> str | None:
    if isinstance(value, Fault) and not value.code:
        raise Stop(value)
    return value.code if isinstance(value, Fault) else None


def _is_kind(kinds: tuple[type, ...], value: Value) -> bool:
    return not _error_code(value) and isinstance(value, kinds)


def _logical(name: str, join: Callable[[list[bool]], bool], frame: FormulaFrame, *operands: Operand) -> Value:
    tests = [truth(value, name) for value in entries(frame, operands) if not isinstance(value, str | None)]
    return join(tests) if tests else WRONG_KIND


def _let(frame: FormulaFrame, *nodes: Node) -> Operand:
    outer = dict(frame.local_names)
    for name, meaning in zip(nodes[:-1:2], nodes[1::2], strict=False):
        if not isinstance(name, Name):
            return WRONG_KIND
        frame.local_names[name.name] = frame.operand(meaning)
    result, frame.local_names = frame.operand(nodes[-1]), outer
    return result


FUNCTIONS = {
    "IF": Function(_if, 2, 3, is_lazy=True),
    "CHOOSE": Function(_choose, 2, MANY, is_lazy=True),
    "LET": Function(_let, 3, MANY, is_lazy=True),
    "IFS": of_values(_ifs, 2, MANY),
    "SWITCH": of_values(_switch, 3, MANY),
    "IFERROR": of_values(lambda value, otherwise: otherwise if _error_code(value) else value, 2),
    "IFNA": of_values(lambda value, otherwise: otherwise if _error_code(value) == "#N/A" else value, 2),
    "ISERROR": of_values(lambda value: bool(_error_code(value)), 1),
    "ISNA": of_values(lambda value: _error_code(value) == "#N/A", 1),
    "ISNUMBER": of_values(partial(_is_kind, (float, Affine)), 1),
    "ISTEXT": of_values(partial(_is_kind, (str,)), 1),
    "ISBLANK": of_values(partial(_is_kind, (type(None),)), 1),
    "N": of_values(
        lambda value: value if isinstance(value, float | Affine | Fault) else float(value is True), 1
    ),
    "NOT": of_values(lambda value: not truth(value, "NOT"), 1),
    "AND": Function(partial(_logical, "AND", all), 1, MANY),
    "OR": Function(partial(_logical, "OR", any), 1, MANY),
    "TRUE": of_values(lambda: True, 0),
    "FALSE": of_values(lambda: False, 0),
    "NA": of_values(lambda: NOT_FOUND, 0),
}
