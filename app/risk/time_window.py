"""Which years describe today's fleet (Sun, Zheng and Gang, 2018)."""

from app.risk.curve import Floats
from app.risk.poisson import poisson_interval


def segments(counts: Floats, exposures: Floats, confidence: float) -> list[range]:
    """Runs of years, by their places. The last is the recommended window."""

    def pooled(years: range) -> tuple[float, float]:
        return counts[years].sum(), exposures[years].sum()

    def rate(years: range) -> float:
        return counts[years].sum() / exposures[years].sum()

    year_ranges = [range(1)]
    for year in range(1, len(counts)):
        low, high = poisson_interval(*pooled(year_ranges[-1]), confidence)
        if low <= counts[year] / exposures[year] <= high:
            year_ranges[-1] = range(year_ranges[-1].start, year + 1)
        else:
            year_ranges.append(range(year, year + 1))
    while (
        len(year_ranges) > 1
        and (lone := next((i for i, years in enumerate(year_ranges) if len(years) == 1), None)) is not None
    ):
        distances = {
            i: abs(rate(year_ranges[i]) - rate(year_ranges[lone]))
            for i in (lone - 1, lone + 1)
            if 0 <= i < len(year_ranges)
        }
        first = min(lone, min(distances, key=distances.__getitem__))
        year_ranges[first : first + 2] = [range(year_ranges[first].start, year_ranges[first + 1].stop)]
    return year_ranges
