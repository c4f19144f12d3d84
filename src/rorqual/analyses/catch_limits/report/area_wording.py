"""A limit by area in words."""

from collections.abc import Iterator

import numpy as np

from rorqual.analyses.catch_limits.method.areas.advice import AreaAdvice
from rorqual.analyses.catch_limits.method.areas.layout import Area
from rorqual.analyses.catch_limits.method.areas.unions import gaps, parts_of, survey_spans
from rorqual.analyses.catch_limits.report import cla_wording
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.numbers import number, percent

_MOST_IN_HEADLINE = 6


def headline(advice: AreaAdvice) -> str:
    years, total = advice.request.years, advice.total
    if reason := why_all_zero(advice):
        return f"The catch limit for {years[0]} is zero. {reason}"
    own = [f"{allowed(limits[0])} in {name}" for name, limits in advice.limits.items()]
    words = f"The catch limits for {years[0]} add up to {allowed(total[0])} whales"
    if len(own) == 1:
        words = (
            f"The catch limit for {years[0]} is {allowed(total[0])} whales, in "
            f"{next(iter(advice.limits))}"
        )
    elif len(own) <= _MOST_IN_HEADLINE:
        words += f": {_and(own)}"
    sentences = [f"{words}."]
    if binding := [area.title for area in _binding(advice, 0)]:
        sentences.append(f"The ceiling of {_and(binding)} holds the total down.")
    if not np.isclose(total[-1], total[0]):
        sentences.append(
            f"Without new surveys, phase-out lowers the total to {allowed(total[-1])} by "
            f"{years[-1]}."
        )
    return " ".join(sentences)


def why_all_zero(advice: AreaAdvice) -> str | None:
    if advice.total[0] > 0:
        return None
    areas: dict[str | None, list[str]] = {}
    for name in advice.steps:
        areas.setdefault(why_zero(advice, name), []).append(name)
    return " ".join(f"{_and(names)}: {reason}" for reason, names in areas.items())


def why_zero(advice: AreaAdvice, name: str) -> str | None:
    own, request = advice.steps[name], advice.request
    if advice.limits[name][0] > 0:
        return None
    if reason := _why_none_allowed(advice, own.source):
        return (
            reason if own.share is None else f"{own.source.title} has no limit to share. {reason}"
        )
    if own.share == 0:
        return f"It has no positive estimate, and so no share of the limit of {own.source.title}."
    if not own.uncapped[0]:
        last = request.last_survey(own.source)
        steps = own.unadjusted, own.phase_out[0], own.sex_ratio, own.other_deaths
        return cla_wording.why_adjusted_to_zero(last, *steps)
    cap = next(area for area in _caps_on(advice, name) if not advice.ceilings[area.name])
    reason = _why_none_allowed(advice, cap) or "Other human-caused deaths use up its limit."
    return f"{cap.title} caps it at zero. {reason}"


def _why_none_allowed(advice: AreaAdvice, area: Area) -> str | None:
    if advice.request.last_survey(area) is None:
        return "There is no estimate of its abundance, and the algorithm needs one."
    return cla_wording.why_zero(advice.assessed[area.name])


def steps(advice: AreaAdvice, name: str) -> str:
    """One Small Area's limit for the first year, from the algorithm to the cap."""
    request, own = advice.request, advice.steps[name]
    found = allowed(advice.assessed[own.source.name].unadjusted.limit)
    sentences = [f"{name}: the algorithm allows {found} whales, from its own catches and surveys."]
    if own.share is not None:
        sentences = [
            f"{name}: the algorithm allows {found} whales in {own.source.title}. By its surveys, "
            f"{name} holds {percent(own.share, 1)} of that area's whales, and so gets "
            f"{allowed(own.unadjusted)}."
        ]
    if (last := request.last_survey(own.source)) is not None:
        whose = "Its" if own.share is None else "The Combination Area's"
        cut = request.years[own.phase_out < 1]
        effect = (
            f"phase-out lowers the limit from {cut[0]}" if cut.size else "nothing is phased out"
        )
        sentences.append(f"{whose} latest estimate is for {last}, so {effect}.")
    if (sexes := request.sexes[name]) and own.sex_ratio < 1:
        sentences.append(
            f"Females were {percent(sexes.female_share, 1)} of its recent catch, which multiplies "
            f"the limit by {number(own.sex_ratio)}."
        )
    if own.other_deaths:
        sentences.append(f"{number(own.other_deaths)} other deaths a year are subtracted.")
    for area in _caps_on(advice, name):
        binds = area in _binding(advice, 0)
        sentences.append(
            f"The ceiling of {area.title}, {allowed(advice.ceilings[area.name])}, is "
            + (
                "less than its Small Areas' sum, so all are cut in proportion."
                if binds
                else f"not reached in {request.year}."
            )
        )
    sentences.append(f"The limit for {request.year} is {allowed(advice.limits[name][0])}.")
    return " ".join([*sentences, why_zero(advice, name) or ""]).strip()


