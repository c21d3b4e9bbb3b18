import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import papu
from samples import TABLE, delivery, endless, scattered

PROBLEMS = [scattered(seed) for seed in range(40)]


@pytest.fixture(scope="module")
def serial():
    return [papu.solve(problem, "menu") for problem in PROBLEMS]


class Recording(ThreadPoolExecutor):
    """It notes each chunk, and fails those that hold the poison."""

    def __init__(self, poison=None):
        super().__init__(2)
        self.chunks, self.threads, self.poison = [], set(), poison

    def submit(self, work, problems, settings, *rest):
        self.chunks.append(len(problems))
        self.threads.add(settings.threads)
        if self.poison in problems:
            return super().submit(lambda: 1 / 0)
        return super().submit(work, problems, settings, *rest)


def solved(problems, **options):
    with Recording() as executor:
        results = papu.solve_many(problems, "menu", executor=executor, **options)
    return results, sum(executor.chunks)


def test_results_come_in_order(serial):
    assert papu.solve_many(iter(PROBLEMS), contract_class="menu") == serial
    assert papu.solve_many([]) == []


def test_a_pool_of_processes(serial):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert papu.solve_many(PROBLEMS, "menu", executor=executor) == serial


def test_work_goes_out_in_chunks_of_one_thread(serial):
    with Recording() as executor:
        assert papu.solve_many(PROBLEMS, "menu", executor=executor, chunk_size=16) == serial
    assert (executor.chunks, executor.threads) == ([16, 16, 8], {1})


def test_a_bad_problem_has_an_error_in_its_place():
    Path("good.csv").write_text(TABLE)
    refused = delivery().with_rules(monotone=True)
    with pytest.warns(papu.PapuWarning, match="3 of 5 problems.*index 1"):
        results = papu.solve_many(
            [delivery(), "missing.csv", refused, None, "good.csv"], method="linearize", chunk_size=5
        )
    kinds = [papu.Solution, ValueError, ValueError, TypeError, papu.Solution]
    assert list(map(type, results)) == kinds
    assert "missing.csv" in str(results[1]) and "rules" in str(results[2])


def test_a_chunk_that_fails_loses_only_its_cause(serial):
    with Recording(PROBLEMS[3]) as executor, pytest.warns(papu.PapuWarning, match="1 of 40"):
        results = papu.solve_many(PROBLEMS, "menu", executor=executor, chunk_size=8)
    assert isinstance(results[3], ZeroDivisionError)
    assert results[:3] + results[4:] == serial[:3] + serial[4:]


def test_bad_settings_are_one_error():
    with pytest.raises(ValueError, match="not a class"):
        papu.solve_many(PROBLEMS, "menus")
    with pytest.raises(TypeError, match="executor"):
        papu.solve_many(PROBLEMS, executor=4)


def test_a_rerun_solves_only_what_is_new(serial):
    assert solved(PROBLEMS[:30], results="kept") == (serial[:30], 30)
    assert solved(PROBLEMS[::-1], results="kept") == (serial[::-1], 10)
    assert solved(PROBLEMS, results="kept", time_limit=60.0, threads=2) == (serial, 0)
    min(Path("kept").iterdir()).write_text('{"format": "papu-res')
    assert solved(PROBLEMS, results="kept") == (serial, 1)
    assert solved(PROBLEMS, results="kept", gap=0.5)[1] == 40
    assert solved([PROBLEMS[0].with_rules(monotone=True)], results="kept")[1] == 1


def test_the_bar_is_kept_out_of_a_pipe(capsys):
    papu.solve_many(PROBLEMS[:3])
    assert capsys.readouterr().err == ""
    papu.solve_many(PROBLEMS[:3], progress=True)
    assert "3/3" in capsys.readouterr().err


def when(condition, act):
    """Acts, on another thread, once the condition holds."""

    def wait():
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            if condition():
                return act()
            time.sleep(0.005)

    thread = threading.Thread(target=wait, daemon=True)
    thread.start()
    return thread


def kept():
    return len(list(Path().glob("kept/*.json")))


def test_ctrl_c_keeps_what_is_done(press_ctrl_c):
    problems = [PROBLEMS[0], endless()]
    with pytest.raises(papu.Interrupted) as caught:
        when(kept, press_ctrl_c)
        papu.solve_many(problems, "randomized", results="kept", time_limit=None)
    assert caught.value.result == [papu.solve(PROBLEMS[0], "randomized"), None]
    assert kept() == 1


def test_dask_gives_every_result_though_a_worker_dies():
    problems = [scattered(seed, 6, 4, 30) for seed in range(600)]
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        address, process = min(client.run(os.getpid).items())
        done_at_death = []

        def kill():
            os.kill(process, signal.SIGKILL)
            done_at_death.append(kept())

        killer = when(lambda: kept() >= 10, kill)
        results = papu.solve_many(problems, "menu", executor=client, results="kept", chunk_size=5)
        killer.join()
        assert address not in client.nthreads()
    assert 10 <= done_at_death[0] < len(problems)
    assert results == [papu.solve(problem, "menu", threads=1) for problem in problems]
