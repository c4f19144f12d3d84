"""Against a real Dask scheduler with two worker processes, on loopback."""

import os
import socket
import sys
import threading
import time

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

from rorqual import cluster
from rorqual.errors import InputError, RunError
from rorqual.parallel import random_generator, run_batches

LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}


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
