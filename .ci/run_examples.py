"""Run the demo, the page and every example with the installed `rorqual` script.

`run_examples.py 1 2` takes the first of two shares of the examples.
"""

import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from rorqual.analyses.example import all_examples

SCRIPT = Path(sys.executable).with_name("rorqual")


def run_in_empty_folder(commands: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for command in commands:
            started = time.monotonic()
            arguments = shlex.split(command, comments=True)[1:]
            done = subprocess.run([SCRIPT, *arguments], cwd=folder, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
            print(f"{time.monotonic() - started:6.1f} s  {command}", flush=True)
        if not any(Path(folder).rglob("report.html")):
            sys.exit(f"No report was written by: {'; '.join(commands)}")


def use_the_page() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [SCRIPT, "serve", folder, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().strip()
                browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
                for place, words in (
                    (address, "Assess my stock"),
                    ("assets/page.js", "use strict"),
                    ("bycatch?download=report", "The largest bycatch"),
                ):
                    if words not in browser.open(urljoin(address, place)).read().decode():
                        sys.exit(f"The page's {place} lacks: {words}")
            finally:
                server.terminate()
    print("          rorqual serve", flush=True)


def main() -> None:
    examples = all_examples()
    if not examples:
        sys.exit("The installed package has no examples.")
    run_in_empty_folder(["rorqual demo"])
    use_the_page()
    share, shares = map(int, sys.argv[1:] or (1, 1))
    for name, example in list(examples.items())[share - 1 :: shares]:
        run_in_empty_folder([f"rorqual example {name}", *example.commands])


if __name__ == "__main__":
    main()
