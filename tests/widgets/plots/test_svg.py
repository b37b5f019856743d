"""A chart saved as SVG, as another program draws it."""

import shutil
import subprocess
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QImage

from widgets.plots.figure import figure_bytes

pytestmark = pytest.mark.usefixtures("qapp")


def inked(picture):
    image = QImage.fromData(picture).scaled(900, 600).convertToFormat(QImage.Format.Format_Grayscale8)
    return np.frombuffer(image.constBits(), np.uint8).reshape(600, image.bytesPerLine())[:, :900] < 200


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="librsvg is not installed")
def test_an_svg_has_ink_wherever_the_image_has_and_nowhere_else(chart):
    drawn = subprocess.run(["rsvg-convert"], input=figure_bytes(chart, ".svg"), capture_output=True, check=True).stdout
    ours, theirs = (
        inked(image).reshape(20, 30, 15, 60).sum(axis=(1, 3)) for image in (figure_bytes(chart, ".png"), drawn)
    )
    assert ours[0].sum() > 100 and ours[-2:].sum() > 100  # The title and the legend.
    assert not ((ours > 40) & (theirs == 0)).any()
    assert not ((theirs > 40) & (ours == 0)).any()


def test_a_control_character_does_not_break_an_svg(chart):
    words = ET.fromstring(figure_bytes(replace(chart, title="Fire\x01\x0bdeck"), ".svg")).itertext()
    assert any(text.startswith("Fire") for text in words)
