"""`rorqual example`."""

from pathlib import Path

from rorqual.cli.output import say


def run(name: str | None = None, folder: Path = Path(), /) -> None:
    """List the examples, or copy one to FOLDER/NAME.toml with its tables.

    Parameters
    ----------
    name
        The example to copy. Leave it out to list them all.
    folder
        Where to put it. No file of yours is replaced.
    """
    import shutil
    import textwrap

    from rorqual.commands.example import example
    from rorqual.inputs.examples import find_example

    if name is None:
        examples = example()
        indent = max(map(len, examples), default=0) + 2
        width = max(shutil.get_terminal_size().columns - 1, indent + 30)
        for key, description in examples.items():
            say(
                textwrap.fill(
                    f"{key:<{indent}}{description}", width, subsequent_indent=" " * indent
                )
            )
        say("\nCopy one with: rorqual example NAME [FOLDER]")
        return
    path, chosen = example(name, folder), find_example(name)
    tables = [file.name for file in chosen.files if file.name != path.name]
    say(f"Copied {path}" + (f" with {', '.join(tables)}." if tables else "."))
    say("\nRun it with:")
    if folder != Path():
        say(f'  cd "{folder}"' if " " in str(folder) else f"  cd {folder}")
    for command in chosen.commands:
        say(f"  {command}")
