"""`report`: the report and figures of results that are already saved."""

import os
import warnings
from pathlib import Path
from typing import Literal

from rorqual.errors import ResultWarning
from rorqual.results.figures import NOT_STORED, lost_figures
from rorqual.results.loading import load, results_folder
from rorqual.results.saving import REPORT, save_report


def report(
    folder: str | os.PathLike[str], *, figures: Literal["png", "pdf", "svg"] | None = None
) -> Path:
    """Write the report of saved results again, and their figures if asked.

    Nothing is computed again, and no file of numbers changes. In Python, the report's path is
    returned.

    Parameters
    ----------
    folder
        The folder of results.
    figures
        Also write each figure in this format, as figures/NAME: 6.5 inches wide, at 300 dpi.
    """
    place = results_folder(folder)
    result = load(place)
    save_report(result, place, figures)
    notes = list(result.warnings)
    if lost := lost_figures(result):
        notes.append(f"Not drawn: {', '.join(lost)}, since {NOT_STORED} them. Run them again.")
    for note in notes:
        warnings.warn(note, ResultWarning, stacklevel=3)
    return place / REPORT
