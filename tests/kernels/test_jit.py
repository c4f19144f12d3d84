import errno
from pathlib import Path

from rorqual.kernels.jit import kernel, source_digest


def test_the_name_of_a_cache_changes_with_any_source_beside_the_kernel(tmp_path):
    (tmp_path / "kernel.py").write_text("a = 1")
    (tmp_path / "subroutine.py").write_text("b = 1")
    digest = source_digest.__wrapped__
    before = digest(tmp_path)
    (tmp_path / "notes.txt").write_text("no source")
    assert digest(tmp_path) == before
    (tmp_path / "subroutine.py").write_text("b = 2")
    assert digest(tmp_path) != before


def test_a_kernel_runs_where_numba_can_find_no_place_for_its_cache(tmp_path):
    names = {}
    exec(compile("def double(x): return 2 * x", tmp_path / "absent.py", "exec"), names)
    compiled = kernel(names["double"])
    assert (compiled(21), compiled.stats.cache_path) == (42, None)


def cached_kernel(folder):
    path = folder / "doubling.py"
    if not path.exists():
        path.write_text("def double(x): return 2 * x")
    names = {"__name__": __name__}
    exec(compile(path.read_text(), path, "exec"), names)
    return kernel(names["double"])


def test_a_damaged_cache_is_mended(tmp_path):
    assert cached_kernel(tmp_path)(21) == 42
    indexes = list(Path(cached_kernel(tmp_path).stats.cache_path).glob("doubling*.nbi"))
    assert indexes
    for path in indexes:
        path.write_bytes(b"")
    assert cached_kernel(tmp_path)(21) == 42
    assert all(path.stat().st_size for path in indexes)


def test_a_full_cache_does_not_stop_a_kernel(tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.EFBIG, "File too large")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full)
    assert cached_kernel(tmp_path)(21) == 42