def _caps_on(advice: AreaAdvice, name: str) -> list[Area]:
    return [a for a in advice.request.layout.of_kind("medium", "large") if name in a.small_areas]


def _binding(advice: AreaAdvice, year: int) -> list[Area]:
    """The areas whose ceilings cut a limit in this year of the cycle."""
    limits = {name: float(own.uncapped[year]) for name, own in advice.steps.items()}
    binding = []
    for area in advice.request.layout.of_kind("medium", "large"):
        total, ceiling = sum(limits[name] for name in area.small_areas), advice.ceilings[area.name]
        if total > ceiling:
            binding.append(area)
            limits |= {name: limits[name] * ceiling / total for name in area.small_areas}
    return binding


def unions(advice: AreaAdvice) -> Iterator[str]:
    """How the estimates of each union were made."""
    layout, surveys = advice.request.layout, advice.request.surveys
    over_years = []
    for area in layout.areas.values():
        parts = parts_of(layout, area, surveys)
        if parts == [area.name] and area.name not in layout.sub_areas:
            yield (
                f"{area.title} has agreed totals in the table, which replace the sums of its parts."
            )
        elif len(parts) > 1:
            first, last = survey_spans(layout, area, surveys)
            over_years += [area.name] * bool((first < last).any())
            if missing := [
                f"{gap.part} in {gap.first_year}" for gap in gaps(layout, area, surveys)
            ]:
                fate = (
                    "Each counts as zero"
                    if layout.missing_parts == "zero"
                    else "Those periods are left out"
                )
                yield f"{area.title} lacks an estimate for {_and(missing)}. {fate}."
    if over_years:
        yield (
            f"The estimates of {_and(over_years)} add surveys of different years. Such a sum "
            "leaves out the variance from whales that move between years, so its CV is too small. "
            "Where an agreed total allows for that, give it in a row with the area's own name."
        )


def warnings(advice: AreaAdvice) -> Iterator[str]:
    request, layout = advice.request, advice.request.layout
    for name, found in advice.assessed.items():
        title = layout.areas[name].title
        yield from (f"{title}: {text}" for text in cla_wording.doubts_of_data(found))
        if request.last_survey(layout.areas[name]) is None:
            yield f"{title} has no estimate of abundance, so its limit is zero. Give it a survey."
    redated = []
    for name, own in advice.steps.items():
        if (sexes := request.sexes[name]) and own.sex_ratio < 1 and own.unadjusted:
            yield f"Small Area {name}: {cla_wording.unverified_sex_ratio(sexes, own.sex_ratio)}"
        by_own_surveys = request.phase_out_by(layout.areas[name])
        redated += [name] * bool(own.unadjusted and (by_own_surveys != own.phase_out)[1:].any())
    if redated:
        yield (
            f"After {request.year}, the limits of {_and(redated)} differ from what their own "
            "surveys' dates would give, since phase-out counts from the Combination Area's latest "
            "estimate. For the later years of a cycle that rule has not been verified against the "
            "Commission's text: check it before giving advice."
        )
    recent = request.catch_years >= request.year - request.tuning.cycle_years
    for area in layout.of_kind("residual"):
        if request.catches_in(area)[recent].any():
            yield (
                f"{area.title} has recent catches, and gets no limit. That rule has not been "
                "verified against the Commission's text. To set it a limit, make it a Small Area."
            )
    yield from cla_wording.doubts_of_tuning(request.tuning)


def methods(advice: AreaAdvice) -> str:
    layout = advice.request.layout
    sentences = [
        cla_wording.algorithm(advice.request.tuning),
        f"It was applied to {_and([area.title for area in layout.assessed])}. Catches were added "
        "over sub-areas by year, and estimates by survey period.",
    ]
    if layout.of_kind("combination"):
        sentences.append(
            "A Combination Area's limit was shared among its Small Areas in proportion to the "
            "geometric means of their estimates, weighted by precision and by 0.9 a year of age."
        )
    sentences.append(
        "Each Small Area's limit was then adjusted, where that applied, for the age of the "
        "surveys, the sex ratio of its catch and other human-caused deaths, in that order."
    )
    if advice.ceilings:
        sentences.append(
            "Last, limits were cut in proportion where their sum passed that of a Medium Area, or "
            "then of a Large Area, less its other deaths."
        )
    return " ".join(sentences)


def _and(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
