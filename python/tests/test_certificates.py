"""`certify=True` and `verify`."""

import dataclasses
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import papu
from samples import command, delivery, scattered


def certified():
    return papu.solve(delivery(), certify=True)


def test_a_certified_solution_is_verified_as_the_command_does_it():
    problem, result = delivery(), certified()
    found = papu.verify(problem, result)
    assert found and found.verified and found.failure is None and found.steps > 0
    assert (found.contract_class, found.value) == ("deterministic", result.value)
    problem.save("problem.json")
    result.save("result.json")
    assert papu.verify(problem, "result.json") == papu.verify(problem, Path("result.json")) == found
    assert found.to_json() == command("verify", "problem.json", "result.json", "--json")


def test_a_check_shows_and_pickles():
    found = papu.verify(delivery(), papu.solve(delivery(), objective="ratio", certify=True))
    assert repr(found).startswith("Verified:") and "Not checked" in found._repr_html_()
    frame = found.to_frame()
    assert list(frame["objective"]) == ["ratio", "regret"]
    assert list(frame["upper"]) == [found.value.upper, found.regret.upper]
    again = pickle.loads(pickle.dumps(found))
    assert again and again == found and hash(again) == hash(found)


def test_a_failed_check_is_false_and_says_why():
    other = papu.verify(delivery().with_costs(papu.Box([0, 5], [0, 20])), certified())
    assert not other and other.has_certificate and other.failure in repr(other)
    plain = papu.solve(delivery())
    assert plain.certificate is None and "certificate" not in repr(plain)
    missing = papu.verify(delivery(), plain)
    assert not missing and not missing.has_certificate and "certify=True" in repr(missing)


def test_a_certificate_survives_pickle_and_json():
    result = certified()
    assert repr(result.certificate) == "Certificate(format='papu-certificate/1')"
    assert json.loads(result.certificate.to_json()) == json.loads(result.to_json())["certificate"]
    assert "verify(problem, result)" in repr(result)
    for again in (pickle.loads(pickle.dumps(result)), papu.Solution.from_json(result.to_json())):
        assert again.certificate == result.certificate and papu.verify(delivery(), again)


def test_the_searchs_own_bounds_are_an_attribute():
    result = certified()
    assert result.uncertified is None
    data = json.loads(result.to_json()) | {"uncertified": {"lower": 9, "upper": 10}}
    assert papu.Solution._read(json.dumps(data), None).uncertified == papu.Value(9, 10)


def test_an_object_that_says_something_else_than_its_json_is_refused():
    with pytest.raises(ValueError, match="changed"):
        papu.verify(delivery(), dataclasses.replace(certified(), regret=papu.Regret(0, 0)))
    costs = papu.Box([0, 10], [0, 20])
    swapped = papu.Problem([0, 100], [[1, 0], [0, 1]], costs, outcomes=["on time", "late"])
    with pytest.raises(ValueError, match="another order"):
        papu.verify(swapped, certified())


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="a Solution or a path"):
        papu.verify(delivery(), [0, 20])
    with pytest.raises(ValueError, match=r"absent\.json"):
        papu.verify(delivery(), "absent.json")
    with pytest.raises(TypeError, match="certify must be True or False"):
        papu.solve(delivery(), certify="no")
    with pytest.raises(ValueError, match="cannot cover a confidence"):
        papu.solve(scattered(1), certify=True, confidence=0.95)


def test_the_switch_behind_ctrl_c_ends_a_check():
    # A small check would outrun a signal.
    problem, result = delivery(), certified()
    cancel = papu._papu.Cancel()
    cancel.cancel()
    with pytest.raises(RuntimeError, match="interrupted"):
        papu._run.Settings().start(cancel=cancel).verify(problem._native, result.to_json())


def test_a_report_is_verified():
    page = papu.report(delivery(), certify=True)
    assert "were verified in exact arithmetic" in page.html
    assert papu.verify(delivery(), page.solution)


def test_a_batch_keeps_certificates_apart_from_plain_results(monkeypatch):
    problems = [scattered(seed) for seed in range(3)]
    plain = papu.solve_many(problems, results="saved")
    proved = papu.solve_many(problems, results="saved", certify=True)
    assert len(list(Path("saved").iterdir())) == 6
    monkeypatch.setattr("papu._workers.solve_chunk", None)
    assert papu.solve_many(problems, results="saved") == plain
    again = papu.solve_many(problems, results="saved", certify=True)
    assert again == proved and all(map(papu.verify, problems, again))


def test_a_worker_that_cannot_certify_gives_an_error(monkeypatch):
    plain = papu.solve(delivery()).to_json()
    monkeypatch.setattr("papu._workers.solve_chunk", lambda *_: [(plain, "older")])
    with ThreadPoolExecutor(1) as pool, pytest.warns(papu.PapuWarning, match="too old"):
        (result,) = papu.solve_many([delivery()], executor=pool, certify=True)
    assert isinstance(result, RuntimeError)
