"""Where each command stands in the menus, the tool bar and the tables' context menus."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolBar, QToolButton, QWidget

from imolp_gui.editors.pane import VIEWS
from imolp_gui.editors.table import EditorTable
from imolp_gui.files.recent import RecentMenu
from imolp_gui.shell.appearance import colour_menu, decimal_menu
from imolp_gui.shell.parts import WindowParts
from imolp_gui.widgets.grid import Grid
from imolp_gui.widgets.text import plain_label, set_bold, tool_button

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
    plans, traits = window.plans, window.traits
    kinds = menu("Kind of variable", traits.kinds)
    views = [
        action(title, tip, partial(window.editor.turn_to, number), [key])
        for number, ((title, tip), key) in enumerate(zip(VIEWS, ("Ctrl+T", "Ctrl+B"), strict=True))
    ]
    for top in (
        menu(
            "&File",
            [window.starting.new, window.starting.template],
            [
                opening.open,
                RecentMenu(window, opening.open_file),
                menu("E&xamples", window.starting.examples.values()),
            ],
            [opening.paste, opening.import_parts, opening.add_objective, opening.load_plan],
            [saving.save, saving.save_as, export],
            [quit_action],
        ),
        menu(
            "&Edit",
            [window.history.undo, window.history.redo],
            window.clipboard.actions,
            [window.finding.by_name],
            arrange.for_rows,
            arrange.for_variables,
        ),
        menu(
            "&Model",
            [*arrange.adders, opening.add_objective],
            arrange.as_objective,
            [traits.units, traits.whole, kinds, traits.relax],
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
            window.results.commands,
            [solve.automatic, window.options.choose_norm, window.options.more],
        ),
        menu("&View", views, window.results.tab_actions, [switch], [colour_menu(window.workspace), decimals]),
        menu("&Help", window.help.pages, [window.help.about]),
    ):
        window.menuBar().addMenu(top)
    _install_tool_bars(window, export)
    _install_table_commands(window, kinds)


def _menu(parent: QWidget, title: str, *groups: Group) -> QMenu:
    menu = QMenu(title, parent)
    for group in groups:
        menu.addSeparator()
        menu.addActions([item.menuAction() if isinstance(item, QMenu) else item for item in group])
    return menu


def _install_tool_bars(window: WindowParts, export: QMenu) -> None:
    bar, solve = QToolBar("Tools", movable=False), window.solve
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    bar.addActions([window.opening.open, window.opening.paste, window.saving.save])
    bar.addSeparator()
    bar.addWidget(plain_label(" Measure ", wrap=False))
    bar.addWidget(window.options.norm)
    bar.addSeparator()
    bar.addActions([solve.solve, solve.step, solve.cancel])
    bar.addSeparator()
    bar.addWidget(_menu_button("Export", "Write the results or the model to a file", export))
    for action in bar.actions():
        if isinstance(button := bar.widgetForAction(action), QToolButton) and action.text():
            button.setAccessibleName(action.iconText())
            if action is solve.solve:
                _stress(button)
    window.addToolBar(bar)
    window.addToolBarBreak()
    window.addToolBar(window.options.bar)
    window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)


def _menu_button(text: str, tip: str, menu: QMenu) -> QToolButton:
    button = tool_button(f"{text}  ", text, tip)  # with room for the arrow
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def _stress(button: QToolButton) -> None:
    set_bold(button)
    button.setAutoRaise(False)
    button.setMinimumWidth(button.fontMetrics().horizontalAdvance("0") * 11)


def _install_table_commands(window: WindowParts, kinds: QMenu) -> None:
    extras = [window.traits.units, window.traits.whole, window.limits.toggle]
    adders = _menu(window, "", [*window.arrange.adders, window.opening.add_objective], extras)
    window.editor.top.addWidget(
        _menu_button("Add", "Add an objective, a constraint, a variable or more detail", adders)
    )
    for table in window.editor.tables:
        for view in table.views:
            for widget in (view, view.horizontalHeader(), view.verticalHeader()):
                widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
                widget.customContextMenuRequested.connect(
                    partial(_pop_up, window, kinds, table, view, widget)
                )
    for grid in window.results.findChildren(Grid):
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        grid.addAction(window.clipboard.copy)


def _pop_up(
    window: WindowParts,
    kinds: QMenu,
    table: EditorTable,
    view: Grid,
    clicked: QAbstractScrollArea,
    place: QPoint,
) -> None:
    table.setFocus()
    rows, columns = table.selected_lines()
    on_names, on_titles = clicked is view.verticalHeader(), clicked is view.horizontalHeader()
    if on_names and view.rowAt(place.y()) not in rows:
        table.selectRow(view.rowAt(place.y()))
    if on_titles and view.columnAt(place.x()) not in columns:
        table.selectColumn(view.columnAt(place.x()))
    arrange, content, lines = window.arrange, table.cells.content, table.selected_lines()
    by_variable = content.kind == "variable"
    about_variables = not on_titles if by_variable else not (on_names or content.summary)
    menu = _menu(
        window,
        "",
        window.clipboard.actions,
        window.limits.for_cells if content.objectives_in(*lines) and not (by_variable and on_names) else (),
        () if on_titles or by_variable or content.kind is None else arrange.for_rows,
        arrange.as_objective if content.kind == "constraint" and not on_titles else (),
        [*arrange.for_variables, kinds] if about_variables else (),
    )
    if by_variable:
        menu.addSeparator()
        menu.addAction("Sort by name", partial(window.editor.by_variable.sort, (-1, False)))
        menu.addAction("Sort as in the model", partial(window.editor.by_variable.sort, None))
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.popup(clicked.viewport().mapToGlobal(place))
