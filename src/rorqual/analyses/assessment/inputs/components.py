"""The key `report_components`: the series to report beside that of ages 1+."""

from collections.abc import Iterable
from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator

from rorqual.analyses.assessment.inputs.scale import Counted
from rorqual.population.components import Output
from rorqual.settings.reading import Scenario

Reported: TypeAlias = Literal[Counted, "replacement_yield"]
ReportComponents: TypeAlias = Annotated[
    list[Reported], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]


def read_components(
    scenario: Scenario, given: Iterable[Reported], *, has_ages: bool
) -> dict[str, Output]:
    """Each output by the name that results give it. Ages 1+ are always there, as "abundance"."""
    found: dict[str, Output] = {}
    for output in given:
        if output not in {"1+", "replacement_yield"} and not has_ages:
            raise scenario.error(
                "report_components",
                f'"{output}" conflicts with model.type = "logistic", which has no ages or sexes. '
                'Delete it; only "replacement_yield" can be added.',
            )
        if output != "1+":
            found["all_ages" if output == "0+" else output] = output
    return found
