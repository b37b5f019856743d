"""The menus and the toolbar."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QActionGroup, QCursor, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from app import __version__
from app.errors import InputError, Place
from app.importing.layouts import LAYOUTS
from app.models.options.item import DecisionItem
from widgets import home
from widgets.common.dialogs import Dialog
from widgets.common.icons import icon
from widgets.common.item_panel import Maker
from widgets.common.labels import action, label, menu_text
from widgets.common.typing import commit_typing
from widgets.kinds import add_menus
from widgets.study.panel import PARAMETERS, STEPS
from widgets.window.help import page_for, show_manual, verify_installation
from widgets.window.study_dialogs import choose_contents, edit_details, edit_texts
from widgets.window.theme import THEMES, choose_theme, saved_theme
from widgets.window.workbench import Workbench


def build_menus(window: Workbench) -> None:
    session, files, bar = window.session, window.files, window.menuBar()
    import_action = action(window, "&Import…", window.importer.ask, "Ctrl+I")
    export = action(window, "&Export report…", files.ask_to_export, "Ctrl+E")
    stack = session.undo_stack
    undo, redo = stack.createUndoAction(window, "&Undo"), stack.createRedoAction(window, "&Redo")
    for entry, go in ((undo, stack.undo), (redo, stack.redo)):
        # A click on a menu or the toolbar leaves the focus where it is, and what is being typed is the latest edit.
        entry.triggered.disconnect()
        entry.triggered.connect(commit_typing)
        entry.triggered.connect(go)
    undo.setShortcut(QKeySequence("Ctrl+Z"))
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    undo.setIconText("Undo")
    redo.setIconText("Redo")

    file = bar.addMenu("&File")
    new, open_action = (
        action(window, "&New", files.new, "Ctrl+N"),
        action(window, "&Open…", files.ask_to_open, "Ctrl+O"),
    )
    save = action(window, "&Save", files.save, "Ctrl+S")
    file.addActions([new, action(window, "Ne&w assessment…", window.new_assessment, "Ctrl+Shift+N"), open_action])
    file.addAction(action(window, "Open the &previous version", files.open_previous))
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_fill_recent, window, recent))
    file.addSeparator()
    file.addActions([save, action(window, "Save &as…", files.save_as, "Ctrl+Shift+S")])
    file.addSeparator()
    file.addActions(
        [
            import_action,
            action(window, "Report &text…", partial(edit_texts, window, session)),
            action(window, "Report &contents…", partial(choose_contents, window, session)),
            export,
            action(window, "Save &figure…", lambda: window.figure_tab().ask_to_save()),
        ]
    )
    file.addSeparator()
    file.addAction(action(window, "&Quit", window.close, "Ctrl+Q"))

    edit = bar.addMenu("&Edit")
    edit.addActions([undo, redo])
    edit.addSeparator()
    edit.addActions(window.study_panel.item_actions)
    edit.addSeparator()
    edit.addAction(action(window, "Copy &figure", lambda: window.figure_tab().copy_figure()))
    edit.addAction(action(window, "&Study details…", partial(edit_details, window, session)))
    edit.addSeparator()
    edit.addAction(action(window, "Compute, with &long work", lambda: session.compute(long_work=True), "F9"))
    edit.addAction(action(window, "&Cancel jobs", session.jobs.cancel, "Shift+Esc"))

    add = bar.addMenu("&Add")
    from_file = add.addMenu("From a &spreadsheet")
    from_file.addActions(
        [action(window, f"{layout.title}…", partial(window.importer.ask, key)) for key, layout in LAYOUTS.items()]
    )
    for step, entries in add_menus().items():
        if step:
            add.addSeparator()
            add.addAction(STEPS[step][0]).setEnabled(False)
        for text, offered in entries.items():
            menu, makers = (add.addMenu(text), offered) if isinstance(offered, dict) else (add, {text: offered})
            menu.addActions([action(window, name, partial(_add, window, make)) for name, make in makers.items()])
    window.study_panel.step_asked.connect(partial(_begin_step, window, add))

    _fill_view(window, bar.addMenu("&View"))
    _fill_help(window, bar.addMenu("&Help"))

    tools = window.addToolBar("Toolbar")
    tools.setObjectName("Toolbar")
    tools.setMovable(False)
    tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    tools.setIconSize(QSize(16, 16))
    add_button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    add_button.setText("Add  ")
    add_button.setIcon(icon("add"))
    add_button.setToolButtonStyle(tools.toolButtonStyle())
    add_button.setMenu(add)
    export.setIconText("Report")
    for group in (
        {"new": new, "open": open_action, "save": save},
        {"import": import_action},
        {"undo": undo, "redo": redo},
        {"report": export},
    ):
        for name, entry in group.items():
            entry.setIcon(icon(name))
            tools.addAction(entry)
        if "import" in group:
            tools.addWidget(add_button)
        tools.addSeparator()


def _begin_step(window: Workbench, add: QMenu, step: int) -> None:
    """A click on an entry of the Study panel that is no item."""
    session = window.session
    if step == PARAMETERS:
        window.show_parameters()
    elif step == 2:
        add.popup(QCursor.pos())
    elif step == 5 and (decisions := session.study.of_kind(DecisionItem)):
        session.select(decisions[0].id, Place("recommendation"))
        window.docks.bring("Results")
    else:
        first = next(iter(add_menus()[min(step, 4)].values()))
        _add(window, next(iter(first.values())) if isinstance(first, dict) else first)


def _fill_view(window: Workbench, menu: QMenu) -> None:
    for number, title in enumerate(("Study", "Data import", "Criteria", "Results", "Problems"), 1):
        menu.addAction(action(window, title, partial(window.focus_dock, title), f"Ctrl+{number}"))
    menu.addAction(action(window, "Selected item's panel", partial(window.focus_dock, ""), "Ctrl+6"))
    menu.addAction(action(window, "Table of the tree", window.focus_editor, "Ctrl+7"))
    menu.addAction(action(window, "Parameters", window.show_parameters, "Ctrl+8"))
    menu.addAction(action(window, "Middle tabs", window.tabs.setFocus, "Ctrl+0"))
    menu.addSeparator()
    themes, group = menu.addMenu("&Theme"), QActionGroup(window)
    for theme, text in THEMES.items():
        entry = group.addAction(action(window, text, partial(choose_theme, theme)))
        entry.setCheckable(True)
        entry.setChecked(theme == saved_theme())
        themes.addAction(entry)
    menu.addAction(action(window, "Reset &zoom", lambda: window.diagram.view.reset_view()))  # noqa: PLW0108  The view is made late.
    menu.addAction(action(window, "&Reset layout", window.docks.reset))


def _fill_help(window: Workbench, menu: QMenu) -> None:
    def explain() -> None:
        show_manual(window, page_for(window.session.selected, window.tabs.currentWidget() is window.parameters))

    menu.addAction(action(window, "&Manual", partial(show_manual, window)))
    menu.addAction(action(window, "&Help on the selected item", explain, "F1"))
    menu.addAction(action(window, "&Verify installation…", partial(verify_installation, window, window.session)))
    menu.addAction(action(window, "Show &log", partial(_show_log, window)))
    about = f"KeelRisk {__version__}\nAn offline workbench for the risk of ships.\n\nIts log is {home.log_path()}."
    menu.addAction(action(window, "&About", lambda: Dialog(window, "About KeelRisk", label(about))))


def _show_log(window: Workbench) -> None:
    window.session.told.emit(f"The log is {home.log_path()}.")  # There may be no program to show it with.
    QDesktopServices.openUrl(QUrl.fromLocalFile(home.log_path()))


def _fill_recent(window: Workbench, menu: QMenu) -> None:
    menu.clear()
    menu.addActions(
        [action(menu, menu_text(str(path)), partial(window.files.open, path)) for path in home.recent_studies()]
    )


def _add(window: Workbench, make: Maker) -> None:
    session = window.session
    try:
        if item := make(window, session):
            session.add(item)
            window.focus_middle()
    except InputError as error:
        session.complained.emit(str(error))
