"""What is noticed while a table or another program's model is read. A study saves each as its key and its values.

`source` is the name of the file or sheet, and is added when a finding is saved. Some values say how long it holds:

    role, columns    while the table has these columns in this role
    unread           for those of these columns that still have no role
    field, taken     while this setting of the item has this text
"""

from app.core.findings import FindingType, Stake, caveat, note

# The file, and its rows
NOT_UTF_8 = note(
    "reading.not_utf_8",
    "{source}: The file is not UTF-8 and is read as {encoding}.",
    "If names look wrong, choose the encoding.",
    "encoding",
)
NO_HEADER = note("reading.no_header", "{source}: No header row was found, so the columns are named by their letters.")
STRAY_QUOTES = note(
    "reading.stray_quotes", "{source}: Stray quotes are read as text in line {lines}.", "Check the values there."
)
LINES_JOINED = note(
    "reading.lines_joined", "{source}: {count:# record} broken over lines, and joined again: row {rows}."
)
NO_RECORDS = note(
    "reading.no_records",
    "{source}: {count:# row} left out on reading, for being {reason}: {rows}.",
    "If such a row is a record, take it in.",
    "take_in",
)
TAKEN_FOR_TOTALS = caveat(
    "reading.taken_for_totals",
    "left-out rows that could be records",
    Stake.EITHER,
    "{source}: {count:# row} left out on reading, for looking like {reason}: {rows}. "
    "{count:It|They} could be {count:a record|records}.",
    NO_RECORDS.remedy,
    "take_in",
)
BROKEN_ROWS = caveat(
    "reading.broken_rows",
    "rows that could not be read",
    Stake.EITHER,
    "{source}: {count:# row} left out on reading, for having {reason}: {rows}.",
    "Their values may be in the wrong columns: correct them, or put quotes around the field that contains the "
    "separator.",
)
SHORT_ROWS = caveat(
    "reading.short_rows",
    "rows with too few fields",
    Stake.EITHER,
    "{source}: Fewer fields than the header in row {rows}. The file may be cut short, or a field broken over lines.",
)
BLANK_ROWS = caveat(
    "reading.blank_rows",
    "rows with no value",
    Stake.HIGHER,
    "{source}: {count:# row} with no value at all left out: {rows}.",
    "If such a row is an accident, enter its values.",
)
HIDDEN_ROWS = caveat(
    "reading.hidden_rows",
    "rows that Excel hides",
    Stake.EITHER,
    "{source}: {count:# row} hidden or filtered out in Excel, but still read.",
    "Leave out those that do not belong.",
    "leave_out",
)
FORMATS_UNREAD = caveat(
    "reading.formats_unread",
    "formats of cells that are not read",
    Stake.EITHER,
    "{source}: The formats of its cells could not be read, so a cell that shows 20% is taken as 0.2.",
    "If it has percentages or units in its formats, save it as xlsx.",
)
OTHER_WEB_TABLES = caveat(
    "reading.other_web_tables",
    "tables that are not read",
    Stake.EITHER,
    "{source}: Only the largest table of this web page is read. It has {count} more.",
)

# Tables that are put together
LACKS_COLUMNS = caveat(
    "reading.lacks_columns",
    "a table that lacks columns",
    Stake.EITHER,
    "{source} has no column {lacking}, so its rows are blank there.",
)
UNMATCHED_BLANK = caveat(
    "reading.unmatched_blank",
    "rows without a match",
    Stake.EITHER,
    "{count:# row} of {source} {count:matches|match} nothing in {other}, and {count:is|are} blank in its columns: "
    "{rows}.",
)
UNMATCHED_DROPPED = caveat(
    "reading.unmatched_dropped",
    "rows that are not counted",
    Stake.EITHER,
    "{count:# row} of {source} {count:matches|match} nothing in {other}, and {count:is|are} not counted: {rows}.",
)
FLEET_BESIDE = note(
    "reading.fleet_beside",
    "{source} looks like a fleet table, and is not used.",
    "To use it, give it as the fleet.",
    "fleet",
)

