"""The steps of a solve, with buttons to go through them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QToolButton, QWidget

from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.text import combo_box, described
from solver.figures.figure import brief
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import Change, PhaseOne, Result, Search, Step

_TITLES: dict[type, str] = {Binding: "What binds", PhaseOne: "Phase I", Search: "Search", Result: "Result"}


def _place(step: Step) -> object:
    """What stays the same about a step when the model is solved again."""
    return step.objective if isinstance(step, Change) else type(step)


class Stepper(QWidget):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.steps: list[Step] = []
        self._titles: list[str] = []
        self.previous = self._button(Qt.ArrowType.LeftArrow, "Previous step", -1)
        self.box = combo_box("Step", "The step that the pictures show", letters=16)
        self.box.setPlaceholderText("Not solved yet")
        self.box.setMinimumWidth(110)
        self.box.activated.connect(self._pick)
        self.next = self._button(Qt.ArrowType.RightArrow, "Next step", 1)
        row(self.previous, self.box, self.next, on=self, spacing=2)
        self._go_to(-1)

    @property
    def step(self) -> Step | None:
        return self.steps[self.box.currentIndex()] if self.steps else None

    def set_steps(self, steps: Sequence[Step], problem: Problem, keep: Step | None = None) -> None:
        """Show the last step, or the counterpart of `keep`. Of a search, only its latest state counts."""
        self.steps = list({_place(step): step for step in steps}.values())
        titles = [f"{number}. {_title(step, problem)}" for number, step in enumerate(self.steps, start=1)]
        if titles != self._titles:
            self._titles = titles
            self.box.clear()
            self.box.addItems(titles)
        at = None if keep is None else self._find(keep)
        self._go_to(len(self.steps) - 1 if at is None else at)

    def show_step(self, step: Step) -> None:
        if (at := self._find(step)) is not None:
            self.steps[at] = step
            self._go_to(at)

    def _find(self, step: Step) -> int | None:
        return next((at for at, own in enumerate(self.steps) if _place(own) == _place(step)), None)

    def _go_to(self, at: int) -> None:
        self.box.setCurrentIndex(at)
        self.box.setEnabled(bool(self.steps))
        self.previous.setEnabled(at > 0)
        self.next.setEnabled(at < len(self.steps) - 1)

    def _pick(self, at: int) -> None:
        self._go_to(at)
        self.picked.emit(self.steps[at])

    def _button(self, arrow: Qt.ArrowType, name: str, by: int) -> QToolButton:
        button = described(QToolButton(arrowType=arrow), name, f"Show the {name.lower()}'s picture")
        button.clicked.connect(lambda: self._pick(self.box.currentIndex() + by))
        return button


def _title(step: Step, problem: Problem) -> str:
    if isinstance(step, Change):
        return f"Phase II: {brief(problem.objective_names[step.objective])}"
    return _TITLES[type(step)]
