"""Solve, Step, Cancel, and solving as the user types."""

from __future__ import annotations

from imolp_gui.workspace import Workspace

# A small model is taken to be quick until it has been timed, and its first solve also pays for imports.
_QUICK_SECONDS, _QUICK_SECONDS_IF_SMALL = 0.3, 2.0


class SolveCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._solving = workspace, workspace.solving
        self._user_chose = False
        self._timed_size = 0
        self.solve = workspace.action(
            "Solve",
            "Find the smallest change to the objectives that makes the plan efficient",
            self.start,
            ["F5", "Ctrl+Return", "Ctrl+Enter"],
        )
        self.step = workspace.action("Step", "Run the next step of the method, and stop", self._step, ["F8"])
        self.cancel = workspace.action(
            "Cancel", "Stop now, and keep what is finished", workspace.cancel, ["Ctrl+."]
        )
        self.automatic = workspace.action(
            "Solve as I &type", "Solve again after each edit", self._switched, checkable=True
        )
        workspace.document.edited.connect(self._edited)
        workspace.document.opened.connect(self._opened)
        workspace.activity_changed.connect(self._enable)
        workspace.solving.solved.connect(self._timed)
        self._opened()
        self._enable()

    def start(self) -> None:
        if self._workspace.entries_accepted():
            self._solving.solve()

    def _step(self) -> None:
        if self._workspace.entries_accepted():
            self._solving.solve(one_step=True)

    def _switched(self) -> None:
        self._user_chose = True
        if self._solving.current_result is None and not self._solving.busy:
            self._edited()

    def _opened(self) -> None:
        self._user_chose = False
        self._guess()

    def _guess(self) -> None:
        self._timed_size = self._workspace.document.state.size
        self.automatic.setChecked(self._workspace.document.state.is_small)

    def _timed(self, seconds: float) -> None:
        self._timed_size = self._solving.state.size
        if not self._user_chose:
            quick = _QUICK_SECONDS_IF_SMALL if self._solving.state.is_small else _QUICK_SECONDS
            self.automatic.setChecked(seconds < quick)

    def _edited(self) -> None:
        state = self._workspace.document.state
        if not self._user_chose and not self._timed_size / 2 <= state.size <= self._timed_size * 2:
            self._guess()
        if self.automatic.isChecked() and state.problem.point is not None:
            self._solving.update()

    def _enable(self) -> None:
        jobs, activity = self._workspace.jobs, self._solving.activity
        self.solve.setEnabled(not jobs.replaces_model)
        self.step.setEnabled(not jobs.replaces_model and activity != "solving")
        working = bool(self._workspace.activity()[0]) and not self._workspace.saves.busy
        self.cancel.setEnabled(working or self._solving.busy or activity == "paused")
