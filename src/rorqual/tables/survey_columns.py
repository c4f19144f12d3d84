"""Decides which column holds a survey's estimates, and which hold their uncertainty."""

from rorqual.tables import usual_names as usual
from rorqual.tables.names import SEASON_NAMES, YEAR_NAMES, Heading, key, keys
from rorqual.tables.offers import NAME
from rorqual.tables.table import Table

_UNCERTAINTY_NAMES = tuple(name for names in usual.UNCERTAINTY.values() for name in names)
_UNCERTAINTY_WORDS = {
    "cv": {"cv"},
    "se": {"se", "sd"},
    "variance": {"var", "variance"},
    "lower": {"lcl", "lci", "lower"},
    "upper": {"ucl", "uci", "upper"},
}
_ANY_UNCERTAINTY_WORD = set().union(*_UNCERTAINTY_WORDS.values())
_LOG = {"log", "ln", "log10"}
_ESTIMATE_KEYS = keys(*usual.ESTIMATE)
# Before the estimates, these are as likely to be bounds on the catch.
_BARE_BOUNDS = ("low", "lo", "high", "hi")
_NOT_ESTIMATES = (
    *(*YEAR_NAMES, *SEASON_NAMES, *_UNCERTAINTY_NAMES, *usual.CATCH, *usual.TOTAL),
    *("male", "males", "female", "females"),
)


def estimate_column(table: Table) -> int:
    if table.named("estimate") is not None:
        return table.require("estimate")
    year = table.year_column()
    if not any(table.names) and len(table.data_columns()) > 2:
        width = len(table.data_columns())
        names = ["year", "estimate", "cv", *(f"name{column + 1}" for column in range(3, width))]
        raise table.error(
            f"the table has {width} columns and no header. Say what each holds, in order, as in "
            f"{table.setting('names', names)}."
        )
    set_aside = {year, *table.matching(*_NOT_ESTIMATES), *table.taken()}
    set_aside |= {column for columns in table.log.used.values() for column in columns}
    candidates = [
        column
        for column in table.data_columns()
        if column not in set_aside
        and table.is_numeric(column)
        and not _is_uncertainty(table.headings[column])
        and not keys(*usual.CATCH) & set(table.headings[column].words)
    ]
    others = _LOG | (usual.OTHER_QUANTITIES - {"size", "mean", "km"})
    candidates = [n for n in candidates if not others & set(table.headings[n].words)]
    bounds = [column for column in candidates if _is_bound(table.headings[column])]
    candidates = [column for column in candidates if column not in bounds]
    counts = [column for column in table.matching(*usual.COUNT) if column in candidates]
    errors = stray_uncertainty(table)
    # In "n, density, cv" the estimate is more likely the density.
    rivals = [n for n in candidates if counts and errors and counts[-1] < n == errors[0] - 1]
    for found in (
        [
            column
            for column in table.matching("estimate")
            if column not in errors and not _LOG & set(table.headings[column].words)
        ],
        [column for column in table.matching(*usual.ESTIMATE) if column in candidates],
        sorted({*counts, *rivals, *(n for n in candidates if _is_estimate(table.headings[n]))}),
    ):
        if len(found) == 1:
            return table.use("estimate", found[0])
        if found:
            raise table.ambiguity("estimate", found)
    if not candidates and errors:
        candidates = table.matching("total")
    if bounds and not candidates:
        raise table.error(
            f"column {table.shown(bounds, 'or')} looks like a bound, not a best estimate. Add the "
            "estimates, or name their column, as in "
            f"{table.setting('columns', {'estimate': NAME})}."
        )
    if len(candidates) != 1:
        raise table.absence("estimate")
    shown = table.headings[candidates[0]].shown
    table.choose(f"The estimates are taken from column {shown}, the only one that could hold them.")
    return table.use("estimate", candidates[0])


def uncertainty_columns(table: Table, estimate: int) -> dict[str, int]:
    """The columns that describe this estimate's error, by kind. The user's choice stands alone."""
    named = {kind: table.require(kind) for kind in usual.UNCERTAINTY if table.named(kind)}
    kinds = [kind for kind in usual.UNCERTAINTY if kind not in named]
    if named:
        kinds = [
            kind
            for kind in ("lower", "upper")
            if kind in kinds and named.keys() & {"lower", "upper"}
        ]
    found = dict(named)
    for column in table.data_columns() if not named else ():
        said = set(table.headings[column].words)
        if said & _LOG and said & _UNCERTAINTY_WORDS["variance"]:
            found.setdefault("log_variance", column)
    for kind in kinds:
        is_needed = kind != "interval" or not found.keys() >= {"lower", "upper"}
        own = _describing(table, estimate, kind) if is_needed else None
        if own is not None and (kind == "log_variance" or own != found.get("log_variance")):
            found[kind] = own
    if "interval" in found and "lower" not in found:
        # "95% CI" merged over two columns of numbers.
        first, second = found["interval"], found["interval"] + 1
        if table.names[second : second + 1] == [""] and table.is_numeric(second):
            found |= {"lower": first, "upper": second}
    if not found.keys() >= {"lower", "upper"}:
        for kind, other in (("lower", "upper"), ("upper", "lower")):
            if kind in named:
                raise table.absence(other)
            found.pop(kind, None)
    return found


