"""Solve, Step, Cancel, and solving as the user types."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QTimer

from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.workspace import Workspace

# A small model is taken to be quick until it has been timed, and its first solve also pays for imports.
_QUICK_SECONDS, _QUICK_SECONDS_IF_SMALL = 0.3, 2.0


class SolveCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._solving = workspace, workspace.solving
        self._timed_size, self._seconds, self._insisted = 0, 0.0, False
        self.solve = workspace.action(
            "Solve",
            "Find the smallest change to the objectives that makes the plan efficient",
            self.start,
            ["F5", "Ctrl+Return", "Ctrl+Enter"],
        )
        step = partial(self.start, one_step=True)
        self.step = workspace.action("Step", "Run the next step of the method, and stop", step, ["F8"])
        self.cancel = workspace.action(
            "Cancel", "Stop now, and keep what is finished", workspace.cancel, ["Ctrl+."]
        )
        self.automatic = workspace.action(
            "Solve as I &type", "Solve again after each edit", self._switched, checkable=True
        )
        self.automatic.setChecked(True)
        workspace.document.edited.connect(self._edited)
        workspace.document.opened.connect(self._opened)
        workspace.activity_changed.connect(self._enable)
        workspace.solving.solved.connect(self._timed)
        self._enable()

    def start(self, *, one_step: bool = False) -> None:
        if self._workspace.entries_accepted():
            self._solving.solve(one_step=one_step)

    def _switched(self) -> None:
        self._workspace.notices.withdraw("paused")
        if self._solving.current_result is None and not self._solving.busy:
            self._edited()

    def _opened(self) -> None:
        self._timed_size, self._insisted = 0, False
        self._workspace.notices.withdraw("paused")
        QTimer.singleShot(0, self._solving, self._solve_what_opened)  # a stored result comes first

    def _solve_what_opened(self) -> None:
        if self.automatic.isChecked() and self._workspace.document.problem.point is not None:
            self._solving.ensure_solved()

    def _timed(self, seconds: float) -> None:
        self._timed_size, self._seconds = self._solving.state.size, seconds

    def _reason_to_pause(self) -> str:
        state = self._workspace.document.state
        if not self._timed_size / 2 <= state.size <= self._timed_size * 2:
            return "" if state.is_small else "this model is large"
        if self._seconds < (_QUICK_SECONDS_IF_SMALL if state.is_small else _QUICK_SECONDS):
            return ""
        return f"this model last took {self._workspace.notation.numbers.short(self._seconds, 2)} s to solve"

    def _edited(self) -> None:
        notices = self._workspace.notices
        if not self.automatic.isChecked() or self._workspace.document.problem.point is None:
            notices.withdraw("paused")
        elif not self._insisted and (reason := self._reason_to_pause()):
            offers = (
                Offer("Solve now", "Solve the model as it is", self.start),
                Offer("Do not pause", "Solve after each edit, however long it takes", self._insist),
            )
            notices.post("paused", Message("info", f"Solve as I type is paused, because {reason}.", offers))
        else:
            self._solving.update()

    def _insist(self) -> None:
        self._insisted = True
        self._edited()

    def _enable(self) -> None:
        jobs, activity = self._workspace.jobs, self._solving.activity
        self.solve.setEnabled(not jobs.replaces_model)
        self.step.setEnabled(not jobs.replaces_model and activity != "solving")
        working = bool(self._workspace.activity()[0]) and not self._workspace.saves.busy
        self.cancel.setEnabled(working or self._solving.busy or activity == "paused")
        if activity in ("solving", "updating") or not self._solving.stale:
            self._workspace.notices.withdraw("paused")
