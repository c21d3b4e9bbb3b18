"""A risk-averse agent, tables and plots for a paper, and random problems."""

import json
import math
import pickle
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import papu

SVG = "{http://www.w3.org/2000/svg}"


def texts(plot):
    return [element.text.strip() for element in ElementTree.fromstring(plot.svg).iter(f"{SVG}text")]


def test_a_risk_averse_agent():
    problem = papu.Problem(
        {"poor": 30, "good": 210}, [[2, 1], [1, 2]], [0, 1], counts=True, outside_option=7
    )
    found = papu.optimal(problem, utility="sqrt", report="page.html")
    assert (found.payments.tolist(), found.utility, found.risk_premium) == ([36, 81], 84, 2)
    assert found.first_best.payments.tolist() == [64, 64] and found.utility_function == "sqrt"
    assert 66 - 1e-8 < found.actions[1].min_pay.lower <= 66 and 84 <= found.upper < 84 + 1e-8
    assert found.to_frame()["first-best pay"].tolist() == [49, 64]
    assert pickle.loads(pickle.dumps(found)) == found and found.papu_version == papu.__version__
    assert "poor" in repr(found) and "first best" in Path("page.html").read_text()

    eager = problem.with_agent(outside_option=-2)
    assert papu.optimal(eager, utility="power:2").actions[0].min_pay.expected == 0.5
    with pytest.raises(ValueError, match="may not be negative"):
        papu.solve(eager)
    with pytest.raises(ValueError, match="not a utility"):
        papu.optimal(problem, utility="cubic")
    with pytest.raises(ValueError, match="with_last"):
        papu.optimal(problem.with_period(papu.Period([9, 9], [2, 1])), utility="log")


def test_bounds_hold_as_printed():
    found = papu.compare(papu.example("menus-win"))
    assert "menu & 0.009047 & 0.009048" in found.to_latex(6)
    assert "| menu | 0.00904 | 0.00905 |" in found.to_markdown()
    whole, short = found.to_frame(), found.to_frame(3)
    assert (short.lower <= whole.lower).all() and (whole.upper <= short.upper).all()
    assert (short.upper - short.lower).max() < 0.0021 and short.lower.equals(short.lower.round(3))
    for decimals in (-1, 999):
        with pytest.raises(ValueError, match="decimals"):
            found.to_latex(decimals)


def test_a_figure_that_a_contract_reaches_is_never_rounded_in_its_favour():
    found = papu.compare_objectives(papu.example("suppliers"))
    whole, short = found.to_frame(), found.to_frame(1)
    assert (short.regret >= whole.regret).all() and (short.expected <= whole.expected).all()
    swept = papu.sweep_assure(papu.example("vendor"), steps=3)
    assert (swept.to_frame(0).assured == np.floor(swept.to_frame().assured)).all()


def test_a_payment_keeps_its_digits():
    result = papu.solve(papu.example("vendor"))
    assert repr(float(result.contract.payments[2])) in result.to_latex(1)


def test_a_batch_is_one_table_with_its_failures():
    problems = [papu.example("ladder", seed=1), "missing.json", papu.example("scatter", seed=1)]
    with pytest.warns(papu.PapuWarning):
        batch = papu.solve_many(problems, objective="worst-case")
    assert isinstance(batch, list) and pickle.loads(pickle.dumps(batch))[0] == batch[0]
    frame = batch.to_frame()
    assert list(frame) == ["problem", "class", "objective", "lower", "upper", "status", "error"]
    assert frame.status.tolist() == ["optimal", "error", "optimal"]
    assert frame.lower[2] == batch[2].value.lower and math.isnan(frame.lower[1])
    assert frame.error[1] == str(batch[1]) and frame.error.isna().tolist() == [True, False, True]
    assert batch.to_frame(labels={"seed": [1, 2, 3]}).seed.sum() == 6
    assert "Worst-case profit (lower)" in batch.to_markdown()
    assert papu.Batch().to_frame().empty and "toprule" in papu.Batch().to_latex()
    for labels in (["one"], {"lower": [1, 2, 3]}):
        with pytest.raises(ValueError, match="label"):
            batch.to_frame(labels=labels)


def test_a_batch_rounds_each_row_by_its_own_objective():
    problem = papu.example("vendor")
    both = [papu.solve(problem, objective=by, confidence=0.9) for by in ("regret", "worst-case")]
    regret, profit = (result.sampling.value for result in both)
    assert papu.Batch(both).to_frame(0).sampling.tolist() == [math.ceil(regret), math.floor(profit)]
    assert "Objective | Lower bound" in papu.Batch(both).to_markdown()
    assert "(statistical)" in papu.Batch(both).to_markdown()


def test_a_name_stays_text():
    batch = papu.Batch([papu.solve(papu.example("hard"))])
    labels = {"a_b": ["[1] \\input{x} 5% & $3 -- <b>|\n"]}
    row = batch.to_latex(labels=labels).splitlines()[4]
    assert row.startswith(r"{[}1] \textbackslash{}input\{x\} 5\% \& \$3 -{}- \textless{}b")
    assert row.count(" & ") == 4 and r"a\_b" in batch.to_latex(labels=labels)
    assert r"\<b\>\|" in batch.to_markdown(labels=labels).splitlines()[2]


def test_the_reports_plots_stand_alone():
    problem = papu.Problem(
        {"<late>": 0, "a & b": 9}, [[0.6, 0.4], [0.1, 0.9]], papu.Box([0, 1], [1, 3])
    )
    report = papu.report(problem.with_deal(unit="USD"))
    assert next(iter(report.plots)) == "payments" and {"earnings", "sweep"} <= report.plots.keys()
    assert len(report.plots) == report.html.count("<figure>")
    assert {"<late>", "a & b", "payment", "Amount (USD)"} <= set(texts(report.plots["payments"]))
    for plot in report.plots.values():
        assert ElementTree.fromstring(plot._repr_svg_()).find(f"{SVG}title").text == plot.title
    report.plots["sweep"].save("sweep.svg")
    assert Path("sweep.svg").read_text() == report.plots["sweep"].svg
    with pytest.raises(ValueError, match="SVG"):
        report.plots["sweep"].save("sweep.png")


def test_each_study_has_its_plot():
    problem = papu.example("support")
    studies = [papu.sweep, papu.sweep_assure, papu.sweep_audit]
    found = [study(problem, steps=2) for study in studies] + [papu.compare(papu.example("hard"))]
    assert [one.plot().name for one in found] == ["sweep", "assurance", "audits", "classes"]
    assert all(any("(EUR)" in text for text in texts(one.plot("EUR"))) for one in found)


def test_a_random_problem_is_the_commands():
    line = "papu example catalogue --size 7x3 --seed 12 --cost-set polytope"
    problem = papu.example(
        "catalogue", size=np.array([7, 3]), seed=np.int64(12), cost_set="polytope"
    )
    assert json.loads(subprocess.check_output(line.split())) == json.loads(problem.to_json())
    for keywords in ({"seed": -1}, {"size": (3, -2)}, {"cost_set": "cube"}):
        with pytest.raises(ValueError):
            papu.example("ladder", **keywords)
    with pytest.raises(ValueError, match="cost_set"):
        papu.example("hard", cost_set="box")
