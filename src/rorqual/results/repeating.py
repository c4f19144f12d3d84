"""The command that repeats a run, in the words of the front that made it."""

from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any

from rorqual.spelling import Call


def repeating_command(summary: Mapping[str, Any], *, by_arguments: bool) -> str:
    """Files go by their names alone, since a report is handed on.

    Settings that were no file are named as the report offers them for download.
    """
    provenance, scenario = summary["provenance"], summary["scenario"]
    function = "yield_curve" if summary["analysis"] == "yield" else summary["analysis"]
    files = provenance["input_files"]

    def short(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: short(item) for key, item in value.items()}
        is_absolute = isinstance(value, str) and value in files and PurePath(value).is_absolute()
        return Path(value).name if is_absolute else value

    settings = provenance["settings"]
    if by_arguments:
        return str(Call(function, None, short(settings)))
    options = dict(provenance["options"])
    if file := provenance["settings_file"]:
        source = Path(file["path"]).name
        if scenario is None and "average" not in options:
            options["all_scenarios"] = True
        elif scenario not in {None, "reference"}:
            options["scenario"] = scenario
    elif settings.keys() <= {"name", "assessment"} and settings.get("assessment") in files:
        source = short(settings["assessment"])
    else:
        source = "settings.toml"
    return str(Call(function, source, options))
