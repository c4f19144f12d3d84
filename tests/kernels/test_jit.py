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
