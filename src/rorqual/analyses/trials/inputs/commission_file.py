"""COPY.dat, the settings of one of the Commission's single-stock trials.

The Commission's program reads the lines in order and ignores their keys. Here each key is checked,
since a line lost or added would shift every later value. Words after a value are a comment.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from rorqual.analyses.catch_limits.inputs.commission.text import NUMBER, Line, read_lines
from rorqual.analyses.trials.inputs.values import LONGEST_TRIAL
from rorqual.errors import InputError
from rorqual.size_limits import MAX_REPLICATES


class _Range(NamedTuple):
    low: float
    high: float
    whole: bool = False


_OFF, _ANY = _Range(0, 0, True), _Range(-1e9, 1e9)
_COMPONENT, _YEAR = _Range(0, 2, True), _Range(0, LONGEST_TRIAL, True)
_AGE, _MORTALITY = _Range(0, 199), _Range(0.001, 3)
_CV, _MULTIPLE = _Range(0.001, 3), _Range(0.01, 100)

# In the order of the file. A range of one value marks an option of which only that is provided.
_LAYOUT = {
    "OPTRAN": _OFF,
    "OPTB": _OFF,
    "OPTC": _Range(0, 1, True),
    "OPTMOD": _Range(5, 5, True),
    "OPTDK": _OFF,
    "OPTDT": _Range(0, 1, True),
    "OPTDET": _OFF,
    "OPTSUR": _OFF,
    "NTRIAL": _Range(1, MAX_REPLICATES, True),
    "NYEAR": _Range(2, LONGEST_TRIAL, True),
    "NPCAT": _Range(1, LONGEST_TRIAL // 2, True),
    "NPPROT": _Range(0, LONGEST_TRIAL // 2, True),
    "MSYL": _Range(0.01, 0.99),
    "MSYR1": _Range(1e-5, 0.3),
    "DEPL": _Range(0.001, 1),
    "K99": _Range(0, 100),
    "MSYR99": _Range(0, 0.3),
    "ISTEP": _OFF,
    "MAT1": _AGE,
    "MSIG": _AGE,
    "REC1": _AGE,
    "RSIG": _AGE,
    "MORT1": _MORTALITY,
    "MORT2": _MORTALITY,
    "MORTIP": _Range(-1, -1, True),
    "MAXAGE": _Range(2, 200, True),
    "MINMAT": _Range(0, 199, True),
    "ERATE": _Range(0, 0.5),
    "OPTF": _COMPONENT,
    "OPTMSYL": _COMPONENT,
    "OPTDD": _COMPONENT,
    "IFREQ": _Range(1, LONGEST_TRIAL, True),
    "ENDSUR": _Range(-1, LONGEST_TRIAL, True),
    "IYRCV": _YEAR,
    "BIAS0": _MULTIPLE,
    "CV1EST": _CV,
    "ETA": _Range(0, 100),
    "DOFMIN": _Range(1, 1e6),
    "INITA": _ANY,  # these two only start the program's search for A and z
    "INITZ": _ANY,
    "OPTDPL": _OFF,
}
_OPTIONAL_FROM = "INITA"
_COMPONENTS = ("recruited", "1+", "mature")
_HEADING = re.compile(r"\s*COMPONENTS\b", re.IGNORECASE)
_AFTER_EXTRA_LINES = {"MAT1", "INITA"}
_COMMENT = re.compile(r"\s[!#]")
_STARTS_A_NUMBER = re.compile(r"[-+.]*\d")
_CASE = re.compile(r"\bCASE\b", re.IGNORECASE)


def read_trial_file(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The same trial as the settings of `rorqual.trial`, and warnings about how it was read."""
    lines = read_lines(path)
    while lines and not lines[0].text:
        del lines[0]
    if len(lines) < 3:
        raise InputError("the file has no settings. Give the Commission's COPY.dat.", place=path)
    case = _CASE.split(lines[0].text, maxsplit=1)[-1].strip()
    values = _read_values(path, (line for line in lines[2:] if _holds_a_setting(line)))
    settings, readings = _as_settings(values)
    warnings = [
        f"{path.name}: {reading} This reading has not been checked against the Commission's "
        "program; confirm that it is what the file means."
        for reading in readings
    ]
    return {"name": case or path.stem, **settings}, warnings


def _holds_a_setting(line: Line) -> bool:
    return bool(line.text) and not _HEADING.match(line.text)


