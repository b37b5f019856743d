import numpy as np
import pytest

from app.core.pages.page import Area, Chart, Series
from widgets.plots.chart_view import ChartView


@pytest.fixture
def chart():
    """A staircase in a band whose lower edge ends at N = 10, below a region."""
    x = np.array([1, 10, 10, 137.5, 137.5])
    y = np.array([1e-3, 1e-3, 1e-4, 1e-4, 0])
    ends = np.array([1e-3, 1e6])
    return Chart(
        "F-N diagram",
        "N (fatalities)",
        "F: frequency of N or more (per ship-year)",
        [Series("<b>Ship</b> & co", x, y, item_id="ship")],
        [
            Area("Band", x, np.array([3e-4, 3e-4, 0, 0, 0]), x, 3 * y),
            Area("Intolerable", ends, 0.1 / ends, ends, np.full(2, 1e30), "intolerable", region=True),
        ],
        log_x=True,
        log_y=True,
        x_range=(1, 1000),
        y_range=(1e-6, 1),
    )


@pytest.fixture
def view(qtbot, chart):
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(600, 300)
    view.show()
    qtbot.waitExposed(view)
    view.show_chart(chart)
    return view
