//! `--objective`, and `compare --objectives`.

use serde_json::{Value, json};

use crate::{Desk, assert_near};

const OTHERS: [&str; 3] = ["worst-case", "ratio", "expected"];

/// Work costs 10 three times in four, and otherwise 60. Paying 60 earns 40 either way, which is 4/9
/// of the best at the low cost. Paying 10 earns 90 or nothing, which is 67.5 on average.
fn two_costs() -> Value {
    json!({
        "format": "papu-problem/2",
        "outcomes": [{"name": "late", "reward": 0}, {"name": "on time", "reward": 100}],
        "actions": [{"name": "express", "probabilities": [0, 1]}],
        "costs": {
            "type": "finite", "scenarios": [[10], [60]], "names": ["cheap", "dear"],
            "weights": [3, 1],
        },
    })
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("two.json", &two_costs().to_string());
    let mut counted = two_costs();
    counted["actions"][0] = json!({"name": "express", "counts": [5, 95]});
    desk.write("counted.json", &counted.to_string());
    for name in ["suppliers", "screening"] {
        desk.run(&format!("example {name} -o {name}.json")).text();
    }
    desk
}

#[test]
fn a_solution_is_told_in_the_words_of_its_objective() {
    let desk = desk();
    desk.run("solve two.json --objective worst-case --round 1").says(&[
        "on time 100 60",
        "Worst-case profit: at least 40.",
        "whatever its weight",
    ]);
    desk.run("solve two.json --objective ratio --round 1 --full").says(&[
        "Worst-case share: at least 44.444%.",
        "Proved best",
        "cheap express 60 40 90 44.444%",
        "The share is least in scenario \"cheap\".",
    ]);
    desk.run("solve two.json --objective expected --round 1 --full").says(&[
        "on time 100 10",
        "Expected profit: at least 67.5.",
        "cheap 75% express 10 90 90",
        "You earn the least in scenario \"dear\".",
    ]);
    desk.run("solve two.json --objective expected --class randomized")
        .says(&["A lottery gains nothing for the expected profit"]);
}

#[test]
fn a_given_offer_is_judged_by_any_objective() {
    let desk = desk();
    for (objective, value) in
        [("regret", 60.0), ("worst-case", 30.0), ("ratio", 1.0 / 3.0), ("expected", 30.0)]
    {
        let line = format!("evaluate two.json --payments 0,70 --objective {objective} --json");
        let found = desk.run(&line).json();
        assert_eq!(found["objective"], objective);
        assert_near(&found["value"]["lower"], value, 1e-6);
        assert_near(&found["value"]["upper"], value, 1e-6);
    }
}

#[test]
fn a_share_may_be_negative_or_missing() {
    let desk = desk();
    desk.run("evaluate two.json --payments 0,110 --objective ratio")
        .says(&["at least -25", "Below 0 is a loss."]);
    // At a cost of 105 nothing can be earned, and the agent still takes the 110.
    desk.write("dear.json", &two_costs().to_string().replace("[60]", "[105]"));
    let line = "evaluate dear.json --payments 0,110 --objective ratio --full";
    desk.run(line).says(&["No share of the best possible profit is guaranteed", "-10 0 none"]);
    assert!(desk.run(&format!("{line} --json")).json()["value"]["lower"].is_null());
    // A base fee above every reward loses money under any contract.
    for command in ["solve", "compare", "compare --objectives", "sweep --steps 2", "report -o -"] {
        let objective = if command.ends_with("objectives") { "" } else { "--objective ratio" };
        let text = desk.run(&format!("{command} two.json {objective} --min-payment 110")).text();
        assert!(text.contains("nothing can be") || text.contains("may lose"), "{text}");
        assert!(!text.contains("inf") && !text.contains("NaN"), "{text}");
    }
}

#[test]
fn the_figure_that_is_given_unasked_is_that_of_the_objective() {
    let desk = desk();
    for objective in OTHERS {
        let line = format!("evaluate counted.json --payments 0,70 --objective {objective}");
        let figure = |text: String| {
            let words = Vec::from_iter(text.split_whitespace()).join(" ");
            let (_, rest) = words.split_once("Allowing for its error").unwrap();
            rest.split_once(" confidence").unwrap().0.to_owned()
        };
        let asked = figure(desk.run(&format!("{line} --confidence 0.95")).text());
        assert_eq!(figure(desk.run(&line).text()), asked);
    }
}

#[test]
fn a_worst_case_in_which_nothing_can_be_earned_is_pointed_out() {
    let desk = desk();
    desk.write("dear.json", &two_costs().to_string().replace("[60]", "[105]"));
    desk.run("solve dear.json --objective worst-case")
        .says(&["No single contract is sure to earn anything"]);
}

#[test]
fn nothing_says_regret_for_a_profit_or_a_share() {
    let desk = desk();
    let commands = [
        "solve counted.json",
        "solve counted.json --confidence 0.9",
        "solve screening.json --class randomized-menu",
        "solve suppliers.json --class menu --max-items 2 --round 1",
        "solve suppliers.json --time-limit 0",
        "evaluate counted.json --payments 0,70 --confidence 0.9",
        "evaluate two.json --payments 0,59.99999999999",
        "compare screening.json",
        "compare counted.json --confidence 0.9",
        "sweep counted.json --steps 2",
        "report counted.json -o -",
        "report screening.json --class menu -o -",
        "report delivery.csv -o -",
    ];
    for (objective, command) in OTHERS.into_iter().flat_map(|one| commands.map(|c| (one, c))) {
        if objective == "expected" && command.contains("delivery") {
            continue;
        }
        let ran = desk.run(&format!("{command} --objective {objective}"));
        let text = format!("{}{}", ran.errors.clone(), ran.text()).to_lowercase();
        // The report's comparison of the objectives really gives regrets.
        let sections = text.split("<h2>").filter(|part| !part.starts_with("other objectives"));
        let text = String::from_iter(sections);
        for word in ["regret", "floor", "lower bound"] {
            assert!(!text.contains(word), "{word} in {command} --objective {objective}:\n{text}");
        }
    }
}

