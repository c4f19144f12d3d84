"""A command's flags and help, made from the signature and docstring of its public function."""

import inspect
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import App, Group, Parameter

from rorqual.cli.catalogue import function_name
from rorqual.cli.output import Json, Open, Output
from rorqual.cli.signatures import Argument, read_signature
from rorqual.cli.spelling import flag
from rorqual.cli.table_flags import table_settings, with_settings, with_settings_for_each
from rorqual.version import VERSION

_PATHS = {"PathLike", "SettingsSource", "TableArgument"}
_LISTS = {"Sequence", "Iterable"}
_SUPPLIED = {"checkpoint"}  # the terminal keeps batches beside the results
# These have always taken one value a flag, so the file may follow them.
_REPEATED = {("vpa", "profile"), ("msyr", "profile")}
_METAVARS = {
    "assessment": "FOLDER",
    "goal": "LEVEL",
    "profile": "QUANTITY",
    "scheduler": "ADDRESS",
    r"(\w+_)?year": "YEAR",
    r"\w+_rate|msyr|recruitment": "RATE",
    "probability|quantile": "P",
}
# The headings in a long list of flags, and the arguments under each.
_HEADINGS = {
    "limit": {
        "Catch Limit Algorithm": "correlation data_file tuning probability slope "
        "parameters sex_ratio_years",
        "Potential Biological Removal (--rule pbr)": "abundance cv minimum_abundance "
        "max_growth_rate recovery_factor",
        "Strike limit from an assessment (--rule strike)": "assessment quantity quantile",
        "Interim Strike Limit Algorithm (--rule interim)": "weighted block_years",
    }
}
_REPORT_FOLDER = Annotated[
    Path | None, Parameter(metavar="FOLDER", help="Also write a report there, with the data drawn.")
]
# The terminal's own flags, for the commands that save no result.
_OWN_FLAGS: dict[str, dict[str, Any]] = {
    "example": {},
    "serve": {},
    "init": {"json": Json},
    "check": {"json": Json, "out": _REPORT_FOLDER, "open": Open},
    "report": {"open": Open},
}


class Command:
    """Turns the words typed into the arguments of a public function."""

    def __init__(self, name: str) -> None:
        self.name = name
        signature = read_signature(function_name(name))
        self.arguments = {each.name: each for each in signature.arguments}
        parameters = list(self._parameters())

        def stand_in() -> None: ...

        stand_in.__doc__ = self._worded(signature.description)
        stand_in.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        stand_in.__annotations__ = {each.name: each.annotation for each in parameters}
        self.app = App(
            name="rorqual",
            version=VERSION,
            help_format="plaintext",
            default_parameter=Parameter(negative=(), show_default=_shown_default),
        )
        self.app.command(stand_in, name=name)
        self._stand_in = stand_in

    def parse(self, words: list[str]) -> dict[str, Any] | None:
        """The function's keywords and the terminal's own; or None, if help was shown instead."""
        action, bound, _ = self.app.parse_args(words, print_error=False, exit_on_error=False)
        if action is not self._stand_in:
            action(*bound.args, **bound.kwargs)
            return None
        bound.apply_defaults()
        return self._keywords(dict(bound.arguments))

    def _keywords(self, values: dict[str, Any]) -> dict[str, Any]:
        if self.name == "init":
            _reclaim_stock_file(values)
        for name, argument in self.arguments.items():
            if "TableArgument" in argument.types:
                combine = with_settings_for_each if argument.types & _LISTS else with_settings
                values[name] = combine(name, values[name], values.pop(f"{name}_set"))
            elif "bool" in argument.types and values[name] == []:  # the flag alone
                values[name] = True
        return values

    def _parameters(self) -> Iterator[inspect.Parameter]:
        groups = self._groups()
        for name, argument in self.arguments.items():
            if name in _SUPPLIED:
                continue
            under = Parameter(group=groups[name]) if name in groups else Parameter()
            look = Parameter.combine(Parameter(help=self._worded(argument.help)), under)
            yield self._parameter(argument, look)
            if "TableArgument" in argument.types:
                yield _keyword(
                    f"{name}_set",
                    Annotated[table_settings(name, bool(argument.types & _LISTS)), under],
                    None,
                )
        if self.name in _OWN_FLAGS:
            for name, kind in _OWN_FLAGS[self.name].items():
                yield _keyword(name, kind, None if name == "out" else False)
        else:
            yield _keyword("output", Output, Output())

    def _parameter(self, argument: Argument, look: Parameter) -> inspect.Parameter:
        name, default = argument.name, argument.default
        kind, metavar = _kind_of_value(argument)
        metavar = next((v for k, v in _METAVARS.items() if re.fullmatch(k, name)), metavar)
        is_list = bool(argument.types & _LISTS)
        takes_several = is_list and (self.name, name) not in _REPEATED
        kind = list[kind] if is_list else kind  # type: ignore[valid-type]
        if default is None or (is_list and default is not inspect.Parameter.empty):
            kind, default = kind | None, None
        form = Parameter(
            metavar=f"{metavar} ..." if takes_several else metavar, consume_multiple=takes_several
        )
        if not argument.is_positional:
            return _keyword(name, Annotated[kind, look, form], default)
        if self.name == "init":  # its file is what it writes, so may be named as any output is
            place, shown = inspect.Parameter.POSITIONAL_OR_KEYWORD, flag(name)
        else:
            place = inspect.Parameter.POSITIONAL_ONLY  # type: ignore[assignment]
            shown = "FILE" if "SettingsSource" in argument.types else name.upper()
        annotation = Annotated[kind, look, Parameter(name=shown)]  # type: ignore[valid-type]
        return inspect.Parameter(name, place, default=default, annotation=annotation)

    def _groups(self) -> Mapping[str, Group]:
        groups: dict[str, Group] = {}
        for place, (title, names) in enumerate(_HEADINGS.get(self.name, {}).items(), start=1):
            groups |= dict.fromkeys(names.split(), Group(title, sort_key=place / 10))
        return groups

    def _worded(self, text: str) -> str:
        """Help, with the other arguments that it names spelt as flags."""
        return re.sub(r"`(\w+)`", lambda m: flag(m[1]) if m[1] in self.arguments else m[0], text)


def _reclaim_stock_file(values: dict[str, Any]) -> None:
    """The file to write may follow a flag that takes several tables, and is none of them."""
    for tables in (values[name] or [] for name in ("catches", "surveys", "indices")):
        last = tables[-1] if len(tables) > 1 else None
        if last and (last.suffix.lower() == ".toml" or not (last.suffix or last.is_file())):
            values["stock"] = tables.pop()


def _keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, kind, default=default, annotation=annotation)


def _kind_of_value(argument: Argument) -> tuple[Any, str | None]:
    """The type of one value that can be typed, and what help calls it."""
    types = argument.types
    if argument.choices:
        return Literal[argument.choices], None
    if types & _PATHS:
        return Path, "FILE"
    if "float" in types:
        return (float | str if "str" in types else float), "NUMBER"
    if "int" in types:
        return int, "N"
    return (bool, None) if "bool" in types and "str" not in types else (str, "NAME")


def _shown_default(value: object) -> str | None:
    return str(value) if value else None
