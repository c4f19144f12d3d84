"""The figures of `vpa`, of `msyr` and of a simulation of further sampling, by name."""

from functools import partial

from rorqual.analyses.catch_at_age.report import drawing
from rorqual.analyses.catch_at_age.report.labels import is_rate, labels_for, main_quantities
from rorqual.results import precision
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.numbers import number

_MOST_BLOCKS_DRAWN = 12
_MOST_PANELS = 6
_MOST_POINTS = 500


def figures(result: Contents) -> dict[str, Maker]:
    if "future" in result.summary:
        return {"gains": _gains, "recovery": _recovery}
    found: dict[str, Maker] = {"recruitment": _fit_to_recruitment, "trajectory": _stock}
    if result.summary["analysis"] == "vpa":
        found = {
            "recruitment": _recruitment,
            "surveys": _surveys,
            "numbers_at_age": _numbers,
            "selectivity": _schedules,
            "residuals": _residuals,
        }
    optional: dict[str, Maker] = {"profiles": _profiles, "retrospective": _retrospective}
    return found | {name: maker for name, maker in optional.items() if name in result.tables}


def _recruitment(result: Contents) -> Figure:
    groups, first_year = result.summary["groups"], result.tables["abundance"]["year"].min()
    what = f"aged {groups['recruit_age']}"
    if groups["width"] > 1:
        what = f"in the youngest group of {groups['width']} ages (age {groups['recruit_age']})"
    caption = (
        f"Whales {what}. Those before {first_year} are worked back from older ages, with no "
        f"catch. {precision.band_method(result.summary)}"
    )
    table = result.tables["recruitment"]
    return Figure(partial(precision.draw_series, table, "Recruits", "Whales"), caption)


def _surveys(result: Contents) -> Figure:
    tables, series = result.tables, result.provenance["settings"]["data"]
    powers = {name: given.get("power", 1) for name, given in series.items()}
    caption = (
        "Total abundance, and the surveys with their 90% intervals after removing each series' "
        "bias. Early totals include an extrapolated share for cohorts too old to be estimated."
    )
    draw = partial(drawing.draw_surveys, tables["abundance"], tables["survey_fit"], powers)
    return Figure(draw, caption)


def _numbers(result: Contents) -> Figure:
    numbers = result.tables["numbers_at_age"]
    largest = number(float(f"{numbers['number'].max():.3g}"))
    caption = (
        f"Areas are in proportion to numbers, the largest being {largest}. A cohort runs up and to "
        "the right."
    )
    return Figure(partial(drawing.draw_numbers, numbers), caption)


def _schedules(result: Contents) -> Panels:
    rates = {
        int(name.removeprefix("m_age")): row["estimate"]
        for name, row in result.summary["estimates"].items()
        if name.startswith("m_age")
    }
    panels = [
        Figure(partial(drawing.draw_selectivity, result.tables["selectivity"]), "Selectivity"),
        Figure(partial(drawing.draw_mortality, rates), "Natural mortality a year"),
    ]
    caption = f"Selectivity is shown at the fitted ages, relative to age {max(rates)}."
    if result.provenance["settings"].get("mortality", {}).get("multipliers"):
        caption += " Mortality is shown before its multipliers by year."
    return Panels(panels, caption)


def _residuals(result: Contents) -> Panels:
    ages = result.tables["age_fit"]
    largest = ages["residual"].abs().max()
    panels = [
        Figure(partial(drawing.draw_residuals, rows, max(largest, 2.0)), str(name))
        for name, rows in ages.groupby("block", sort=False)
    ]
    caption = (
        "Pearson residuals of the catch at age: filled where more were caught than expected, open "
        f"where fewer. Areas are in proportion to size, the largest being {largest:.2f}. Runs of "
        "one kind along an age, a year or a cohort point to a wrong assumption."
    )
    return Panels(panels[:_MOST_BLOCKS_DRAWN], caption)


def _retrospective(result: Contents) -> Panels:
    tables = result.tables
    panels = [
        Figure(partial(drawing.draw_retrospective, tables[name], tables["retrospective"]), title)
        for name, title in (("recruitment", "Recruits"), ("abundance", "Total abundance"))
    ]
    caption = "Fits to the data as they stood in earlier periods. A steady drift suggests a bias."
    return Panels(panels, caption)


def _profiles(result: Contents) -> Panels:
    table = result.tables["profiles"]
    labels = labels_for(table["quantity"].unique())
    panels = [
        Figure(partial(drawing.draw_profile, rows, is_rate(str(name))), labels[str(name)])
        for name, rows in table.groupby("quantity", sort=False)
    ]
    caption = "Likelihood profiles. Each interval is where the curve lies below its line."
    return Panels(panels[:_MOST_PANELS], caption)


def _fit_to_recruitment(result: Contents) -> Figure:
    caption = f"Recruitment and the model's. {precision.band_method(result.summary)}"
    return Figure(partial(drawing.draw_recruitment_fit, result.tables["recruitment"]), caption)


def _stock(result: Contents) -> Panels:
    trajectory = result.tables["trajectory"]
    panels = [
        Figure(partial(drawing.draw_mature_females, trajectory), "Mature females"),
        Figure(partial(drawing.draw_one_plus, trajectory), "Ages 1+"),
    ]
    return Panels(panels, "At the start of each year, before its catch.")


def _gains(result: Contents) -> Figure:
    statistics = result.summary["estimates"]
    shares = {
        label: statistics[name]["rmse"] / statistics[name]["rmse_now"]
        for name, label in labels_for(main_quantities(statistics)).items()
        if statistics[name]["rmse_now"]
    }
    caption = "The error that would be left, as a share of today's. Shorter bars gain more."
    return Figure(partial(drawing.draw_gains, shares), caption, 0.8 + 0.28 * len(shares))


def _recovery(result: Contents) -> Panels:
    table, today = result.tables["replicates"], result.summary["future"]["today"]
    shown = table[table["replicate"] <= _MOST_POINTS].groupby("quantity")
    panels = [
        Figure(
            partial(drawing.draw_recovery, shown.get_group(name), today[name], is_rate(name)), label
        )
        for name, label in labels_for(main_quantities(result.summary["estimates"])).items()
    ]
    caption = (
        "Each point is one future. The new data draw the estimate from today's, the dashed line, "
        "towards the truth, the solid one."
    )
    if table["replicate"].max() > _MOST_POINTS:
        caption += f" The first {_MOST_POINTS} are shown."
    return Panels(panels[:_MOST_PANELS], caption)
