"""The bundled examples: one folder each, holding NAME.toml and its tables."""

import re
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from rorqual.errors import InputError

FOLDER = Path(__file__).parents[1] / "examples"
_RUN = "Run: "


@dataclass(frozen=True)
class Example:
    """An example, as the comment that opens its TOML file describes it."""

    name: str
    description: str
    commands: list[str]
    """From the lines `# Run: rorqual …`."""
    settings_file: Path

    @property
    def files(self) -> list[Path]:
        """The settings file and its tables."""
        paths = self.settings_file.parent.iterdir()
        return sorted(path for path in paths if path.is_file() and not path.name.startswith("."))


def all_examples() -> dict[str, Example]:
    """Every example, by name."""
    paths = sorted(FOLDER.glob("*/*.toml"))
    return {path.stem: _describe(path) for path in paths if path.stem == path.parent.name}


def find_example(name: str) -> Example:
    """The example of this name."""
    examples = all_examples()
    if (found := examples.get(str(name).removesuffix(".toml"))) is None:
        from rorqual.inputs.schema import suggestion

        raise InputError(f'there is no example "{name}". {suggestion(name, examples, "examples")}')
    return found


def _describe(path: Path) -> Example:
    lines = path.read_text(encoding="utf-8").splitlines()
    opening = takewhile(lambda line: line.startswith("#") or not line, lines)
    comments = [line.lstrip("# ") for line in opening]
    commands = [line.removeprefix(_RUN) for line in comments if line.startswith(_RUN)]
    prose = " ".join(line for line in comments if line and not line.startswith(_RUN))
    return Example(path.stem, _first_sentence(prose), commands, path)


def _first_sentence(prose: str) -> str:
    return re.split(r"(?<=[\w)])(?<!\bal)\.(?: |$)", prose, maxsplit=1)[0]
