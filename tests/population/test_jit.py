from rorqual.population.jit import source_digest


def test_the_name_of_a_cache_changes_with_any_source_beside_the_kernel(tmp_path):
    (tmp_path / "kernel.py").write_text("a = 1")
    (tmp_path / "subroutine.py").write_text("b = 1")
    digest = source_digest.__wrapped__
    before = digest(tmp_path)
    (tmp_path / "notes.txt").write_text("no source")
    assert digest(tmp_path) == before
    (tmp_path / "subroutine.py").write_text("b = 2")
    assert digest(tmp_path) != before
