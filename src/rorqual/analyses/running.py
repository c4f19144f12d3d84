"""What every public function does around its analysis: scenarios and provenance."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from rorqual.errors import InputError, conflict, with_remark
from rorqual.results.animals import WHALES, reworded, reworded_report
from rorqual.results.comparison import compare_scenarios
from rorqual.results.provenance import Sources, describe_run, leaves
from rorqual.results.repeating import repeating_command
from rorqual.results.result import Result
from rorqual.results.saving import saved_summary
from rorqual.runtime.parallel import Scheduler, check_seed, check_threads, run_batches
from rorqual.settings.reading import Scenario, SettingsSource, read_settings
from rorqual.settings.scenarios import REFERENCE

Inputs = TypeVar("Inputs")

# These change how fast a run goes and never its numbers, so they are not needed to repeat it.
_NOT_RECORDED = {"threads", "scheduler", "checkpoint"}


def run_scenarios(
    settings: SettingsSource,
    read: Callable[[Scenario], Inputs],
    analyse: Callable[[Inputs], Result],
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    only: Sequence[str] = (),
    options: Mapping[str, Any] | None = None,
    scheduler: Scheduler = None,
    compare: Callable[[Mapping[str, Result]], Result] = compare_scenarios,
) -> Result:
    """Analyse one scenario of the settings, or all of them and compare the results.

    Parameters
    ----------
    read
        Validates a scenario and reads its tables. Every scenario is read before any is
        analysed, so that a slip in the last does not waste the first.
    analyse
        Makes the result. Its name, scenario and provenance are added here.
    only
        Limits `all_scenarios` to these.
    options
        The function's other arguments, such as the seed, for the provenance.
    scheduler
        Sends each scenario whole to a Dask worker. Leave it out if `analyse` uses it itself.
    """
    if all_scenarios and scenario is not None:
        raise conflict("scenario", "all_scenarios")
    options = _recorded(options or {})
    file = read_settings(settings)
    chosen = list(map(file.scenario, (only or file.names) if all_scenarios else [scenario]))
    with _speaking_of(chosen[0]):
        inputs = [(each.name, in_scenario(each.name, read, each)) for each in chosen]
    runs = [describe_run(each.values, each.files, options, each.source) for each in chosen]
    analysed = run_batches(
        lambda named: in_scenario(named[0], analyse, named[1]),
        inputs,
        threads=1,
        scheduler=scheduler,
        description="Scenarios" if len(chosen) > 1 else None,
    )
    with _speaking_of(chosen[0]):
        results = {
            each.name: _stamp(result, each.title, each.name, run, _animals(each))
            for result, each, run in zip(analysed, chosen, runs, strict=True)
        }
    if not all_scenarios:
        return results[chosen[0].name]
    return _stamp(compare(results), chosen[0].title, None, runs[0], _animals(chosen[0]))


def record_arguments(
    result: Result, arguments: Mapping[str, Any], *, files: Iterable[str] = (), name: str = ""
) -> Result:
    """Add the provenance of a command that is driven by its arguments.

    `files` are the keys of `arguments` that may hold a path or `{"file": path}`. The first names
    a result that has no name. `function(**result.restore_inputs(folder))` repeats the run.
    """
    tables = (arguments.get(key) for key in files)
    given = (table.get("file") if isinstance(table, Mapping) else table for table in tables)
    paths = {os.fspath(file): Path(file) for file in given if isinstance(file, str | os.PathLike)}
    name = name or result.summary["name"] or next((path.stem for path in paths.values()), "")
    run = describe_run(_recorded(arguments), paths, {})
    animals = _animals(Scenario(REFERENCE, dict(arguments), None, paths))
    return _stamp(result, name, result.summary["scenario"], run, animals, by_arguments=True)


def _recorded(options: Mapping[str, Any]) -> dict[str, Any]:
    check_threads(options.get("threads"))
    if options.get("seed") is not None:
        check_seed(options["seed"])
    return {
        k: value for k, value in options.items() if k not in _NOT_RECORDED and value is not None
    }


def in_scenario(name: str, step: Callable[[Any], Any], given: Any) -> Any:
    """Run a step, and see that its error names the scenario."""
    try:
        return step(given)
    except InputError as error:
        if name == "reference" or f'scenario "{name}"' in str(error):
            raise
        raise with_remark(error, f'(In scenario "{name}".)') from None


@contextmanager
def _speaking_of(scenario: Scenario) -> Iterator[None]:
    """Errors name the user's own animals too."""
    try:
        yield
    except InputError as error:
        own = [error.place, *map(str, scenario.files)]
        error.args = (reworded(str(error), _animals(scenario), own),)
        raise


def _animals(scenario: Scenario) -> str:
    """The noun that the settings give, or else that of a result that they start from."""
    summaries = [
        *(value.summary for value in leaves(scenario.values) if isinstance(value, Result)),
        *(saved_summary(path) or {} for path in scenario.files.values() if path.is_dir()),
    ]
    nouns = (each.get("animals") for each in (scenario.values, *summaries))
    return next(filter(None, nouns), WHALES)


def _stamp(
    result: Result,
    name: str,
    scenario: str | None,
    run: tuple[dict[str, Any], Sources],
    animals: str,
    *,
    by_arguments: bool = False,
) -> Result:
    provenance, result._sources = dict(run[0]), run[1]
    summary = result.summary
    summary.update(name=name, scenario=scenario)
    seed = provenance["options"].get("seed", provenance["settings"].get("seed"))
    if seed is not None:
        summary.setdefault("seed", seed)
    if animals != WHALES:
        summary["animals"] = animals
        own = [name, *(text for text in leaves(provenance["settings"]) if isinstance(text, str))]
        own = [text for text in own if text.casefold() not in {"whale", WHALES}]
        result._report = reworded_report(result._report, animals, own)
        result.warnings[:] = [reworded(warning, animals, own) for warning in result.warnings]
    summary.update(version=provenance["versions"]["rorqual"], provenance=provenance)
    provenance["command"] = repeating_command(summary, by_arguments=by_arguments)
    return result
