"""The page of a fit."""

import numpy as np

from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Chart, Column, Fact, Page, Plot, Series, Table
from app.core.pages.staircase import staircase
from app.core.results.result import Result
from app.models.fits.analysis import FitToRecords
from app.models.fits.doubts import LEVEL
from app.models.fits.item import PARAMETERS, FitItem
from app.models.fits.mixture_views import group_lines, parameter_table, principle_a
from app.models.fits.mixtures import Candidate, Fits
from app.risk.curve import Band, Curve
from app.risk.fitting.mixture import Mixture, log_likelihood, objective, residuals, squared_error
from app.risk.fitting.trust import ChiSquare
from app.text import counted, listed, number, rough, span


def describe(item: FitItem, result: Result) -> Page:
    fit, curve, units = result.detail_as(FitToRecords), result.main.curve, result.units
    fits, mixture, sample, test = fit.fits, fit.mixture, fit.fits.sample, fit.test
    frequency, observed = fit.observed.frequency, fit.observed.pll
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
        "fits": [_fit_data(compared, fits) for compared in fits.compared],
        "chosen_groups": len(mixture.groups),
        "fitted_pll": curve.pll,
    }
    fair_p = fit.resampled.p(test.p) if fit.resampled and test.p is not None else None
    interval, band = result.interval, result.band
    if interval and band:
        facts += [
            Fact(f"PLL, {number(100 * band.confidence)}% {end}", value, units.loss, key=f"pll_{end}")
            for end, value in zip(("low", "high"), interval, strict=True)
        ]
        data["pll_interval"] = list(interval)
    if fit.resampled:
        facts.append(Fact("Bootstrap p-value", fair_p))
        data["bootstrap"] = {"resamples": item.resamples, "pll": data.get("pll_interval"), "p_value": fair_p}
    advice = ", recommended by the least BIC," if len(fits.compared) > 1 else ""
    misfit = Series("", sample.n.astype(float), residuals(mixture, sample), "points")
    return Page(
        sentences=[
            (
                f"{counted(len(mixture.groups), 'sub-group')}{advice} fitted to {counted(sample.size, 'accident')}: "
                f"PLL {number(curve.pll)} against {number(observed)} observed."
            ),
            *([_band_sentence(interval, band)] if interval and band else []),
            *_test_sentences(test.p, fair_p, bool(item.resamples)),
            principle_a(curve, fit),
        ],
        facts=facts,
        settings=[Fact("Records", fit.records_name), Fact("Cap in use", fits.recipe.cap, "persons")],
        tables=[
            parameter_table(fit, frequency, _parameter_columns(item, fit)),
            _comparison(fits),
            _classes(test),
            steps_table(curve, units, result.band),
        ],
        charts=[
            Chart("Residuals", f"N ({units.consequence})", "ln(fitted F / observed F)", [misfit], log_x=True),
            *_side_by_side(fits, fit.observed, units.frequency),
        ],
        data=data,
    )


def plot(item: FitItem, result: Result) -> Plot:
    fit = result.detail_as(FitToRecords)
    return Plot(
        extrapolated_above=float(fit.fits.sample.worst),
        overlays=group_lines(item.name, fit, fit.observed.frequency) if item.show_groups else (),
        drawn_with=item.records,
    )


def _band_sentence(interval: tuple[float, float], band: Band) -> str:
    low, high = (rough(end, (interval[1] - interval[0]) / 20) for end in interval)
    return (
        f"At {number(100 * band.confidence)}% confidence, PLL is from {low} to {high}. Its band contains that of the "
        f"records, and allows for accidents up to N = {band.upper.n[-1]:,.0f}."
    )


