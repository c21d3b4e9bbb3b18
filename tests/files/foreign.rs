//! Tables in the shapes that people publish: rates, totals, gaps, and names in odd places.

use chacha20::ChaCha12Rng;
use papu::CostSet;
use rand::{RngExt, SeedableRng};

use crate::flags::{assert_says, costs, outcomes, rows, table, warnings};
use crate::{assert_refused, swap};

const BOARD: &str = "system,won,games,cost\nbase,30,120,2\npro,90,150,11\n";
const COUNTS: &str = "base: 90 30; pro: 60 90";
const GAPS: &str = "system,bad,good,cost\nbase,7,3,2\nlocal,5,5,N/A\npro,1,9,11\n";
const BOTH: &str = "--outcomes bad,good --rewards 0,50";

fn rates(first: &str, second: &str) -> String {
    format!("system,accuracy,cost\nbase,{first},2\npro,{second},11\n")
}

#[test]
fn one_more_reward_takes_what_is_left() {
    for (flags, names) in [
        ("--outcomes won --total games --rewards 0,50", "other=0,won=50"),
        ("--outcomes won --total games --rewards won=50,lost=0", "lost=0,won=50"),
        ("--total games --rewards other=0,won=50", "other=0,won=50"),
        ("--total games --rewards 0,50", "other=0,won=50"),
        ("--outcomes other=won --total games --rewards 0,50", "the rest=0,other=50"),
        ("--outcomes lost=games-won,won --rewards 0,50", "lost=0,won=50"),
        ("--outcomes games-won,won --total games --rewards 0,50", "games-won=0,won=50"),
        ("--outcomes won/games --total games --rewards 0,50", "other=0,won/games=50"),
    ] {
        assert_eq!(rows(table(BOARD, flags)), COUNTS, "{flags}");
        assert_eq!(outcomes(table(BOARD, flags)), names);
    }
    let last = table(BOARD, "--outcomes won,other --total games --rewards 50,0");
    assert_eq!(rows(last), "base: 30 90; pro: 90 60");
}

#[test]
fn a_rate_gives_exact_probabilities_or_counts() {
    for (text, outcome) in [
        (rates("30.7%", "60%"), "accuracy"),
        (rates("0.307", "0.6"), "accuracy"),
        (rates("307/1000", "3/5"), "accuracy"),
        (rates("30.7", "60"), "right=accuracy/100"),
    ] {
        let flags = format!("--outcomes {outcome} --rewards 0,50");
        assert_eq!(rows(table(&text, &flags)), "base: p 0.693 0.307; pro: p 0.4 0.6");
        assert_eq!(rows(table(&text, &(flags + " --total 1000"))), "base: 693 307; pro: 400 600");
    }
    let sure = table(rates("0", "100"), "--outcomes accuracy/100 --rewards 0,50 --total 8");
    assert_eq!(rows(sure), "base: 8 0; pro: 0 8");
    let bits = table(rates("0", "1"), "--outcomes accuracy --rewards 0,50 --total 8");
    assert_eq!(rows(bits), "base: 8 0; pro: 7 1");
    let thirds = "action,a,b,c,cost\nreward,0,1,2,\nwork,1/3,1/3,1/3,0\n";
    assert_eq!(rows(table(thirds, "--total 9")), "work: 3 3 3");
    assert_eq!(table(thirds, "").unwrap().probabilities().next(), Some(&[1.0 / 3.0; 3][..]));
}

#[test]
fn rounded_percentages_give_back_their_counts() {
    let mut random = ChaCha12Rng::seed_from_u64(1);
    for _ in 0..300 {
        let counts: [u32; 3] = std::array::from_fn(|_| random.random_range(1..150));
        let total: u32 = counts.iter().sum();
        let [a, b, c] = counts.map(|count| format!("{:.1}%", 100.0 * count as f64 / total as f64));
        let text = format!("model,a,b,c,n,cost\nm,{a},{b},{c},{total},1\n");
        for columns in ["a,b,c", "b,c"] {
            let read = table(&text, &format!("--outcomes {columns} --total n --rewards 0,1,2"));
            assert!(!warnings(read.clone()).contains("rounded"), "{text}");
            assert_eq!(rows(read), format!("m: {} {} {}", counts[0], counts[1], counts[2]));
        }
    }
}

#[test]
fn a_total_that_does_not_fit_is_refused_or_questioned() {
    let read = |text: &str, flags| table(text, &format!("--rewards 0,50 {flags}"));
    assert_refused(read(BOARD, "--outcomes won --total 80"), &["row 3", "90", "the total, 80"]);
    assert_refused(read(BOARD, "--outcomes won --total 2.5"), &["--total", "whole"]);
    assert_refused(read(BOARD, "--outcomes won-games,won"), &["row 2", "-90", "negative"]);
    assert_refused(read(GAPS, "--outcomes bad,good --total 12"), &["less than the total, 12"]);
    let flags = "--outcomes accuracy --total 10";
    assert_says(&warnings(read(&rates("24.5%", "60%"), flags)), &["rounded", "\"base\"?"]);
    assert_refused(read(&rates("2.5", "6"), flags), &["cell B2", "accuracy/100"]);
    let flags = "--outcomes accuracy --total 500";
    assert_says(&warnings(read(&rates("25", "60"), flags)), &["as counts", "accuracy/100"]);
    let titled = swap(&rates("25", "60"), "accuracy", "% right");
    assert_refused(read(&titled, "--outcomes % right --total 500"), &["[% right]/100"]);
}

