"""Describes a fit, and how far to trust it."""

import numpy as np

from app.core.findings import Finding, Problem
from app.core.items.consequences import COST, SPILL, Loss
from app.core.items.item import Item
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Chart, Column, Fact, Series, Table
from app.core.pages.staircase import staircase
from app.core.results.result import Context, Result
from app.errors import InputError
from app.models.fits.caveats import fit_warnings, on_bounds, trust_sentences
from app.models.fits.fitting import Fits, bic, find_fits
from app.models.fits.item import PARAMETERS, FitItem
from app.models.fits.parameters import group_lines, parameter_table, principle_a
from app.models.fits.spread import spread_of
from app.models.records.selection import Selection
from app.risk.curve import Curve
from app.risk.fitting.mixture import Mixture, log_likelihood, objective, residuals, squared_error
from app.risk.fitting.trust import ChiSquare, bootstrap, chi_square
from app.text import counted, listed, number, span


def evaluate(item: FitItem, context: Context) -> Result:
    records = context.result(item.records)
    if not isinstance(records.detail, Selection) or records.curve is None:
        raise InputError("A fit needs casualty records. Select some, and add the fit again.")
    if any(records.detail.records.factors):
        raise InputError("A fit cannot follow a change in one accident type. Split the records by type, and fit each.")
    problems: list[Finding] = []
    fits = find_fits(item, records.detail, context, problems)
    mixture, sample, units = fits.fitted.mixture, fits.sample, records.units
    frequency, observed = records.curve.frequency, records.curve.pll
    curve, test, confidence = mixture.curve(frequency), chi_square(mixture, sample), item.confidence / 100
    resampled = None
    if item.resamples:
        resampled = context.long_work(
            (*fits.key, item.resamples), lambda: bootstrap(fits.recipe, item.resamples, context.seed, context.progress)
        )
    facts = [
        *curve_facts(item, curve, units),
        Fact("Observed PLL", observed, units.loss),
        Fact("Deaths an accident, fitted", mixture.mean),
        Fact("Deaths an accident, observed", observed / frequency),
        Fact(
            "Objective",
            objective(mixture, sample, item.method),
            note="The measure of misfit that the method makes as small as possible.",
        ),
        Fact("Chi-square statistic", test.statistic if test.degrees else None),
        Fact("Degrees of freedom", test.degrees, note="The number of classes minus 1."),
        Fact(
            "Critical value", test.critical, note="A larger statistic rejects the fit at the 5% level.", key="critical"
        ),
        Fact(
            "Chi-square p-value",
            test.p,
            note="Computed as published, with no correction for the number of fitted parameters.",
        ),
    ]
    data: dict[str, object] = {
        "fits": [_fit_data(one, fits) for one in fits.compared],
        "chosen_groups": len(mixture.groups),
        "fitted_pll": curve.pll,
    }
    ranges = []
    spread = spread_of(item, fits, records.detail, resampled, curve, context) if resampled else None
    if resampled and spread:
        tails = [(1 - confidence) / 2, (1 + confidence) / 2]
        low, high = spread.interval
        facts += [
            Fact(f"PLL, {number(item.confidence)}% {end}", value, units.loss, key=f"pll_{end}")
            for end, value in (("low", low), ("high", high))
        ]
        facts.append(Fact("Bootstrap p-value", None if test.p is None else resampled.p(test.p)))
        data["bootstrap"] = {"resamples": item.resamples, "pll": [low, high], "p_value": facts[-1].value}
        ends = np.quantile(resampled.parameters, tails, axis=0)
        ranges = [
            Column(
                f"{title}, {number(item.confidence)}% band",
                [span(*ends[:, row, index]) for row in range(len(mixture.groups))],
            )
            for index, title in enumerate(PARAMETERS)
        ]
    band = spread.band if spread else None
    if spread and spread.is_doubtful:
        problems.append(Problem("warning", spread.sentence))
    held = [
        listed(title for title, value in zip(PARAMETERS, row, strict=True) if value is not None)
        for row in fits.recipe.fixed
    ]
    advice = ", recommended by the least BIC," if len(fits.compared) > 1 else ""
    misfit = Series("", sample.n.astype(float), residuals(mixture, sample), "points")
    return Result(
        sentences=[
            (
                f"{counted(len(mixture.groups), 'sub-group')}{advice} "
                f"fitted to {counted(sample.size, 'accident')}: PLL {number(curve.pll)} against {number(observed)} "
                "observed."
            ),
            *([spread.said(item.confidence)] if spread else []),
            *trust_sentences(item, test, resampled),
            principle_a(curve, fits.fitted),
        ],
        facts=facts,
        inputs=[Fact("Records", context.item(item.records, Item).name), Fact("Cap in use", fits.recipe.cap, "persons")],
        tables=[
            parameter_table(fits.fitted, frequency, [Column("Fixed", held), *ranges]),
            _comparison(fits),
            _classes(test),
            steps_table(curve, units, band),
        ],
        charts=[
            Chart("Residuals", f"N ({units.consequence})", "ln(fitted F / observed F)", [misfit], log_x=True),
            *_side_by_side(fits, records.curve, units.frequency),
        ],
        findings=problems + [Problem("warning", text) for text in fit_warnings(fits, curve.pll / observed, test)],
        data=data,
        units=units,
        curve=curve,
        band=band,
        people=item.people.over(records.people),
        of_fleet=records.of_fleet,
        losses=_other_losses(records, curve.pll / observed),
        extrapolated_above=float(sample.worst),
        drawn_with=item.records,
        overlays=group_lines(item.name, fits.fitted, frequency) if item.show_groups else (),
        model=spread.model if spread else None,
        detail=fits.fitted,
    )


