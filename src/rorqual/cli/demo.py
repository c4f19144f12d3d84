"""`rorqual demo`."""

from rorqual.cli import flags
from rorqual.cli.output import Output, finish, say


def run(*, seed: flags.Seed = 1, threads: flags.Threads = None, output: Output = Output()) -> None:
    """Assess the bundled bowhead stock and say where the report is."""
    from rorqual.commands.demo import demo

    finish(demo(seed=seed, threads=threads), output, source="bowhead")
    if not output.json:
        say("\nNext: `rorqual example bowhead` copies this stock file and its tables to edit;")
        say("`rorqual init --catches FILE --surveys FILE` writes one for your own stock.")
