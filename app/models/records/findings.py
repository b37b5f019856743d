"""The findings on casualty records, on their selection, and on their exposure."""

from dataclasses import replace

from app.core.findings import Stake, caveat, note

# On cells of the casualty table. Each has their addresses as its details, their `count`, and their `columns`.
UNKNOWN_CELLS = caveat(
    "records.unknown_cells",
    "unknown cells in the records",
    Stake.HIGHER,
    "{count:# cell} of {columns} {count:is|are} unknown, so the risk may be higher than shown.",
    "Enter the values to have them counted.",
)
UNKNOWN_CELLS_TO_APPROXIMATE = replace(
    UNKNOWN_CELLS, remedy=f"{UNKNOWN_CELLS.remedy} Or allow approximate numbers.", setting="approximate"
)
FRACTION_OF_A_DEATH = caveat(
    "records.fraction_of_a_death",
    "a fraction of a death",
    Stake.EITHER,
    "{count:# accident} {count:has|have} a fraction of a death.",
    "Check the decimal mark and the unit.",
)
_CORRECT_IT = "Correct it, or leave the row out."
CODE_FOR_UNKNOWN = caveat(
    "records.code_for_unknown",
    "a number that may mean unknown",
    Stake.EITHER,
    "In {count:# accident}, N looks like a code for “unknown”. It is counted as written.",
    _CORRECT_IT,
    "leave_out",
)
MORE_THAN_ANY_SHIP = caveat(
    "records.more_than_any_ship",
    "more deaths than any ship carries",
    Stake.LOWER,
    "In {count:# accident}, N is more than any ship carries. It is counted as written.",
    _CORRECT_IT,
    "leave_out",
)
ABOVE_LARGEST = caveat(
    "records.above_largest",
    "an accident above the largest N",
    Stake.EITHER,
    "In {count:# accident}, N is above the largest possible N of {largest}. It is still counted.",
    "Check the records and that setting.",
    "largest",
)
FUTURE_DATE = caveat(
    "records.future_date",
    "a date in the future",
    Stake.EITHER,
    "In {count:# accident}, the date lies in the future. It is taken as written.",
    _CORRECT_IT,
    "leave_out",
)
ID_IN_SEVERAL_YEARS = caveat(
    "records.id_in_several_years",
    "one id in several years",
    Stake.EITHER,
    "The rows of {count:# id} have different years. They are merged under the earliest.",
    "If the same id is used for different accidents, add the year as a second id column.",
    "id",
)
REPEATED_ID = caveat(
    "records.repeated_id",
    "several rows with one id",
    Stake.EITHER,
    "An earlier row's {columns} {columns:is|are} repeated in {count:# row}. Each such row is counted as an "
    "accident of its own.",
    "If they are one accident, choose how to merge them.",
    "merge",
)
REPEATED_ROW = caveat(
    "records.repeated_row",
    "rows that may be duplicates",
    Stake.LOWER,
    "An earlier row is repeated in every column by {count:# row}. All are counted.",
    "Leave out any that are duplicates.",
    "leave_out",
)
UNDATED = caveat(
    "records.undated",
    "accidents of unknown year",
    Stake.LOWER,
    "The curve counts {count:# accident} of unknown year, but no yearly rate does.",
    "Enter the dates, to be sure that such accidents lie in the years of the exposure.",
)
UNDATED_LEFT_OUT = caveat(
    "records.undated_left_out",
    UNDATED.title,
    Stake.HIGHER,
    "Years are selected, so {count:# accident} of unknown year {count:is|are} not counted.",
    "Enter the dates to have them counted.",
)
OR_FILL_DOWN = "If the year is written once for each group of rows, fill it down."


