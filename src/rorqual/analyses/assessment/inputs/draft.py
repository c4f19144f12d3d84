"""What the parts of a stock file add to as they are read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rorqual.analyses.assessment.inputs.priors import read_prior
from rorqual.analyses.assessment.method.biology import Range
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.errors import InputError, under_key
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted
from rorqual.tables.reading import Reading

_USABLE_NAME = re.compile(r"(?!\s)[^/\\\x00-\x1f]{1,60}(?<!\s)")


@dataclass
class Draft:
    """`readings` are keyed by where the table stands in the file, such as "data.surveys"."""

    scenario: Scenario
    parameters: dict[str, Prior | float] = field(default_factory=dict)
    readings: dict[str, Reading] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_parameter(self, name: str, key: str, value: Any, possible: Range) -> str:
        """Read the number or prior at `key` as the parameter `name`, and return that name."""
        self.parameters[name] = read_prior(self.scenario, key, value, possible)
        return name

    def add_reading(self, key: str, reading: Reading) -> None:
        self.readings[key] = reading
        self.warnings += reading.under(key).warnings

    @contextmanager
    def table_at(self, key: str) -> Iterator[None]:
        """Give the remedies of a table's errors their keys in the whole file."""
        try:
            yield
        except InputError as error:
            raise under_key(error, key) from None

    def key_of(self, section: str, name: str) -> str:
        """The dotted key of a series that the user has named."""
        key = dotted((section, name))
        if not _USABLE_NAME.fullmatch(name):
            raise self.scenario.error(
                key,
                "this name becomes part of those of results. Use up to 60 characters, without "
                "slashes or spaces at the ends.",
            )
        return key
