import html
import math
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest

import papu
from samples import command, delivery


@pytest.mark.parametrize(
    ("name", "contract_class", "regret"),
    [
        ("hard", "deterministic", 0.1),
        ("hard", "menu", 0.1),
        ("hard", "randomized", 0.05),
        ("hard", "randomized-menu", 0.05),
        ("menus-win", "menu", 0.0090476),
    ],
)
def test_the_papers_values(name, contract_class, regret):
    problem = papu.example(name)
    result = papu.solve(problem, contract_class=contract_class)
    assert (result.status, result.contract_class) == ("optimal", contract_class)
    assert result.regret.lower <= regret + 1e-7 and regret - 1e-7 <= result.regret.upper
    assert papu.evaluate(problem, result).regret.upper == pytest.approx(result.regret.upper)
    problem.save("problem.json")
    assert result.to_json() == command("solve", "problem.json", "--class", contract_class, "--json")


def test_a_solution_has_arrays():
    result = papu.solve(delivery(), round=1)
    assert result.contract.payments.tolist() == [0, 20]
    assert result.worst_case.costs.dtype == np.float64
    assert result.witness.scenarios.shape[1] == 2
    with pytest.raises(ValueError, match="2 payment vectors"):
        _ = papu.Contract([[0, 1], [1, 0]]).payments


def test_evaluate_takes_payments_and_lotteries():
    assert papu.evaluate(delivery(), [0, 30]).regret.upper == pytest.approx(20)
    even = papu.Contract([papu.Lottery([0.5, 0.5], [[0, 0.25], [0, 0.75]])])
    assert papu.evaluate(papu.example("unknown-cost"), even).regret.upper == pytest.approx(5 / 8)
    with pytest.warns(papu.PapuWarning, match="tie"):
        papu.evaluate(delivery(), [0, 20 - 1e-9])


def test_optimal_gives_the_published_price():
    rates = np.array([0.414, 0.47, 0.624])
    problem = papu.Problem([0, 1], np.c_[1 - rates, rates], [0.18165, 0.2415, 0.6405])
    assert papu.optimal(problem).actions[2].min_pay.payments[1] == pytest.approx(2.59090909)
    best = papu.optimal(delivery(), [0, 12])
    assert (best.action, best.utility, best.payments.tolist()) == ("express", 88, [0, 12])


def test_respond_compare_and_sweep():
    assert papu.respond(delivery(), [0, 15], [0, 12]).actions == ("express",)
    assert papu.respond(delivery(), [0, 15], [1, 18]).actions == (None,)
    regrets = {row.name: row.regret.upper for row in papu.compare(papu.example("hard")).rows}
    assert regrets["randomized"] == pytest.approx(regrets["menu"] / 2, abs=1e-5)
    points = papu.sweep(delivery(), steps=2).points
    assert [point.regret.upper for point in points] == pytest.approx([0, 5, 10], abs=0.01)


def test_the_papers_constructions():
    assert papu.shrink(delivery(), 0.5).costs == papu.Box([0, 12.5], [0, 17.5])
    assert papu.linearize(delivery(), [0, 20], 0.25).payments.tolist() == [0, 40]
    costs = papu.cover(delivery(), 1)[:, 1]
    assert all(abs(costs - cost).min() <= 1 for cost in np.linspace(10, 20, 41))
    result = papu.solve(delivery(), method="cover", epsilon=1)
    assert result.regret.upper <= result.guarantee


@pytest.mark.parametrize(
    ("settings", "phrase"),
    [
        ({"contract_class": "menus"}, "the classes are"),
        ({"method": "cover"}, "needs an epsilon"),
        ({"gap": -1}, "the gap"),
        ({"time_limit": math.nan}, "time limit"),
        ({"threads": -1}, "threads"),
        ({"round": 0}, "rounding step"),
    ],
)
def test_bad_settings_are_named(settings, phrase):
    with pytest.raises(ValueError, match=phrase):
        papu.solve(delivery(), **settings)


def test_an_argument_of_the_wrong_kind_is_named():
    with pytest.raises(TypeError, match="gap must be a number, not str"):
        papu.solve(delivery(), gap="1%")
    with pytest.raises(TypeError, match="needs a Problem"):
        papu.solve("delivery.csv")
    with pytest.raises(ValueError, match="must be finite"):
        papu.Contract([[0, math.nan]])
    numpy = {"gap": np.float32(0.5), "threads": np.int64(1)}
    assert papu.solve(delivery(), **numpy).status == "optimal"


def results(problem):
    solution = papu.solve(problem, "menu")
    return [
        problem,
        solution,
        solution.contract,
        papu.evaluate(problem, solution),
        papu.optimal(problem, problem.central_costs),
        papu.compare(problem),
        papu.sweep(problem, steps=2),
    ]


