"""Which command a file of settings is for, so that one given to another can say so."""

from collections.abc import Collection

# Each kind by the sets of top-level keys that mark it, the most telling kinds first.
_KINDS = [
    ("`rorqual vpa`", [{"blocks"}]),
    ("`rorqual msyr`", [{"recruitment"}]),
    ("`rorqual trial`", [{"stock"}, {"rules"}, {"laws", "species"}]),
    ("`rorqual allocate`", [{"species", "need_tonnes"}, {"species", "need_whales"}]),
    ("`rorqual prewhaling`", [{"stocks"}]),
    ("`rorqual audit`", [{"records"}, {"totals"}, {"samples"}]),
    ("`rorqual index`", [{"counts"}]),
    ("`rorqual trend` or `rorqual power`", [{"survey"}]),
    (
        "`rorqual project`",
        [{"bycatch"}, {"goal"}, {"catch", "life_history"}, {"catch", "assessment"}],
    ),
    ("`rorqual selectivity`", [{"life_history", "harvest"}]),
    ("`rorqual assess`", [{"catches", "parameters", "data"}, {"catches", "parameters", "model"}]),
    ("`rorqual limit`", [{"rule"}, {"areas"}, {"data_file"}, {"catches", "surveys"}]),
    ("`rorqual yield`", [{"model", "parameters"}]),
]
_FROM_A_STOCK_FILE = (
    " To go on from its results, assess it first, and give their folder to `rorqual project`, or "
    "to `rorqual trial` as stock.posterior."
)


def other_kind(given: Collection[str], known: Collection[str]) -> str | None:
    """What to say if these keys mark a kind of file, and are not all among those `known` here."""
    keys = set(given)
    for commands, marks in _KINDS:
        if found := [mark for mark in marks if mark <= keys]:
            if any(mark <= set(known) for mark in found):
                return None
            further = _FROM_A_STOCK_FILE if "assess" in commands else ""
            return f"this looks like a file for {commands}, so give it to that.{further}"
    return None
