"""No setting goes untested: each has a test marked with `covers`, or a reason here why it changes no number."""

import importlib
import pkgutil

import app.models
import app.study
from app.core.fields import Frozen, Setting
from app.core.items.item import Item
from app.models.criteria.item import CriterionItem
from app.models.fits.item import FitItem, ProfileItem
from app.models.hazards.item import HazardsItem
from app.models.options.item import DecisionItem
from app.models.records.item import RecordsItem, SubsetItem
from app.models.ship.item import ShipItem
from app.models.trees.item import TreeItem
from app.study.study import About, ReportContents, SectionTexts
from tests.support.paths import ROOT

# An exemption holds for the subclasses too. A test counts only for the very classes that it names.
EXEMPT = {
    (Item, "name"): "text",
    (Item, "note"): "text",
    (About, "title"): "text",
    (About, "author"): "text",
    **{(About, name): "text" for name in ("project", "revision", "date", "team", "checker", "approver")},
    **{(SectionTexts, name): "text" for name in SectionTexts.model_fields},
    (ReportContents, "template"): "drawing: the styles of the Word report",
    (About, "problem"): "text",
    (About, "ship"): "text",
    (About, "background"): "text",
    (About, "assumptions"): "text",
    (About, "review"): "text",
    (CriterionItem, "source"): "text",
    (ProfileItem, "source"): "text",
    (DecisionItem, "recommendation"): "text",
    (ShipItem, "by_group"): "drawing: which columns the editor shows",
    (ShipItem, "injuries"): "drawing: which columns the editor shows",
    (DecisionItem, "price_year"): "text: it labels the sums, and nothing is converted",
    (HazardsItem, "technique"): "text: it chooses the worksheet's columns of words",
    (RecordsItem, "show_band"): "drawing",
    (SubsetItem, "show_band"): "drawing",
    (FitItem, "show_groups"): "drawing",
    (ProfileItem, "show_groups"): "drawing",
    (TreeItem, "rectangles"): "drawing",
    (ReportContents, "all_charts"): "drawing: which charts the workbook holds",
    (ReportContents, "imported_rows"): "text: whether the workbook repeats the imported rows",
}


def descendants(parent):
    return {kind for child in parent.__subclasses__() for kind in (child, *descendants(child))}


def is_abstract(owner):
    return issubclass(owner, Item) and owner.model_fields["kind"].is_required()


def all_settings():
    """An inherited setting counts for each kind of item, since each kind has to pass it on to its own analysis."""
    for package in (app.models, app.study):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    return {
        (owner, name)
        for owner in descendants(Frozen)
        if owner.__module__.startswith("app.") and not is_abstract(owner)
        for name, field in owner.model_fields.items()
        if any(isinstance(entry, Setting) for entry in field.metadata)
    }


def covered():
    paths = [path for path in (ROOT / "tests").rglob("test_*.py") if "\n@covers(" in path.read_text(encoding="utf-8")]
    modules = [importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)) for path in paths]
    tests = [value for module in modules for name, value in vars(module).items() if name.startswith("test_")]
    return {pair for test in tests for pair in getattr(test, "covers", ())}


def exempted(settings, exemptions):
    return {
        (owner, name)
        for owner, name in settings
        for base, exempt_name in exemptions
        if exempt_name == name and issubclass(owner, base)
    }


def names(settings):
    return sorted(f"{owner.__name__}.{name}" for owner, name in settings)


def test_every_setting_is_covered_or_exempt():
    settings = all_settings()
    assert names(settings - covered() - exempted(settings, EXEMPT)) == []


def test_no_declaration_outlives_its_setting():
    settings = all_settings()
    assert names(covered() - settings) == []
    assert names(exemption for exemption in EXEMPT if not exempted(settings, [exemption])) == []


def test_no_setting_is_both_covered_and_exempt():
    assert names(exempted(covered(), EXEMPT)) == []