def _read_values(path: Path, lines: Iterator[Line]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, allowed in _LAYOUT.items():
        line = next(lines, None)
        if line is None and key == _OPTIONAL_FROM:
            break
        values[key] = _value(path, line, key, allowed)
        for extra, extra_range in _extra_lines_after(key, values).items():
            values[extra] = _value(path, next(lines, None), extra, extra_range)
    return values


def _extra_lines_after(key: str, values: dict[str, Any]) -> dict[str, _Range]:
    extras = {}
    if key == "ISTEP":
        start = _Range(0, values["NYEAR"] - 2, True)
        extras = {f"start of {name}": start for name in ("K99", "MSYR99") if values[name] > 0}
    if key == "DOFMIN" and values["IYRCV"] < values["NYEAR"]:
        extras["second CV"] = _CV
    if key == "DOFMIN" and values["OPTC"]:
        extras["reported over true catch"] = _MULTIPLE
    return extras


def _value(path: Path, line: Line | None, key: str, allowed: _Range) -> float:
    if line is None:
        raise InputError(f"the file ends before the line for {key}. Give a whole file.", place=path)
    last = _written_value(line, key)
    value = line.value(last)
    if allowed.low == allowed.high != value:
        raise line.error(
            f"{key} is {last}, and only {key} {allowed.low:g} is provided. Describe this trial in "
            "a TOML file instead: `rorqual example rmp-trials` gives one to start from."
        )
    if not allowed.low <= value <= allowed.high or (allowed.whole and not value.is_integer()):
        kind = "a whole number" if allowed.whole else "a number"
        raise line.error(f"{key} is {last}. Give {kind} from {allowed.low:g} to {allowed.high:g}.")
    return int(value) if allowed.whole else value


def _written_value(line: Line, key: str) -> str:
    words = _COMMENT.split(line.text)[0].split()
    keys = [word.upper() for word in words]
    places = [place for place, word in enumerate(keys[:-1]) if word == key]
    valued = [place for place in places if _STARTS_A_NUMBER.match(words[place + 1])]
    if valued:
        value, *rest = words[valued[0] + 1 :]
        if rest and NUMBER.fullmatch(rest[0]):
            raise line.error(f"{key} is followed by more than one number. Give one.")
        return value
    # The keys of the extra lines cannot be trusted, but they are never those of the next setting.
    if key not in _LAYOUT and words and _AFTER_EXTRA_LINES.isdisjoint(keys):
        return words[-1]
    raise line.error(
        f"expected {key} and its value, but found {' '.join(words)[-60:]!r}. "
        "Keep the Commission's lines in their order, each with its key and then a number."
    )


def _as_settings(file: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The settings, and how each option was read that the published trials do not exercise."""
    stock = {
        "depletion": file["DEPL"],
        "catch_years": file["NPCAT"],
        "protected_years": file["NPPROT"],
        "msyr": file["MSYR1"],
        "msyl": file["MSYL"],
        "max_age": file["MAXAGE"],
        "mortality": [[4, file["MORT1"]], [20, file["MORT2"]]],
        "age_at_parturition": file["MAT1"],
        "parturition_width": file["MSIG"],
        "min_parturition_age": max(file["MINMAT"], 1),
        "age_at_recruitment": file["REC1"],
        "recruitment_width": file["RSIG"],
        "msyr_component": _COMPONENTS[file["OPTF"]],
        "msyl_component": _COMPONENTS[file["OPTMSYL"]],
        "density_dependence": _COMPONENTS[file["OPTDD"]],
        **({"density_acts_on": "mortality"} if file["OPTDT"] else {}),
    }
    surveys = {
        "interval": file["IFREQ"],
        "last_year": file["ENDSUR"],
        "bias": file["BIAS0"],
        "cv": file["CV1EST"],
        "process_error": file["ETA"],
        "min_degrees_of_freedom": file["DOFMIN"],
    }
    removals: dict[str, Any] = {}
    changes: dict[str, Any] = {}
    readings, last = [], file["NYEAR"] - 1
    if file["NPPROT"]:
        readings.append("DEPL is taken as the depletion after the NPPROT years of protection.")
    if file["MAXAGE"] != 20 and file["MORT1"] != file["MORT2"]:
        readings.append("MORT2 is taken as the mortality from age 20, whatever MAXAGE is.")
    if file["MINMAT"]:
        readings.append("MINMAT is taken as the youngest age that gives birth.")
    if file["K99"]:
        changes["K_multiplier"] = [[file["start of K99"], 1], [last, file["K99"]]]
        readings.append(
            f"K is taken to move in a line to K99 times its first value in year {last}."
        )
    if file["MSYR99"]:
        factor = file["MSYR99"] / file["MSYR1"]
        changes["msyr_multiplier"] = [[file["start of MSYR99"], 1], [last, factor]]
        readings.append(f"MSYR is taken to move in a line to MSYR99 in year {last}.")
    if file["ERATE"]:
        changes["die_off_probability"] = file["ERATE"]
        readings.append("ERATE is taken as the yearly chance that half of the stock dies.")
    if "second CV" in file:
        year = file["IYRCV"]
        surveys["cv"] = [[year - 1, file["CV1EST"]], [year, file["second CV"]]]
        readings.append("The second CV is taken to hold from the year IYRCV itself.")
    if file["OPTC"]:
        removals["past_multiplier"] = 1 / file["reported over true catch"]
        readings.append("OPTC 1 is taken to misreport only the catches before management.")
    tables = {"stock": stock, "surveys": surveys, "removals": removals, "changes": changes}
    return {"years": file["NYEAR"], "replicates": file["NTRIAL"], **tables}, readings