# On the selection.
FILTER_ON_DATE = caveat(
    "records.filter_on_date",
    "a filter on the date",
    Stake.HIGHER,
    "The condition on “{header}” leaves out accidents, but not the exposure of their years, so the risk may be too "
    "low.",
    "To select both, give the first and the last year instead.",
    "years",
)
FILTER_VALUE_ABSENT = caveat(
    "records.filter_value_absent",
    "a filter's value in no record",
    Stake.HIGHER,
    "The filter asks for {absent} in “{header}”, which no record has.",
    "Choose from {choices}.",
)
FILTER_SKIPS_ROWS = caveat(
    "records.filter_skips_rows",
    "rows that a filter skips",
    Stake.HIGHER,
    "A filter skips {count:# row} with no number in “{header}”.",
)
FILTER_SPLITS_ACCIDENTS = caveat(
    "records.filter_splits_accidents",
    "accidents that partly fit a filter",
    Stake.LOWER,
    "The rows of {count:# accident} differ in “{header}”. Each counts in full wherever one of its rows fits a filter.",
    "To count only the rows that fit, filter the table's rows instead.",
    "rows",
)
NO_LOSS = caveat(
    "records.no_loss",
    "no accident with a loss",
    Stake.HIGHER,
    "No selected accident has any {consequence}. The frequency may still be up to {limit} {unit}.",
)
LARGEST_ASSUMED = note(
    "records.largest_assumed",
    "Neither the largest possible N nor the persons on board are given, so the band allows for the largest ships.",
    "Give the largest possible N, to narrow it.",
    "largest",
)
LARGEST_UNKNOWN = note(
    "records.largest_unknown",
    "The largest possible N is not given, so the band ends at the worst accident so far.",
    "If a worse one is possible, give the largest possible N.",
    "largest",
)

# On the exposure. Their `years` are runs, such as “1997-2000 and 2004”.
NO_EXPOSURE = note(
    "records.no_exposure",
    "No exposure is given, so rates are per year over {years}.",
    "Correct the years if necessary, or give the exposure.",
    "exposure",
)
EXPOSURE_SPREAD = caveat(
    "records.exposure_spread",
    "an exposure spread evenly",
    Stake.EITHER,
    "The exposure of {exposure} is spread evenly over {years}.",
    "A fleet table would give each period its true exposure.",
    "fleet",
)
NO_DATES = caveat(
    "records.no_dates",
    "records with no dates",
    Stake.EITHER,
    "The records have no dates. They are taken to cover all the fleet's years, {years}.",
)
_BEYOND_THE_ACCIDENTS = "The fleet table also covers {years}, but the accidents run from {first:.0f} to {last:.0f}."
YEARS_WITHOUT_ACCIDENTS = caveat(
    "records.years_without_accidents",
    "years counted as free of accidents",
    Stake.HIGHER,
    f"{_BEYOND_THE_ACCIDENTS} Those years count as free of accidents.",
    "Select the years that the records cover.",
    "years",
)
YEARS_NOT_COVERED = note(
    "records.years_not_covered",
    f"{_BEYOND_THE_ACCIDENTS} Those years are left out of the exposure.",
    "If they had no accidents, select them.",
    "years",
)
FLEET_LACKS_YEARS = note(
    "records.fleet_lacks_years", "The fleet table has no exposure for {years}, so those years are left out."
)
ACCIDENTS_WITHOUT_EXPOSURE = caveat(
    "records.accidents_without_exposure",
    "accidents in years with no exposure",
    Stake.EITHER,
    "Accidents and exposure cover different years: the fleet table lacks {years}, so {count:# accident} "
    "{count:is|are} not counted.",
    "Add those years to the fleet table, or select only the years that it has.",
    "years",
)
_INCOMPLETE = "The last year, {last:.0f}, looks incomplete: it has {count:# record}, "
_LOWERS_THE_RATES = " Counted as a full year, it lowers the rates."
LAST_YEAR_SPARSE = caveat(
    "records.last_year_sparse",
    "an incomplete last year",
    Stake.HIGHER,
    _INCOMPLETE + "against about {usual:.0f} a year before." + _LOWERS_THE_RATES,
    "Consider ending at {before:.0f}.",
    "years",
)
LAST_YEAR_STOPS_EARLY = replace(
    LAST_YEAR_SPARSE,
    key="records.last_year_stops_early",
    template=_INCOMPLETE + "the last in month {month:.0f}." + _LOWERS_THE_RATES,
)
FIRST_YEARS_SPARSE = caveat(
    "records.first_years_sparse",
    "few records in the first years",
    Stake.HIGHER,
    "The years before {first:.0f} have only {count:# record}, against about {usual:.0f} a year later. A few early "
    "dates make the period longer and lower the rates.",
    "Consider starting at {first:.0f}.",
    "years",
)

# On a table of ships or accidents by year.
TYPES_SUMMED = caveat(
    "records.types_summed",
    "a fleet of several ship types",
    Stake.EITHER,
    "{source}: each year is the sum over {types}.",
    "To take only some, filter its rows.",
    "fleet_where",
)
TYPES_UNEVEN = replace(
    TYPES_SUMMED,
    key="records.types_uneven",
    template=f"{TYPES_SUMMED.template} Not every year has all of them.",
)
