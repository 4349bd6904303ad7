import pytest
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication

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
    tables = user.window.editor.tables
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


def test_a_number_is_never_shown_without_its_last_digits(user):
    table = user.window.editor.constraints
    user.click_cell(table, 0, 0)
    user.paste("\t".join(["-1.06125"] * 12))
    edge = table.viewport().mapFrom(table, table.pinned.pos()).x()
    last = table.visualRect(table.cells.index(0, 8))
    bar = table.horizontalScrollBar()

    def colours(hidden):
        bar.setValue(bar.value() + table.visualRect(table.cells.index(0, 8)).right() - edge - hidden)
        picture = table.viewport().grab().toImage()
        return {picture.pixel(x, last.center().y()) for x in range(edge - 30, edge - 3)}

    assert len(colours(hidden=0)) > 1
    assert len(colours(hidden=20)) == 1


def test_the_arrow_keys_scroll_by_whole_columns(user):
    table = user.window.editor.constraints
    user.click_cell(table, 0, 0)
    user.paste("\t".join(["-1.06125"] * 12))
    user.click_cell(table, 0, 0)
    user.press(*["Right"] * 8)
    assert table.columnAt(0) > 0
    assert table.columnViewportPosition(table.columnAt(0)) == 0
    assert table.visualRect(table.currentIndex()).right() < table.viewport().width() - table.pinned.width()
