"""Data: tables come in, and the reader's doubts are put as questions."""

from collections.abc import Callable, Hashable
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from rorqual.errors import InputError, as_doubt
from rorqual.results.transaction import replace_files
from rorqual.tables import offers
from rorqual.tables.preview import Preview
from rorqual.tables.workbook import is_workbook
from rorqual.web.fields import Number, Text
from rorqual.web.jobs import Work
from rorqual.web.questions import Question, as_written
from rorqual.web.screens import roles
from rorqual.web.screens.data_figures import table_figure
from rorqual.web.screens.screen import Form, Step, remedy_changes
from rorqual.web.shown import Notice, drawing, notice
from rorqual.web.starter import draft_text, starter_text, suggested
from rorqual.web.state.toml_edits import Changes, KeyPath, edited, value_at
from rorqual.web.stock import NO_CATCHES, Slot
from rorqual.web.words import say

_FIGURE_SIZE = (4.2, 2.3)
_SET_BY_THE_TABLES = (
    ("year",),
    ("parameters", "abundance"),
    ("parameters", "K"),
    ("model", "start_year"),
)


class Data(Step):
    name = "data"
    offered_roles = staticmethod(roles.offered_roles)
    shown_roles = staticmethod(roles.shown_roles)

    @property
    def detour(self) -> None:
        return None

    @cached_property
    def questions(self) -> list[Question]:
        spans = [self.span_question(slot) for slot in self.stock.slots if slot.is_filled]
        return [Question.of("name", Text("name", ("name",))), *spans]

    def span_question(self, slot: Slot) -> Question:
        names = ["first_year", "last_year", *["cv"] * (slot.kind == "surveys")]
        return Question.of("span", *(Number(n, (*slot.key, n)) for n in names)).asked_of(slot.name)

    def choices(self, slot: Slot) -> dict[str, str]:
        """The answers given about a table, in words."""
        return {key: _in_words(key, value) for key, value in slot.choices.items()}

    def notices(self, slot: Slot) -> list[Notice]:
        return [notice(doubt) for doubt in slot.preview.questions]

    def other_file(self, slot: Slot) -> Slot | None:
        """The table of the other kind, whose file may hold this one too."""
        others = (each for each in self.stock.slots if each.kind != slot.kind and each.path)
        return None if slot.is_filled else next(others, None)

    @property
    def are_tables_read(self) -> bool:
        return all(self._is_settled(slot) for slot in self.stock.slots)

    def _is_settled(self, slot: Slot) -> bool:
        """A stock file may give its estimates one by one, with no table."""
        needs_none = slot.is_declared_empty if slot.kind == "catches" else not self.stock.is_draft
        return slot.preview.reading is not None if slot.is_filled else needs_none

    @cached_property
    def last_question(self) -> Notice | None:
        """What `init` objects to in tables that could each be read."""
        if self.stock.is_draft and self.are_tables_read:
            try:
                starter_text(self.stock)
            except InputError as error:
                return notice(as_doubt(error))
        return None

    @property
    def is_ready(self) -> bool:
        return self.are_tables_read and self.last_question is None

    @cached_property
    def rescaling(self) -> Changes:
        """How the status year and the prior on size differ from those that suit these tables."""
        values = self.stock.values
        is_simple = value_at(values, ("model", "type")) == "logistic" and len(self.stock.slots) == 2
        if not (is_simple and self.are_tables_read):
            return {}
        start = value_at(values, ("model", "start_year"))
        fresh = suggested(self.stock, start) or suggested(self.stock)
        new: Changes = {key: value_at(fresh, key) for key in _SET_BY_THE_TABLES}
        differs = any(new[key] != value_at(values, key) for key in _SET_BY_THE_TABLES[:2])
        return new if fresh and differs else {}

    def key(self, work: str) -> Hashable:
        """A figure outlives the edits that leave its table as it was."""
        slot = next(slot for slot in self.stock.slots if slot.name == work)
        return self.name, work, slot.preview.reading

    def works(self) -> dict[str, Work]:
        return {
            slot.name: partial(drawing, table_figure(slot.kind, reading.table), _FIGURE_SIZE)
            for slot in self.stock.slots
            if (reading := slot.preview.reading)
        }

    def do_upload(self, form: Form) -> None:
        if len(form.files) != 1:
            raise InputError(say("refused.one_file"))
        self._take(self._slot(form), *next(iter(form.files.items())))

    def do_paste(self, form: Form) -> None:
        slot = self._slot(form)
        if not form["cells"].strip():
            raise InputError(say("refused.nothing_pasted"))
        self._take(slot, f"pasted-{slot.kind}.txt", form["cells"].encode(errors="replace"))

    def do_share(self, form: Form) -> None:
        slot = self._slot(form)
        if other := self.other_file(slot):
            self.edit(slot.filled_with({"file": other.settings["file"]}))

    def do_no_catches(self, form: Form) -> None:
        if not self._slot(form).is_filled:
            self.edit({NO_CATCHES: True})

    def do_reply(self, form: Form) -> None:
        self.edit(remedy_changes(form["remedy"], self._slot(form).key))

    def do_unset(self, form: Form) -> None:
        slot = self._slot(form)
        if form["setting"] in slot.choices:
            self.edit({(*slot.key, form["setting"]): None})

    def do_roles(self, form: Form) -> None:
        slot = self._slot(form)
        shown = enumerate(roles.shown_roles(slot))
        chosen = [form.texts.get(f"role-{place}", role) for place, role in shown]
        settings = roles.role_settings(slot, chosen)
        if all(slot.settings.get(name) == value for name, value in settings.items()):
            raise InputError(say("refused.role_needed"))
        self.edit({(*slot.key, name): value for name, value in settings.items()})

    def do_begin(self, form: Form) -> str:
        if self.stock.is_draft and self.are_tables_read:
            self.rewrite(lambda text: starter_text(self.stock))
        return self.address_of("assumptions")

    def do_rescale(self, form: Form) -> None:
        super().edit(self.rescaling)

    def edit(self, changes: Changes, subject: str = "") -> None:
        """What is said of a table holds for every scenario."""
        self.rewrite(self._with(changes), subject)

    def _with(self, changes: Changes) -> Callable[[str], str]:
        """Assumptions that nobody has touched are made afresh for the new tables."""
        is_of_a_table = any(len(key) > 1 for key in changes)
        if is_of_a_table and not self.stock.is_draft and self._is_untouched():
            return lambda text: edited(draft_text(self.stock), changes)
        return lambda text: edited(text, changes)

    def _is_untouched(self) -> bool:
        is_suggested = self.are_tables_read and bool(suggested(self.stock))
        return is_suggested and starter_text(self.stock).strip() == self.document.text.strip()

    def _slot(self, form: Form) -> Slot:
        found = next((slot for slot in self.stock.slots if slot.name == form["slot"]), None)
        if found is None:
            raise InputError(say("refused.form"))
        return found

    def _take(self, slot: Slot, name: str, data: bytes) -> None:
        """The copy stays only if it holds some table, and the stock file then names it."""
        path = self.site.folder.place_for(name, data, self.stock.path)
        is_new = not path.exists()
        replace_files({path: data} if is_new else {})
        try:
            self.edit(self._filled(slot, path, is_workbook(data)))
        except BaseException:
            if is_new:
                path.unlink(missing_ok=True)
            raise

    def _filled(self, slot: Slot, path: Path, has_sheets: bool) -> Changes:
        seen = self.stock.preview(slot.kind, {"file": path})
        if _holds_nothing(seen):
            raise InputError(seen.refusal)
        was_missing = slot.is_filled and not (slot.path and slot.path.exists())
        kept = slot.choices if was_missing else {}
        changes: dict[KeyPath, Any] = {**slot.filled_with({"file": path.name, **kept})}
        if has_sheets and _asks_for_a_sheet(seen):
            for other in filter(lambda each: not each.settings, self.stock.slots):
                changes |= other.filled_with({"file": path.name})
        return changes


def _holds_nothing(seen: Preview) -> bool:
    return seen.refusal is not None and not (seen.rows or seen.refusal.remedies)


def _asks_for_a_sheet(seen: Preview) -> bool:
    remedies = seen.refusal.remedies if seen.refusal else ()
    return any(setting.name == "sheet" for remedy in remedies for setting in remedy.settings)


def _in_words(key: str, value: Any) -> str:
    try:
        return offers.label(key, value)
    except (AttributeError, LookupError, TypeError, ValueError):  # typed by hand, and wrongly
        return f"{key} = {as_written(value)}"