def _side_by_side(fits: Fits, observed: Curve, unit: str) -> list[Chart]:
    """As in figure 3 of Kaneko et al. (2015)."""
    lines = [
        Series(counted(len(one.groups), "sub-group"), *staircase(one.curve(observed.frequency)), colour=place)
        for place, one in enumerate(fits.compared)
    ]
    points = Series("Records", observed.n, observed.F, "points", "ink")
    levels = float(observed.F[-1] / 30), float(observed.frequency * 2)
    chart = Chart(
        "The fits side by side", "N", f"F(N) ({unit})", [*lines, points], log_x=True, log_y=True, y_range=levels
    )
    return [chart] if len(lines) > 1 else []


def _other_losses(records: Result, ratio: float) -> dict[str, Loss]:
    """Only the deaths are fitted. Each group, and the injuries, keep their recorded share of the PLL."""
    return {
        key: loss if key in (SPILL, COST) else Loss(key, loss.name, loss.units, loss.curve.scaled(ratio))
        for key, loss in records.losses.items()
        if key != records.measure
    }


def _fit_data(mixture: Mixture, fits: Fits) -> dict[str, object]:
    return {
        "groups": [group._asdict() for group in mixture.groups],
        "objective": objective(mixture, fits.sample, fits.recipe.method),
        "log_likelihood": log_likelihood(mixture, fits.sample),
        "bic": bic(mixture, fits.sample, fits.held),
    }


def _comparison(fits: Fits) -> Table:
    rows = fits.compared

    columns = [
        Column("Sub-groups", [len(one.groups) for one in rows]),
        Column("Squared error", [squared_error(one, fits.sample) for one in rows]),
        Column("Log-likelihood", [log_likelihood(one, fits.sample) for one in rows]),
        Column("BIC", [bic(one, fits.sample, fits.held) for one in rows]),
        Column("Deaths an accident", [one.mean for one in rows]),
        Column("Chosen", ["yes" if one is fits.fitted.mixture else "" for one in rows]),
        Column("On a bound", [listed(on_bounds(one, fits)) for one in rows]),
    ]
    return Table(
        "Comparison of sub-group counts",
        columns,
        note=(
            "The fit with the least Bayesian information criterion (BIC) is recommended. The BIC adds a penalty for "
            "every parameter."
        ),
    )


def _classes(test: ChiSquare) -> Table:
    columns = [
        Column("From N", np.append(1.0, test.ends[:-1] + 1)),
        Column("To N", test.ends.astype(float)),
        Column("Observed", test.observed),
        Column("Expected", test.expected),
    ]
    return Table("Classes of the chi-square test", columns)
