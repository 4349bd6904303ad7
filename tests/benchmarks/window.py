"""How fluid the window is: python -m tests.benchmarks.window [CASE...]

Each case runs in a process of its own. Run it on a real display, or under xvfb-run, with nothing else busy.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
REAL = ("stigler_diet.csv", "forest_plan.csv", "bensolve_ex07.vlp")
LARGEST = "inner_10-779-10174-a.vlp"
CASES = ("start-up", *REAL, "inner_10-338-3722-a.vlp", LARGEST, "dense")

_BARE = """
import pyqtgraph
from PySide6.QtWidgets import QApplication, QMainWindow
application, window = QApplication([]), QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.resize(1358, 728)
window.show()
application.exec()
"""
_OURS = "from imolp_gui.shell.launcher import main; main()"
# Prints the time when the window is first painted, and when its first plot is.
_WATCH = """
import os, time
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication
class Watcher(QObject):
    shown = False
    def eventFilter(self, widget, event):
        if event.type() == QEvent.Type.Paint:
            if not self.shown:
                self.shown = True
                print(time.time(), flush=True)
            if widget.parent() and widget.parent().inherits("QGraphicsView"):
                print(time.time(), flush=True)
                os._exit(0)
        return False
def watched(*_, run=QApplication.exec):
    QApplication.instance().installEventFilter(Watcher(QApplication.instance()))
    return run()
QApplication.exec = watched
"""


def start_up():
    """Medians of seven, with compiled bytecode on both sides as after an install. The first run makes it."""
    times = {"bare": [], "IMOLP": []}
    cached = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": os.environ["IMOLP_HOME"]}
    for _ in range(8):
        for name, program in (("bare", _BARE), ("IMOLP", _OURS)):
            started = time.time()
            printed = subprocess.check_output(
                [sys.executable, "-c", _WATCH + program], cwd=ROOT, text=True, env=cached
            )
            times[name].append([float(line) - started for line in printed.split()])
    bare, ours = (
        [statistics.median(column) for column in zip(*rows[1:], strict=True)] for rows in times.values()
    )
    for label, theirs, mine in zip(("window appears", "first plot"), bare, ours, strict=True):
        print(f"  {label:<22}{mine:6.2f} s   bare {theirs:.2f} s   ratio {mine / theirs:.2f}")


def _clocks():
    """Milliseconds on the wall, and of the GUI thread's own work. A busy machine inflates only the first."""
    return 1000 * time.perf_counter(), 1000 * time.thread_time()


def _since(start):
    return [now - then for now, then in zip(_clocks(), start, strict=True)]


class Stopwatch:
    """A timer ticks every 2 ms. The longest wait between two ticks is the longest stall."""

    def __init__(self):
        from PySide6.QtCore import Qt, QTimer

        self._last, self._longest = _clocks(), [0, 0]
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer, timeout=self._tick)
        self._timer.start()

    def _tick(self):
        self._longest, self._last = list(map(max, self._longest, _since(self._last))), _clocks()

    def measure(self, label, act):
        from imolp_gui.support.worker import wait_for_workers
        from tests.imolp_gui.user import User

        self._last, self._longest, started = _clocks(), [0, 0], time.perf_counter()
        act()
        quiet_since = time.perf_counter()

        def settled():
            nonlocal quiet_since
            quiet_since = quiet_since if wait_for_workers(0) else time.perf_counter()
            return time.perf_counter() - quiet_since > 0.5

        User.wait_until(settled, 600)
        stall = "longest stall {:4.0f} ms (own work {:3.0f} ms)".format(*self._longest)
        print(f"  {label:<22}{quiet_since - started:6.2f} s   {stall}", flush=True)


def _times(label, acts, prepare=lambda: None):
    """From the user's act until it is painted, with ten acts a second."""
    from PySide6.QtWidgets import QApplication

    from tests.imolp_gui.user import User

    times = []
    for act in acts:
        prepare()
        QApplication.processEvents()
        started = _clocks()
        act()
        QApplication.processEvents()
        times.append(_since(started))
        User.wait_until(lambda started=started: _since(started)[0] > times[-1][0] + 100)
    wall, own = zip(*times, strict=True)
    figures = (
        f"median {statistics.median(wall):3.0f} ms, longest {max(wall):4.0f} ms (own work {max(own):3.0f} ms)"
    )
    print(f"  {label:<23}{figures}", flush=True)


def _peak_memory(label):
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"  {label:<22}{peak:6.0f} MB", flush=True)


def write_dense(path):
    import solver
    from tests.benchmarks import models

    solver.save(models.half_binding(), path)


def open_and_solve(user, files):
    """Solve is pressed as soon as the file allows it. Gives the time at which the model was there."""
    before = user.problem
    with patch.object(user, "wait"), user.answering("Discard"):
        user.choose_with_file("Open…", files)
    user.wait_until(lambda: user.problem is not before and user.problem.point is not None, 600)
    opened = time.perf_counter()
    user.wait_until(lambda: user.action("Solve").isEnabled() or user.window.solving.busy, 600)
    if not user.window.solving.busy:
        user.choose("Solve")
    return opened


