"""The columns of a catch table that hold the sexes, perhaps in a pair for each area."""

import re

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.names import key, keys
from rorqual.tables.table import Table
from rorqual.tables.wording import listed

Sexes = dict[str, list[int]]
_WHOLE_CATCH = keys("", *usual.CATCH, "total")
_RUN_TOGETHER = re.compile(r"(.*?)(females?|fem|males?)(.*)")
SEX_OF = {name: sex for sex, names in usual.SEXES.items() for name in keys(*names)}


def sex_columns(table: Table, candidates: list[int]) -> Sexes:
    """The columns for each sex: those that the user names, and those that go with them."""
    named = {sex: given for sex in usual.SEXES if (given := table.named(sex))}
    free = [column for column in candidates if "%" not in table.names[column]]
    by_stem = _by_stem(table, sorted({*free, *table.taken()}))
    if named:
        stems = [stem for stem, pair in by_stem.items() if _overlap(pair, named)]
        partners = _joined([by_stem[stem] for stem in stems or _plain(by_stem)])
        _doubt_strangers(table, named, by_stem)
        return {sex: each for sex in usual.SEXES if (each := named.get(sex) or partners.get(sex))}
    pairs = {stem: pair for stem, pair in by_stem.items() if pair.keys() >= {"male", "female"}}
    # Alone, the N of "NMale" is "number of". Beside "SMale" it is the north.
    plain = _plain(by_stem) if len(pairs) < 2 else [stem for stem in pairs if stem in _WHOLE_CATCH]
    found = _joined([by_stem[stem] for stem in plain])
    if not pairs.keys() & plain and not found.keys() >= {"male", "female"}:
        sexed = {column for pair in by_stem.values() for each in pair.values() for column in each}
        if not pairs or set(table.matching(*usual.CATCH, *usual.TOTAL)) - sexed:
            return {}
        if len(pairs) > 1:
            raise _several_pairs(table, list(pairs.values()))
        found = _joined(list(pairs.values()))
    if any(len(columns) > 1 for columns in found.values()):
        raise _several_pairs(table, [found])
    return found


def as_sexes(table: Table, columns: list[int]) -> Sexes | None:
    """Columns to be added, by sex, if each is for one."""
    sexes = _joined(list(_by_stem(table, columns).values()))
    return sexes if sum(map(len, sexes.values())) == len(columns) and len(sexes) > 1 else None


def names_a_sex(table: Table, column: int) -> bool:
    found = _sex_and_stem(table, column)
    return found is not None and found[0] != "unknown"


def paired_sexes_advice(table: Table) -> str | None:
    """For a header "Year Male Female" above rows that hold several such pairs."""
    width = len(table.headings)
    if table.layout.mismatched_header != 3 or width % 2 == 0:
        return None
    starts = {sex: table.matching(*usual.SEXES[sex]) for sex in ("male", "female")}
    if sorted(starts.values()) != [[1], [2]]:
        return None
    columns = {sex: list(range(start + 1, width + 1, 2)) for sex, (start,) in starts.items()}
    return f"If they are pairs of sexes, all to be added, give {table.setting('columns', columns)}."


def _sex_and_stem(table: Table, column: int) -> tuple[str, str] | None:
    """The sex that a heading names, and the rest of it: "s" for "SFem." and for "female_S"."""
    heading = table.headings[column]
    for part in heading.parts:
        if key(part) in SEX_OF:
            return SEX_OF[key(part)], key("".join(each for each in heading.parts if each != part))
    said = [word for word in heading.words if word != "sex"]
    for word in sorted(said, key=len, reverse=True):
        if word in SEX_OF:
            return SEX_OF[word], "".join(each for each in said if each != word)
    if match := _RUN_TOGETHER.fullmatch(key(heading.name)):
        return SEX_OF[match[2]], match[1] + match[3]
    return None


def _by_stem(table: Table, columns: list[int]) -> dict[str, Sexes]:
    by_stem: dict[str, Sexes] = {}
    for column in columns:
        if found := _sex_and_stem(table, column):
            by_stem.setdefault(found[1], {}).setdefault(found[0], []).append(column)
    return by_stem


def _plain(by_stem: dict[str, Sexes]) -> list[str]:
    return [stem for stem in by_stem if stem in _WHOLE_CATCH or stem == "n"]


def _joined(pairs: list[Sexes]) -> Sexes:
    joined = {sex: sorted(n for pair in pairs for n in pair.get(sex, [])) for sex in usual.SEXES}
    return {sex: columns for sex, columns in joined.items() if columns}


def _overlap(pair: Sexes, named: Sexes) -> bool:
    return any(set(pair.get(sex, [])) & set(columns) for sex, columns in named.items())


def _doubt_strangers(table: Table, named: Sexes, by_stem: dict[str, Sexes]) -> None:
    if not named.keys() >= {"male", "female"}:
        return
    for pair in by_stem.values():
        taken = [set(pair.get(sex, [])) & set(named[sex]) for sex in ("male", "female")]
        if pair.keys() >= {"male", "female"} and bool(taken[0]) != bool(taken[1]):
            table.warn(
                f"of the pair {table.shown(pair['male'] + pair['female'])}, only one is counted. "
                "Name both or neither.",
                "removals",
            )


def _several_pairs(table: Table, pairs: list[Sexes]) -> InputError:
    def named(sexes: Sexes) -> dict[str, object]:
        return {sex: [table.reference(n) for n in columns] for sex, columns in sexes.items()}

    shown = listed(
        f"({table.shown(sorted(n for ns in pair.values() for n in ns))})" for pair in pairs
    )
    each_pair = map(named, pairs if len(pairs) > 1 else [])
    return table.error(
        f"several columns are for each sex: {shown}. To add them all, give "
        f"{table.setting('columns', named(_joined(pairs)), *each_pair)}. Or list only those of "
        "your stock."
    )
