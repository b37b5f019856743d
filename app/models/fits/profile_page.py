"""The page of a risk profile."""

from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Page, Plot
from app.core.results.result import Result
from app.models.fits.fitted import Fitted
from app.models.fits.item import ProfileItem
from app.models.fits.mixture_views import group_lines, parameter_table, principle_a


def describe(item: ProfileItem, result: Result) -> Page:
    fitted, curve = result.detail_as(Fitted), result.main.curve
    return Page(
        sentences=[principle_a(curve, fitted)],
        facts=curve_facts(item, curve, result.units),
        tables=[parameter_table(fitted, item.frequency), steps_table(curve, result.units)],
    )


def plot(item: ProfileItem, result: Result) -> Plot:
    return Plot(overlays=group_lines(item.name, result.detail_as(Fitted), item.frequency) if item.show_groups else ())
