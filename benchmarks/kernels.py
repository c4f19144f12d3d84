"""Inside the compiled projections: vector instructions, cycles, and projections for each root."""

import re
from collections import Counter
from pathlib import Path
from typing import Any
from unittest.mock import patch

import bowhead_cases as cases
import numba
import numpy as np
from measuring import median_seconds, show

from rorqual.analyses.assessment.method.hitting import Hitting
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import with_first_guess
from rorqual.kernels.lanes import LANES
from rorqual.population import general_kernel, recursion_kernel

_DRAWS = 32_768
# Packed and scalar arithmetic on doubles, for x86 and for ARM.
_X86 = re.compile(r"\bv?(?:add|sub|mul|div|fn?m(?:add|sub)\d*)([ps])d\s.*%([xyz]mm)")
_ARM = re.compile(r"\bf(?:add|sub|mul|div|ml[as]|n?madd|n?msub)(\.2d\s|\sv\d+\.2d|\sd\d)")


def clock_hertz() -> float | None:
    """As Linux states it; a core that boosts above this spends more cycles than are shown."""
    info = Path("/proc/cpuinfo")
    stated = re.search(r"cpu MHz\s*:\s*([\d.]+)", info.read_text()) if info.exists() else None
    return 1e6 * float(stated[1]) if stated else None


def arithmetic_of(kernel: Any) -> Counter[str]:
    """Code loaded from the cache cannot be inspected, so the kernel is compiled again."""
    options = {k: v for k, v in kernel.targetoptions.items() if k != "nopython"}
    fresh = numba.njit(**options)(kernel.py_func)
    fresh.compile(kernel.signatures[0])
    code = fresh.inspect_asm(fresh.signatures[0])
    found = Counter(size if form == "p" else "scalar" for form, size in _X86.findall(code))
    return found + Counter("neon" if "2d" in form else "scalar" for form in _ARM.findall(code))


def measure(name: str, model: StockModel, kernel: Any) -> None:
    values = model.values_at(np.random.default_rng(1).random((len(model.priors), _DRAWS)))
    guessing, lanes, miss = with_first_guess(model, seed=1), [], Hitting.miss

    def counted(hitting: Hitting, draws: Any, x: Any) -> Any:
        lanes.append(-(-draws.size // LANES) * LANES)
        return miss(hitting, draws, x)

    with patch.object(Hitting, "miss", counted):
        roots = len(guessing.solve(values, _DRAWS))
    show(f"{name}: projections for each root, idle lanes included", sum(lanes) / roots)

    solution, hitting = model.hitting(model.calibrate(values, _DRAWS))
    draws, at_root = np.arange(len(solution)), hitting.root()
    seconds = median_seconds(lambda: hitting.miss(draws, at_root), 20) / draws.size / hitting.year
    show(f"{name}: time for each draw-year", 1e9 * seconds, "ns")
    if hertz := clock_hertz():
        show(f"{name}: cycles for each draw-year, at {hertz / 1e9:.1f} GHz", seconds * hertz)
    found = arithmetic_of(kernel)
    packed, width = 1 - found["scalar"] / found.total(), found.most_common(1)[0][0]
    show(f"{name}: arithmetic instructions that are vector ({width})", 100 * packed, "%", least=90)


def main() -> None:
    measure("Recursion", cases.model_of(cases.settings()), recursion_kernel.project_plainly)
    measure("General", cases.model_of(cases.general()), general_kernel.project_in_full)
