import functools
import threading
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from rorqual.runtime.checkpoint import Checkpoint, cleared_on_success
from rorqual.runtime.fingerprint import fingerprint
from rorqual.runtime.parallel import run_batches


def run(checkpoint, stop_at=None):
    """The values of six batches, and which of them had to be computed."""
    computed = []

    def work(batch):
        if batch == stop_at:
            raise KeyboardInterrupt
        computed.append(batch)
        return {"file": np.full(2, batch), "_total": np.float64(batch / 3)}

    values = run_batches(work, range(6), threads=2, checkpoint=checkpoint)
    return [{name: a.tolist() for name, a in value.items()} for value in values], sorted(computed)


def test_an_interrupted_run_resumes_to_the_same_values(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(Checkpoint.of(tmp_path, "job"), stop_at=4)
    assert run(Checkpoint.of(tmp_path, "job")) == (run(None)[0], [4, 5])


def test_another_job_does_not_use_the_saved_batches(tmp_path):
    run(Checkpoint.of(tmp_path, {"seed": 1}))
    assert run(Checkpoint.of(tmp_path, {"seed": 2}))[1] == list(range(6))


def test_damaged_and_pickled_batches_are_computed_again(tmp_path):
    checkpoint = Checkpoint.of(tmp_path, "job")
    values, _ = run(checkpoint)
    files = sorted(tmp_path.iterdir())
    files[1].write_bytes(files[1].read_bytes()[:100])
    files[2].write_bytes(b"")
    np.savez(files[3], _file=np.array([{}], dtype=object))
    assert run(checkpoint) == (values, [1, 2, 3])


def test_a_lone_array_comes_back_as_one_and_objects_are_refused(tmp_path):
    checkpoint = Checkpoint.of(tmp_path)
    checkpoint.save(0, np.arange(3))
    assert checkpoint.load(0).tolist() == [0, 1, 2]
    with pytest.raises(TypeError):
        checkpoint.save(1, {"a": object()})


def test_a_run_clears_its_own_batches_and_no_others(tmp_path):
    run(Checkpoint.of(tmp_path, "interrupted"))
    (tmp_path / "mine-1.npz").write_text("mine")
    before = set(tmp_path.iterdir())
    with cleared_on_success():
        run(Checkpoint.of(tmp_path, "job"))
    assert set(tmp_path.iterdir()) == before


def test_no_damaged_byte_goes_unnoticed(tmp_path):
    checkpoint = Checkpoint.of(tmp_path)
    checkpoint.save(0, {"a": np.arange(3), "b": np.ones(2)})
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xD2]) + whole[place + 1 :])
        assert checkpoint.load(0) is None


def test_batches_that_cannot_be_kept_do_not_stop_the_run(tmp_path):
    (tmp_path / "file").touch()
    assert run(Checkpoint.of(tmp_path / "file" / "under", "job")) == run(None)


def test_a_resume_says_that_it_is_one(tmp_path, caplog):
    run(Checkpoint.of(tmp_path, "job"))
    assert not caplog.text
    Checkpoint.of(tmp_path, "job")
    assert "Resuming an earlier run, from 6 saved" in caplog.text
    assert f"delete {tmp_path}" in caplog.text


def test_a_job_that_cannot_be_fingerprinted_runs_without_a_checkpoint(tmp_path, caplog):
    endless = []
    endless.append(endless)
    wide = functools.reduce(lambda inner, _: [inner, inner], range(60), [])
    for job in (threading.Lock(), endless, wide):
        assert Checkpoint.of(tmp_path, job) is None
    assert "cannot be resumed" in caplog.text


def defined(source):
    namespace = {"__name__": "users_script", "np": np}
    exec(source, namespace)
    return namespace["rule"]


@dataclass
class Stock:
    size: object


@pytest.mark.parametrize(
    "make",
    [
        lambda x: Stock(np.append(np.zeros(5000), [x, *range(5000)])),
        lambda x: pd.DataFrame({"area": ["IV"], "catch": [x]}),
        lambda x: {"a": {x, "b"}},
        lambda x: functools.partial(max, x),
        lambda x: lambda: x,
        lambda x: defined(f"def rule(n): return np.minimum(n, {x})"),
        lambda x: defined(f"def rule(n, rate={x}): return rule(n)"),
        lambda x: defined(f"RATE = {x}\ndef helper(): return RATE\ndef rule(): return helper()"),
        lambda x: defined(f"class Rule:\n def __call__(self): return {x}\nrule = Rule()"),
        lambda x: defined(f"class Rule:\n def __init__(self): self.a = {x}\ndef rule(): Rule()"),
        lambda x: defined(f"import pandas as pd\nT = pd.Series([{x}])\ndef rule(): pd.Series, T"),
        lambda x: defined(f"class Rule:\n def __init__(self): self.a = {x}\nrule = Rule()"),
    ],
)
def test_a_fingerprint_follows_the_value_not_the_object(make):
    assert fingerprint(make(1)) == fingerprint(make(1)) != fingerprint(make(2)) is not None


def test_a_fingerprint_tells_apart_values_that_print_alike():
    values = [1, 1.0, "1", [1], [[1]], [[], 1], np.ones(1), np.ones((1, 1)), None]
    assert len(set(map(fingerprint, values))) == len(values)
