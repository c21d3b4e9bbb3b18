"""Threads, signals and processes."""

import multiprocessing
import subprocess
import sys
import threading

import pytest

import papu
from samples import command, delivery, endless


def test_ctrl_c_gives_the_best_so_far(press_ctrl_c):
    problem = endless()
    with pytest.raises(papu.Interrupted) as caught:
        papu.solve(problem, "randomized", progress=press_ctrl_c)
    result = caught.value.result
    assert result.status == "interrupted"
    assert result.regret.lower <= papu.evaluate(problem, result).regret.lower <= result.regret.upper


def test_other_threads_run_during_a_solve(press_ctrl_c):
    # If the solve held the GIL, the timer could not press, and the time limit would end the run.
    problem = endless()
    with pytest.raises(papu.Interrupted) as caught:
        threading.Timer(0.5, press_ctrl_c).start()
        papu.solve(problem, "randomized", time_limit=30)
    assert caught.value.result.status == "interrupted"


def test_progress_comes_on_the_calling_thread_and_may_end_the_run():
    seen = []

    def watch(progress):
        seen.append((threading.current_thread(), progress))
        raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        papu.solve(endless(), "randomized", progress=watch)
    ((thread, progress),) = seen
    assert thread is threading.main_thread()
    assert progress.lower <= progress.upper


def test_the_time_limit_gives_a_result():
    assert papu.solve(endless(), "randomized", time_limit=0.1).status == "time-limit"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_can_solve():
    problem = papu.example("vendor")
    expected = papu.solve(problem)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(papu.solve, [problem]).get(60) == expected


def test_the_package_installs_the_command():
    assert command("--version") == f"papu {papu.__version__}\n"
    delivery().save("delivery.csv")
    module = [sys.executable, "-m", "papu", "solve", "delivery.csv"]
    assert subprocess.check_output(module, text=True) == command("solve", "delivery.csv")
    assert "nothing.csv" in command("solve", "nothing.csv", status=2)
