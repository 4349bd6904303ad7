import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QIcon, QImage

import solver
from imolp_gui.help import page, viewer
from imolp_gui.help.about import show_about
from imolp_gui.help.viewer import HelpWindow
from solver.base.resources import docs_folder, icon_path


@pytest.fixture
def window(qtbot):
    window = HelpWindow()
    qtbot.addWidget(window)
    return window


def test_every_page_of_the_docs_is_listed_and_opens_by_a_click(window, qtbot):
    window.show_page("glossary")
    assert window.contents.count() == len(list(docs_folder().glob("*.md")))
    for row in range(window.contents.count()):
        item = window.contents.item(row)
        place = window.contents.visualItemRect(item).center()
        qtbot.mouseClick(window.contents.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert window.page.toPlainText().startswith(item.text())


def test_a_link_opens_its_page_at_the_heading(window):
    window.show_page("command-line")
    window.page.anchorClicked.emit(QUrl("results.md#the-ranking"))
    assert window.contents.currentItem().text() == "Reading the results"
    top = window.page.cursorForPosition(window.page.viewport().rect().topLeft())
    assert top.block().text() == "The ranking"


def test_search_goes_on_through_the_other_pages(window, qtbot):
    window.show_page("install")
    qtbot.keyClicks(window.search, "its shadow price\r")
    assert (window.contents.currentItem().text(), window.page.textCursor().selectedText()) == (
        "Glossary",
        "its shadow price",
    )
    qtbot.keyClicks(window.search, "zz\r")
    assert window.not_found.isVisible()


def test_a_wide_picture_shrinks_to_the_page(qtbot, tmp_path, monkeypatch):
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "wide.png"))
    (tmp_path / "only.md").write_text("# Only\n\n![wide](wide.png)\n")
    for module in (page, viewer):
        monkeypatch.setattr(module, "docs_folder", lambda: tmp_path)
    window = HelpWindow()
    qtbot.addWidget(window)
    window.show_page("only")
    assert 500 < window.page.document().idealWidth() <= window.page.viewport().width()


def test_the_about_box_has_the_icon_the_version_and_the_citation(qtbot):
    box = show_about(None)
    assert solver.__version__ in box.text()
    assert "10.1007/s11590-019-01394-0" in box.text()
    assert QIcon(str(icon_path())).pixmap(64).toImage().pixelColor(32, 8).alpha() == 255
    qtbot.keyClick(box, Qt.Key.Key_Escape)