def _test_sentences(published_p: float | None, fair_p: float | None, is_asked_for: bool) -> list[str]:
    if published_p is None:
        return ["There is too little data for a test of the fit: it needs two classes that each expect 5 accidents."]

    def outcome(p: float) -> str:
        return f"{'rejects' if p < LEVEL else 'does not reject'} the fit at the 5% level (p = {number(p, 2)})"

    sentences = [
        (
            f"The published chi-square test {outcome(published_p)}; it ignores the fitted parameters, and so makes the "
            "fit look better than it is."
        )
    ]
    if fair_p is not None:
        sentences.append(
            "The bootstrap test, which repeats the fit on simulated samples and so takes the fitted parameters into "
            f"account, {outcome(fair_p)}."
        )
    else:
        sentences.append(
            "The bootstrap, which gives a fair test, is not computed yet."
            if is_asked_for
            else "For a fair test, set the bootstrap."
        )
    return sentences


def _parameter_columns(item: FitItem, fit: FitToRecords) -> list[Column]:
    """Which parameters are fixed, and the range of each in the bootstrap."""
    held = [
        listed(title for title, value in zip(PARAMETERS, row, strict=True) if value is not None)
        for row in fit.fits.recipe.fixed
    ]
    columns = [Column("Fixed", held)]
    if fit.resampled:
        confidence = item.confidence / 100
        ends = np.quantile(fit.resampled.parameters, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
        for index, title in enumerate(PARAMETERS):
            ranges = [span(*ends[:, row, index]) for row in range(len(held))]
            columns.append(Column(f"{title}, {number(item.confidence)}% band", ranges))
    return columns


def _on_bounds(mixture: Mixture, fits: Fits) -> list[str]:
    names = []
    rows = zip(mixture.groups, fits.fixed_in(mixture), fits.exponent_bounds(mixture), strict=True)
    for index, (group, (_, fixed_limit, _), bound) in enumerate(rows, 1):
        if bound:
            names.append(f"exponent {index}")
        if fixed_limit is None and group.limit == fits.recipe.cap:
            names.append(f"limit {index}")
    return names


def _side_by_side(fits: Fits, observed: Curve, unit: str) -> list[Chart]:
    """As in figure 3 of Kaneko et al. (2015)."""
    lines = [
        Series(counted(len(mixture.groups), "sub-group"), *staircase(mixture.curve(observed.frequency)), colour=place)
        for place, (mixture, _, _) in enumerate(fits.compared)
    ]
    points = Series("Records", observed.n, observed.F, "points", "ink")
    levels = float(observed.F[-1] / 30), float(observed.frequency * 2)
    chart = Chart(
        "The fits side by side", "N", f"F(N) ({unit})", [*lines, points], log_x=True, log_y=True, y_range=levels
    )
    return [chart] if len(lines) > 1 else []


def _fit_data(candidate: Candidate, fits: Fits) -> dict[str, object]:
    mixture = candidate.mixture
    return {
        "groups": [group._asdict() for group in mixture.groups],
        "objective": objective(mixture, fits.sample, fits.recipe.method),
        "log_likelihood": log_likelihood(mixture, fits.sample),
        "max_log_likelihood": candidate.most_likely,
        "bic": candidate.bic,
    }


def _comparison(fits: Fits) -> Table:
    rows = [candidate.mixture for candidate in fits.compared]
    columns = [
        Column("Sub-groups", [len(mixture.groups) for mixture in rows]),
        Column("Squared error", [squared_error(mixture, fits.sample) for mixture in rows]),
        Column("Log-likelihood", [log_likelihood(mixture, fits.sample) for mixture in rows]),
        *[Column("Greatest log-likelihood", [candidate.most_likely for candidate in fits.compared])]
        * (fits.recipe.method != "likelihood" or fits.recipe.banded),
        Column("BIC", [candidate.bic for candidate in fits.compared]),
        Column("Deaths an accident", [mixture.mean for mixture in rows]),
        Column("Chosen", ["yes" if mixture is fits.mixture else "" for mixture in rows]),
        Column("On a bound", [listed(_on_bounds(mixture, fits)) for mixture in rows]),
    ]
    return Table(
        "Comparison of sub-group counts",
        columns,
        note=(
            "The fit with the least Bayesian information criterion (BIC) is recommended. The BIC takes the "
            "greatest likelihood that so many sub-groups can reach, and adds a penalty for every parameter."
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
