"""A and z beside those of the Commission's trials program (MANTST version 14)."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from rorqual.population.calibration import calibrate
from rorqual.population.life_history import LifeHistory, Structure

TITLE = "Resilience and degree of compensation"
NOTES = """A and z derived from MSYR and MSYL, for eight life histories and choices of component,
beside those from the operating model of the Commission's trials program (MANTST version 14)."""

CASES = json.loads(
    (Path(__file__).parent / "data" / "baleen-resilience.json").read_text(encoding="utf-8")
)["cases"]


def ogive_parameters(shares):
    """The youngest age, the age at 50% and the width behind a tabulated ogive."""
    shares = np.array(shares)
    youngest = int(np.flatnonzero(shares)[0])
    if shares[youngest] == 1:
        return youngest, youngest, 0.0
    first, second = np.log(shares[youngest:][:2] / (1 - shares[youngest:][:2]))
    return youngest, youngest - first / (second - first), 1 / (second - first)


def compare():
    rows = []
    for case in CASES:
        youngest_mother, parturition, parturition_width = ogive_parameters(
            case["proportion_mature"]
        )
        youngest_recruit, recruitment, recruitment_width = ogive_parameters(
            case["proportion_recruited"]
        )
        structure = Structure(
            case["max_age"],
            density_dependence=case["density_dependence_component"],
            min_parturition_age=youngest_mother,
            min_recruitment_age=youngest_recruit,
            survival_by_age=np.array([case["survival"]] * 2),
        )
        life = LifeHistory.of(
            structure,
            parturition_age=parturition,
            parturition_width=parturition_width,
            recruitment_age=recruitment,
            recruitment_width=recruitment_width,
        )
        given = {key: case[key] for key in ("msyr", "msyl", "msyr_component", "msyl_component")}
        stocks = calibrate(life, **given)
        for name, ours in {"A": stocks.resilience[0], "z": stocks.z[0]}.items():
            rows.append(
                (
                    case["name"],
                    name,
                    "estimate",
                    case[name],
                    case[f"tolerance_{name}"],
                    "MANTST 14",
                    ours,
                )
            )
    columns = ["case", "quantity", "statistic", "value", "tolerance", "source", "ours"]
    return pd.DataFrame(rows, columns=columns)
