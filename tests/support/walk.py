"""A seeded random walk of edits, undos, saves, cancels and closes over every kind of item."""

import random

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QDialog

from app.errors import InputError
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.paths import EXAMPLES
from widgets.common.form import Typed
from widgets.kinds import add_menus

TEXTS = [
    "",
    "0",
    "1",
    "0.5",
    "3",
    "rest",
    "tri(0, 0.1, 0.3)",
    "2 of 9",
    "beta(2, 5)",
    "5%",
    "-1",
    "<b>=x",
    "1e3",
    "and",
    "2 of n",
    "escalates",
    "1 - fails",
    "=1/4",
    "0.2-0.4",
    "Blackout",
]
NUMBERS = [Typed("10 * fails"), Typed("unknown"), None, 0, 1, 2, 3, 0.5, 50.0, 2004, 1e-4, -1]


def everything():
    study = open_study(EXAMPLES / "assessment.keelrisk")
    study = study.adding(
        *(
            item.changed(groups=1) if item.kind == "fit" else item
            for item in open_study(EXAMPLES / "ropax-fit.keelrisk").items
        )
    )
    cruise = open_study(EXAMPLES / "cruise-tree.keelrisk")
    return study.changed(parameters=(*study.parameters, *cruise.parameters)).adding(
        cruise.items[1],
        open_study(EXAMPLES / "cruise-scenarios.keelrisk").items[1],
    )


