//! `--margin` and `--outside-option`.

use crate::{Desk, assert_near, payments};

/// Express work may cost 20, so it takes 21 to put slow work out of reach, and 26 to put declining
/// out of reach too when that is worth 5.
#[test]
fn the_flags_raise_the_payment_and_replace_the_files_agent() {
    let desk = Desk::new();
    let bonus = |line: &str| payments(&desk.run(&format!("solve {line} --json")).json())[1].clone();
    assert_near(&bonus("delivery.csv --margin 1"), 21.0, 0.01);
    assert_near(&bonus("delivery.csv --margin 1 --outside-option 5"), 26.0, 0.01);
    let problem = papu::Problem::load(desk.path("delivery.csv")).unwrap();
    let agent = papu::AgentModel::default().with_margin(1.0).with_outside_option(5.0);
    desk.write("agent.json", &problem.with_agent(agent).unwrap().to_json());
    assert_near(&bonus("agent.json"), 26.0, 0.01);
    assert_near(&bonus("agent.json --margin 0"), 25.0, 0.01);
    assert_near(&bonus("agent.json --outside-option 0"), 21.0, 0.01);
}

#[test]
fn every_summary_that_rests_on_a_margin_says_so() {
    let desk = Desk::new();
    desk.run("solve delivery.csv --margin 1").says(&["ignore a gain of less than 1"]);
    desk.run("evaluate delivery.csv --margin 1 --payments 0,20")
        .says(&["at most 81", "ignore a gain"]);
    desk.run("optimal delivery.csv --margin 1 --costs 0,15").says(&["optimizes exactly"]);
    let page =
        desk.run("report delivery.csv --margin 1 --outside-option 5 --time-limit 12 -o -").text();
    assert!(page.contains("ignore a gain of less than 1") && page.contains("Declining is worth 5"));
    desk.run("solve delivery.csv --margin -1").refuses(&["--margin", "negative"]);
    desk.run("solve delivery.csv --outside-option -1").refuses(&["--outside-option", "negative"]);
}
