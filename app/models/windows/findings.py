"""The findings on a time window. Their `years` are runs, such as “1997-2000 and 2004”."""

from app.core.findings import note

HALF_KNOWN_YEARS = note(
    "windows.half_known_years", "The ships or the accidents are missing for {years}. Such a year is left out."
)
MISSING_YEARS = note(
    "windows.missing_years", "There are no figures for {years}; segments continue across the missing years."
)
