"""Makes the manual's pictures, from the real window and the worked examples: `python -m installer.screenshots`."""

import os
import tempfile
import time
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from app import RESOURCES
from app.core.pages.page import Chart
from app.examples import FOLDER
from app.study.evaluation import evaluate
from installer.worked_examples import STUDIES, drawing
from widgets.application import start
from widgets.plots.figure import picture

_CHART_PIXELS, _CHART_DPI = 1080, 144  # The manual shows a chart 720 wide.


def _save(image: QImage, name: str) -> None:
    """With a palette of the commonest colours, which takes a third of the bytes."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    counts = Counter(memoryview(image.constBits()).cast("I"))
    palette = [colour for colour, _ in counts.most_common(256)]
    small = image.convertToFormat(QImage.Format.Format_Indexed8, palette, Qt.ImageConversionFlag.ThresholdDither)
    small.setDotsPerMeterX(image.dotsPerMeterX())
    small.setDotsPerMeterY(image.dotsPerMeterY())
    small.save(str(RESOURCES / "manual" / f"{name}.png"), None, 0)


def _draw_examples() -> None:
    for page, make in STUDIES.items():
        drawn = drawing(page, evaluate(make()))
        image = QImage.fromData(picture(drawn))
        if isinstance(drawn, Chart):
            image = image.scaledToWidth(_CHART_PIXELS, Qt.TransformationMode.SmoothTransformation)
            image.setDotsPerMeterX(round(_CHART_DPI / 0.0254))
            image.setDotsPerMeterY(image.dotsPerMeterX())
        _save(image, f"example-{page}")


def main() -> None:
    application, window = start()
    window.resize(1366, 768)
    session = window.session

    def settle() -> None:
        calm = 0
        while calm < 20:
            application.processEvents()
            calm = 0 if session.jobs.busy else calm + 1
            time.sleep(0.01)

    def take(name: str, example: str, selected: str = "", tab: str = "") -> None:
        window.importer.discard()
        window.open_path(FOLDER / example)
        settle()
        if selected:
            session.select(next(item.id for item in session.study.items if item.name == selected))
        if tab:
            window.tabs.setCurrentIndex([window.tabs.tabText(index) for index in range(window.tabs.count())].index(tab))
        settle()
        _save(window.grab().toImage(), name)

    take("import", "ropax.xlsx")
    take("window", "ropax.keelrisk")
    take("tree", "assessment.keelrisk", "Fire", "Event tree")
    take("decision", "assessment.keelrisk", "Cost and benefit")
    _draw_examples()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["KEELRISK_HOME"] = home  # So that no layout or recent study of the user's shows.
        main()
