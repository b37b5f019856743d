"""The published and the reference cases, computed through the code that the window uses."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from app import RESOURCES
from app.core.items.changes import CellTarget, Change, ParameterTarget
from app.core.items.item import Item
from app.core.items.people import People
from app.core.results.result import Result
from app.core.tables.table import ReadOptions
from app.core.values.parameters import Parameter
from app.examples import FOLDER
from app.importing.reader import Document
from app.models.criteria.analysis import CriterionDetail
from app.models.criteria.derivations import EconomicValue, Scaling, Workings
from app.models.criteria.item import CriterionItem, preset
from app.models.faults.detail import FaultDetail
from app.models.faults.item import Event, FaultTreeItem
from app.models.fits.analysis import FitToRecords
from app.models.fits.item import FitItem
from app.models.fits.profiles import ship_types
from app.models.networks.detail import NetworkDetail
from app.models.networks.sample import fog_network
from app.models.options.detail import OptionDetail
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.item import RecordsItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.models.typed.item import TypedCurveItem
from app.models.windows.analysis import Window
from app.risk.fitting.mixture import objective
from app.risk.poisson import poisson_interval
from app.study.evaluation import evaluate
from app.study.storage import open_study
from app.study.study import Study

_DOUPKARIS, _KANEKO, _SUN = "Doupkaris (2014)", "Kaneko et al. (2015)", "Sun et al. (2018)"
_RECOMPUTED = "Recomputed by a separate implementation"
_BY_HAND = "Recomputed from the formulas"


class Case(NamedTuple):
    what: str
    expected: float | str
    computed: float | str
    tolerance: float  # A share of the expected value: its rounding, or the sampling error.
    source: str

    @property
    def is_published(self) -> bool:
        return self.source in (_DOUPKARIS, _KANEKO, _SUN)

    @property
    def difference(self) -> float | None:
        if isinstance(self.expected, str) or isinstance(self.computed, str):
            return None
        return self.computed / self.expected - 1

    @property
    def agrees(self) -> bool:
        return self.computed == self.expected if self.difference is None else abs(self.difference) <= self.tolerance


def _results(*items: Item, parameters: tuple[Parameter, ...] = ()) -> dict[str, Result]:
    evaluation = evaluate(Study(parameters=parameters).adding(*items))
    return {item.name: evaluation.results[item.id] for item in items}


def _example(name: str) -> tuple[Item, ...]:
    return open_study(FOLDER / f"{name}.keelrisk").items


def _steps(what: str, result: Result, values: dict[int, float], tolerance: float, source: str) -> Iterator[Case]:
    assert result.curve is not None
    return (Case(f"{what}, F({n})", value, float(result.curve.at(n)), tolerance, source) for n, value in values.items())


def _interval(result: Result) -> tuple[float, float]:
    assert result.interval is not None
    return result.interval


def _pll(result: Result) -> float:
    assert result.curve is not None
    return result.curve.pll


def _records() -> Iterator[Case]:
    results = _results(*_example("ropax"))
    yield from _steps(
        "RoPax",
        results["RoPax 1997-2012"],
        {1: 1.277352e-3, 50: 4.07272e-4, 831: 7.40494e-5, 2966: 1.85123e-5},
        1e-5,
        _DOUPKARIS,
    )
    yield from _steps(
        "RoPax 1997-2000", results["1997-2000"], {1: 1.62e-3, 40: 7.60e-4, 282: 9.50e-5}, 4e-3, _DOUPKARIS
    )
    yield Case("RoPax, PLL", 0.158595, _pll(results["RoPax 1997-2012"]), 1e-5, _RECOMPUTED)
    cruise = _results(*_example("cruise-scenarios"))["All accidents"]
    yield from _steps(
        "Cruise scenarios", cruise, {2: 1.05e-2, 20: 9.03e-4, 800: 2.08e-4, 4000: 4.13e-5}, 6e-3, _DOUPKARIS
    )
    for end, value, computed in zip(("low", "high"), (0.376, 0.693), poisson_interval(32, 62, 0.9), strict=True):
        yield Case(f"90% interval of 32 in 62, {end}", value, float(computed), 2e-3, _SUN)


def _borders() -> Iterator[Case]:
    economic = _workings(CriterionItem(name="Border", method="economic", acceptable_pll=0.611, largest_n=4000))
    assert isinstance(economic, EconomicValue)
    yield Case("Economic value, F(1)", 0.06887, economic.f1, 1e-4, _DOUPKARIS)
    with (RESOURCES / "published" / "ship_types.csv").open(encoding="utf-8") as file:
        printed = {row["Ship type"]: row["y at alpha 2"] for row in csv.DictReader(file)}
    for ship in ship_types():
        if ship.profile and not ship.profile.caveat:  # The other two rows do not follow from the paper's own figures.
            border = CriterionItem(
                name="Border", method="type2", basis=ship.profile.id, persons=ship.persons, risk_upper=ship.limit
            )
            y, scaling = float(printed[ship.name]), _workings(ship.profile, border)
            assert isinstance(scaling, Scaling)
            yield Case(f"Type II exponent, {ship.name}", y, scaling.y, 0.003 / y, _KANEKO)


def _workings(*items: Item) -> Workings | None:
    """Of the criterion that is the last of `items`."""
    return _results(*items)[items[-1].name].detail_as(CriterionDetail).workings


def _fits() -> Iterator[Case]:
    fits = _results(*_example("ropax-fit"))["Fit"].detail_as(FitToRecords).fits
    for (mixture, _, _), best in zip(fits.compared, (2.03864, 0.39941, 0.27159, 0.14034), strict=True):
        computed = objective(mixture, fits.sample, fits.recipe.method)
        yield Case(f"RoPax fit of {len(mixture.groups)} sub-groups, objective", best, computed, 1e-3, _RECOMPUTED)


def _trees() -> Iterator[Case]:
    study = open_study(FOLDER / "cruise-tree.keelrisk")
    tree, window, _ = study.items
    results = _results(tree.changed(samples=0), window, parameters=study.parameters)
    yield Case("Cruise tree, PLL", 0.1510951, _pll(results[tree.name]), 1e-6, _RECOMPUTED)
    for end, value, computed in zip(
        ("least", "greatest"), (2.838235e-3, 0.7843685), _interval(results[tree.name]), strict=True
    ):
        yield Case(f"Cruise tree, {end} PLL at alpha 0.1", value, computed, 1e-5, _RECOMPUTED)
    for end, value, computed in zip(
        ("low", "high"),
        (5.93e-4, 1.857),
        _interval(_results(tree.changed(samples=200_000), parameters=study.parameters)[tree.name]),
        strict=True,
    ):
        yield Case(f"Cruise tree, band of PLL, {end}", value, computed, 0.03, _RECOMPUTED)
    years = results[window.name].detail_as(Window)
    yield Case("Cruise time window, rate", 0.032578, years.accidents / years.exposure, 2e-5, _RECOMPUTED)
    rows = (Event(label="Top", type="2 of n"), *(Event(depth=1, label=name, value="0.1") for name in "ABC"))
    vote = _results(FaultTreeItem(name="Vote", rows=rows))["Vote"].detail_as(FaultDetail).probabilities["Top"]
    yield Case("Fault tree, 2 of 3 at 0.1", 0.028, vote, 1e-9, "The binomial formula")
    hit = _results(fog := fog_network())[fog.name].detail_as(NetworkDetail).probabilities["Hit Yes"]
    yield Case("Bayesian network, a hit from fog and tiredness", 0.138, hit, 1e-9, _BY_HAND)


def _draws() -> Iterator[Case]:
    tree = TreeItem(name="Tree", rows=(Branch(label="Fire", value="uniform(0, 1)", fatalities="1"),))
    ends = _interval(evaluate(Study(latin=True).adding(tree)).results[tree.id])
    yield Case("Latin hypercube, 95% quantile of a uniform value", 0.95, ends[1], 1.2e-3, _BY_HAND)


def _flooding() -> Iterator[Case]:
    results = _results(*_example("two-ships"))
    for name, pll, level in (("Ship 1", 1.14891, 5.5094e-4), ("Ship 2", 1.05096, 5.0133e-4)):
        yield Case(f"Flooding, {name}, PLL", pll, _pll(results[name]), 1e-3, _RECOMPUTED)
        yield from _steps(f"Flooding, {name}", results[name], {1000: level}, 1e-3, _RECOMPUTED)


def _costs() -> Iterator[Case]:
    curve = TypedCurveItem(name="Curve", rows=(("1", "0.012"),))
    decision = DecisionItem(name="Decision", curve=curve.id)
    halving = Change(target=CellTarget(item=curve.id, table="rows"), value="0.5")
    option = OptionItem(
        name="Option", decision=decision.id, changes=(halving,), cost=250_000, upkeep=10_000, benefit=15_000
    )
    appraisal = _results(curve, decision, option)["Option"].detail_as(OptionDetail).appraisal
    yield Case("GCAF", 2_606_263, appraisal.gcaf or 0, 1e-6, _RECOMPUTED)
    yield Case("NCAF", 1_196_869, appraisal.ncaf or 0, 1e-6, _RECOMPUTED)


def _verdicts() -> Iterator[Case]:
    study = open_study(FOLDER / "ropax.keelrisk")
    evaluation = evaluate(study)
    for name, region, ratio in (
        ("RoPax 1997-2012", "alarp", 1.625),
        ("2005-2008", "intolerable", 0.877),
        ("2009-2012", "intolerable", 0.545),
    ):
        overall = evaluation.overall[next(item.id for item in study.items if item.name == name)]
        judgement = overall.verdicts[0].judgement
        yield Case(f"{name}, verdict", region, overall.region or "none", 0, _DOUPKARIS)
        yield Case(f"{name}, allowance ratio", ratio, (judgement and judgement.upper.ratio) or 0, 1e-3, _RECOMPUTED)
    band = evaluation.results[study.items[0].id].band
    assert band is not None
    for end, value, edge in (("low", 1.03537e-3, band.lower), ("high", 1.56071e-3, band.upper)):
        yield Case(f"RoPax, band of F(1), {end}", value, float(edge.at(1)), 1e-5, _RECOMPUTED)
    yield Case(
        "RoPax, band beyond the worst accident", -math.log(0.05) / 54_018, float(band.upper.at(4000)), 1e-9, _BY_HAND
    )


def _few_records() -> Iterator[Case]:
    def records(deaths: list[int], **settings: float) -> RecordsItem:
        table = Document.pasted("\n".join(["Deaths", *map(str, deaths)])).table(ReadOptions(header_row=1))
        return RecordsItem(name="Records", casualties=table.with_role("consequence", ["Deaths"])).changed(**settings)

    interval = _results(records([1] * 6, exposure=157, largest=1))["Records"].main.interval or (0, 0)
    for end, value, computed in zip(("low", "high"), (0.0166, 0.0754), interval, strict=True):
        yield Case(f"Interval of PLL for 6 in 157, {end}", value, computed, 3e-3, _SUN)
    (verdict,) = evaluate(Study().adding(records([1, 1, 2], exposure=300), preset("ropax"))).verdicts
    yield Case("300 ship-years show the RoPax border up to N", 10, verdict.shown_up_to or 0, 0, _BY_HAND)
    # With so many accidents the normal approximation holds.
    many = records([1] * 200 + [2] * 200, exposure=600, largest=2)
    interval = _results(many, FitItem(name="Fit", records=many.id))["Fit"].main.interval or (0, 0)
    width = 2 * 1.645 * math.sqrt(200 + 4 * 200) / 600
    yield Case("Width of a fit's interval of PLL", width, interval[1] - interval[0], 0.03, _BY_HAND)


def _whole_ship() -> Iterator[Case]:
    """Two accidents that share a parameter, on a ship with a crew of 20. It is judged by F = 0.1 / N."""

    def accident(name: str, frequency: str, deaths: str) -> TreeItem:
        sinks = Branch(depth=1, label="Sinks", value="p_sink", fatalities=deaths)
        floats = Branch(depth=1, label="Floats", value="rest", fatalities="0")
        return TreeItem(name=name, rows=(Branch(label=name, value=frequency), sinks, floats))

    parts = accident("Collision", "0.02", "50%"), accident("Grounding", "0.05", "2")
    remote, total = accident("Remote", "1e-6", "1"), TotalItem(name="Total", parts=tuple(part.id for part in parts))
    decision = DecisionItem(name="Decision", curve=total.id, rate=0)
    halving = Change(target=ParameterTarget(parameter="p"), value="0.5")
    option = OptionItem(name="Option", decision=decision.id, changes=(halving,), cost=300_000)
    ship = ShipItem(name="Ship", people=People(crew=20))
    study = Study(parameters=(Parameter(id="p", name="p_sink", value="[0.05, 0.15]"),))
    evaluation = evaluate(study.adding(ship, *parts, remote, total, preset("ropax"), decision, option))
    whole, lowered, judged = evaluation.results[total.id], evaluation.results[option.id], evaluation.overall
    for what, expected, computed in (
        ("Total, PLL", 0.03, _pll(whole)),
        ("Total, least PLL", 0.015, _interval(whole)[0]),
        ("Total, greatest PLL", 0.045, _interval(whole)[1]),
        ("Total, individual risk of the crew", 1.5e-3, whole.individual_risks[0].risk),
        ("Total, verdict on the curve", "alarp", judged[total.id].curve_region),
        ("Total, verdict with the individual risk", "intolerable", judged[total.id].region),
        ("Option, PLL", 0.015, _pll(lowered)),
        ("Option, GCAF", 300_000 / (0.015 * 25), lowered.detail_as(OptionDetail).appraisal.gcaf),
        ("Option, verdict", "alarp", judged[option.id].region),
        ("A remote accident, verdict", "negligible", judged[remote.id].region),
    ):
        yield Case(what, expected, computed or "none", 1e-9, _BY_HAND)


def _units() -> Iterator[Case]:
    leak = TreeItem(name="Leak", rows=(Branch(label="Leak", value="2e-6 per hour", fatalities="2", spill="500 kg"),))
    losses = _results(leak)["Leak"].losses
    yield Case("A rate per hour, PLL", 0.03504, losses["fatalities"].curve.pll, 1e-9, _BY_HAND)
    yield Case("A spill in kilograms, tonnes a year", 0.00876, losses["spill"].curve.pll, 1e-9, _BY_HAND)


GROUPS: tuple[Callable[[], Iterator[Case]], ...] = (
    _records,
    _verdicts,
    _few_records,
    _borders,
    _fits,
    _trees,
    _draws,
    _flooding,
    _costs,
    _whole_ship,
    _units,
)
