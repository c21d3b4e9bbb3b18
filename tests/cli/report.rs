//! `papu report`. The Python tests open its page in a browser.

use crate::Desk;

#[test]
fn the_page_is_saved_and_its_contract_is_printed() {
    let desk = Desk::new();
    desk.run("report delivery.csv --round 1 --unit <EUR> -o page.html").says(&[
        "on time 100 20",
        "Regret: at most 10 <EUR>.",
        "Saved to page.html",
    ]);
    let page = desk.read("page.html");
    assert!(page.contains("20\u{a0}&lt;EUR&gt;") && !page.contains("<EUR>"), "{page}");
    assert_eq!(desk.run("report delivery.csv --round 1 --unit <EUR> -o -").text(), page);
}

#[test]
fn a_page_with_no_time_still_has_a_contract_and_no_false_proof() {
    let desk = Desk::new();
    let page = desk.run("report delivery.csv --time-limit 0 -o -").text();
    assert!(page.contains("<svg") && !page.contains("Proved best") && !page.contains("NaN"));
}

#[test]
fn the_problem_is_not_overwritten() {
    let desk = Desk::new();
    desk.run("report delivery.csv -o delivery.csv").refuses(&["delivery.csv"]);
    assert_eq!(desk.read("delivery.csv"), crate::DELIVERY);
}
