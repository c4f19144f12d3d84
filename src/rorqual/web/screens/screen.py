"""What every screen has. One is made for each request, from the files as they then are."""

import json
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple
from urllib.parse import urlencode

from rorqual.errors import InputError
from rorqual.results.page import render_page
from rorqual.results.result import Result
from rorqual.web.jobs import Job, Work
from rorqual.web.questions import Question, other_settings
from rorqual.web.site import Site
from rorqual.web.state.documents import Document, conflict
from rorqual.web.state.kept import edited_around_kept
from rorqual.web.state.toml_edits import Changes, KeyPath, key_path
from rorqual.web.stock import Stock
from rorqual.web.words import say

STEPS = ("data", "assumptions", "checks", "compare", "future", "take-away")


@dataclass(frozen=True)
class Form:
    texts: dict[str, str]
    files: dict[str, bytes] = field(default_factory=dict)
    """By the names that the browser gave, which are not to be trusted."""

    def __getitem__(self, name: str) -> str:
        return self.texts.get(name, "")


class File(NamedTuple):
    name: str
    data: bytes


class Screen:
    """A form's `do` names the method `do_NAME`, which may return the address to go to."""

    name: ClassVar[str]
    stock: Stock | None = None
    document: Document | None = None
    """The file that its controls edit."""

    def __init__(self, site: Site, query: Mapping[str, str]) -> None:
        self.site = site

    @property
    def template(self) -> str:
        return self.name.replace("-", "_")

    @property
    def address(self) -> str:
        return self.address_of(self.name)

    def address_of(self, screen: str, **query: str) -> str:
        return address(screen, **query)

    @property
    def detour(self) -> str | None:
        """Where to go instead, if this screen is not open yet."""
        return None

    @cached_property
    def questions(self) -> list[Question]:
        return []

    @property
    def other_settings(self) -> list[tuple[str, str]]:
        covered = [key for question in self.questions for key in question.keys]
        values = self.document.values if self.document else {}
        return list(other_settings(values, [*covered, *self.shown_elsewhere]))

    @property
    def shown_elsewhere(self) -> list[KeyPath]:
        return [("format",), ("scenarios",)]

    def works(self) -> dict[str, Work]:
        """What the screen shows that takes time, in the order wanted."""
        return {}

    def downloads(self) -> dict[str, Callable[[], File]]:
        return {}

    def key(self, work: str) -> Hashable:
        return self.name, work, self.document and self.document.fingerprint

    def ask(self, works: Mapping[str, Work]) -> dict[str, Job]:
        jobs = self.site.jobs.ask({self.key(name): work for name, work in works.items()})
        return dict(zip(works, jobs, strict=True))

    def act(self, form: Form) -> str | None:
        action = getattr(self, f"do_{form['do']}", None)
        if action is None:
            raise InputError(say("refused.form"))
        edits = form["do"] not in {"cancel", "again"}
        if edits and self.document and form["version"] != self.document.version:
            raise conflict(self.document)
        found: str | None = action(form)
        if edits:
            self.site.jobs.drop_unfinished()
        return found

    def do_cancel(self, form: Form) -> None:
        for job in self.ask(self.works()).values():
            job.cancel()

    def do_again(self, form: Form) -> None:
        self.site.jobs.forget_failures()

    def do_answer(self, form: Form) -> None:
        question = next((each for each in self.questions if each.name == form["question"]), None)
        if question is None or self.document is None:
            raise InputError(say("refused.form"))
        if changes := question.changes(form.texts, self.document.values):
            self.edit(changes, f"{question.name} {form['answer']}")

    def do_remedy(self, form: Form) -> None:
        self.edit(remedy_changes(form["remedy"]))

    def do_undo(self, form: Form) -> None:
        if self.document:
            self.site.documents.undo(self.document)

    def edit(self, changes: Changes, subject: str = "") -> None:
        self.rewrite(lambda text: edited_around_kept(text, changes), subject)

    def rewrite(self, change: Callable[[str], str], subject: str = "") -> None:
        if self.document is None or self.document.error:
            raise InputError(say("refused.form"))
        self.site.documents.write(self.document, change(self.document.text), subject)


class Step(Screen):
    """One of the screens that lead from a stock's tables to its report."""

    stock: Stock
    document: Document

    def __init__(self, site: Site, query: Mapping[str, str]) -> None:
        super().__init__(site, query)
        self.stock = Stock(site, query.get("stock", ""))
        self.document = self.stock.document

    def address_of(self, screen: str, **query: str) -> str:
        return address(screen, stock=self.stock.document.name, **query)

    @property
    def detour(self) -> str | None:
        return self.address_of("data") if self.stock.is_draft else None

    @property
    def open_steps(self) -> tuple[str, ...]:
        if self.stock.is_draft:
            return STEPS[:1]
        assessing = self.site.jobs.find(("assumptions", "answer", self.stock.document.fingerprint))
        is_invalid = self.stock.document.error or (assessing and assessing.error)
        return STEPS[:2] if is_invalid else STEPS


def address(screen: str, **query: str) -> str:
    return f"/{screen}?{urlencode(query, errors='replace')}".rstrip("?")


def report_file(result: Result, stem: str) -> File:
    return File(f"{stem}.html", render_page(result).encode(errors="replace"))


def remedy_changes(record: str, above: KeyPath = ()) -> Changes:
    try:
        remedy: Any = json.loads(record)
        dropped = {(*above, *key_path(key)): None for key in remedy["drop"]}
        return dropped | {(*above, *key_path(k)): v for k, v in remedy["settings"].items()}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(say("refused.form")) from None
