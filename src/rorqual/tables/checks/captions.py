"""What a table's headings, title and notes say of units, limits and the animals counted."""

import re
from collections.abc import Iterator

from rorqual.tables.columns import Columns
from rorqual.tables.names import words
from rorqual.tables.wording import quoted

_LONGEST = 400  # letters of a caption that are read
_UNITS = {
    1000: r"\bthousands?\b(?! of (km|kilom|miles|sq|ton|barrel|years))|\b(en|em) mil(har)?es\b"
    r"|millier|\btusen|\btusind|tausend|migliaia|þúsund|тыс|千頭|千头"
    r"|[x×*] ?1[,. ]?000\b|[x×*] ?10(\^3|³)|(?<![0-9,.])(1,?|['’])?000['’]?s\b|['’(]000\b",
    100: r"\bin hundreds\b|\(hundreds\)|[x×] ?100\b(?![,. ]?[0-9%])|\(100s\)",
    1_000_000: r"\bin millions\b|\(millions\)",
}
_IN_A_HEADING = r"thousand|(?<![0-9])(?<![0-9][,. ])(1,?|')?000(?![0-9])|\(miles\)"
# "Thousands of whales were taken" and "several thousand" give no unit.
_PROSE = re.compile(
    r"(several|few|many|some|two|three|of|[0-9]) thousand|thousands .*\b(were|have)\b"
)
_LEVEL = re.compile(r"(?<![0-9.,])(80|90|95|99) ?(%|％|per ?cent)")
_OF_LIMITS = re.compile(
    r"\b(ci|cl|ic|ki|cri|hpdi?)s?\b|interval|limit|límite|confi|konfi|credib|bound|信頼|довер"
)
_PARTS = {
    "pups": {"pup", "pups", "whitecoats", "cachorros", "unger", "ungeproduksjon", "chiots"},
    "calves": {"calf", "calves", "calvings", "births", "newborns", "crias", "ballenatos", "kalver"},
    "females": {"female", "females", "cows", "mothers", "hembras", "femelles", "hunner"},
    "males": {"male", "males", "bulls", "machos", "hanner"},
    "adults": {"adult", "adults", "mature", "breeding", "breeders", "adultos", "adultes"},
}
# A part that is left out, added in or only a place is not what was counted.
_QUALIFIED = re.compile(
    r"\b(excl|incl|without|except|non\b|not\b|no (calves|pups)|plus\b|sin\b|uten\b)"
    r"|\b(from|based on|derived)\b.*\b(pup|calf)"
    r"|\b(breeding|calf|pup) (ground|area|season|stock|site)"
)


def unit_in(text: str, *, is_heading: bool = False) -> int | None:
    text = text[:_LONGEST].casefold()
    if is_heading and re.search(_IN_A_HEADING, text):
        return 1000
    if _PROSE.search(text):
        return None
    return next((unit for unit, pattern in _UNITS.items() if re.search(pattern, text)), None)


def doubt_unit(table: Columns, columns: list[int]) -> None:
    """For readers with the setting `unit`, when it is not given."""
    said = [(f"column {table.headings[n].shown}", table.names[n], True) for n in columns]
    said += [
        (f"the words {quoted(text)} suggest that the table", text, False)
        for text in _captions(table)
    ]
    for subject, text, is_heading in said:
        if unit := unit_in(text, is_heading=is_heading):
            noun = {100: "hundreds", 1000: "thousands"}.get(unit, "millions")
            table.warn(
                f"{subject} may be in {noun}, but its numbers are used as they stand. If it is, "
                f"give {table.setting('unit', unit, 1)}. If not, set unit to 1."
            )
            return


def level_in_captions(table: Columns) -> tuple[int, str] | None:
    """The per cent that the title or a note gives for the limits, and its words."""
    for text in _captions(table):
        lower = text.casefold()
        if (said := _LEVEL.search(lower)) and _OF_LIMITS.search(lower):
            return int(said[1]), text
    return None


def part_counted(table: Columns, column: int) -> tuple[str, str] | None:
    """The part of the stock that the heading, title or a note names, and those words."""
    elsewhere = {word for each in table.headings if each.position != column for word in each.words}
    notes = [text for text in table.layout.notes if {"only", "are"} & set(words(text[:_LONGEST]))]
    for place, text in enumerate([table.names[column], *table.layout.titles, *notes]):
        said = words(text[:_LONGEST])
        parts = [part for part, names in _PARTS.items() if names & set(said)]
        own = [part for part in parts if place == 0 or not _PARTS[part] & elsewhere]
        is_all = {"males", "females"} <= set(parts) or ("adults" in parts and "and" in said)
        if own and not is_all and not _QUALIFIED.search(" ".join(said)):
            return own[0], text
    return None


def names_a_rate(table: Columns, column: int) -> bool:
    return bool({"density", "densities", "cpue", "per"} & set(table.headings[column].words))


def _captions(table: Columns) -> Iterator[str]:
    return (text[:_LONGEST] for text in [*table.layout.titles, *table.layout.notes])
