"""A real scheduler and real `dask worker` processes, all on loopback."""

import json
import logging
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import psutil
import pytest
from distributed import Client, LocalCluster

from banknet import BanknetError, InputError
from banknet.rolling import cluster
from banknet.store.batch_cache import BatchCache
from tests.support import assert_same_study, quick_run, small_panel

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask_process(*arguments, **options):
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def workers(client, count, **options):
    flags = [client.scheduler.address, "--nthreads", "1", "--no-nanny"]
    with ExitStack() as stack:
        started = [
            stack.enter_context(dask_process("worker", *flags, **options)) for _ in range(count)
        ]
        client.wait_for_workers(count, timeout=60)
        yield started
    wait_until(lambda: not client.nthreads())


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    card = tmp_path_factory.mktemp("scheduler") / "scheduler.json"
    with dask_process("scheduler", "--port", "0", "--scheduler-file", card):
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        with Client(json.loads(card.read_text())["address"], set_as_default=False) as client:
            yield client


def test_two_workers_give_the_default_result_also_when_one_is_killed(client, tmp_path, monkeypatch):

    checked = {"checks": True, "draws": 20}
    with workers(client, 2, cwd=tmp_path) as (victim, _):
        on_cluster = quick_run(small_panel(), scheduler=client.scheduler.address, **checked)
        assert_same_study(on_cluster, quick_run(small_panel(), **checked))
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert min(executed.values()) > 0

        long_panel, add, arrivals = small_panel(days=1500), BatchCache.add, []

        def kill_at_the_third_batch(*arguments):
            arrivals.append(victim.poll())
            if len(arrivals) == 3:
                victim.kill()
                victim.wait()
            add(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(BatchCache, "add", kill_at_the_third_batch)
            survived = quick_run(long_panel, client=client)
        assert arrivals.count(-9) > 10
        assert_same_study(survived, quick_run(long_panel))
    assert client.status == "running"


def test_a_worker_without_banknet_is_named(client, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['banknet'] = None\n")
    with (
        workers(client, 1, env=os.environ | {"PYTHONPATH": str(tmp_path)}, cwd=tmp_path),
        pytest.raises(BanknetError, match=r"worker tcp://127\.0\.0\.1.* cannot import banknet"),
    ):
        quick_run(small_panel(), client=client)


def test_a_scheduler_without_workers_is_not_waited_for_forever(client):
    with pytest.raises(BanknetError, match=r"no worker for 0\.1 s.*worker_wait="):
        quick_run(small_panel(), client=client, worker_wait=0.1)


def test_a_scheduler_on_another_dask_is_named(client, monkeypatch):
    monkeypatch.setitem(cluster._VERSIONS, "distributed", ("distributed:__version__", "2001.1"))
    with pytest.raises(BanknetError, match=r"scheduler has distributed 20.*Install.* 2001\.1"):
        quick_run(small_panel(), client=client)


def test_an_adaptive_cluster_starts_from_no_worker():
    private = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options = {
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "scheduler_kwargs": private,
    }
    with (
        LocalCluster(n_workers=0, threads_per_worker=1, dashboard_address=None, **options) as local,
        Client(local, set_as_default=False) as client,
    ):
        local.adapt(minimum=0, maximum=1, interval="50ms")
        study = quick_run(small_panel(), client=client, step="month")
    assert_same_study(study, quick_run(small_panel(), step="month"))


def test_a_scheduler_that_dies_gives_one_message(tmp_path, monkeypatch):
    card, check = tmp_path / "scheduler.json", cluster._check_workers
    with dask_process("scheduler", "--port", "0", "--scheduler-file", card) as scheduler:
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        Client(address, set_as_default=False).close()  # a new scheduler's first answer is slow
        monkeypatch.setattr(cluster, "CONNECT_SECONDS", 4)
        monkeypatch.setattr(cluster, "_check_workers", lambda *a: (scheduler.kill(), check(*a)))
        with pytest.raises(BanknetError, match="connection to the Dask scheduler was lost"):
            quick_run(small_panel(), scheduler=address)


def test_an_unreachable_scheduler_fails_before_the_folder_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(BanknetError, match=f"No Dask scheduler answered at {address}"):
            quick_run(small_panel(), scheduler=address, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_a_malformed_address_is_the_users_to_mend():
    with pytest.raises(InputError, match="tcp://host:8786"):
        quick_run(small_panel(), scheduler="pigeon://127.0.0.1:1")


def test_a_default_run_opens_no_socket(caplog):
    before, during = set(psutil.Process().net_connections()), []

    class Watcher(logging.Handler):
        def emit(self, record):
            during.append(set(psutil.Process().net_connections()))

    log, watcher = logging.getLogger("banknet"), Watcher()
    log.addHandler(watcher)
    with caplog.at_level(logging.INFO, "banknet"):
        quick_run(small_panel())
    log.removeHandler(watcher)
    assert during
    assert all(sockets <= before for sockets in during)