# Guesses at the columns
DEATHS_ADDED = note("reading.deaths_added", "{source}: Deaths are taken as the sum of {columns}.")
DEATHS_OF_ONE_GROUP = caveat(
    "reading.deaths_of_one_group",
    "deaths of one group only",
    Stake.HIGHER,
    "{source}: The only deaths found are those in {columns}; others are not counted.",
    "If there are others, add their column.",
    "consequence",
)
DOUBTFUL_DATE = caveat(
    "reading.doubtful_date",
    "a guess at the dates",
    Stake.EITHER,
    "{source}: The year is taken from {columns}, which may not be the date of the accident.",
    "If it is not, choose the column of the date.",
    "date",
)
FILLED_DOWN = caveat(
    "reading.filled_down",
    "years that are filled down",
    Stake.EITHER,
    "{source}: {columns} seems to be written once for each group of rows, and is filled down.",
    "If a blank means unknown, do not fill it down.",
    "fill_down",
)
ASSUMED_FATALITIES = caveat(
    "reading.assumed_fatalities",
    "a column taken for deaths",
    Stake.EITHER,
    "{source}: {unclear} {unclear:is|are} taken to count fatalities.",
    "If that is wrong, give the unit.",
    "unit",
)
ASSUMED_SHIPS = caveat(
    "reading.assumed_ships",
    "a column taken for ships",
    Stake.EITHER,
    "{source}: {columns} {columns:is|are} taken to count ships.",
    "If that is wrong, give the unit.",
    "exposure_unit",
)


def _unread(key: str, stake: Stake, remedy: str, setting: str = "") -> FindingType:
    template = "{source}: The values under {unread} are not read."
    return caveat(key, "columns that are not read", stake, template, remedy, setting)


UNREAD_NUMBERS = _unread("reading.unread_numbers", Stake.EITHER, "If they matter, choose a role for them.")
UNREAD_DEATHS = _unread(
    "reading.unread_deaths",
    Stake.HIGHER,
    "If they count the dead or the missing, add them to the deaths.",
    "consequence",
)
UNREAD_FACTORS = _unread(
    "reading.unread_factors",
    Stake.HIGHER,
    "If they are s_mom or an intermediate s, choose that role, or else the attained index will be too high.",
    "s_mom_column s_int_column",
)
UNREAD_RO_RO = _unread(
    "reading.unread_ro_ro",
    Stake.HIGHER,
    "If they mark the cases with a ro-ro space, choose that role, or else the attained index will be too high.",
    "roro_column",
)

# How a column is read. For a table that its item keeps, none of them is saved.
DECIMAL_MARK_ASSUMED = caveat(
    "reading.decimal_mark_assumed",
    "a guess at the decimal mark",
    Stake.EITHER,
    "{source}: “{text}” in {cell} is read as {value:g}, and the rest of the column likewise.",
    "If that is wrong, choose the decimal mark.",
    "decimal",
)
APPROXIMATE_NUMBERS = note(
    "reading.approximate_numbers", "{source}: “{header}” has {count:# approximate number}. It reads {examples}."
)
SHORT_YEARS = note("reading.short_years", "{source}: Two-digit years in “{header}” are read as 1950 to 2049.")

# What the numbers mean
UNITS_IN_TITLE = caveat(
    "reading.units_in_title",
    "units in a table's title",
    Stake.EITHER,
    "{source}: The title “{title}” speaks of units of {multiple}, and the numbers are taken as written.",
    "Give the unit of each column that is in those units, or “1” for one that is not.",
    "column_unit",
)
NOT_SHARES = caveat(
    "reading.not_shares",
    "deaths that may be shares",
    Stake.HIGHER,
    "{source}: The numbers under {headings} are taken as persons, and not as shares of those on board.",
    "Write a share as text, like “50%”.",
)
ROW_A_YEAR = caveat(
    "reading.row_a_year",
    "rows that may be yearly sums",
    Stake.EITHER,
    "{source}: There is one row for each year. If a row is the sum of a year, the result is not a true F-N curve: "
    "each row is taken for one accident.",
    "Use a table with a row for each accident.",
)
ACCIDENTS_A_YEAR = caveat(
    "reading.accidents_a_year",
    ROW_A_YEAR.title,
    Stake.EITHER,
    "{source}: There is one row for each year, and {headings} counts accidents. If a row is the sum of a year, the "
    "result is not a true F-N curve: each row is taken for one accident.",
    ROW_A_YEAR.remedy,
)
YEARS_WITHOUT_DATES = caveat(
    "reading.years_without_dates",
    "years without dates",
    Stake.EITHER,
    "{source}: The records have no dates, so all are counted, whatever the years.",
    "If a column holds the years, head it “Year”.",
    "date",
)