def test_results_pickle_and_compare_by_value():
    other = results(papu.example("menus-win"))
    for result, different in zip(results(papu.example("hard")), other, strict=True):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result != different
        assert (hash(copy), repr(copy)) == (hash(result), repr(result))
        assert copy.to_json() == result.to_json()


def test_saved_results_open():
    result = papu.solve(papu.example("hard"), "randomized")
    result.save("result.json")
    result.contract.save("contract.json")
    assert papu.Solution.load("result.json") == papu.Solution.from_json(result.to_json()) == result
    assert papu.Contract.load("result.json") == papu.Contract.load("contract.json")
    assert papu.Contract.load("contract.json") == result.contract
    with pytest.raises(OSError, match="missing"):
        result.save("missing/result.json")


def test_tables_show_names_as_text():
    name = "<b>R&D</b>\x1b[2J"
    problem = papu.Problem({"no": 0, name: 9}, [[0, 1]], [[1], [2]], actions=[name])
    shown = [(repr(result), result._repr_html_()) for result in results(problem)]
    for text, page in shown:
        assert "<table>" in page and "<b>" not in page and "\x1b" not in text + page
    for text, page in shown[:5]:
        assert "<b>R&D</b>\\u001b[2J" in text and "&lt;b&gt;R&amp;D" in page
    assert papu.solve(problem, round=1).to_frame()[name].tolist() == [2]


def test_a_long_table_says_what_it_leaves_out():
    contract = papu.Contract([[0, pay] for pay in range(40)])
    assert "Shown: 30 of the 40 contracts; to_frame() has them all." in repr(contract)
    assert len(contract.to_frame()) == 40


def words(text):
    return " ".join(text.split())


def page_words(page):
    return words(html.unescape(re.sub("<[^>]*>", " ", page)))


@pytest.mark.parametrize(
    ("arguments", "search", "sentences"),
    [
        (
            ["solve", "--round", "1"],
            lambda problem: papu.solve(problem, round=1),
            [
                r"Regret: at most 10\. That is the most you can lose, [^.]+ agent's costs\.",
                r"Proved best to within N \(N% of the regret\): no single contract is better",
            ],
        ),
        (
            ["compare"],
            papu.compare,
            [
                r"Regret is the most [^.]+\. No contract of [^.]+\.",
                r"is the contract that would be best if [^.]+\.",
            ],
        ),
        (
            ["sweep"],
            papu.sweep,
            [r"Narrowing the uncertainty to 50% would cut the regret by at least N, to N or less"],
        ),
    ],
)
def test_the_terminal_the_report_and_python_share_their_sentences(arguments, search, sentences):
    problem = delivery()
    problem.save("problem.json")
    result = search(problem)
    outputs = [
        words(command(*arguments, "problem.json")),
        page_words(papu.report(problem, round=1).html),
        words(repr(result)),
        page_words(result._repr_html_()),
    ]
    number = r"\d+(?:\.\d+)?(?:e-\d+)?"
    for sentence in sentences:
        pattern = re.sub(r"\bN\b", lambda _: number, sentence)
        found = [re.findall(pattern, output) for output in outputs]
        assert all(found), (sentence, outputs)
        # Each output rounds in its own way.
        assert len({re.sub(number, "N", matches[0]) for matches in found}) == 1, found


def test_a_frame_holds_values_and_not_what_is_shown():
    menu = papu.Contract([[0, 1], papu.Lottery([0.25, 0.75], [[2, 3], [4, 5]])], ["item", "b"])
    frame = menu.to_frame()
    assert list(frame.columns) == ["item", "chance", "item", "b"]
    assert frame.to_numpy().tolist() == [[1, 1, 0, 1], [2, 0.25, 2, 3], [2, 0.75, 4, 5]]
    assert list(frame.dtypes) == [np.int64, np.float64, np.float64, np.float64]
    comparison = papu.compare(delivery())
    frame = comparison.to_frame()
    assert list(frame.columns) == ["contract", "lower", "upper", "status"]
    rows = [[row.name, row.regret.lower, row.regret.upper, row.status] for row in comparison.rows]
    assert frame.to_numpy().tolist() == rows


def test_a_contract_that_no_problem_would_accept_still_shows():
    ragged = papu.Contract([[1], [1, -3]], ["a"])
    assert "item a outcome 2 1 1 2 1 -3" in words(repr(ragged))
    assert ragged.to_frame()["outcome 2"].isna().tolist() == [True, False]
    assert papu.Contract([]).to_frame().shape == (0, 2)


def test_the_stubs_match_the_module():
    stubtest = [sys.executable, "-m", "mypy.stubtest", "papu._papu"]
    ran = subprocess.run(stubtest, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def test_everything_public_has_a_docstring():
    for name in set(papu.__all__) - {"__version__"}:
        text = getattr(papu, name).__doc__
        assert text and not text.startswith(f"{name}("), name
