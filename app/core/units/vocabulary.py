"""The units that KeelRisk knows, and the ways in which people spell them."""

CURRENCIES = (
    *("USD", "EUR", "GBP", "JPY", "CNY", "KRW", "NOK", "DKK", "SEK", "SGD", "AUD", "CAD", "CHF"),
    *("HKD", "NZD", "TWD", "INR", "BRL", "PLN", "TRY", "AED", "ZAR", "RUB", "ISK"),
)
# A sign that stands for several currencies agrees with each of them.
FAMILIES = {
    "dollar": ("USD", "SGD", "AUD", "CAD", "HKD", "NZD", "TWD"),
    "yen": ("JPY", "CNY"),
    "krone": ("NOK", "DKK", "SEK", "ISK"),
    "money": (*CURRENCIES, "dollar", "yen", "krone"),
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
    "inch = foot / 12",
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
    "year": "y|yr|sy|annum|année|a[nñ]{1,2}o|an|год"
    "|(?:ship|schiffs|skips|fartøy|fartygs|scheeps)?(?:year|jahre?|år|jaar)",
    "month": "mo|mth|month|monate?|mois|mese?|mån[ae]d|maand|месяц",
    "week": "wk|week|wochen?",
    "day": "d|day|tage?|jour|día|giorno|dag",
    "hour": "h|hr|hour|stunden?|heure|h?ora|uur|час",
    "minute": "min|minute",
    "second": "s|sec|second",
    "fit": "fit",
    "tonne": "t|te|mt|ton|tonne|tonnen|metric ton|metric tonne|tonelada|т",
    "kilotonne": "kt|kton|kilotonne",
    "kilogram": "kg|kilo|kilogram|kilogramme|кг",
    "gram": "g|gram",
    "pound": "lb",
    "long_ton": "long ton",
    "short_ton": "short ton",
    "metre": "m|metre|meter|м",
    "kilometre": "km|kilometre|kilometer",
    "centimetre": "cm|centimetre|centimeter",
    "millimetre": "mm|millimetre|millimeter",
    "foot": "ft|foot|feet",
    "inch": "inch|inche",
    "nautical_mile": "nm|nmi|nautical mile",
    "statute_mile": "statute mile",
    "mile": "mile",
    "knot": "kn|knot",
    "cubic_metre": "cbm|cubic metre|cubic meter|kubikmeter",
    "litre": "l|ltr|lit(?:re|er|ro|ri)",
    "us_gallon": "usg|us gal|us gallon",
    "imperial_gallon": "(?:imp|imperial|uk) (?:gal|gallon)",
    "gallon": "gal|gallon",
    "barrel": "bbl|barrel|barr?ile?",
    "degree": "deg|degree|°",
    "radian": "rad|radian",
    "dollar": r"\$|dollar",
    "yen": "¥",
    "krone": "kr|krone|kroner|kronor",
    "money": "money",
    **{code: code.lower() for code in CURRENCIES},
    "USD": r"usd|us\$|us dollar",
    "EUR": "eur|euro|€",
    "GBP": "gbp|£",
    "AUD": r"aud|au?\$",
    "CAD": r"cad|ca?\$",
    "SGD": r"sgd|sg?\$",
    "HKD": r"hkd|hk\$",
    "INR": "inr|rs",
    "JPY": "jpy|円",
    "CNY": "cny|rmb|yuan|元",
    "KRW": "krw|원",
    "PLN": "pln|zł",
    "RUB": "rub|руб",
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
    r"k|thou\w*|thsd?|tys|tsd|tausend|tusen|tusind|millier|duizend\w*|migliaia|χιλιαδ\w*|тыс\w*|千|천": 1e3,
    "万|만": 1e4,
    "lakh": 1e5,
    r"mil(?:li|[lhij])[oõó]\w*|mio|mln|mn|млн|百万|백만": 1e6,
    "crore": 1e7,
    "億|亿|억": 1e8,
    "billion|bn|mrd": 1e9,
}
# Beside a currency, as in kUSD, TEUR, $m or the Spanish “miles de euros”.
MONEY_MULTIPLES = {"k": 1e3, "miles": 1e3, "t": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "mio": 1e6, "b": 1e9, "bn": 1e9}
# Among other words these are no units, as in “best fit”, “Class D” or “second register”.
WEAK = "[a-zа-я]|fit|second|min|mo|te|an|kn|rad|feet|foot|mes"
# A word that is not known, but may well change the size of a number: it has a prefix, or speaks of time.
TELLING = (
    r"[kMG](?:Wh?|Nm?|Pa|J|VA?|Hz)|M|Mt|m[ls]|[khM][lL]|FPMH|LT|(?i:(?:kilo|mega|giga|milli|micro|nano|centi)\w+|mil[lj]?a?"
    r"|dozens?|\w*(?:year|month|week|hour|jahr|monat|stunde|år)\w*|(?:decade|centur|quarter|fortnight|lifetime)\w*)"
)
PERIODS = r"(?:shift|watch|night|season|time)(?:e?s)?"  # These speak of time only after “per”.
