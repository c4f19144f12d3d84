"""The whole command, from the shell: help, a first run that compiles, and a warm run."""

import os
import subprocess
import sys
import tempfile

from measuring import median_seconds, show


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": os.path.join(folder, "kernels")}

        def seconds(*arguments: str, repeats: int = 3) -> float:
            command = [sys.executable, "-m", "rorqual", *arguments]
            options = {"cwd": folder, "env": environment, "capture_output": True, "check": True}
            return median_seconds(lambda: subprocess.run(command, **options), repeats)

        show("rorqual --help", seconds("--help"), "s", most=0.3)
        show("rorqual assess --help", seconds("assess", "--help"), "s")
        show("rorqual demo, first run", seconds("demo", repeats=1), "s", most=45)
        show("rorqual demo, warm, with its report", seconds("demo"), "s", most=5)
        show("rorqual demo --no-report, warm", seconds("demo", "--no-report"), "s")
        seconds("example", "bowhead", "stock", repeats=1)
        every = ("assess", "stock/bowhead.toml", "--all-scenarios", "--ess", "20000")
        show("All bowhead scenarios at --ess 20000", seconds(*every, repeats=1), "s", most=180)
