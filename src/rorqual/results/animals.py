"""The noun for the animals. Our own words say "whales", and are reworded here for other stocks."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from rorqual.doubts import Doubt
from rorqual.results.blocks import Block, Report, Table

WHALES = "whales"
# A whale of a named kind is one that a source studied, and the Commission keeps its name.
_KINDS = "bowhead|humpback|minke|gray|right|fin|sperm|killer|pilot|baleen|toothed|beaked"
_NOT_OURS = (
    rf"(?:{_KINDS}) whales?|Whaling Commission|[\w./\\-]*whal\w*[./\\_-][\w./\\-]*\w|“[^”]*”"
)


def reworded(text: str, animals: str, names: Iterable[str] = ()) -> str:
    """`names` are the user's own, and stay as they are."""
    if animals == WHALES or "hal" not in text:
        return text
    own = sorted((name for name in names if "whal" in name.lower()), key=len, reverse=True)
    kept = "|".join([*map(re.escape, own), _NOT_OURS])
    nouns = {"whales": animals, "whale": _singular(animals)}
    if WHALES not in animals:
        nouns |= {"whaling": "hunting", "whalers": "hunters"}

    def change(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        noun = nouns[match[1].lower()]
        return noun[0].upper() + noun[1:] if match[1][0].isupper() else noun

    new = re.sub(rf"{kept}|\b({'|'.join(nouns)})\b", change, text, flags=re.IGNORECASE)
    return Doubt(new, text.remedies, text.place) if isinstance(text, Doubt) else new


def reworded_report(report: Report, animals: str, names: Iterable[str]) -> Report:
    """All but the references, which are other people's words."""
    names = list(names)

    def say(text: object) -> object:
        return reworded(text, animals, names) if isinstance(text, str) else text

    def table(old: Table) -> Table:
        frame: pd.DataFrame = old.frame.map(say).rename(columns=say)
        return replace(old, frame=frame, caption=str(say(old.caption)))

    def block(old: Block) -> Block:
        return table(old) if isinstance(old, Table) else say(old)  # type: ignore[return-value]

    return replace(
        report,
        headline=str(say(report.headline)),
        sections=[
            replace(each, title=str(say(each.title)), blocks=list(map(block, each.blocks)))
            for each in report.sections
        ],
        methods=str(say(report.methods)),
        labels={name: str(say(label)) for name, label in report.labels.items()},
        highlights={str(say(label)): str(say(value)) for label, value in report.highlights.items()},
        terminal=None if report.terminal is None else list(map(table, report.terminal)),
    )


def animals_of(summary: dict[str, object]) -> str:
    return str(summary.get("animals") or WHALES)


def _singular(plural: str) -> str:
    if plural.endswith(("uses", "sses", "shes", "ches", "xes")):
        return plural[:-2]
    return plural[:-3] + "y" if plural.endswith("ies") else plural.removesuffix("s")
