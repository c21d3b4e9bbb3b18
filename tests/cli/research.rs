//! What a researcher asks for: a risk-averse agent, tables, plots, seeds and versions.

use crate::{DELIVERY, Desk};

fn with_example(name: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.json", &desk.run(&format!("example {name}")).text());
    desk
}

#[test]
fn a_utility_is_for_optimal_alone() {
    let desk = with_example("grossman-hart");
    let said = ["buy \"medium\"", "first best", "Risk premium", "No contract earns more than"];
    desk.run("optimal p.json --utility sqrt --report page.html").says(&said);
    assert!(
        desk.read("page.html").contains("<svg") && !desk.read("page.html").contains("evaluate")
    );
    let found = desk.run("optimal p.json --utility Power:2 --outside-option -3 --json").json();
    assert!(found["utility_function"] == "power:2" && found["risk_premium"].is_number());
    desk.run("optimal p.json --utility exponential:1").says(&["cannot reach the outside option"]);
    desk.run("optimal p.json --utility power").refuses(&["power:2"]);
    desk.run("optimal p.json --outside-option -3").refuses(&["negative", "utility"]);
    for command in
        ["solve", "compare", "sweep", "show", "ui", "report -o r.html", "pilot --trials 5"]
    {
        desk.run(&format!("{command} p.json --utility log")).refuses(&["only for `papu optimal`"]);
    }
    desk.run("show p.json --outside-option -3 -o eager.json").says(&["units of a utility"]);
    desk.run("optimal eager.json --utility sqrt").says(&["first best"]);
    for command in ["solve", "ui", "evaluate --payments 1,2,3"] {
        desk.run(&format!("{command} eager.json")).refuses(&["negative", "utility"]);
    }
}

/// The cells of each row of a table in Markdown, after its head.
fn cells(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(2).map(|line| line.trim_matches(['|', ' ']).split(" | ").collect()).collect()
}

#[test]
fn printed_bounds_are_rounded_outward() {
    let desk = with_example("menus-win");
    for (command, key) in [("compare", "rows"), ("sweep --steps 3", "points")] {
        for (objective, decimals) in
            [("regret", 6), ("ratio", 2), ("worst-case", 0), ("regret", 17)]
        {
            let flags = format!("--objective {objective} --decimals {decimals}");
            let table = desk.run(&format!("{command} p.json {flags} --markdown -o r.json")).text();
            let saved: serde_json::Value = desk.read("r.json").parse().unwrap();
            assert_eq!(cells(&table).len(), saved[key].as_array().unwrap().len());
            for (row, whole) in cells(&table).iter().zip(saved[key].as_array().unwrap()) {
                for (cell, bound, side) in [(row[1], "lower", -1.0), (row[2], "upper", 1.0)] {
                    let beyond = side
                        * (cell.parse::<f64>().unwrap() - whole["value"][bound].as_f64().unwrap());
                    assert!((0.0..=0.1f64.powi(decimals.min(12))).contains(&beyond), "{table}");
                    assert_eq!(cell.split('.').nth(1).map_or(0, str::len), decimals as usize);
                }
            }
        }
    }
    let latex = desk.run("compare p.json --latex --decimals 6").text();
    assert!(latex.starts_with("\\begin{tabular}{lrrl}\n\\toprule\nContract & Regret (lower) & "));
    assert!(latex.contains("\nmenu & 0.009047 & 0.009048 & proved \\\\\n"), "{latex}");
}

#[test]
fn every_study_saves_a_table_and_a_plot() {
    let desk = with_example("support");
    for study in [
        "compare --max-draws 1",
        "sweep --steps 2",
        "sweep --assure --steps 2",
        "sweep --audit --steps 2",
    ] {
        desk.run(&format!("{study} p.json -o t.tex --plot f.svg")).says(&["t.tex", "f.svg"]);
        assert!(desk.read("t.tex").ends_with("\\bottomrule\n\\end{tabular}\n"), "{study}");
        assert!(desk.read("f.svg").starts_with("<svg") && desk.read("f.svg").contains("(USD)"));
    }
    desk.run("compare p.json --objectives -o t.md").says(&["t.md"]);
    assert!(desk.read("t.md").starts_with("| Chosen for | Regret |"));
    desk.run("sweep p.json --plot f.png").refuses(&[".svg"]);
    desk.run("sweep p.json --decimals 3").refuses(&["--latex"]);
    desk.run("solve p.json -o t.tex").refuses(&["JSON"]);
    desk.run("report p.json -o r.html --plots figures").says(&["figures"]);
    assert!(desk.read("figures/payments.svg").contains("what the case seems to be worth"));
}

#[test]
fn a_random_example_is_the_librarys() {
    let mut options = papu::examples::RandomOptions::default().with_seed(7);
    (options.size, options.types) = ("4x3x2".parse().ok(), true);
    let own = papu::examples::random("scatter", &options).unwrap().to_json();
    assert_eq!(Desk::new().run("example scatter --size 4x3x2 --seed 7 --types").text(), own);
    Desk::new()
        .run("example ladder --cost-set ball --weights")
        .refuses(&["--weights", "scenarios"]);
}

#[test]
fn every_result_and_the_citation_name_the_version() {
    let (desk, version) = (with_example("support"), env!("CARGO_PKG_VERSION"));
    desk.write("d.csv", DELIVERY);
    desk.run("solve d.csv --certify -o r.json").text();
    let lines = [
        "solve d.csv",
        "solve d.csv --method linearize",
        "evaluate d.csv r.json",
        "verify d.csv r.json",
        "optimal d.csv --costs 0,12",
        "compare d.csv",
        "compare d.csv --objectives",
        "sweep d.csv --steps 1",
        "sweep d.csv --steps 1 --assure",
        "sweep p.json --steps 1 --audit",
        "pilot d.csv --trials 10 --volume 100",
        "review d.csv r.json --counts 0,9",
    ];
    for line in lines {
        assert_eq!(desk.run(&format!("{line} --json")).json()["papu_version"], version, "{line}");
    }
    // Reading a result does not make it this version's.
    let old = desk.read("r.json").replace("papu_version", "other");
    assert!(!papu::Solution::from_json(&old).unwrap().to_json().contains("papu_version"));
    assert!(include_str!("../../CITATION.cff").contains(&format!("\nversion: {version}\n")));
}
