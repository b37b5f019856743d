"""From a risk profile's parameters to its curve."""

from app.core.results.result import Context, Result
from app.errors import InputError, Place
from app.models.fits.findings import PUBLISHED_DOUBT
from app.models.fits.fitted import Fitted
from app.models.fits.item import LARGEST_CAP, MOST_GROUPS, PARAMETERS, ProfileItem
from app.models.fits.parameters import read_parameters
from app.risk.fitting.mixture import Group, Mixture


def compute(item: ProfileItem, context: Context) -> Result:
    return profile_result(item)


def profile_result(item: ProfileItem) -> Result:
    findings = [PUBLISHED_DOUBT(text=item.caveat)] if item.caveat else []
    if not 1 <= len(item.parameters) <= MOST_GROUPS:
        raise InputError(f"A profile has 1 to {MOST_GROUPS} sub-groups. Add or delete rows.", Place("parameters"))
    groups = []
    for row, (b, limit, share) in enumerate(
        read_parameters(item.parameters, len(item.parameters), LARGEST_CAP, "parameters", findings)
    ):
        if b is None or limit is None or share is None:
            place = Place("parameters", row, PARAMETERS[(b, limit, share).index(None)])
            raise InputError(f"Sub-group {row + 1} needs all three values. Fill them in.", place)
        groups.append(Group(b, int(limit), share))
    fitted = Fitted(Mixture(tuple(groups)), [str(index + 1) for index in range(len(groups))])
    return Result(findings, fitted, curve=fitted.mixture.curve(item.frequency))
