import base64
import csv
import io
import pickle
import shutil
import struct
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

import rorqual
from rorqual import InputError, load
from rorqual.results.comparison import compare_scenarios

FORMAT_1 = Path(__file__).parents[1] / "formats" / "1"


def test_a_figure_is_the_same_from_a_fresh_and_a_loaded_result(make_result, tmp_path):
    result = make_result()
    loaded = load(result.save(tmp_path, report=False))
    assert result.figures == loaded.figures == ["trajectory", "histograms"]
    fresh, again = result.plot(), loaded.plot("trajectory")
    assert isinstance(fresh, Figure)
    assert fresh._repr_png_() == again._repr_png_()
    assert len(loaded.plot("histograms").axes) == 2


@pytest.mark.parametrize("name", ["trajectory", "histograms"])
def test_a_figure_can_go_on_the_callers_axes(make_result, name):
    own = Figure()
    left, right = own.subplots(1, 2)
    assert make_result().plot(name, ax=right) is own
    assert not left.has_data()
    assert right.has_data() or all(part.has_data() for part in right.child_axes)


def test_an_unknown_figure_is_refused_with_the_choices(make_result):
    with pytest.raises(InputError, match="trajectory, histograms") as caught:
        make_result().plot("trajectroy")
    assert caught.value.choices == ("trajectory", "histograms")
    with pytest.raises(InputError, match="png, pdf, svg"):
        make_result().save("nowhere", figures="jpg")


def test_saved_figures_fit_a_page_at_300_dpi(make_result, tmp_path):
    make_result().save(tmp_path, report=False, figures="png")
    for name in ("trajectory", "histograms"):
        data = (tmp_path / "figures" / f"{name}.png").read_bytes()
        assert struct.unpack(">I", data[16:20]) == (6.5 * 300,)
        per_metre = struct.unpack(">I", data[data.index(b"pHYs") + 4 :][:4])[0]
        assert per_metre == round(300 / 0.0254)


def test_no_figure_or_report_outlives_its_run(make_result, tmp_path):
    summary = (make_result().save(tmp_path, report=False) / "summary.json").read_bytes()
    rorqual.report(tmp_path, figures="svg")
    rorqual.report(tmp_path, figures="pdf")
    assert (tmp_path / "summary.json").read_bytes() == summary
    assert (tmp_path / "figures/trajectory.pdf").read_bytes().startswith(b"%PDF")
    (tmp_path / "figures/histograms.svg").write_text("edited by hand")
    make_result(size=5).save(tmp_path, report=False)
    assert [path.name for path in (tmp_path / "figures").iterdir()] == ["histograms.svg"]
    assert not (tmp_path / "report.html").exists()
    with pytest.raises(InputError, match="file of your own"):
        rorqual.report(tmp_path, figures="svg")


def test_a_report_written_later_is_the_one_that_would_have_been(make_result, cli, tmp_path):
    results = compare_scenarios({"a": make_result(), "b": make_result(size=900)})
    results.save("at-once")
    results.save("later", report=False)
    assert cli("report", "later").status == 0
    for name in ("report.html", "b/report.html"):
        assert (tmp_path / "later" / name).read_text() == (tmp_path / "at-once" / name).read_text()
    assert list(load("later").scenarios) == ["a", "b"]


def test_the_report_can_be_opened(make_result, cli, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or True)
    make_result().save("out", report=False)
    cli("report", "out", "--open")
    assert opened == [(tmp_path / "out/report.html").resolve().as_uri()]


def test_a_report_from_another_run_is_left_out(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "hit", tmp_path / "hit")
    (folder / "report.html").write_text("another run")
    page = (load(folder).save(tmp_path / "copy") / "report.html").read_text(encoding="utf-8")
    assert "another run" not in page
    assert "Invented whales" in page


def test_each_figure_and_table_can_be_downloaded(make_result, check_report, tmp_path):
    page = check_report(make_result("<b>&").save(tmp_path))
    files = {
        link.get_attribute("download"): base64.b64decode(link.get_attribute("href").split(",")[1])
        for link in page.locator("a[download]").all()
    }
    assert page.locator("a[download$=csv]").count() == page.locator("table").count()
    for name in ("trajectory.svg", "histograms.svg"):
        assert "<b>&" in ElementTree.fromstring(files[name]).itertext()
    assert files["table-1.csv"].decode().splitlines()[0] == "year,median,<b>&"


def test_a_notebook_shows_warnings_first_then_the_answer_a_table_and_a_figure(make_result):
    cell = make_result("<i>", warnings=["Look <out>."])._repr_html_()
    parts = ["Look &lt;out&gt;.", "numbered about", "<table", "<svg"]
    assert sorted(parts, key=cell.index) == parts
    assert "<i>" not in cell


def test_warnings_follow_the_estimates_in_the_spreadsheet(make_result, tmp_path):
    def rows(result):
        text = (result.save(tmp_path, report=False) / "summary.csv").read_text()
        return list(csv.DictReader(io.StringIO(text)))

    sound, doubted = rows(make_result()), rows(make_result(warnings=["=Too few, draws."]))
    assert [{key: row[key] for key in sound[0]} for row in doubted[:-1]] == sound
    assert (doubted[-1]["quantity"], doubted[-1]["warning"]) == ("warning", "'=Too few, draws.")


def test_estimates_and_draws_are_data_frames(make_result):
    result = make_result()
    assert result.estimates.set_index("quantity").loc["K", "median"] == 14_000
    assert result.draws["K"].tolist() == result.posterior["K"].values[0].tolist()
    assert pickle.loads(pickle.dumps(rorqual.load)) is rorqual.load
