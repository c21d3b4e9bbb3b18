//! `show`, and the flags for tables and logs.

use serde_json::json;

use crate::Desk;

const BOARD: &str = "- {model: base, won: 30, games: 120, usd: 2}\n\
                     - {model: local, won: 50, games: 100}\n\
                     - {model: pro, won: 90, games: 150, usd: 10}\n";
const FLAGS: &str = "--outcomes won --total games --rewards 0,100 --cost usd";

fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn show_prints_and_saves_what_solve_reads() {
    let desk = Desk::new();
    desk.write("board.yml", BOARD);
    let flags = format!("board.yml {FLAGS} --spread 10% --skip-missing --margin 1");
    let shown = desk.run(&format!("show {flags}"));
    assert!(
        words(&shown.output).contains("reward 0 100 base 90 30 120 1.8 2.2 pro 60 90 150 9 11")
    );
    assert_eq!(shown.errors.matches("left out 1 row").count(), 1, "{shown:?}");
    let printed = desk.run(&format!("show {flags} --json -o saved.json"));
    assert_eq!((&printed.output, &printed.errors), (&desk.read("saved.json"), &shown.errors));
    assert_eq!(printed.json()["actions"][1], json!({"name": "pro", "counts": [60, 90]}));
    let solved = desk.run(&format!("solve {flags} --json")).json();
    assert_eq!(solved, desk.run("solve saved.json --json").json());
    assert_eq!(desk.run("show saved.json").output, shown.output);
}

#[test]
fn where_repeats() {
    let flags = format!("show - {FLAGS} --where usd>0 --where won<90 --table");
    assert_eq!(
        Desk::new().pipe(BOARD, &flags).output,
        "action,other,won,cost: 1\nreward,0,100,\nbase,90,30,2\n"
    );
}

#[test]
fn optimal_takes_costs_for_a_table_that_lacks_them_or_has_its_own() {
    let desk = Desk::new();
    let utility = |input, line: &str| desk.pipe(input, line).json()["utility"].as_f64().unwrap();
    // A flat fee of 1 buys the first action, and the second would take 38.
    let bare = "bad,good\n0.7,0.3\n0.4,0.6\n";
    assert!((utility(bare, "optimal - --rewards 0,100 --costs 1,20 --json") - 29.0).abs() < 1e-6);
    let completed = utility(BOARD, &format!("optimal - {FLAGS} --costs local=4 --json"));
    let listed = utility(
        BOARD,
        "optimal - --outcomes won --total games --rewards 0,100 --costs 2,4,10 --json",
    );
    assert_eq!(completed, listed);
    for costs in ["0,15", "express=15"] {
        assert!(
            (utility("", &format!("optimal delivery.csv --costs {costs} --json")) - 85.0).abs()
                < 1e-6
        );
    }
    let open = desk.run("optimal delivery.csv --costs slow=0");
    assert!(open.status == Some(2) && open.errors.contains("--costs"), "{open:?}");
}

#[test]
fn a_json_problem_refuses_each_table_flag_by_name() {
    let desk = Desk::new();
    desk.run("show delivery.csv -o delivery.json");
    for flag in ["--total 5", "--where a>1", "--skip-missing", "--costs 1,2"] {
        let ran = desk.run(&format!("solve delivery.json {flag}"));
        let name = flag.split(' ').next().unwrap();
        assert!(ran.status == Some(2) && ran.errors.contains(name), "{ran:?}");
    }
}

#[test]
fn estimate_takes_bins_wide_logs_and_given_costs() {
    let (desk, scores) = (Desk::new(), "task,a,b\n1,2,9\n2,6,7\n");
    let flags = "estimate - --actions a,b --bins 5,9 --rewards 0,1,2 --costs 1,2 --spread 50%";
    let problem = desk.pipe(scores, flags).json();
    assert_eq!(
        problem["actions"],
        json!([{"name": "a", "counts": [1, 1, 0]}, {"name": "b", "counts": [0, 1, 1]}])
    );
    assert_eq!(problem["costs"], json!({"type": "box", "low": [0.5, 1], "high": [1.5, 3]}));
    assert!(desk.pipe(scores, &format!("{flags} -o p.json")).output.contains("taken on trust"));
}

const TYPED: &str = "type,action,late,on time,cost,weight\n,reward,0,100,,\n\
                     veteran,basic,8,12,8,3\nveteran,express,3,17,22,\n\
                     novice,basic,12,8,12,1\nnovice,express,6,14,38,\n";

#[test]
fn show_prints_and_saves_types_with_their_weights() {
    let desk = Desk::new();
    desk.pipe(TYPED, "show - -o typed.json").says(&[
        "weights are 3 for \"veteran\" and 1 for \"novice\"",
        "\"novice\" has chances of its own",
        "novice basic 12 8 20 12 1 express 6 14 20 38",
    ]);
    let table = desk.run("show typed.json --table").text();
    assert_eq!(desk.pipe(&table, "show - --json").text(), desk.read("typed.json"));
    desk.run("show typed.json --costs 1,2").refuses(&["only a table takes"]);
    for flag in ["--spread 10%", "--scaled 1..2"] {
        desk.run(&format!("show typed.json {flag}")).refuses(&["types of agent need a finite set"]);
    }
}

#[test]
fn show_is_brief_about_many_types() {
    let rows = |k| format!("t{k},basic,{k},9,1,{k}\nt{k},express,1,{k},2,\n");
    let table = "type,action,late,on time,cost,weight\n,reward,0,100,,\n".to_owned();
    Desk::new().pipe(&(table + &String::from_iter((1..=50).map(rows))), "show -").says(&[
        "weights run from 1 to 50",
        "49 of them have chances of their own",
        "Shown: 20 of the 50 types; --json has them all",
    ]);
}
