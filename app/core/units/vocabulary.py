"""The units that KeelRisk knows, and the ways in which people spell them."""

CURRENCIES = (
    *("USD", "EUR", "GBP", "JPY", "CNY", "KRW", "NOK", "DKK", "SEK", "SGD", "AUD", "CAD", "CHF"),
    *("HKD", "NZD", "TWD", "INR", "BRL", "PLN", "TRY", "AED", "ZAR", "RUB", "ISK"),
)
# A sign that stands for several currencies agrees with each of them.
FAMILIES = {
    "dollar": ("USD", "SGD", "AUD", "CAD", "HKD", "NZD", "TWD"),
    "yen": ("JPY", "CNY"),
    "money": (*CURRENCIES, "dollar", "yen"),
}
# These have two sizes each, so they convert to nothing until the user says which one is meant.
TWO_SIZES = {"gallon": ("US gallons", "imperial gallons"), "mile": ("nautical miles", "statute miles")}

# In Pint's notation. Its own definitions are wrong for ships: its ton has 907 kg, and its barrel 119 litres.
DEFINITIONS = (
    *(f"{base} = [{base}]" for base in ("year", "tonne", "metre", "degree", *TWO_SIZES, *FAMILIES, *CURRENCIES)),
    "month = year / 12",
    "day = year / 365",
    "week = 7 * day",
    "hour = day / 24",
    "minute = hour / 60",
    "second = minute / 60",
    "fit = 1e-9 / hour",
    "kilotonne = 1000 * tonne",
    "kilogram = tonne / 1000",
    "gram = kilogram / 1000",
    "pound = 0.45359237 * kilogram",
    "long_ton = 2240 * pound",
    "short_ton = 2000 * pound",
    "kilometre = 1000 * metre",
    "centimetre = metre / 100",
    "millimetre = metre / 1000",
    "foot = 0.3048 * metre",
    "nautical_mile = 1852 * metre",
    "statute_mile = 5280 * foot",
    "knot = nautical_mile / hour",
    "cubic_metre = metre ** 3",
    "litre = cubic_metre / 1000",
    "us_gallon = 3.785411784 * litre",
    "imperial_gallon = 4.54609 * litre",
    "barrel = 42 * us_gallon",
    "radian = 57.29577951308232 * degree",
)

# Patterns for one word in lower case. An s may follow each.
SPELLINGS = {
    "year": "y|yr|year|shipyear|annum|jahre?|année|año|år",
    "month": "mo|mth|month|monate?",
    "week": "wk|week|wochen?",
    "day": "d|day|tage?",
    "hour": "h|hr|hour|stunden?|heure|hora",
    "minute": "min|minute",
    "second": "s|sec|second",
    "fit": "fit",
    "tonne": "t|te|mt|ton|tonne|tonnen|metric ton|metric tonne",
    "kilotonne": "kt|kton|kilotonne",
    "kilogram": "kg|kilo|kilogram|kilogramme",
    "gram": "g|gram",
    "pound": "lb",
    "long_ton": "long ton",
    "short_ton": "short ton",
    "metre": "m|metre|meter",
    "kilometre": "km|kilometre|kilometer",
    "centimetre": "cm|centimetre|centimeter",
    "millimetre": "mm|millimetre|millimeter",
    "foot": "ft|foot|feet",
    "nautical_mile": "nm|nmi|nautical mile",
    "statute_mile": "statute mile",
    "mile": "mile",
    "knot": "kn|knot",
    "cubic_metre": "cbm|cubic metre|cubic meter",
    "litre": "l|ltr|litre|liter",
    "us_gallon": "us gal|us gallon",
    "imperial_gallon": "(?:imp|imperial|uk) (?:gal|gallon)",
    "gallon": "gal|gallon",
    "barrel": "bbl|barrel",
    "degree": "deg|degree|°",
    "radian": "rad|radian",
    "dollar": r"\$|dollar",
    "yen": "¥",
    "money": "money",
    **{code: code.lower() for code in CURRENCIES},
    "USD": r"usd|us\$|us dollar",
    "EUR": "eur|euro|€",
    "GBP": "gbp|£",
}
TWO_WORDS = (
    r"(?:metric|long|short) ton(?:ne)?|(?:nautical|statute) mile|cubic met(?:re|er)"
    r"|(?:us|uk|imp|imperial) gal(?:lon)?|us dollar"
)
PERSONS = "person|people|pax|crew|passenger|fatalities|fatality|death|lives"
COUNTED = "ship|vessel|installation|demand|voyage"  # Words that only count, and may be joined to a unit by a sign.
SHARES = {"%|percent|percentage|pct|prozent": 1e-2, "‰|permille": 1e-3, "ppm": 1e-6}
MULTIPLES = {
    "hundred": 1e2,
    r"k|thousand|tsd|tausend|tusen|tusind|millier|duizend\w*|migliaia|χιλιαδ\w*|тыс\w*|千\w*|천\w*": 1e3,
    r"million|millionen|mio|mln|mn|百万\w*": 1e6,
    "billion|bn|mrd": 1e9,
}
# Beside a currency, as in kUSD, TEUR or $m.
MONEY_MULTIPLES = {"k": 1e3, "t": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "mio": 1e6, "b": 1e9, "bn": 1e9}
# A word that is not known, but may well change the size of a number: it has a prefix, or speaks of time.
TELLING = (
    r"[kMGµμ][A-Z]\w*|M|Mt|m[ls]|[khM][lL]|(?i:(?:kilo|mega|giga|milli|micro|nano|centi)\w+|mill?|dozens?|lakhs?|crores?"
    r"|\w*(?:year|month|week|hour|jahr|monat|stunde)\w*|(?:decade|centur|quarter|fortnight|season|lifetime)\w*"
    r"|(?:shift|watch|night|an|jour|mois|d[ií]a|mes|ann[oi]|jaar|uur|dag|timer)(?:e?s)?)"
)
