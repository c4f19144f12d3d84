"""The International Whaling Commission's table of abundance estimates."""

from rorqual.tables.names import folded
from rorqual.tables.table import Table
from rorqual.tables.wording import numbered

_LEFT_OUT = {
    "X": "superseded",
    "P": "preliminary",
    "NS": "classed as not suitable",
}
_CAVEATS = {
    "2": "may be biased low",
    "3": "is accepted for fitting models but not for catch limits",
    "ND": "has not been discussed",
}


def is_commission_table(table: Table) -> bool:
    return all(table.matching(name) for name in ("category_code", "estimate"))


def accepted_rows(table: Table) -> Table:
    """The rows that the Commission stands by. A `where` on the category overrides its verdict."""
    category = table.matching("category_code")[0]
    if category not in table.log.used.get("where", []):
        table.use("category", category)
        for prefix, reason in _LEFT_OUT.items():
            kept = [not cell.upper().startswith(prefix) for cell in table.cells(category)]
            table = table.keep(kept, reason)
    for code, caveat in _CAVEATS.items():
        if lines := [row.line for row in table.rows if row.cell(category).upper() == code]:
            table.warn(
                f"the Commission puts {numbered(table.unit, lines)} in category {code}, which "
                f"{caveat}. Check that this suits your purpose."
            )
    for method in table.matching("method_code"):
        combined = [folded(cell) == "combined" for cell in table.cells(method)]
        if any(combined):
            pairs = list(zip(table.years().tolist(), combined, strict=True))
            with_parts = {year for year, is_combined in pairs if not is_combined}
            kept = [not (is_combined and year in with_parts) for year, is_combined in pairs]
            table = table.keep(kept, "an average of other rows")
    return table
