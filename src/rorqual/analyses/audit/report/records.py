"""The findings from a table of individual catches."""

from typing import Any

import pandas as pd

from rorqual.analyses.audit.method.records import RecordChecks, Records
from rorqual.analyses.audit.report import wording
from rorqual.analyses.audit.report.part import Part, chance, listed, rows_of


def records_part(name: str, records: Records, checks: RecordChecks) -> Part:
    part = Part(name, "Individual catches", cautions=list(checks.cautions))
    if len(checks.lengths):
        _add_lengths(part, records, checks)
    if len(checks.breaches):
        _add_breaches(part, checks.breaches, records.length_unit)
    if len(checks.shifts):
        _add_shifts(part, checks.shifts)
    if len(checks.rule_changes):
        _add_rule_changes(part, checks.rule_changes)
    if len(checks.matched):
        _add_matched(part, checks.matched)
    return part


def _subject(*names: str) -> str:
    return ", ".join(filter(None, names))


def _add_lengths(part: Part, records: Records, checks: RecordChecks) -> None:
    unit, width = records.length_unit, records.class_width
    for row in rows_of(checks.lengths):
        subject = _subject(f"Rule {row['rule']}", row["species"])
        first = f"{row['class_at_edge']:,} whales in the class at {row['edge']:g} {unit}"
        against = {
            "heap": f"a mean of {row['next_three_classes'] / 3:,.1f} in the next three",
            "cliff": f"{row['class_below_edge']:,} just below it",
        }
        for test, other in against.items():
            if pd.notna(p := row[f"{test}_adjusted_p"]):
                text = f"{first}, against {other} ({chance(p)})."
                flagged = row[f"{test}_flagged"]
                honest = " Obeying the limit can also cause this." * flagged
                part.find(test, flagged, text + honest, subject)
    part.tables["length-classes"] = pd.DataFrame(
        {"rule": one.rule, "species": one.species, "length": start, "whales": count}
        | {"width": width, "unit": unit, "min_length": one.min_length, "edge": one.edge}
        for one in checks.profiles
        for start, count in one.counts.items()
    )
    part.plot("length-classes")
    part.blocks.append(wording.LENGTHS)
    counts = ["class_below_edge", "class_at_edge", "next_three_classes", "min_length", "edge"]
    tests = [f"{test}_{end}" for test in ("heap", "cliff") for end in ("adjusted_p", "flagged")]
    part.show("lengths", checks.lengths, "Lengths at the legal minimum", hide=counts + tests)


def _add_breaches(part: Part, breaches: pd.DataFrame, unit: str) -> None:
    for (rule, provision), years in breaches.groupby(["rule", "provision"], sort=False):
        limit, broken = years["limit"].iloc[0], rows_of(years[years["flagged"]])
        what = {
            "min_length": f"the minimum length of {limit:g} {unit}",
            "max_length": f"the maximum length of {limit:g} {unit}",
            "max_female_share": f"the allowance of {100 * limit:g}% females",
            "catch_limit": f"the limit of {limit:,g} whales a year",
        }[str(provision)]
        unchecked = years.loc[(years["whales"] == 0) & (provision != "catch_limit"), "year"]
        if len(unchecked):
            part.cautions.append(
                f"{what} was not checked in {listed(map(str, unchecked))}, for lack of values"
            )
        if broken:
            text = f"the records break {what} in {listed(map(_breach, broken))}."
            part.find(str(provision), True, text, f"Rule {rule}")
        elif len(unchecked) < len(years):
            part.find(str(provision), False, f"the records keep to {what}.", f"Rule {rule}")
    caption = "The rules. Found is the number outside a length limit, the female share or the total"
    part.show("rules", breaches, caption)


def _breach(row: dict[str, Any]) -> str:
    if row["provision"] == "max_female_share":
        return f"{row['year']} ({100 * row['found']:.1f}%)"
    return f"{row['year']} ({row['found']:,.0f} whale{'s' * (row['found'] != 1)})"


def _add_shifts(part: Part, shifts: pd.DataFrame) -> None:
    for (species, factor), groups in shifts.groupby(["species", "by"], sort=False):
        if len(groups) < 2:
            continue
        odd = [
            f"{row['group']} ({row['percent_female']:.1f}% against "
            f"{row['other_percent_female']:.1f}%)"
            for row in rows_of(groups[groups["flagged"]])
        ]
        text = f"The female share does not differ by {factor} more than chance allows."
        if odd:
            text = f"The female share differs by {factor}: {listed(odd)}."
        part.find("sex_shift", odd, text, str(species))
    if any(finding.check == "sex_shift" for finding in part.findings):
        part.plot("sex-shifts")
        part.blocks.append(wording.SHIFTS)
        hide = ["other_whales", "other_females"]
        part.show("sex-shifts", shifts, "Each group against all the others", hide)


def _add_rule_changes(part: Part, changes: pd.DataFrame) -> None:
    for row in rows_of(changes):
        text = (
            f"Females go from {row['other_percent_female']:.1f}% to {row['percent_female']:.1f}% "
            f"in {row['year']}, when rule {row['change']} ({chance(row['adjusted_p'])})."
        )
        part.find("rule_change", row["flagged"], text, row["species"])
    if wording.SHIFTS not in part.blocks:
        part.blocks.append(wording.SHIFTS)
    caption = "The years after each change of rule, against the other years: those before it"
    part.show("rule-changes", changes, caption, hide=["females", "other_females"])


def _add_matched(part: Part, matched: pd.DataFrame) -> None:
    for row in rows_of(matched[matched["year"] == "all"]):
        as_male, as_female = row["females_reported_as_male"], row["males_reported_as_female"]
        text = (
            f"{as_male:,} of {row['true_females']:,} females were reported as male, and "
            f"{as_female:,} of {row['whales'] - row['true_females']:,} males as female: "
            f"{row['reported_percent_female']:.1f}% were reported female, against a true "
            f"{row['true_percent_female']:.1f}%."
        )
        if row["flagged"]:
            text += f" The errors lean one way ({chance(row['adjusted_p'])})."
        part.find("misreported_sex", as_male + as_female, text, row["species"])
    part.plot("matched-sex")
    part.blocks.append(wording.MATCHED)
    hide = ["true_females", "adjusted_p", "flagged"]
    part.show("matched-sex", matched, "True against reported sex", hide)
