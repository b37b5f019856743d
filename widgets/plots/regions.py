"""Finds a spot for a region's name that is inside its visible part and, if possible, clear of the curves."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PySide6.QtCore import QRectF, QSizeF

from app.core.pages.page import Area
from app.risk.curve import Floats
from widgets.plots.geometry import Frame

_STEP = 4  # Pixels between the columns that are tried.
_HEIGHTS = np.linspace(0, 1, 9)[:, None]


def name_boxes(frame: Frame, regions: Sequence[Area], sizes: Sequence[QSizeF]) -> list[QRectF | None]:
    """A box of each size within each region; None where too little of the region is in view."""
    columns = np.arange(_STEP, frame.width - _STEP, _STEP, dtype=float)
    lines = [series for series in frame.chart.series if series.shape == "line" and not series.thin][:30]
    curves = np.array([_rows(frame, series.x, series.y, columns) for series in lines]).reshape(len(lines), len(columns))
    return [_box(frame, region, size, columns, curves) for region, size in zip(regions, sizes, strict=True)]


def _rows(frame: Frame, x: Floats, y: Floats, columns: Floats) -> Floats:
    if len(x) == 0:
        return np.full(len(columns), np.nan)
    return np.interp(columns, *frame.pixels(x, y), left=np.nan, right=np.nan)


def _box(frame: Frame, region: Area, size: QSizeF, columns: Floats, curves: Floats) -> QRectF | None:
    reach = int(size.width() / _STEP) + 2
    if reach > len(columns):
        return None
    tops = _rows(frame, region.upper_x, region.upper_y, columns).clip(0, frame.height)
    bottoms = _rows(frame, region.lower_x, region.lower_y, columns).clip(0, frame.height)
    highest = sliding_window_view(tops, reach).max(axis=1) + 2
    slack = sliding_window_view(bottoms, reach).min(axis=1) - 2 - size.height() - highest
    if not (slack >= 0).any():
        return None
    tried = highest + _HEIGHTS * slack
    windows = sliding_window_view(curves, reach, axis=1)
    above, below = windows[:, None, :, 0], windows[:, None, :, -1]
    crossed = (np.fmin(above, below) < tried + size.height() + 2) & (np.fmax(above, below) > tried - 2)
    # Prefer no crossing, then room all round, then the middle of the region.
    places = np.arange(len(slack))
    centre = np.average(places, weights=np.where(slack >= 0, slack + 1, 0))
    clearance = np.minimum(_HEIGHTS, 1 - _HEIGHTS) * slack
    score = np.minimum(clearance, 30) - 1e3 * crossed.sum(axis=0) - 0.1 * abs(places - centre) - abs(_HEIGHTS - 0.5)
    height, place = np.unravel_index(np.argmax(np.where(slack >= 0, score, -np.inf)), score.shape)
    return QRectF(columns[place], tried[height, place], size.width(), size.height())
