"""The figures of `hit` and `fit`, by name."""

from rorqual.analyses.assessment.report.components import component_figures
from rorqual.analyses.assessment.report.fits import fit_figures
from rorqual.analyses.hitter_fitter.report import fit_figures as of_fit
from rorqual.analyses.hitter_fitter.report import hit_figures as of_hit
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker


def figures(result: Contents) -> dict[str, Maker]:
    tables = result.tables
    if "hits" in tables:
        found: dict[str, Maker] = {"trajectory": of_hit.trajectories_figure}
        if tables["hits"]["msyr"].nunique() > 1:
            found["msyr"] = of_hit.against_msyr_figure
        return found | component_figures(result, of_hit.draw_component, ", for each MSYR")
    found = {"trajectory": of_fit.trajectory_figure}
    if "profiles" in tables:
        found["profiles"] = of_fit.profiles_figure
    if "profiles_by_data" in tables:
        found["profiles-by-data"] = of_fit.profiles_by_data_figure
    banded = ", with the bootstrap's 90% interval" * ("q5" in tables["trajectory"])
    found |= component_figures(result, of_fit.draw_component, banded)
    return found | fit_figures(tables["fit"])
