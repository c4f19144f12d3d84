"""The `life_history`, [model] and [parameters] of a file, as a model with no past."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from pydantic import Field

from rorqual.analyses.assessment.inputs.biology import ModelSettings, read_biology
from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.presets import apply_preset
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings


class LifeHistorySettings(FileSettings):
    life_history: str | None = None
    model: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class LifeHistoryInputs:
    """`notes` say what was assumed; `warnings`, what looks wrong."""

    model: StockModel
    notes: list[str]
    warnings: list[str]
    references: list[str]
    tables: dict[str, pd.DataFrame]


def read_life_history(
    scenario: Scenario, settings: LifeHistorySettings, sizes: Mapping[str, Any]
) -> LifeHistoryInputs:
    """`sizes` are those of K, abundance and initial_depletion that the analysis uses."""
    model, parameters, draft = settings.model, settings.parameters, Draft(scenario)
    references = []
    if settings.life_history is not None:
        model, parameters, note, source = apply_preset(
            scenario, settings.life_history, model, parameters
        )
        draft.notes.append(note)
        references.append(source)
    elif not model:
        raise scenario.error(
            "model",
            'this is missing. Add [model] and [parameters], or a preset: life_history = "minke".',
        )
    biology = read_biology(draft, scenario.parse(ModelSettings, model, key="model"), parameters)
    for name, value in sizes.items():
        possible = biology.ranges["K" if name == "abundance" else name]
        draft.add_parameter(name, f"parameters.{name}", value, possible)
    return LifeHistoryInputs(
        StockModel(
            biology=biology, parameters=draft.parameters, catches=[], data={}, first_year=0, year=0
        ),
        draft.notes,
        draft.warnings,
        references,
        {key: reading.table for key, reading in draft.readings.items()},
    )