def kind_of_error(heading: Heading) -> str | None:
    """The kind of uncertainty that a heading names, by itself or in one of its words."""
    for kind, names in usual.UNCERTAINTY.items():
        if key(heading.name) in keys(*names):
            return kind
    said = set(heading.words)
    found = next((kind for kind, marks in _UNCERTAINTY_WORDS.items() if marks & said), None)
    return f"log_{found}" if said & _LOG and found in ("se", "variance") else found


def stray_uncertainty(table: Table) -> list[int]:
    """Columns that look like some estimate's uncertainty, for a message to offer."""
    bare = table.matching(*_BARE_BOUNDS)
    return [n for n in table.data_columns() if _is_uncertainty(table.headings[n]) and n not in bare]


def _is_bound(heading: Heading) -> bool:
    return bool({"min", "max", "minimum", "maximum", "nmin", "nmax"} & set(heading.words))


def _is_uncertainty(heading: Heading) -> bool:
    return bool(
        heading.keys & keys(*_UNCERTAINTY_NAMES) or _ANY_UNCERTAINTY_WORD & set(heading.words)
    )


def _is_estimate(heading: Heading) -> bool:
    named_so = heading.keys & _ESTIMATE_KEYS or usual.ESTIMATE_WORDS & set(heading.words)
    return bool(named_so) and not _is_uncertainty(heading)


def _describing(table: Table, estimate: int, kind: str) -> int | None:
    """The column of this kind that belongs to the estimate, by its name or by its place.

    With several quantities side by side, a plain "SE" belongs to the nearest on its left.
    """
    quantities = sorted(
        {estimate}
        | {
            n
            for n in table.data_columns()
            if _is_estimate(table.headings[n]) and table.is_numeric(n)
        }
    )

    def owner(column: int) -> int:
        return max((each for each in quantities if each < column), default=quantities[0])

    names = usual.UNCERTAINTY[kind]
    bare = table.matching(*_BARE_BOUNDS)
    plain = [n for n in table.matching(*names) if n > estimate or n not in bare]
    by_stem = [
        column
        for column in table.data_columns()
        if column not in plain
        and _names_estimate(table.headings[column], table.headings[estimate], kind)
    ]
    for found in (
        [column for column in table.matching(kind) if owner(column) == estimate],
        [column for column in plain if owner(column) == estimate],
        [column for column in by_stem if owner(column) == estimate],
    ):
        if len(found) == 1:
            if kind in ("cv", "se") and found[0] in plain:
                _doubt_owner(table, estimate, found[0], kind)
            return found[0]
        if found:
            raise table.ambiguity(kind, found)
    return None


def _doubt_owner(table: Table, estimate: int, column: int, kind: str) -> None:
    """In "estimate, calves, SE" the error may be that of the calves."""
    before = table.headings[max(column - 1, 0)]
    if before.position in (estimate, column, table.year_column()) or not before.name:
        return
    is_other = not _is_uncertainty(before) and not _is_estimate(before)
    if is_other and before.position not in table.taken() and table.is_numeric(before.position):
        heading = table.headings[column]
        table.warn(
            f"column {heading.shown} follows {before.shown}, but is taken to describe "
            f"{table.headings[estimate].shown}. If that is right, say so with "
            f"{table.naming(kind, column)}."
        )


def _names_estimate(heading: Heading, estimate: Heading, kind: str) -> bool:
    """Whether a heading such as "PopSE" or "CV.IA.obs" is this kind for this estimate."""
    marks = _UNCERTAINTY_WORDS.get(kind, set())
    if not marks & set(heading.words) or {"log", "ln"} & set(heading.words):
        return False
    stem = "".join(word for word in heading.words if word not in marks and not word.isdigit())
    name = key(estimate.name)
    generic = stem in _ESTIMATE_KEYS or stem in ("n", "obs")
    return bool(stem) and (generic or name.startswith(stem[:4]) or name.endswith(stem))
