import dataclasses
import inspect
import json
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import papu
from papu._run import Settings
from papu._store import key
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


def saved_by(solver, problem, **changes):
    """Makes the only file in the folder look like another solver's, and returns its text."""
    solved([problem], results="kept")
    (path,) = Path("kept").glob("*.json")
    data = json.loads(path.read_text()) | changes
    del data["solver"]
    path.write_text(json.dumps(data | ({"solver": solver} if solver else {})))
    return path.read_text()


def texts(pattern):
    return [path.read_text() for path in Path("kept").glob(pattern)]


@pytest.mark.parametrize("solver", [None, "another"])
@pytest.mark.parametrize("fault", [{"regret": {"lower": 0, "upper": 0}}, {"status": "approximate"}])
def test_a_result_does_not_outlive_its_correction(serial, solver, fault):
    old = saved_by(solver, PROBLEMS[0], **fault)
    assert solved(PROBLEMS[:1], results="kept", recheck=False) == (
        [papu.Solution.from_json(old)],
        0,
    )
    assert texts("**/*.json") == [old]
    with pytest.warns(papu.PapuWarning, match="2 of the results.*changed.*index 0.*replaced"):
        assert solved(PROBLEMS[:1] * 2, results="kept") == (serial[:1] * 2, 2)
    assert texts("replaced/*") == [old]
    (again,), count = solved(PROBLEMS[:1], results="kept")
    assert (again.to_json(), count) == (serial[0].to_json(), 0)


def test_another_versions_result_is_confirmed_once(serial):
    old = json.loads(saved_by(None, PROBLEMS[0], remark="ours"))
    assert solved(PROBLEMS[:1], results="kept") == (serial[:1], 1)
    assert solved(PROBLEMS[:1], results="kept") == (serial[:1], 0)
    (text,) = texts("**/*.json")
    assert json.loads(text).items() > old.items()


@pytest.mark.parametrize(("slack", "stands"), [(0.4, True), (0.6, False)])
def test_a_saved_result_stands_if_its_bounds_agree_within_the_gap(slack, stands):
    (fresh,), _ = solved([delivery()], results="kept", gap=0.5)
    (path,) = Path("kept").glob("*.json")
    data = json.loads(path.read_text()) | {"solver": "another"}
    for bounds in data.keys() & {"regret", "value"}:
        data[bounds]["upper"] += slack
    data["contract"]["menu"][0]["lottery"][0]["payments"][1] += slack
    path.write_text(json.dumps(data))
    saved = papu.Solution.load(path)
    with nullcontext() if stands else pytest.warns(papu.PapuWarning, match="have changed"):
        (found,), count = solved([delivery()], results="kept", gap=0.5)
    assert (found.regret, count) == ((saved if stands else fresh).regret, 1)


def test_every_setting_but_the_threads_is_in_the_key():
    # With a field that `key` has never heard of, as a later release would add one.
    later = dataclasses.make_dataclass(
        "Later", [("novel", int, 0)], bases=(Settings,), frozen=True, kw_only=True
    )
    usual, other = later(confidence=0.9), {str: "other", bool: True}
    for field in dataclasses.fields(later):
        changed = dataclasses.replace(usual, **{field.name: other.get(field.type, 7)})
        assert (key(changed) == key(usual)) == (field.name == "threads"), field.name
    assert key(usual) == key(Settings(confidence=0.9))


def test_a_batch_takes_every_setting_that_solve_does():
    settings = {field.name for field in dataclasses.fields(Settings)}
    assert inspect.signature(papu.solve).parameters.keys() - {"problem", "progress"} == settings
    assert inspect.signature(papu.solve_many).parameters.keys() >= settings


def test_no_saved_file_is_lost(serial):
    old = saved_by("later", PROBLEMS[0], format="papu-result/99")
    with Recording(PROBLEMS[0]) as executor, pytest.warns(papu.PapuWarning, match="an error"):
        papu.solve_many(PROBLEMS[:1], "menu", executor=executor, results="kept")
    assert texts("**/*.json") == [old]
    assert solved(PROBLEMS[:1], results="kept") == (serial[:1], 1)
    assert texts("replaced/*") == [old]


@pytest.mark.parametrize("answer", [lambda text: (text, "theirs"), str], ids=["named", "release 1"])
def test_a_result_bears_the_name_of_the_workers_solver(answer):
    class Elsewhere(Recording):
        def submit(self, *arguments):
            future = Future()
            future.set_result([answer(text) for text, _ in super().submit(*arguments).result()])
            return future

    with Elsewhere() as executor:
        papu.solve_many(PROBLEMS[:1], "menu", executor=executor, results="kept")
    assert solved(PROBLEMS[:1], results="kept")[1] == 1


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


ENDS = {
    "client closed": lambda cluster, client: client.close(),
    "scheduler lost": lambda cluster, client: cluster.close(),
}


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize("wrapped", [False, True])
def test_dask_returns_what_is_done_when_it_ends(serial, end, wrapped):
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=1, processes=False, protocol="tcp://", **options) as cluster,
        Client(cluster.scheduler_address, timeout=2) as client,
    ):
        executor = client.get_executor(pure=False) if wrapped else client
        # The problems after the first chunk wait for a resource that no worker has.
        submit, held = client.submit, iter([{}])
        client.submit = lambda *task, **how: submit(
            *task, **how, resources=next(held, {"absent": 1})
        )
        ender = when(lambda: kept() == 2, lambda: ENDS[end](cluster, client))
        for _ in ("in the middle", "from the start"):
            with pytest.warns(papu.PapuWarning, match="3 of 5 problems.*index 2"):
                results = papu.solve_many(
                    PROBLEMS[:5], "menu", executor=executor, results="kept", chunk_size=2
                )
            assert results[:2] == serial[:2]
            assert all(isinstance(result, Exception) for result in results[2:])
            ender.join()
        assert "client was closed, or lost its scheduler" in str(results[2])
