"""Run the benchmarks: `python benchmarks/run.py`, or name some of them. Use a quiet machine."""

import importlib
import os
import platform
import sys
import warnings
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))  # for their stocks

_NOT_BENCHMARKS = {"run", "measuring", "baseline", "bowhead_cases"}


def main() -> None:
    known = sorted({path.stem for path in Path(__file__).parent.glob("*.py")} - _NOT_BENCHMARKS)
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"Unknown: {', '.join(unknown)}. The benchmarks are {', '.join(known)}.")
    warnings.simplefilter("ignore")  # some stocks are doubtful on purpose
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or known:
        module = importlib.import_module(name)
        print(f"\n{name}: {str(module.__doc__).splitlines()[0]}", flush=True)
        module.main()


if __name__ == "__main__":
    main()
