import pytest
from PySide6.QtCore import QEvent, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from imolp_gui.support import theme
from imolp_gui.support.worker import wait_for_workers


@pytest.fixture(autouse=True)
def user_folders(qapp, tmp_path_factory, monkeypatch):
    """Preferences, recovery files and logs go to a new folder, also from a subprocess."""
    folder = tmp_path_factory.mktemp("user")
    for name in ("IMOLP_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(folder))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    return folder


@pytest.fixture(autouse=True)
def nothing_leaks(user_folders):
    """Fail a test that leaves a window open or a worker running. `qtbot.addWidget` closes a window."""
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    shown = [
        widget
        for widget in QApplication.topLevelWidgets()
        if widget.isVisible() and widget.windowType() != Qt.WindowType.ToolTip
    ]
    for widget in shown:
        widget.hide()
    assert wait_for_workers(20), "a worker's thread is still running"
    assert not shown, f"left open: {shown}"


@pytest.fixture(autouse=True)
def no_dialog_waits_for_ever(qapp):
    """A dialog that a test did not expect is cancelled, so that the test fails and does not hang."""
    timer = QTimer(interval=45_000)
    timer.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and dialog.close())
    timer.start()
    yield
    timer.stop()


@pytest.fixture
def dark():
    theme.set_mode("dark")
    yield
    theme.set_mode("system")


@pytest.fixture
def new_user(nothing_leaks):
    """Opens another window. Any error that the application did not expect fails the test."""
    from imolp_gui.support.crash import log_path
    from tests.imolp_gui.user import User

    users = []

    def open_window(**options):
        users.append(User(**options))
        return users[-1]

    yield open_window
    for user in users:
        user.leave()
    assert not log_path().exists(), log_path().read_text()


@pytest.fixture
def user(new_user, qtbot):
    return new_user()
