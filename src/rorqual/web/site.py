"""What all requests share: the working folder, its files, and the work on them."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import pandas as pd

import rorqual
from rorqual.runtime.progress import progress
from rorqual.settings.confinement import confined
from rorqual.spelling import current_spelling, spelt
from rorqual.web.jobs import Jobs
from rorqual.web.shown import drawn
from rorqual.web.state.documents import Documents
from rorqual.web.state.folder import Folder
from rorqual.web.words import page_spelling, say

Value = TypeVar("Value")


class Memory:
    """The last few values made, by key."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, Lock()
        self._values: dict[Hashable, Any] = {}

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            value: Value = self._values.pop(key) if key in self._values else make()
            self._values[key] = value
            if len(self._values) > self._most:
                del self._values[next(iter(self._values))]
            return value


class Site:
    def __init__(self, root: Path) -> None:
        self.folder = Folder(root)
        self.documents = Documents(self.folder)
        self.results, self.previews, self.starters = Memory(3), Memory(12), Memory(6)
        self._spelling = page_spelling(current_spelling())
        self.jobs = Jobs(self.setting)

    @contextmanager
    def setting(self) -> Iterator[None]:
        """How the public functions are called: in the page's words, and inside its folder."""
        with spelt(self._spelling), confined(self.folder.root):
            yield


def warm_up() -> None:
    """Assess and draw a small invented stock, so that the user's own need not wait."""
    stock = {
        "catches": {"file": pd.DataFrame({"year": range(1990, 2000), "catch": 50})},
        "model": {"type": "logistic"},
        "parameters": {
            "max_growth_rate": {"uniform": [0, 0.1]},
            "msyl": 0.6,
            "abundance": {"loguniform": [500, 2000], "year": 2000},
        },
        "data": {"survey": {"type": "abundance", "year": 2000, "estimate": 1000, "cv": 0.2}},
    }
    with progress(say("progress.warming")):
        drawn(rorqual.assess(stock, ess=200), "trajectory")
