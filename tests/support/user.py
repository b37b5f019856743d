from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QDialogButtonBox, QFileDialog, QLineEdit, QMenu

from widgets.window.main_window import MainWindow
from widgets.window.review import ReviewDialog

QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


class User:
    """Clicks and types in the main window, and waits for it as a person would."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.start()

    def start(self):
        self.window = MainWindow()
        self.session = self.window.session
        self.window.show()
        self.window.activateWindow()
        self.wait()

    def quit(self):
        self.session.saved = self.session.study
        self.window.close()
        self.window.deleteLater()

    def wait(self):
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: self.session.jobs.idle, timeout=120_000)

    def click(self, button):
        assert button.isEnabled() and button.isVisible()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        self.wait()

    def menu(self, text):
        menus = self.window.menuBar().findChildren(QMenu)
        actions = [
            action for menu in menus for action in menu.actions() if action.text().replace("&", "").startswith(text)
        ]
        next(
            action for action in actions if action.isEnabled() and action not in map(QMenu.menuAction, menus)
        ).trigger()
        self.wait()

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        self.window.dropEvent(
            QDropEvent(
                QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
            )
        )
        self.wait()

    def import_file(self, path):
        self.drop(path)
        self.click(self.window.importer.import_button)

    def dialog(self, kind=QDialog):
        return next(widget for widget in reversed(self.window.findChildren(kind)) if widget.isVisible())

    def confirm(self):
        self.click(self.dialog().buttons.button(QDialogButtonBox.StandardButton.Ok))
        self.window.activateWindow()

    def give_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.window.activateWindow()
        self.wait()

    @property
    def panel(self):
        return next(panel for panel in self.window.docks.panels.values() if panel.active)

    @property
    def result(self):
        return self.session.result(self.session.selected_id)

    @property
    def page(self):
        return self.session.evaluation.pages[self.session.selected_id]

    @property
    def sentences(self):
        return self.window.results.sentences.toPlainText()

    def select(self, name):
        tree = self.window.study_panel
        entry = tree.entry(next(item.id for item in self.session.study.items if item.name == name))
        tree.scrollToItem(entry)
        self.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualItemRect(entry).center())
        self.wait()

    def choose(self, choice, text):
        index = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0, text
        choice.setCurrentIndex(index)
        choice.activated.emit(index)
        self.wait()

    def fill(self, path, text, forms=None):
        editor = next(filter(None, (form.editor(path) for form in forms or self.panel.forms)))
        if isinstance(editor, QComboBox):
            self.choose(editor, text)
        else:
            self._replace(editor, text)

    def type_in(self, view, row, column, text):
        view.setCurrentIndex(view.model().index(row, column))
        view.edit(view.currentIndex())
        self._replace(view.indexWidget(view.currentIndex()), text)

    def _replace(self, editor, text):
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def keys(self, *strokes):
        """Texts are typed, with a line break for Return; tuples are a key and its modifiers."""
        for stroke in strokes:
            for key in (
                [(Qt.Key.Key_Return if key == "\n" else key,) for key in stroke]
                if isinstance(stroke, str)
                else [stroke]
            ):
                self.qtbot.keyClick(QApplication.focusWidget() or self.window, *key)
                QApplication.processEvents()
            self.wait()

    def paste(self, view, text, row=0, column=0):
        QApplication.clipboard().setText(text)
        view.setCurrentIndex(view.model().index(row, column))
        next(action for action in view.actions() if action.text() == "Paste").trigger()
        self.wait()

    def save_and_reopen(self, path):
        """Also undoes and redoes everything on the way."""
        study, stack = self.session.study, self.session.undo_stack
        facts = [list(page.facts) for page in self.session.evaluation.pages.values()]
        stack.setIndex(0)
        assert self.session.study != study
        stack.setIndex(stack.count())
        self.menu("Save as")
        self.give_file(path)
        self.menu("New")
        assert not self.session.study.items
        self.drop(path)
        assert self.session.study == study
        return facts, [list(page.facts) for page in self.session.evaluation.pages.values()]

    def export(self, path):
        self.menu("Export report")
        if isinstance(self.dialog(), ReviewDialog):
            self.confirm()
        self.give_file(path)
        assert not self.window.banner.isVisible(), self.window.banner.text.text()
