"""Start: what to do, and the stock files that are already here."""

from collections.abc import Iterator
from typing import NamedTuple

import rorqual
from rorqual.errors import InputError
from rorqual.web.screens.screen import Form, Screen, address

_EXAMPLE = "bowhead"
_MOST_LISTED = 30
_MOST_OPENED = 200


class Listed(NamedTuple):
    title: str
    name: str
    address: str


class Start(Screen):
    name = "start"

    @property
    def new_stock(self) -> str:
        return address("data", stock=self.site.folder.unused("stock.toml").name)

    @property
    def stocks(self) -> list[Listed]:
        return list(self._stocks())[:_MOST_LISTED]

    def _stocks(self) -> Iterator[Listed]:
        for path in self.site.folder.settings_files()[:_MOST_OPENED]:
            document = self.site.documents.read(path)
            values = document.values
            if document.error or "data" in values or ("catches" in values and "rule" not in values):
                title = str(values.get("name") or path.stem)
                yield Listed(title, document.name, address("assumptions", stock=document.name))

    def do_example(self, form: Form) -> str:
        """A copy that has been changed is the user's, so a fresh one goes beside it."""
        folder = self.site.folder
        try:
            path = rorqual.example(_EXAMPLE, folder.path(_EXAMPLE))
        except InputError:
            path = rorqual.example(_EXAMPLE, folder.unused(_EXAMPLE))
        return address("assumptions", stock=folder.name_of(path))

    def do_reopen(self, form: Form) -> str:
        folder = self.site.folder
        return address("data", stock=folder.name_of(folder.unpack(form.files)))
