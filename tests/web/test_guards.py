"""Each request here goes to a server that the test has started on loopback."""

import io
import socket
import subprocess
import sys
import zipfile

import httpx
import pytest

import rorqual
from local_page import CATCHES, STOCK, write_stock
from rorqual.size_limits import MAX_FILE_BYTES
from rorqual.web.guards import LOOPBACK, MAX_REQUEST_BYTES, Door
from rorqual.web.serve import _listen
from rorqual.web.state.folder import table_name

SECRET = "year,catch\n1950,86420\n1951,86420\n"


def stranger(door, address="/start", **options):
    return httpx.get(f"http://{LOOPBACK}:{door.port}{address}", trust_env=False, **options)


def files_in(folder):
    found = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return sorted(name for name in found if not name.endswith(".rorqual-page"))


def test_the_page_listens_on_loopback_alone(cli):
    with _listen(None) as listener:
        host, port = listener.getsockname()
        assert host == "127.0.0.1"
        taken = cli("serve", "--port", port, "--no-browser")
    assert (taken.status, f"--port: {port} cannot be used" in taken.stderr) == (2, True)
    assert cli("serve", "--host", "localhost").status == 2


def test_the_command_prints_an_address_that_opens_the_page(folder):
    command = [sys.executable, "-m", "rorqual", "serve", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            address = server.stdout.readline().decode().strip()
            assert address.startswith("http://127.0.0.1:")
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as client:
                assert "Assess my stock" in client.get(address).text
        finally:
            server.terminate()


def test_a_file_is_no_working_folder(tmp_path):
    with pytest.raises(rorqual.InputError, match="this is a file"):
        rorqual.serve(write_stock(tmp_path), no_browser=True)


def test_each_run_has_its_own_long_token():
    first, second = Door(8000).token, Door(8000).token
    assert first != second
    assert len(first) >= 32


@pytest.mark.parametrize("address", ["/", "/start", "/assets/page.js", "/start?token=guess", "/x"])
def test_nothing_is_served_without_the_token(door, address):
    answer = stranger(door, address)
    assert (answer.status_code, "set-cookie" in answer.headers) == (403, False)
    assert door.token not in answer.text


def test_the_token_sets_a_cookie_that_serves_in_its_place(door):
    cookie = stranger(door, f"/start?token={door.token}").headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Strict" in cookie
    assert stranger(door, headers={"cookie": cookie.split(";")[0]}).status_code == 200
    assert stranger(door, headers={"cookie": f"{door.cookie}=guess"}).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "elsewhere.invalid"},
        {"host": "127.0.0.1:1"},
        {"origin": "http://elsewhere.invalid"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"sec-fetch-site": "same-site"},
    ],
)
def test_another_site_is_refused_though_it_has_the_cookie(tab, folder, headers):
    assert tab.client.get("/start", headers=headers).status_code == 403
    assert tab.client.post("/start", data={"do": "example"}, headers=headers).status_code == 403
    assert files_in(folder) == []


def test_the_browser_is_told_to_ask_no_other_host(tab):
    policy = tab.last.headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "script-src 'self';" in policy


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(door, folder):
    request = (
        f"POST /data?stock=stock.toml&token={door.token} HTTP/1.1\r\n"
        f"Host: {LOOPBACK}:{door.port}\r\nContent-Length: {MAX_REQUEST_BYTES + 1}\r\n\r\n"
    )
    with socket.create_connection((LOOPBACK, door.port), timeout=60) as connection:
        connection.sendall(request.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")
    assert files_in(folder) == []


def test_an_upload_of_unstated_length_is_refused(tab):
    assert tab.client.post("/start", content=iter([b"do=example"])).status_code == 411


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_a_zip_that_swells_past_the_limit_leaves_nothing(tab, folder):
    swelling = zipped({"stock.toml": STOCK, "catches.csv": b"0" * (MAX_FILE_BYTES + 1)})
    tab.post("reopen", files={"files": ("stock.zip", swelling)})
    assert "larger than the limit" in tab.text
    assert files_in(folder) == []


def test_the_names_in_a_zip_are_no_paths_and_its_python_is_left_out(tab, folder):
    members = {"stock.toml": STOCK, "../../catches.csv": CATCHES, "rules.py": "raise SystemExit"}
    tab.post("reopen", files={"files": ("stock.zip", zipped(members))})
    assert files_in(folder.parent) == ["work/stock/catches.csv", "work/stock/stock.toml"]


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../up.csv", "up.csv"),
        ("C:\\tables\\up.csv", "up.csv"),
        ("rules.py", "rules.py.txt"),
        ("stock.toml", "stock.toml.txt"),
        (".hidden.csv", "hidden.csv"),
        ("nul.csv", "_nul.csv"),
        ("hvalfangst på Svalbard.csv", "hvalfangst på Svalbard.csv"),
    ],
)
def test_a_file_s_name_is_never_a_path(given, kept):
    assert table_name(given) == kept


def test_an_upload_stays_in_the_folder_and_replaces_nothing(tab, folder):
    (folder / "up.csv").write_text(SECRET)
    tab.open("/data?stock=stock.toml")
    tab.post("upload-1", files={"file": ("../up.csv", CATCHES)})
    assert files_in(folder.parent) == ["work/stock.toml", "work/up-2.csv", "work/up.csv"]
    assert (folder / "up.csv").read_text() == SECRET


@pytest.mark.parametrize("way", ["relative", "absolute", "link"])
@pytest.mark.parametrize("screen", ["data", "assumptions", "future", "take-away"])
def test_a_stock_file_cannot_name_a_table_outside_the_folder(tab, folder, way, screen):
    (secret := folder.parent / "secret.csv").write_text(SECRET)
    name = {"relative": "../secret.csv", "absolute": secret.as_posix(), "link": "link.csv"}[way]
    if way == "link":
        try:
            (folder / name).symlink_to(secret)
        except OSError:
            pytest.skip("this account cannot make links")
    write_stock(folder, text=STOCK.replace("catches.csv", name))
    tab.open(f"/{screen}?stock=stock.toml")
    assert "outside the working folder" in tab.wait()
    assert "86420" not in tab.text.replace(",", "")


def test_a_stock_file_outside_the_folder_is_not_opened(tab, folder):
    write_stock(folder.parent)
    assert tab.open("/assumptions?stock=../stock.toml").status_code == 400
    assert "Made-up whales" not in tab.text