#[test]
fn successes_alone_are_never_read_as_certainty() {
    assert_refused(table(BOARD, "--outcomes won --rewards 50"), &["--rewards 0,50", "--total"]);
    assert_refused(table(BOARD, "--rewards won=50"), &["--rewards other=0,won=50"]);
    let tasks = swap(BOARD, "games", "tasks");
    assert_refused(table(tasks, "--outcomes won --rewards 0,50"), &["cell B2", "--total tasks"]);
    for text in [rates("25.0", "60.0"), rates("25.5", "60")] {
        assert_refused(table(&text, "--outcomes accuracy --rewards 50"), &["only outcome"]);
        assert_refused(table(&text, "--outcomes accuracy --rewards 0,50"), &["accuracy/100"]);
    }
    let own = "action,done,cost\nreward,5,\nwork,20,1\n";
    assert_says(&warnings(table(own, "")), &["only outcome"]);
    let short = "model,a,b,cost\nm,20%,30%,1\n";
    assert_refused(table(short, "--outcomes a,b --rewards 1,2"), &["0.5", "--rewards 0,1,2"]);
}

#[test]
fn a_total_or_a_running_sum_among_the_outcomes_is_pointed_out() {
    for text in [swap(BOARD, "150", "120"), swap(BOARD, "games", "n_tasks")] {
        let title = text.split(',').nth(2).unwrap();
        let read = table(&text, &format!("--outcomes {title},won --rewards 0,50"));
        assert_says(&warnings(read), &["looks like a total", &format!("--total {title}")]);
    }
    let tries = "model,cases,pass@1,pass@5,cost\na,90,10,25,1\nb,90,30,50,2\n";
    let read = |flags| table(tries, &format!("--outcomes pass@5,pass@1 {flags}"));
    assert_says(&warnings(read("--rewards 1,2")), &["do not add up", "\"cases\"", "35 of 90"]);
    assert_says(&warnings(read("--rewards 0,1,2 --total cases")), &["pass@5-pass@1"]);
    assert_refused(read("--rewards 0,1,2 --total 60"), &["--outcomes pass@5-pass@1,pass@1"]);
    let sound = "model,year,cases,bad,good,cost\na,2024,9,5,4,1\nb,2024,7,1,6,2\n";
    assert_eq!(warnings(table(sound, &format!("{BOTH} --spread 1%"))).lines().count(), 1);
}

#[test]
fn a_missing_cost_is_never_a_zero() {
    for gap in ["N/A", "", "-", "nan", "unknown", "?", "#DIV/0!"] {
        let text = swap(GAPS, "N/A", gap);
        let message = table(&text, BOTH).unwrap_err().to_string();
        assert_says(&message, &["cell D3", "--skip-missing", "--costs local=COST"]);
        assert!(!message.contains(" 0"), "{message}");
        let skipped = table(&text, &format!("{BOTH} --skip-missing"));
        assert_says(&warnings(skipped.clone()), &["left out 1 row", "\"local\""]);
        assert_eq!(costs(skipped), [2.0, 11.0]);
        for more in ["", " --skip-missing"] {
            assert_eq!(
                costs(table(&text, &format!("{BOTH} --costs LOCAL=4{more}"))),
                [2.0, 4.0, 11.0]
            );
        }
    }
    assert_refused(table(swap(GAPS, "N/A", "12k"), &format!("{BOTH} --skip-missing")), &["12k"]);
    assert_refused(table(GAPS, &format!("{BOTH} --cost bad/0 --skip-missing")), &["no row"]);
}

#[test]
fn a_free_action_that_beats_a_dearer_one_is_pointed_out() {
    let free = swap(GAPS, "N/A", "0.00");
    assert_says(&warnings(table(&free, BOTH)), &["free", "\"local\"", "--where \"cost>0\""]);
    let kept = table(&free, &format!("{BOTH} --where cost>0"));
    assert_eq!(rows(kept), "base: 7 3; pro: 1 9");
    assert!(!warnings(table(swap(&free, "5,5", "9,1"), BOTH)).contains("free"));
    assert!(!warnings(table(GAPS, &format!("{BOTH} --costs local=0"))).contains("free"));
}

