import os
import subprocess
import sys
import xml.etree.ElementTree as ET

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QGraphicsScene

from app import RESOURCES
from app.core.pages.palette import hex_colour
from app.errors import InputError
from widgets.plots.figure import figure_bytes, save_figure
from widgets.plots.scene_export import scene_bytes

pytestmark = pytest.mark.usefixtures("qapp")


def test_an_image_has_the_curve_on_white_and_leaves_no_widget(chart):
    before = len(QApplication.allWidgets())
    image = QImage.fromData(figure_bytes(chart, ".png"))
    assert (image.width(), image.height()) == (1800, 1200)
    assert {"#ffffff", hex_colour(0).lower()} <= {image.pixelColor(300, y).name() for y in range(1200)}
    assert len(QApplication.allWidgets()) <= before


def test_an_svg_holds_its_words_as_text(chart):
    words = {text.strip() for text in ET.fromstring(figure_bytes(chart, ".svg")).itertext()}
    assert {"F-N diagram", "<b>Ship</b> & co", "Intolerable", "10⁻⁴"} <= words


def test_another_suffix_is_refused(chart, tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save_figure(chart, tmp_path / "figure.jpg")
    assert not list(tmp_path.iterdir())


def test_a_huge_scene_gives_a_capped_image():
    image = QImage.fromData(scene_bytes(QGraphicsScene(), QRectF(0, 0, 100, 200_000), ".PNG"))
    assert image.height() == 16_000


def test_saving_needs_no_display_and_no_heavy_library(tmp_path):
    script = """
import sys, pathlib
import widgets.plots.chart_view
from app.core.pages.page import Chart
from widgets.plots.figure import save_figure
for name in ("a.png", "a.pdf"):
    save_figure(Chart("t", "x", "y"), pathlib.Path(sys.argv[1], name))
assert not {"scipy", "pandas", "openpyxl"} & set(sys.modules)
"""
    env = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=RESOURCES.parent, env=env, check=True)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
