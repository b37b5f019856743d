"""Which years describe today's fleet (Sun, Zheng and Gang, 2018)."""

from app.risk.curve import Floats
from app.risk.poisson import poisson_interval


def segments(counts: Floats, exposures: Floats, confidence: float) -> list[range]:
    """Runs of years, by their places. The last is the recommended window."""

    def pooled(years: range) -> tuple[float, float]:
        return counts[years].sum(), exposures[years].sum()

    def rate(years: range) -> float:
        return counts[years].sum() / exposures[years].sum()

    found = [range(1)]
    for year in range(1, len(counts)):
        low, high = poisson_interval(*pooled(found[-1]), confidence)
        if low <= counts[year] / exposures[year] <= high:
            found[-1] = range(found[-1].start, year + 1)
        else:
            found.append(range(year, year + 1))
    while len(found) > 1 and (lone := next((i for i, years in enumerate(found) if len(years) == 1), None)) is not None:
        distances = {i: abs(rate(found[i]) - rate(found[lone])) for i in (lone - 1, lone + 1) if 0 <= i < len(found)}
        first = min(lone, min(distances, key=distances.__getitem__))
        found[first : first + 2] = [range(found[first].start, found[first + 1].stop)]
    return found