#[test]
fn costs_may_come_from_a_flag() {
    let bare = "bad,good\n0.9,0.1\n0.5,0.5\n";
    let read = |flags| table(bare, &format!("--rewards 0,50 {flags}"));
    assert_eq!(rows(read("--costs 2,10")), "action 1: p 0.9 0.1; action 2: p 0.5 0.5");
    let set = |flags| read(flags).unwrap().costs().clone();
    assert_eq!(set("--costs 2,10 --spread 10%"), CostSet::boxed(vec![1.8, 9.0], vec![2.2, 11.0]));
    assert_eq!(set("--costs 2,10 --scaled 1..3"), CostSet::scaled(vec![2.0, 10.0], 1.0, 3.0));
    assert_eq!(costs(read("--costs action 2=10,action 1=2")), [2.0, 10.0]);
    assert_refused(read("--costs 2"), &["1 cost", "2 actions"]);
    assert_refused(read("--costs 2,-1"), &["action 2", "negative"]);
    assert_refused(read("--costs action 1=2"), &["none for the action \"action 2\""]);
    assert_refused(table(GAPS, &format!("{BOTH} --costs locl=4")), &["did you mean \"local\""]);
    assert_refused(table(GAPS, &format!("{BOTH} --costs 1,2,3 --cost cost")), &["drop one"]);
    assert_says(&warnings(table(GAPS, &format!("{BOTH} --costs 1,2,3"))), &["column \"cost\""]);
}

#[test]
fn names_are_found_or_joined() {
    let twice = "model,id,effort,bad,good,cost\nm,x1,low,7,3,1\nm,x2,high,2,8,3\nk,x3,,5,5,2\n";
    let twice = swap(twice, "x3,,5,5,2\n", "x3,,5,5,2\nk,x4,low,6,4,2\n");
    assert_refused(table(&twice, BOTH), &["rows 2 and 3", "--action model,effort "]);
    let joined = table(&twice, &format!("{BOTH} --action model,effort"));
    assert_eq!(rows(joined), "m / low: 7 3; m / high: 2 8; k: 5 5; k / low: 6 4");
    let late = ",bad,good,cost,epochs,who\n0,7,3,1,20,base\n1,2,8,3,20,pro\n";
    assert_eq!(rows(table(late, BOTH)), "base: 7 3; pro: 2 8");
    assert_eq!(rows(table("cost,bad,good,site,model\n1,7,3,x,m\n", BOTH)), "m: 7 3");
    let ditto = table(swap(&twice, "m,x2", ",x2"), &format!("{BOTH} --action model,effort"));
    assert_refused(ditto, &["cell A3", "empty"]);
    let sizes = "size,good,cost\n16,0.3,1\n64,0.8,3\n";
    assert_eq!(rows(table(sizes, "--rewards 0,50")), "16: p 0.7 0.3; 64: p 0.2 0.8");
}

#[test]
fn row_names_from_r_shift_no_column() {
    for (text, expected) in [
        ("\"bad\"\t\"good\"\t\"cost\"\n\"4\"\t7\t3\t1\n\"9\"\t2\t8\t3\n", "4: 7 3; 9: 2 8"),
        ("\"bad\",\"good\",\"cost\"\n\"a\",7,3,1\n\"b\",2,8,3\n", "a: 7 3; b: 2 8"),
        ("bad\tgood\tcost\n1\t7\t3\t1\n2\t2\t8\t3\n", "1: 7 3; 2: 2 8"),
        ("bad;good;cost\na;7;3;1\nb;2;8;3\n", "a: 7 3; b: 2 8"),
        ("model\tbad\tgood\tcost\n1\ta\t7\t3\t1\n2\tb\t2\t8\t3\n", "a: 7 3; b: 2 8"),
        // Here it is the last column that has no title.
        ("who\tbad\tgood\tcost\na\t7\t3\t1\t2024\nb\t2\t8\t3\t2025\n", "a: 7 3; b: 2 8"),
        ("rank\tbad\tgood\tcost\n1\t7\t3\t1\t2024\n2\t2\t8\t3\t2025\n", "1: 7 3; 2: 2 8"),
        ("bad\tgood\tcost\n7\t3\t1\t\n2\t8\t3\t\n", "action 1: 7 3; action 2: 2 8"),
    ] {
        assert_eq!(rows(table(text, BOTH)), expected, "{text}");
        assert_eq!(costs(table(text, BOTH)), [1.0, 3.0]);
    }
    assert_refused(table("bad\tgood\tcost\n4\t7\t3\t1\n9\t2\t8\t3\n", BOTH), &["one more cell"]);
    assert_refused(table("bad,good,cost\n1,3,1,5\n2,8,3,5\n", BOTH), &["needs quotes"]);
}

#[test]
fn a_crosstab_is_read_without_its_margins() {
    let crosstab = "action,0.0,1.0,All\na,3,1,4\nb,1,3,4\nAll,4,4,8\n";
    for flags in ["--rewards 0,5", "--rewards 0=0,1=5", "--outcomes 0,1 --rewards 1.0=5,0.0=0"] {
        assert_eq!(rows(table(crosstab, &format!("{flags} --costs 1,2"))), "a: 3 1; b: 1 3");
    }
    let real = table(swap(crosstab, "All,4,4", "All,0,8"), "--rewards 0,5 --costs 1,2,3");
    assert_eq!(rows(real), "a: 3 1; b: 1 3; All: 0 8");
}
