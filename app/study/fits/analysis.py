"""Describes a fit, and how far to trust it."""

import numpy as np

from app.errors import InputError
from app.risk.fitting.mixture import EXPONENTS, Mixture, log_likelihood, objective, residuals, squared_error
from app.risk.fitting.trust import Bootstrap, ChiSquare, bootstrap, chi_square
from app.risk.uncertain.counts import ResampledModel
from app.study.description import Chart, Column, Fact, Problem, Series, Table
from app.study.fits.fitting import Fits, bic, find_fits
from app.study.fits.item import PARAMETERS, FitItem
from app.study.fits.parameters import group_lines, parameter_table, principle_a
from app.study.item import Item
from app.study.measures import curve_facts, steps_table
from app.study.records.selection import Selection
from app.study.result import Context, Result
from app.text import counted, listed, number, span

_LEVEL = 0.05


def evaluate(item: FitItem, context: Context) -> Result:
    records = context.result(item.records)
    if not isinstance(records.detail, Selection) or records.curve is None:
        raise InputError("A fit needs casualty records. Select some, and add the fit again.")
    if any(records.detail.records.factors):
        raise InputError("A fit cannot follow a change in one accident type. Split the records by type, and fit each.")
    problems: list[Problem] = []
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
        Fact("Objective", objective(mixture, sample, item.method), note="What the method minimises."),
        Fact("Chi-square p-value", test.p, note="As published; it ignores the fitted parameters."),
    ]
    data: dict[str, object] = {
        "fits": [_fit_data(one, fits) for one in fits.compared],
        "chosen_groups": len(mixture.groups),
        "fitted_pll": curve.pll,
    }
    ranges = []
    if resampled:
        tails = [(1 - confidence) / 2, (1 + confidence) / 2]
        low, high = frequency * np.quantile(resampled.losses, tails)
        facts += [
            Fact(f"PLL, {number(item.confidence)}% {end}", value, units.loss)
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
    band = resampled.band(frequency, confidence) if resampled else None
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
            *_test_sentences(item, test, resampled),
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
        charts=[Chart("Residuals", f"N ({units.consequence})", "ln(fitted F / observed F)", [misfit], log_x=True)],
        problems=problems + [Problem("warning", text) for text in _warnings(fits, curve.pll / observed, test)],
        data=data,
        units=units,
        curve=curve,
        band=band,
        extrapolated_above=float(sample.worst),
        drawn_with=item.records,
        overlays=group_lines(item.name, fits.fitted, frequency) if item.show_groups else (),
        model=ResampledModel(item.name, resampled.grid, frequency * resampled.losses, frequency * resampled.tails)
        if resampled
        else None,
        detail=fits.fitted,
    )


def _fit_data(mixture: Mixture, fits: Fits) -> dict[str, object]:
    return {
        "groups": [group._asdict() for group in mixture.groups],
        "objective": objective(mixture, fits.sample, fits.recipe.method),
        "log_likelihood": log_likelihood(mixture, fits.sample),
        "bic": bic(mixture, fits.sample, sum(value is not None for row in fits.recipe.fixed for value in row)),
    }


def _comparison(fits: Fits) -> Table:
    rows = fits.compared
    fixed = sum(value is not None for row in fits.recipe.fixed for value in row)
    columns = [
        Column("Sub-groups", [len(one.groups) for one in rows]),
        Column("Squared error", [squared_error(one, fits.sample) for one in rows]),
        Column("Log-likelihood", [log_likelihood(one, fits.sample) for one in rows]),
        Column("BIC", [bic(one, fits.sample, fixed) for one in rows]),
        Column("Deaths an accident", [one.mean for one in rows]),
        Column("Chosen", ["yes" if one is fits.fitted.mixture else "" for one in rows]),
        Column("On a bound", [listed(_on_bounds(one, fits)) for one in rows]),
    ]
    return Table(
        "Comparison of sub-group counts", columns, note="The least BIC is recommended: it charges for every parameter."
    )


def _classes(test: ChiSquare) -> Table:
    columns = [
        Column("From N", np.append(1.0, test.ends[:-1] + 1)),
        Column("To N", test.ends.astype(float)),
        Column("Observed", test.observed),
        Column("Expected", test.expected),
    ]
    return Table("Classes of the chi-square test", columns)


def _test_sentences(item: FitItem, test: ChiSquare, resampled: Bootstrap | None) -> list[str]:
    if test.p is None:
        return ["There is too little data for a test of the fit: it needs two classes that each expect 5 accidents."]

    def outcome(p: float) -> str:
        return f"{'rejects' if p < _LEVEL else 'does not reject'} the fit at the 5% level (p = {number(p, 2)})"

    first = (
        f"The published chi-square test {outcome(test.p)}; it ignores the fitted parameters, and so flatters the fit."
    )
    if resampled:
        return [
            first,
            (
                "The bootstrap test, which refits samples drawn from the fit and so allows for them, "
                f"{outcome(resampled.p(test.p))}."
            ),
        ]
    return [first, f"For a fair test and a band, {'press F9 to run' if item.resamples else 'set'} the bootstrap."]


def _on_bounds(mixture: Mixture, fits: Fits) -> list[str]:
    fixed = fits.recipe.fixed if mixture is fits.fitted.mixture else [(None, None, None)] * len(mixture.groups)
    found = []
    for index, (group, (b, limit, _)) in enumerate(zip(mixture.groups, fixed, strict=True), 1):
        if b is None and min(abs(group.exponent - bound) for bound in EXPONENTS) < 0.05:
            found.append(f"exponent {index}")
        if limit is None and group.limit == fits.recipe.cap:
            found.append(f"limit {index}")
    return found


def _warnings(fits: Fits, pll_ratio: float, test: ChiSquare) -> list[str]:
    mixture, sample, warnings = fits.fitted.mixture, fits.sample, []
    if bound := _on_bounds(mixture, fits):
        warnings.append(
            f"On a bound: {listed(bound)}. The bound sets it, not the data; an exponent of -5 chases single accidents."
        )
    top = max(range(len(mixture.groups)), key=lambda index: mixture.groups[index].limit)
    near = int(sample.counts[sample.n > mixture.largest / 2].sum())
    if fits.recipe.fixed[top][1] is None:
        if fits.recipe.method == "likelihood":
            warnings.append(
                "Maximum likelihood puts the largest limit at the worst accident, so nothing is extrapolated. "
                "Fix that limit at the most persons on board."
            )
        elif near < 5:
            warnings.append(
                f"The data barely determine the largest limit, {mixture.largest:,}: {counted(near, 'accident')} "
                "beyond half of it. Consider fixing it at the most persons on board."
            )
    if not 0.8 <= pll_ratio <= 1.25:
        warnings.append(
            f"The fitted PLL is {number(pll_ratio, 3)} times the observed one. A fit of the tail can be far off "
            "in its mean."
        )
    free = sum(value is None for row in fits.recipe.fixed for value in row) - 1
    if free > 0 and (sample.size < 10 * free or len(sample.n) <= free + 1):
        warnings.append(
            f"{free} parameters rest on {counted(sample.size, 'accident')} of {len(sample.n)} sizes. A close fit "
            "then proves little."
        )
    if test.p is not None and test.p < _LEVEL:
        warnings.append("The chi-square test rejects the fit. Try more sub-groups, or the other method.")
    return warnings