#[test]
fn the_studies_follow_the_objective() {
    let desk = desk();
    desk.run("compare screening.json --objective expected").says(&[
        "profit ceiling search",
        "the most expected profit found is randomized-menu: at least 39.1",
        "`papu solve --class randomized-menu --objective expected`",
    ]);
    desk.run("sweep delivery.csv --steps 2 --objective worst-case").says(&[
        "The most worst-case profit in the deterministic class",
        "would raise the worst-case profit by at least 2.",
    ]);
    desk.run("solve delivery.csv --objective expected").refuses(&["expected", "continuous"]);
}

#[test]
fn each_objectives_contract_is_judged_by_all() {
    let desk = desk();
    desk.run("compare two.json --objectives --round 1").says(&[
        "chosen for regret worst-case ratio expected",
        "worst-case 50 40 44.444% 40",
        "expected 40 0 0% 67.5",
        "on time 10 60 60 10",
        "--round 1 --objective NAME",
    ]);
    desk.run("compare delivery.csv --objectives").says(&["The expected profit is left out"]);
    desk.run("compare counted.json --objectives --confidence 0.9")
        .says(&["These figures are statistical", "at face value, these are proved"]);
}

#[test]
fn a_row_agrees_with_solve_and_with_evaluate() {
    let desk = desk();
    for (file, flags, judging) in [
        (
            "suppliers.json",
            "--class menu --max-items 2 --round 0.5",
            "--margin 0.1 --max-payment 45",
        ),
        ("counted.json", "", "--confidence 0.9"),
    ] {
        let found =
            desk.run(&format!("compare {file} --objectives {flags} {judging} --json")).json();
        assert_eq!(found["rows"].as_array().unwrap().len(), 4);
        for row in found["rows"].as_array().unwrap() {
            let own = row["objective"].as_str().unwrap();
            let solved = desk
                .run(&format!("solve {file} --objective {own} {flags} {judging} --json"))
                .json();
            assert_eq!(row["contract"], solved["contract"], "{own}");
            for key in ["status", "value", "sampling"] {
                assert_eq!([&row[key], &row["judged"][own][key]], [&solved[key]; 2], "{own}");
            }
            for by in ["regret"].into_iter().chain(OTHERS).filter(|&by| by != own) {
                let line = format!("evaluate {file} - --objective {by} {judging} --json");
                let judged = desk.pipe(&row["contract"].to_string(), &line).json();
                for key in ["value", "sampling"] {
                    assert_eq!(row["judged"][by][key], judged[key], "{own} by {by}");
                }
            }
        }
    }
}

#[test]
fn what_a_comparison_of_objectives_cannot_do_is_refused() {
    let desk = desk();
    desk.run("compare two.json --objectives --objective ratio").refuses(&["--objective"]);
    desk.run("compare two.json --class menu").refuses(&["--objectives"]);
    desk.run("compare two.json --round 1").refuses(&["--objectives"]);
    desk.run("compare two.json --objectives --class linear --round 1").refuses(&["linear"]);
    desk.run("compare counted.json --objectives --class randomized --confidence 0.9")
        .refuses(&["randomized", "confidence"]);
}

#[test]
fn the_suppliers_separate_the_objectives() {
    let found = desk().run("compare suppliers.json --objectives --json").json();
    let rows = found["rows"].as_array().unwrap();
    for best in rows {
        let by = best["objective"].as_str().unwrap();
        let bound = |row: &Value, side: &str| row["judged"][by]["value"][side].as_f64().unwrap();
        for other in rows.iter().filter(|&other| other != best) {
            let lead = match by {
                "regret" => bound(other, "lower") - bound(best, "upper"),
                "ratio" => 100.0 * (bound(best, "lower") - bound(other, "upper")),
                _ => bound(best, "lower") - bound(other, "upper"),
            };
            assert!(lead > 2.0, "by {by}, {} is only {lead} behind", other["objective"]);
        }
    }
}

/// The values are those of one linear program for each choice of actions, solved with HiGHS.
#[test]
fn screening_separates_the_classes() {
    let desk = desk();
    let values = [
        ("deterministic", 34.8),
        ("randomized", 34.8),
        ("menu", 35.968_42),
        ("randomized-menu", 39.148_01),
    ];
    for (class, value) in values {
        let line = format!("solve screening.json --objective expected --class {class} --json");
        let found = desk.run(&line).json();
        assert_near(&found["value"]["lower"], value, 1e-3);
        assert_near(&found["value"]["upper"], value, 1e-3);
    }
}

#[test]
fn the_report_sets_its_contract_beside_the_other_objectives() {
    let desk = desk();
    let page = desk.run("report two.json --objective expected --round 1 -o -").text();
    for part in [
        "Expected profit: at least 67.5.",
        "weight 75%",
        "<h2>Other objectives</h2>",
        "is chosen for its expected profit",
        "<td>50</td><td>40</td><td>44.4%</td><td>40</td>",
    ] {
        assert!(page.contains(part), "no {part:?}:\n{page}");
    }
    desk.write("known.csv", "action,late,on time,cost\nreward,0,100,\nexpress,0,1,10\n");
    assert!(!desk.run("report known.csv -o -").text().contains("Other objectives"));
}