class Walk:
    def __init__(self, user, folder, seed):
        self.user, self.path, self.rng = user, folder / "walk.keelrisk", random.Random(seed)
        self.start = everything()
        self.shown = self.typed = 0
        self._open(self.start)

    def _open(self, study):
        self.user.session.results_changed.connect(self._check_shown)
        self.user.session.load(study, None)

    def _check_shown(self):
        session = self.user.session
        assert session.evaluation is None or session.evaluation.study is session.study
        self.shown += 1

    def run(self, steps):
        moves = {
            self.select: 5,
            self.setting: 6,
            self.outline: 4,
            self.cell: 1,
            self.parameter: 1.5,
            self.answer: 2,
            self.add: 1,
            self.remove: 0.5,
            self.undo: 5,
            self.redo: 1,
            self.cancel: 0.5,
            self.save: 0.3,
            self.type_and_leave: 1,
            self.settle: 2,
            self.reopen: 0.08,
        }
        for _ in range(steps):
            self.rng.choices(list(moves), list(moves.values()))[0]()
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.reopen()

    def select(self):
        if items := self.user.session.study.items:
            self.user.session.select(self.rng.choice(items).id)
            self.user.window.tabs.setCurrentIndex(self.rng.randrange(self.user.window.tabs.count()))

    def setting(self):
        session, rng = self.user.session, self.rng
        if item := session.selected:
            path = rng.choice([*item.settings(), "name"])
            about = item.explain(path)
            pools = {
                "choice": list(about.choices),
                "switch": [True, False],
                "item": ["", *session.study.choices(about.kinds, item.id)],
                "text": TEXTS,
                "value": TEXTS,
                "paragraph": TEXTS,
            }
            try:
                self.user.panel.put(path, rng.choice(pools.get(about.editor, NUMBERS)))
            except InputError:
                assert session.selected is item

    def outline(self):
        session, rng = self.user.session, self.rng
        if session.selected and hasattr(controller := getattr(self.user.panel, "controller", None), "rows"):
            controller.select(rng.randrange(len(controller.rows) or 1))
            edit = {controller.current: {rng.choice(list(controller.columns)): rng.choice(TEXTS)}}
            moves = [
                controller.sweep,
                controller.delete,
                controller.copy,
                controller.paste,
                controller.fold,
                controller.make_option,
            ]
            rng.choice(
                [
                    *moves,
                    lambda: controller.add(rng.random() < 0.5),
                    lambda: controller.move(rng.random() < 0.5),
                    *[lambda: controller.put(edit)] * (3 if controller.rows else 0),
                ]
            )()

    def cell(self):
        if not self.user.session.selected:
            return
        views = [*self.user.panel.grids, getattr(self.user.panel, "table", self.user.window.data.view)]
        model = self.rng.choice(views).table
        if model.length() and model.headings():
            model.put(
                {
                    (self.rng.randrange(model.length()), self.rng.randrange(len(model.headings()))): self.rng.choice(
                        TEXTS
                    )
                }
            )

    def type_and_leave(self):
        """Types into a field without ending the entry, and then does something else. The text must be in the study."""
        user, rng = self.user, self.rng
        user.window.activateWindow()
        user.wait()
        if not (item := user.session.selected):
            return
        user.window.docks.follow_selection().more.setChecked(True)
        fields = [path for path in item.editable_settings() if item.explain(path).editor == "number"]
        path = rng.choice([*fields, "note"])
        editor = next(filter(None, (form.go_to(path) for form in user.panel.forms)), None)
        if editor is not QApplication.focusWidget() or not editor:
            return
        text = rng.choice(["0.", "-0.", "7."]) + str(rng.randrange(10**5, 10**6) * 10 + 1)
        editor.selectAll()
        user.qtbot.keyClicks(editor, text)
        saves = rng.random() < 0.3
        (self.save if saves else rng.choice([self.select_another, lambda: user.menu("Compute")]))()
        user.wait()
        study = open_study(self.path) if saves else user.session.study
        kept = study.find(item.id)
        texts = [kept.refused[path].text] if path in kept.refused else [kept.typed(path)]
        assert text in [*texts, *(parameter.value for parameter in study.parameters if item.kind == "ship")], (
            item.kind,
            path,
        )
        self.typed += 1

    def select_another(self):
        others = [item.id for item in self.user.session.study.items if item is not self.user.session.selected]
        self.user.session.select(self.rng.choice(others or [""]))

    def parameter(self):
        model = self.user.window.parameters.model
        model.put({(self.rng.randrange(model.length()), self.rng.randrange(3)): self.rng.choice(TEXTS)})
        QApplication.processEvents()
        for dialog in self.user.window.findChildren(QDialog):
            dialog.close()

    def answer(self):
        if (question := self.user.window.question).isVisible():
            self.rng.choice(list(question.buttons.values())).click()

    def add(self):
        text, entry = self.rng.choice([entry for menu in add_menus().values() for entry in menu.items()])
        self.user.menu((self.rng.choice(list(entry)) if isinstance(entry, dict) else text).replace("&", ""))
        for dialog in self.user.window.findChildren(QDialog):
            dialog.close()

    def remove(self):
        if self.user.session.selected:
            self.rng.choice([self.user.window.study_panel.delete, self.user.window.study_panel.duplicate])()

    def undo(self):
        self.user.session.undo_stack.undo()

    def redo(self):
        self.user.session.undo_stack.redo()

    def cancel(self):
        self.user.session.jobs.cancel()

    def save(self):
        self.user.window.files.save_to(self.path)

    def settle(self):
        self.user.wait()
        assert not (self.user.session.evaluation and self.user.session.evaluation.faults)

    def reopen(self):
        """What is shown must be what a fresh computation gives, and the saved study must be the same."""
        user = self.user
        self.save()
        user.session.compute()
        user.wait()
        study, shown = user.session.study, user.session.evaluation
        assert open_study(self.path) == study
        fresh = evaluate(study, long_work=False)
        assert not fresh.faults
        for item in study.items:
            ours, theirs = shown.results[item.id], fresh.results[item.id]
            assert (ours.curve, bool(ours.obstacle)) == (theirs.curve, bool(theirs.obstacle)), item.name
        user.session.compute()
        user.quit()
        user.start()
        user.drop(self.path)
        assert user.session.study == study
        self._open(self.start)