# Networks
NAMES_NOT_UTF_8 = note("reading.names_not_utf_8", "The file is not UTF-8.", "Check the letters in its names.")
COLUMNS_SCALED = note(
    "reading.columns_scaled",
    "In {source}, columns of {nodes} had sums that differed from 1 by up to 0.001, and were scaled to 1.",
)
TWO_ORDERS = caveat(
    "reading.two_orders",
    "a table with two readings",
    Stake.EITHER,
    "The “table” of “{node}” adds up to 1 in two different orders of its numbers. It is read with the node's own "
    "state changing slowest.",
    "Check it.",
)
NOISY_MAX = caveat(
    "reading.noisy_max",
    "the reading of noisy-MAX nodes",
    Stake.EITHER,
    "Noisy-MAX nodes ({nodes}) are read with the first state as the strongest. KeelRisk's reading of such nodes has "
    "not been checked against GeNIe.",
    "Compare their probabilities with GeNIe's.",
)

# Open-PSA
FIXED_ON_IMPORT = note(
    "reading.fixed_on_import",
    "Fixed on import, as each description says: {count:# value}. A later change of the mission time does not change "
    "such a value.",
)
HELD_AT_MEANS = caveat(
    "reading.held_at_means",
    "random inputs held at their means",
    Stake.BAND,
    "Random inputs of {names} are held at their means, so the interval may be too narrow.",
)
UNUSED_EVENTS = note("reading.unused_events", "Left out, because no gate uses them: {count:# event}.")
UNUSED_TREES = note(
    "reading.unused_trees", "Left out, because no initiating event leads to them: the event trees {names}."
)
INITIATORS_WITHOUT_TREE = note(
    "reading.initiators_without_tree", "Left out, because they name no event tree: the initiating events {names}."
)
GIVEN_REST = note(
    "reading.given_rest", "Given the value “rest”, so that the uncertain path beside each can vary: {names}."
)
FREQUENCY_OF_ONE = caveat(
    "reading.frequency_of_one",
    "an initiating event with no frequency",
    Stake.EITHER,
    "The file gives no frequency for “{initiator}”, so it was imported with the frequency 1.",
    "Give its frequency before you use the curve.",
)
ZERO_FATALITIES = caveat(
    "reading.zero_fatalities",
    "sequences without consequences",
    Stake.UNJUDGED,
    "The file has no consequences, so every sequence was given 0 fatalities. This does not mean that the risk is 0.",
)
UNITS_CONVERTED = note(
    "reading.open_psa_units",
    "Values in {units} were converted: times to hours, failure rates to per hour, and initiating frequencies to per "
    "year. A year has 8,760 hours.",
)
# Only in studies that an earlier release imported.
UNITS_AS_WRITTEN = caveat(
    "reading.units_as_written",
    "units that are not converted",
    Stake.EITHER,
    "Values in {units} are taken as written, and not converted. The mission time is in hours.",
    "Import the file again, which converts them.",
)

# For a script's argument, and in a study of format 1 or 2. Elsewhere this is a question.
LOW_PERCENTAGE = caveat(
    "reading.low_percentage",
    "a percentage that may be a fraction",
    Stake.ADVICE,
    "The {label} is {percent:g}%.",
    "If {meant:g}% is meant, give {meant:g}.",
    "discount_percent",
)

# Studies of formats 1 and 2 saved finished sentences.
EARLIER_NOTE = note("reading.earlier_note", "{text}")
EARLIER_CAVEAT = caveat("reading.earlier_caveat", "how a file was read", Stake.EITHER, "{text}")
