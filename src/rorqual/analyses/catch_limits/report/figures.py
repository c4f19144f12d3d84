"""The figures of a limit, by its rule."""

from rorqual.analyses.catch_limits.report import (
    area_figures,
    cla_figures,
    rule_figures,
    strike_figure,
)
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker


def figures(result: Contents) -> dict[str, Maker]:
    summary, has_model = result.summary, "trajectory" in result.tables
    match summary["rule"]:
        case "cla" if "areas" in summary:
            by_area: dict[str, Maker] = {"limits": area_figures.limits}
            return by_area | ({"trajectory": area_figures.trajectory} if has_model else {})
        case "cla" if has_model:
            return {
                "control_law": cla_figures.control_law,
                "marginals": cla_figures.marginals,
                "trajectory": cla_figures.trajectory,
                "catches": cla_figures.catches,
            }
        case "pbr" if "cv" in summary["estimates"]:
            return {"precision": rule_figures.precision}
        case "pbr":
            return {"recovery_factor": rule_figures.recovery_factor}
        case "interim":
            return {"surveys": rule_figures.interim_surveys}
        case "strike":
            return {"yield": strike_figure.posterior}
        case "gray-whale":
            return {"fit": rule_figures.gray_whale_fit}
    return {}
