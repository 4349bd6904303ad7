import shutil
import subprocess
import sys
from pathlib import Path

import solver

ROOT = Path(__file__).parents[3]

TWO_WINDOWS = """
from PySide6.QtWidgets import QApplication
application = QApplication([])
from tests.imolp_gui.user import User
users = []
for value in ("41", "42"):
    users.append(User())
    users[-1].type(value + "\\n")
application.exec()
"""


def copies(folder):
    return list(folder.glob("recovery/*/work.imolp"))


def test_the_work_of_two_killed_windows_is_offered_back(qtbot, new_user, user_folders):
    with subprocess.Popen([sys.executable, "-c", TWO_WINDOWS], cwd=ROOT) as process:
        try:
            qtbot.waitUntil(lambda: len(copies(user_folders)) == 2, timeout=60_000)
            assert new_user().button("Recover it") is None
        finally:
            process.kill()

    first = new_user()
    first.click("Recover it")
    first.wait()
    assert first.window.isWindowModified()
    assert len(copies(user_folders)) == 2
    values = [first.problem.objectives[0, 0]]
    with first.answering("Discard"):
        first.window.close()

    second = new_user()
    second.click("Recover it")
    second.wait()
    assert sorted([*values, second.problem.objectives[0, 0]]) == [41, 42]
    assert second.button("Recover it") is None


def test_a_living_windows_work_is_not_offered_and_saving_removes_the_copy(
    qtbot, new_user, user_folders, tmp_path
):
    user = new_user()
    user.type("42\n")
    user.wait_until(lambda: copies(user_folders))
    assert new_user().button("Recover it") is None
    user.choose_with_file("Save", tmp_path / "a.imolp")
    assert not copies(user_folders)


def test_a_damaged_copy_is_said_to_be_so_and_can_be_discarded(qtbot, new_user, user_folders):
    (folder := user_folders / "recovery" / "left").mkdir(parents=True)
    (folder / "work.imolp").write_text('{"format": "imolp-se')
    user = new_user()
    user.click("Recover it")
    user.wait()
    assert "damaged" in user.alert()
    for answer in ("No", "Yes"):
        with user.answering(answer):
            user.click("Discard it")
        assert folder.exists() == (answer == "No")


def test_recovered_work_still_knows_the_files_that_no_export_may_replace(new_user, user_folders, tmp_path):
    solver.save(solver.load_example("paper"), model := tmp_path / "model.csv")
    user = new_user()
    user.open(model)
    user.type("42\n")
    user.wait_until(lambda: copies(user_folders))
    shutil.copytree(copies(user_folders)[0].parent, user_folders / "recovery" / "left")
    later = new_user()
    later.click("Recover it")
    later.wait()
    assert later.window.document.sources == (model,)
