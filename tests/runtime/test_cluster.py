"""Against a real Dask scheduler with two worker processes, on loopback."""

import os
import socket
import sys
import threading
import time
from functools import partial

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import rorqual
from made_up_stock import logistic
from rorqual.analyses.example import find_example
from rorqual.errors import InputError, RunError
from rorqual.runtime import cluster
from rorqual.runtime.parallel import random_generator, run_batches

LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **LOOPBACK) as workers,
        Client(workers, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.long
def test_values_match_threads_by_address_by_client_and_after_a_worker_is_killed(client):
    def work(batch):
        time.sleep(0.02)
        nested = run_batches(lambda part: random_generator(1, batch, part).random(), range(3))
        return list(nested), os.getpid()

    expected = [value for value, _ in run_batches(work, range(40), threads=2)]
    by_address = list(run_batches(work, range(40), scheduler=client.scheduler.address))
    assert [value for value, _ in by_address] == expected
    workers = set(client.run(os.getpid).values())
    assert {process for _, process in by_address} <= workers

    values = []
    for value, process in run_batches(work, range(40), scheduler=client):
        values.append(value)
        if len(values) == 5:
            killed = psutil.Process(process)
            killed.kill()
    assert values == expected
    assert not killed.is_running() or killed.status() == psutil.STATUS_ZOMBIE
    assert client.status == "running"


@pytest.mark.long
def test_a_trial_gives_the_same_numbers_on_workers_and_when_one_dies(client, tmp_path):
    client.wait_for_workers(2)
    doomed = tmp_path / "doomed"

    def rule(data):
        if (data.year, data.replicate) == (10, 70) and doomed.exists():
            doomed.unlink()
            psutil.Process().kill()
        return 0.01 * data.estimates[-1]

    rules = {"cla": {"type": "cla"}, "own": rule}
    settings = {"years": 30, "stock": {"depletion": 0.6, "msyr": 0.01}, "rules": rules}

    def scores(**where):
        return rorqual.trial(settings, replicates=160, **where).tables["replicates"]

    expected = scores(threads=1)
    assert scores(scheduler=client.scheduler.address).equals(expected)
    doomed.touch()
    assert scores(scheduler=client).equals(expected)
    assert not doomed.exists()


@pytest.mark.long
@pytest.mark.parametrize(
    ("command", "example", "options", "table"),
    [
        ("vpa", "minke-adapt", {"bootstrap": 120}, "bootstrap"),
        ("msyr", "minke-msyr", {"bootstrap": 40}, "bootstrap"),
        ("msyr", "minke-msyr", {"scenario": "base_vpa_bootstrap", "bootstrap": 60}, "bootstrap"),
        ("fit", "bowhead", {"bootstrap": 40, "profile": []}, "bootstrap"),
        ("simulate", "bowhead", {"replicates": 8, "ess": 100}, "replicates"),
    ],
)
def test_replicates_are_the_same_on_workers(client, command, example, options, table):
    run = partial(getattr(rorqual, command), find_example(example).settings_file, **options)
    assert run(scheduler=client).tables[table].equals(run(threads=2).tables[table])


@pytest.mark.long
def test_scenarios_are_the_same_on_workers(client):
    settings = logistic({"scenarios.flat.parameters.z": 1})
    here, there = (
        rorqual.assess(settings, all_scenarios=True, ess=500, scheduler=where).scenarios
        for where in (None, client)
    )
    for name in ("reference", "flat"):
        assert there[name].summary["posterior"] == here[name].summary["posterior"]


@pytest.mark.long
def test_batches_and_errors_travel_unchanged(client):
    batches = [(len, "abc"), {"a": np.int8(1)}]
    assert list(run_batches(lambda batch: batch, batches, scheduler=client)) == batches

    def refuse(batch):
        raise InputError(f"replicate {batch}")

    with pytest.raises(InputError, match=r"^replicate 0$"):
        list(run_batches(refuse, range(3), scheduler=client))
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent"):
        list(run_batches(lambda _: lock, [0], scheduler=client))


@pytest.mark.long
def test_a_scheduler_without_workers_is_not_awaited_for_ever(monkeypatch):
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0)
    with LocalCluster(n_workers=0, **LOOPBACK) as empty, pytest.raises(RunError, match="no work"):
        list(run_batches(abs, [1], scheduler=empty.scheduler_address))


def test_an_unreachable_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            list(run_batches(abs, [1], scheduler=address))


@pytest.mark.parametrize("scheduler", ["", 8786])
def test_what_is_no_address_is_refused(scheduler):
    with pytest.raises(InputError, match="Give the address"):
        list(run_batches(abs, [1], scheduler=scheduler))


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"rorqual\[cluster\]"):
        list(run_batches(abs, [1], scheduler="anywhere"))


@pytest.mark.long
@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ("sys.modules['rorqual'].__version__ = '0.9'", "has Rorqual 0.9, and this is Rorqual 1"),
        ("sys.modules['rorqual'] = None", "has no Rorqual"),
    ],
)
def test_a_worker_with_another_version_or_none_is_refused(change, complaint):
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, silence_logs=50, **LOOPBACK) as workers,
        Client(workers, set_as_default=False) as client,
    ):
        batches = run_batches(abs, range(50), scheduler=client)
        assert next(batches) == 0
        client.run(exec, f"import sys, rorqual; {change}", {})  # as if another had joined late
        with pytest.raises(InputError, match=complaint):
            list(batches)
