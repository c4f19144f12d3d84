"""The figures of an assessment, and of a comparison of assessments, by name."""

from rorqual.analyses.assessment.report import retrospective_figures, scenario_figures, trajectory
from rorqual.analyses.assessment.report.components import posterior_figures
from rorqual.analyses.assessment.report.distributions import priors_figure
from rorqual.analyses.assessment.report.fits import fit_figures
from rorqual.analyses.assessment.report.status import kobe_figure, production_figure
from rorqual.analyses.assessment.report.upsets import deviations_figure
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker


def figures(result: Contents) -> dict[str, Maker]:
    tables = result.tables
    found: dict[str, Maker] = {
        "trajectory": trajectory.trajectory_figure,
        "depletion": trajectory.depletion_figure,
    }
    if "catch_q97.5" not in tables["trajectory"] or tables["trajectory"]["catch_q97.5"].any():
        found["catches"] = trajectory.catches_figure
    if "deviations" in tables:
        found["deviations"] = deviations_figure
    found |= posterior_figures(result)
    found |= {"kobe": kobe_figure, "production": production_figure}
    if "densities" not in tables or len(tables["densities"]):
        found["priors"] = priors_figure
    return found | fit_figures(tables["fit"]) | retrospective_figures.figures(result)


def comparison_figures(result: Contents) -> dict[str, Maker]:
    return {
        "trajectory": scenario_figures.trajectory_figure,
        "comparison": scenario_figures.status_figure,
    }
