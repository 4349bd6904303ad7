"""Where each command stands in the menus, the tool bar and the tables' context menus."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolBar, QToolButton, QWidget

from imolp_gui.editors.table import EditorTable
from imolp_gui.files.recent import RecentMenu
from imolp_gui.shell.appearance import colour_menu, decimal_menu
from imolp_gui.shell.parts import WindowParts
from imolp_gui.widgets.grid import Grid
from imolp_gui.widgets.text import check_box, plain_label, set_bold, tool_button

Group = Iterable[QAction | QMenu]


def install_menus(window: WindowParts) -> None:
    opening, saving, arrange = window.opening, window.saving, window.arrange
    limits, solve = window.limits, window.solve
    menu, action, keys = partial(_menu, window), window.workspace.action, QKeySequence.StandardKey
    decimals = decimal_menu(window.workspace)
    export = menu("&Export", window.exporting.results, window.exporting.models, [decimals])
    quit_action = action("&Quit", "Close the window", window.close, [keys.Quit, "Ctrl+Q"])
    switch = action(
        "Go to the other &half", "Move between the model and the results", window.switch_half, ["F6"]
    )
    plans = window.plans
    for top in (
        menu(
            "&File",
            [opening.new, opening.template],
            [opening.open, RecentMenu(window, opening.open_file), menu("E&xamples", opening.examples)],
            [opening.import_parts, opening.load_plan],
            [saving.save, saving.save_as, export],
            [quit_action],
        ),
        menu(
            "&Edit",
            [window.history.undo, window.history.redo],
            window.clipboard.actions,
            [window.finding.by_name],
            arrange.adders,
            arrange.for_rows,
            arrange.for_variables,
        ),
        menu(
            "&Plan",
            [opening.load_plan, plans.optimal],
            [plans.exact, plans.feasible, plans.boundary],
            [window.find_better, window.finding.violation],
        ),
        menu("&Limits", [limits.toggle], limits.for_cells, limits.switches.values(), [limits.remove_all]),
        menu(
            "&Run",
            [solve.solve, solve.step, solve.cancel],
            [window.results.verdict.apply],
            [solve.automatic, window.options.choose_norm, window.options.more],
        ),
        menu("&View", window.results.tab_actions, [switch], [colour_menu(window.workspace), decimals]),
        menu("&Help", window.help.pages, [window.help.about]),
    ):
        window.menuBar().addMenu(top)
    _install_tool_bars(window, export)
    _install_table_commands(window)


def _menu(parent: QWidget, title: str, *groups: Group) -> QMenu:
    menu = QMenu(title, parent)
    for group in groups:
        menu.addSeparator()
        menu.addActions([item.menuAction() if isinstance(item, QMenu) else item for item in group])
    return menu


def _install_tool_bars(window: WindowParts, export: QMenu) -> None:
    bar, solve = QToolBar("Tools", movable=False), window.solve
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    exporter = tool_button("Export  ", "Export", "Write the results or the model to a file")  # room for ▾
    exporter.setMenu(export)
    exporter.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    bar.addActions([window.opening.open, window.saving.save])
    bar.addSeparator()
    bar.addWidget(plain_label(" Measure change by ", wrap=False))
    bar.addWidget(window.options.norm)
    bar.addAction(window.options.more)
    bar.addSeparator()
    bar.addActions([solve.solve, solve.step, solve.cancel])
    bar.addWidget(check_box(solve.automatic))
    bar.addSeparator()
    bar.addWidget(exporter)
    for action in bar.actions():
        if isinstance(button := bar.widgetForAction(action), QToolButton) and action.text():
            button.setAccessibleName(action.iconText())
            if action is solve.solve:
                _stress(button)
    window.addToolBar(bar)
    window.addToolBarBreak()
    window.addToolBar(window.options.bar)
    window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)


def _stress(button: QToolButton) -> None:
    set_bold(button)
    button.setAutoRaise(False)
    button.setMinimumWidth(button.fontMetrics().horizontalAdvance("0") * 11)


def _install_table_commands(window: WindowParts) -> None:
    editor, (add_objective, add_constraint, add_variable) = window.editor, window.arrange.adders
    editor.add_buttons(editor.objectives, [add_objective, add_variable, window.limits.toggle])
    editor.add_buttons(editor.constraints, [add_constraint])
    for table in editor.tables:
        for view in table.views:
            for widget in (view, view.horizontalHeader(), view.verticalHeader()):
                widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
                widget.customContextMenuRequested.connect(partial(_pop_up, window, table, view, widget))
    for grid in window.results.findChildren(Grid):
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        grid.addAction(window.clipboard.copy)


def _pop_up(
    window: WindowParts, table: EditorTable, view: Grid, clicked: QAbstractScrollArea, place: QPoint
) -> None:
    table.setFocus()
    rows, columns = table.selected_lines()
    on_names, on_titles = clicked is view.verticalHeader(), clicked is view.horizontalHeader()
    if on_names and view.rowAt(place.y()) not in rows:
        table.selectRow(view.rowAt(place.y()))
    if on_titles and view.columnAt(place.x()) not in columns:
        table.selectColumn(view.columnAt(place.x()))
    menu = _menu(
        window,
        "",
        window.clipboard.actions,
        window.limits.for_cells if table is window.editor.objectives else (),
        () if on_titles or table is window.editor.plan else window.arrange.for_rows,
        () if on_names else window.arrange.for_variables,
    )
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.popup(clicked.viewport().mapToGlobal(place))
