"""The parameter file of the Catch Limit Algorithm, in any of its three layouts."""

import re
from collections.abc import Container
from pathlib import Path
from typing import Any, NamedTuple

from rorqual.analyses.catch_limits.inputs.commission.text import NUMBER, Line, read_lines
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.errors import InputError, within


class _Setting(NamedTuple):
    key: str | None  # in Tuning; None for what only steers the Commission's integration
    label: str
    code: str = ""

    def __str__(self) -> str:
        return f"{self.label} ({self.code})" if self.code else self.label


_IN_EVERY_LAYOUT = (
    _Setting("probability", "PROBABILITY LEVEL", "PPROB"),
    _Setting("max_productivity", "MAX MSY %", "PYMAX"),  # a fraction, despite its label
    _Setting("min_bias", "BIAS MIN", "PBMIN"),
    _Setting("max_bias", "BIAS MAX", "PBMAX"),
    _Setting("scale", "SCALE FACTOR", "PSCALE"),
    _Setting("grace_years", "PHASEOUT PERIOD", "PHASET"),
    _Setting("phase_out_rate", "PHASEOUT PROPORTION", "PHASEP"),
    _Setting("cycle_years", "ASSESSMENT CYCLE", "PCYCLE"),
    _Setting("protection_level", "INTERNAL PROTECTION LEVEL"),
)
_SLOPE = _Setting("slope", "CATCH CONTROL SLOPE", "PSLOPE")
_IN_LAYOUTS_WITH_A_SLOPE = (
    _SLOPE,
    _Setting("min_productivity", "MIN MSY %", "PYMIN"),
    _Setting("min_depletion", "DEPLETION MIN", "DTMIN"),
    _Setting("max_depletion", "DEPLETION MAX", "DTMAX"),
    _Setting(None, "ACCURACY TOLERANCE", "ACCTOL"),
    _Setting(None, "NOFRULE"),
    _Setting(None, "NO. OF MSY STEPS", "PNYSTP"),
    _Setting(None, "KSTEP", "PKSTEP"),
    _Setting(None, "DEPLETION STEP", "PDSTEP"),
    _Setting(None, "NO. OF BIAS STEPS", "PNBSTP"),
)
_LABEL_WIDTH = 29


def read_parameters(path: Path) -> Tuning:
    """Lines are known by their labels or codes, in any order. Others are comments."""
    found: dict[_Setting, tuple[Line, float]] = {}
    in_remarks = False
    for line in read_lines(path):
        in_remarks = in_remarks or (not line.text and found.keys() >= set(_IN_EVERY_LAYOUT))
        if (entry := _read_line(line, found, in_remarks)) is None:
            continue
        setting, value = entry
        if setting in found:
            raise line.error(f"{setting} is also on line {found[setting][0].number}. Keep one.")
        found[setting] = line, value
    has_slope = any(setting in found for setting in _IN_LAYOUTS_WITH_A_SLOPE)
    for setting in (*_IN_EVERY_LAYOUT, *([_SLOPE] if has_slope else [])):
        if setting not in found:
            raise InputError(
                f"{setting}: the line is missing. Add it, with its value after the label.",
                place=path,
            )
    values: dict[str, Any] = {s.key: value for s, (_, value) in found.items() if s.key}
    try:
        return Tuning(**values)
    except InputError as error:
        for setting, (line, _) in found.items():
            if setting.key == error.setting:
                raise line.error(f"{setting}: {error.problem}") from None
        raise within(error, path) from None


def _read_line(
    line: Line, found: Container[_Setting], in_remarks: bool
) -> tuple[_Setting, float] | None:
    """None for a remark, which may well begin with a label or end with a year."""
    text = " ".join(line.text.split())
    for setting in (*_IN_EVERY_LAYOUT, *_IN_LAYOUTS_WITH_A_SLOPE):
        label = re.escape(setting.label)
        if setting.code:
            label = (
                rf"{label} ?\({setting.code}\)|[A-Z.% ]*\({setting.code}\)|{label}|{setting.code}"
            )
        if match := re.match(rf"(?:{label})(?![A-Z])[ =:]*", text, re.IGNORECASE):
            word, *rest = text[match.end() :].split() or [""]
            if setting in found and not any(map(str.isdigit, word)):
                return None
            if not word:
                raise line.error(f"{setting} has no value. Write it after the label.")
            if rest and (NUMBER.fullmatch(rest[0]) or rest[0] == "%"):
                words = f"{word[:40]} {rest[0][:40]}"
                raise line.error(f"{setting} is followed by {words}. Give one number.")
            return setting, line.value(word)
    label, _, last = text.rpartition(" ")
    in_value_column = line.text[_LABEL_WIDTH:].strip() == last
    like_a_setting = in_value_column or (label.isupper() and not in_remarks)
    if like_a_setting and NUMBER.fullmatch(last) and len(label) <= _LABEL_WIDTH:
        raise line.error(
            f"{label!r} is not a setting of the algorithm. Use the Commission's labels, "
            f"such as {_SLOPE}."
        )
    return None
