"""The headings under which catches, estimates and their uncertainty usually come."""

CATCH = (
    *("catch", "catches", "removals", "removal", "kill", "kills", "killed", "landings", "landed"),
    *("harvest", "take", "takes", "taken", "caught", "whales caught", "whales killed"),
    *("captura", "capturas", "captures", "fangst", "fang", "добыча", "捕獲数"),
)
TOTAL = (
    *("total", "totals", "tot", "sum", "all", "both", "both sexes", "grand total"),
    *("totalt", "totale", "summe", "gesamt", "i alt", "samtals", "итого", "всего", "合計"),
    *(f"total {name}" for name in CATCH),
    *(f"{name} total" for name in CATCH),
)
SEXES = {
    "male": ("male", "males", "m", "macho", "machos", "hann", "hanner", "雄", "オス"),
    "female": (
        "female",
        "females",
        "f",
        "fem",
        "hembra",
        "hembras",
        "femelle",
        "femelles",
        "hunn",
        "hunner",
        "雌",
        "メス",
    ),
    "unknown": (
        *("unknown", "unk", "u", "unsexed", "undetermined", "unknown sex", "sex unknown"),
        *("unk sex", "not sexed", "sex not known", "not known", "unidentified", "indeterminate"),
    ),
}
# Words that show a column to hold other deaths than the catch, or no number of whales at all.
OTHER_REMOVALS = frozenset(
    {"bycatch", "bycatches", "bycaught", "lost", "struck", "strikes", "entangled", "entanglements"}
    | {"strike", "entanglement", "incidental", "deaths", "dead", "mortality", "drowned", "illegal"}
    | {"unreported", "collisions", "culled", "loss", "losses", "bifangst", "beifang", "混獲"}
)
NOT_WHALES = frozenset(
    {"cumulative", "cum", "cpue", "per", "rate", "tonnes", "tons", "kg", "barrels", "oil", "quota"}
    | {"se", "sd", "cv"}
)
# These show as much, unless the heading also speaks of a catch, as "Catch by small boats" does.
OTHER_QUANTITIES = frozenset(
    {"length", "len", "weight", "girth", "size", "depth", "ft", "feet", "cm", "metres", "meters"}
    | {"lat", "latitude", "lon", "long", "longitude", "id", "serial", "code", "tag", "flight"}
    | {"day", "days", "month", "week", "hours", "effort", "km", "price", "percent", "ratio", "mean"}
    | {"vessel", "vessels", "boats", "ships", "catchers", "stations", "expeditions", "factories"}
    | {"hunters", "crew", "crews", "licences", "licenses", "permits", "voyages", "trips"}
    | {"pbr", "tac", "limit", "allowance", "quotas", "kvote", "cuota", "note", "notes", "ref"}
    | {"sex", "age"}
)
LOW = ("low", "lower", "lo", "min", "minimum", "lowest", "l")
HIGH = ("high", "higher", "upper", "hi", "max", "maximum", "highest", "h")

ESTIMATE = (
    *("estimate", "estimates", "est", "abundance", "abundance estimate", "estimated abundance"),
    *("abund", "nhat", "n obs", "n est", "1+ est", "1+ estimate", "1+ abundance", "population"),
    *("population size", "population estimate", "pop", "pop size", "pop size estimate", "pop est"),
    *("index", "abundance index", "ia obs", "abundancia", "nbest", "best estimate", "best"),
)
# These also name sample sizes and sightings, so they count only if no heading above is present.
COUNT = ("n", "count", "counts", "number", "numbers", "value", "whales")
ESTIMATE_WORDS = frozenset({"estimate", "est", "abundance", "nhat", "population", "index"})

LEVELS = (80, 90, 95, 99)


def _at_each_level(*names: str) -> tuple[str, ...]:
    return tuple({name.replace("95", str(level)): None for name in names for level in LEVELS})


_BOUND_FORMS = _at_each_level(
    *("{}", "{} 95", "95 {}", "{} ci", "ci {}", "{} cl", "{} 95 ci", "95 ci {}", "{} ci 95"),
    *("ci 95 {}", "{} 95 cl", "{} limit", "{} bound", "conf {}", "{} 95 limit", "95 {} limit"),
)
UNCERTAINTY = {
    "log_se": ("log se", "se log", "log sd", "sd log", "sigma", "sigma log", "se ln", "ln se"),
    "cv": ("cv", "cvs", "coefficient of variation", "cv pct", "cv percent"),
    "se": ("se", "standard error", "std error", "std err", "sd", "standard deviation", "std dev"),
    "variance": ("variance", "var", "varianza", "varianz", "varians"),
    "log_variance": ("log variance", "log var", "var log", "variance log", "var ln", "ln var"),
    "lower": (
        *(form.format(word) for form in _BOUND_FORMS for word in ("lower", "low", "lo", "lwr")),
        *_at_each_level("lcl", "lci", "lcl 95", "lci 95", "95 lcl", "95 lci", "l95", "q2.5", "2.5"),
    ),
    "upper": (
        *(form.format(word) for form in _BOUND_FORMS for word in ("upper", "high", "hi", "upr")),
        *_at_each_level("ucl", "uci", "ucl 95", "uci 95", "95 ucl", "95 uci", "u95"),
        *("q97.5", "97.5"),
    ),
    "interval": _at_each_level(
        "interval", "ci", "95 ci", "ci 95", "95 interval", "95 confidence interval"
    ),
}

STOCK = ("species", "species code", "stock", "population")
SERIES = (*STOCK, "subarea", "subareas subarea", "area", "region", "stratum", "index", "series")
AREA_WORDS = frozenset(
    {"area", "subarea", "region", "stratum", "strata", "block", "zone", "zona", "sector", "bay"}
    | {"ground", "colony", "site", "omrade", "gebiet", "secteur", "район", "海域"}
)
COMPASS = frozenset({"north", "south", "east", "west", "nord", "sud", "sør", "norte", "sur"})
NOTES = ("note", "notes", "comment", "comments", "remarks", "source", "reference")
METHOD = ("method", "method code", "survey type", "kind")
