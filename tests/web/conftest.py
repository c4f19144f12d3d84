import pytest

from local_page import LAPTOP, Tab, serving


@pytest.fixture
def folder(tmp_path):
    (path := tmp_path / "work").mkdir()
    return path


@pytest.fixture
def door(folder):
    with serving(folder) as opened:
        yield opened


@pytest.fixture
def tab(door):
    return Tab(door)


@pytest.fixture
def page(browser, door):
    """The first screen, on a small laptop. It must draw no error, and ask no other host."""
    context = browser.new_context(viewport=LAPTOP)
    opened, faults, requests = context.new_page(), [], []
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("dialog", lambda dialog: (faults.append("a script ran"), dialog.dismiss()))
    opened.on("request", lambda request: requests.append(request.url))
    opened.goto(door.address)
    yield opened
    context.close()
    assert not faults
    ours = door.address.partition("?")[0]
    assert [url for url in requests if not url.startswith((ours, "data:"))] == []
