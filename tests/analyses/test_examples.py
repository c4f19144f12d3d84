"""Every example runs as its own comment says, and draws each of its figures once saved."""

import shlex

import pytest

import rorqual
from rorqual.analyses.example import all_examples
from rorqual.results.blocks import Figure, Panels


@pytest.mark.long
@pytest.mark.parametrize("name", all_examples())
def test_every_figure_draws_from_the_saved_folder(cli, tmp_path, name):
    cli("example", name)
    for command in all_examples()[name].commands:
        ran = cli(*shlex.split(command, comments=True)[1:], "--no-report")
        assert ran.status == 0, ran.stderr
    # Of a comparison, itself and one scenario: the others have the same kinds of figure.
    saved = {path.parent for path in tmp_path.rglob("summary.json")}
    folders = [path for path in saved if path.parent not in saved or path.name == "reference"]
    assert folders
    for folder in folders:
        result = rorqual.load(folder)
        assert result.figures
        assert cli("report", folder, "--figures", "svg").status == 0
        assert sorted(path.stem for path in folder.glob("figures/*.svg")) == sorted(result.figures)


def test_no_report_holds_a_figure_that_has_no_name(tmp_path):
    for function, name in (
        (rorqual.audit, "sperm-whale-audit"),
        (rorqual.index, "bowhead-index"),
        (rorqual.prewhaling, "bowhead-prewhaling"),
        (rorqual.selectivity, "harvest-selectivity"),
        (rorqual.trend, "porpoise-trend"),
    ):
        sections = function(rorqual.example(name, tmp_path / name))._report.sections
        blocks = [block for section in sections for block in section.blocks]
        assert not any(isinstance(block, Figure | Panels) for block in blocks)