def answer(user, files):
    from solver.analyses.standing.standing import STANDING

    started = time.perf_counter()
    opened, workspace = open_and_solve(user, files), user.window.workspace
    moments = {
        "first sentence": lambda: workspace.findings[STANDING].current,
        "the paper's change": lambda: user.window.solving.current_result,
        "whole page": lambda: not user.is_busy() and user.window.solving.current_result,
    }
    times = {}

    def all_there():
        for label, there in moments.items():
            if label not in times and there():
                times[label] = time.perf_counter() - opened
        return len(times) == len(moments)

    user.wait_until(all_there, 600)
    print(
        f"  open {opened - started:.2f} s, then",
        ", ".join(f"{label} {s:.2f} s" for label, s in times.items()),
    )


def each_norm(user, watch, folder):
    """Three seconds of each p, from a session that has it, and then Cancel."""
    from solver.formats.sessions.session import Session, save_session
    from solver.model.settings import Settings

    def begin_and_cancel():
        opened = open_and_solve(user, folder / "norm.imolp")
        user.wait_until(lambda: time.perf_counter() > opened + 3)
        if user.action("Cancel").isEnabled():
            user.choose("Cancel")

    for p in (1, 1.1, 3, 100, "inf"):
        save_session(Session(user.problem, Settings(norm=p)), folder / "norm.imolp")
        watch.measure(f"p = {p}", begin_and_cancel)


def use_the_window(case, folder):
    from PySide6.QtWidgets import QApplication

    from imolp_gui.shell.app import open_window
    from tests.imolp_gui.user import User

    _application = QApplication([])
    user, watch = User(patience=600, window=open_window()), Stopwatch()
    watch.measure("first pictures", lambda: user.wait_until(lambda: user.window.results.loader.is_done))
    files = [SHARED / "models" / case, SHARED / "cases" / f"{Path(case).stem}.point.txt"]
    watch.measure(
        "open and answer", lambda: answer(user, [folder / "dense.csv"] if case == "dense" else files)
    )
    assert user.result.verified
    _peak_memory("peak so far")
    if case in (LARGEST, "dense"):
        for tab in ("Ranking", "Modified matrix", "Weights", "Geometry", "Answer"):
            watch.measure(f"show {tab}", lambda tab=tab: user.choose(tab))
        for command, name in (
            ("Save", "saved.imolp"),
            ("Results as CSV files…", ""),
            ("Results as a workbook…", "results.xlsx"),
            ("PDF report…", "report.pdf"),
            ("Model…", "model.lp"),
        ):
            watch.measure(command.strip("…"), lambda c=command, n=name: user.choose_with_file(c, folder / n))
            assert (folder / name).exists()
        watch.measure("reopen", lambda: user.open(folder / "saved.imolp"))
        each_norm(user, watch, folder)
        _edit_and_scroll(user)
        _peak_memory("peak")
    user.leave()


def _edit_and_scroll(user):
    for view, table in (
        ("By variable", user.window.editor.by_variable.variables),
        ("Tables", user.window.editor.constraints),
    ):
        _times(f"show {view}", [lambda view=view: user.choose(view)])
        _work_in(user, table)


def _work_in(user, table):
    user.click_cell(table, 0, 500)
    _times("edit a cell of A", [lambda: user.press("Return")] * 20, lambda: user.type("7"))
    _times("undo", [lambda: user.press("Ctrl+Z")] * 20)
    for label, bar in (
        ("scroll down", table.verticalScrollBar()),
        ("scroll across", table.horizontalScrollBar()),
    ):
        _times(label, [lambda bar=bar, i=i: bar.setValue(bar.maximum() * i // 20) for i in range(1, 21)])
    _times("insert a variable", [lambda: user.press("Ctrl+Shift+I")] * 3)
    _times("select all", [lambda: user.press("Ctrl+A")])


def main(arguments):
    if arguments[:1] == ["--child"]:
        case, folder = arguments[1], Path(os.environ["IMOLP_HOME"])
        return write_dense(folder / "dense.csv") if case == "write" else use_the_window(case, folder)
    for case in arguments or CASES:
        if case not in ("start-up", "dense") and not (SHARED / "models" / case).exists():
            print(f"{case}: skipped, since ../shared does not have it")
            continue
        print(case, flush=True)
        with tempfile.TemporaryDirectory() as home:
            os.environ["IMOLP_HOME"] = home
            if case == "start-up":
                start_up()
                continue
            for part in ("write", case) if case == "dense" else (case,):
                subprocess.run([sys.executable, "-m", __spec__.name, "--child", part], cwd=ROOT, check=True)
    return None


if __name__ == "__main__":
    main(sys.argv[1:])
