import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication, QWidget

from imolp_gui.widgets.text import two_lines


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("Rye", "Rye"),
        ("Wheat Flour (Enriched)", "Wheat Flour\n(Enriched)"),
        ("Wheat_flour_2035", "Wheat_\nflour_2035"),
    ],
)
def test_a_long_title_breaks_between_words(name, lines):
    metrics = QFontMetrics(QApplication.font())
    assert two_lines(name, metrics, metrics.horizontalAdvance("Wheat Flour") + 1) == lines


def test_titles_get_a_second_line_only_while_a_name_needs_it(user):
    tables = user.window.editor.in_tables.tables
    low = tables[0].horizontalHeader().height()
    user.paste("name\tWheat Flour (Enriched)\tRye\ttype\trhs\ncost\t1\t2\tmin\t\nneed\t1\t1\t>=\t4\n")
    assert all(table.horizontalHeader().height() > 1.5 * low for table in tables)
    assert not any(table.verticalScrollBar().maximum() for table in tables)
    user.press("Ctrl+Z")
    user.wait()
    assert all(table.horizontalHeader().height() == low for table in tables)


def test_a_scroll_bar_is_blank_until_there_is_something_to_scroll(user):
    def colours():
        picture = user.window.editor.constraints.verticalScrollBar().grab().toImage()
        return {picture.pixel(picture.width() // 2, y) for y in range(picture.height())}

    assert len(colours()) == 1
    user.click_cell(user.window.editor.constraints, 0, 0)
    user.paste("1\t2\n" * 60)
    assert len(colours()) > 1


def cut_columns(table):
    """The columns of which a part shows and a part is hidden."""
    seen = table.viewport().visibleRegion().boundingRect()
    edge = table.viewport().width()
    for overlay in table.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
        if overlay.isVisible() and (
            overlay is table.pinned
            or (type(overlay) is QWidget and overlay is not table.viewport() and overlay.autoFillBackground())
        ):
            assert overlay.y() == table.horizontalHeader().y()
            edge = min(edge, overlay.x() - table.viewport().x())
    starts = ((c, table.columnViewportPosition(c)) for c in range(table.cells.shape[1]))
    return [
        c for c, x in starts if any(x < end < x + table.columnWidth(c) for end in (seen.left(), edge))
    ], edge


@pytest.mark.parametrize("view", ["Ctrl+T", "Ctrl+B"])
def test_whole_columns_fill_the_room_and_no_title_is_cut(user, view):
    user.choose("Stigler's diet")
    user.wait()
    user.press(view)
    table = user.window.editor.page.tables[0]
    for width in (1290, 1366, 1441):
        user.window.resize(width, 730)
        for scrolled in (0, 3):
            table.horizontalScrollBar().setValue(scrolled)
            QApplication.processEvents()
            cut, edge = cut_columns(table)
            room = table.viewport().width() - (table.pinned.width() if table.pinned.isVisible() else 0)
            assert (cut, room - edge < 8) == ([], True)
        for title in user.titles(table):
            assert "…" not in two_lines(title, table.fontMetrics(), table.columnWidth(0) - 7)


def test_a_column_that_was_dragged_wider_leaves_no_half_column(user):
    table = user.window.editor.constraints
    user.click_cell(table, 0, 0)
    user.paste("\t".join(["-1.06125"] * 12))
    table.setColumnWidth(0, table.columnWidth(0) + 25)
    QApplication.processEvents()
    assert cut_columns(table)[0] == []
    assert user.window.editor.plan.columnWidth(0) == table.columnWidth(0)


def test_a_bar_is_as_long_as_the_share_that_is_used(user):
    user.choose("A bakery")
    user.wait()
    user.press("Ctrl+B")
    table = user.window.editor.page.constraints
    QApplication.processEvents()
    assert user.rows(table)[1] == ["240", "≤", "280", "40"]
    cell, picture = table.visualRect(table.cells.index(1, 3)), table.viewport().grab().toImage()
    plain = table.palette().base().color()
    filled = sum(picture.pixelColor(x, cell.top() + 1) != plain for x in range(cell.left(), cell.right()))
    assert filled / cell.width() == pytest.approx(240 / 280, abs=0.02)


def test_the_arrow_keys_scroll_by_whole_columns(user):
    table = user.window.editor.constraints
    user.click_cell(table, 0, 0)
    user.paste("\t".join(["-1.06125"] * 12))
    user.click_cell(table, 0, 0)
    user.press(*["Right"] * 8)
    assert table.columnAt(0) > 0
    assert table.columnViewportPosition(table.columnAt(0)) == 0
    assert table.visualRect(table.currentIndex()).right() < table.viewport().width() - table.pinned.width()
