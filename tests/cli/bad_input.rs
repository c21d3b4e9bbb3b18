//! Bad input exits 2, and the message names the place and the cause.

use crate::{DELIVERY, Desk};

#[test]
fn a_bad_file_is_named_with_the_place() {
    let desk = Desk::new();
    let wrong = DELIVERY.replace("10,20", "30,20");
    desk.write("wrong.csv", &wrong);
    for command in ["solve", "compare", "sweep", "optimal", "evaluate --payments 0,1"] {
        desk.run(&format!("{command} wrong.csv")).refuses(&["wrong.csv", "express"]);
    }
    desk.pipe(&wrong, "solve -").refuses(&["standard input", "express"]);
    desk.run("solve missing.json").refuses(&["missing.json", "cannot be read"]);
    desk.run("solve vendor").refuses(&["papu example vendor"]);
    desk.write("short.json", r#"{"menu": [{"lottery": [{"probability": 1, "payments": [1]}]}]}"#);
    desk.run("evaluate delivery.csv short.json").refuses(&["short.json", "2 outcomes"]);
}

#[test]
fn a_bad_flag_is_named() {
    let desk = Desk::new();
    for (line, cause) in [
        ("solve delivery.csv --class men", "menu"),
        ("solve delivery.csv --gap -1e-3", "the gap"),
        ("solve delivery.csv --gap nan", "--gap"),
        ("solve delivery.csv --time-limit -1", "--time-limit"),
        ("solve delivery.csv --threads 0", "--threads"),
        ("solve delivery.csv --round 0", "rounding step"),
        ("solve delivery.csv --method cover", "--epsilon"),
        ("solve delivery.csv --max-payment -1", "--max-payment"),
        ("solve delivery.csv --encoding klingon", "klingon"),
        ("evaluate delivery.csv", "CONTRACT"),
        ("evaluate delivery.csv --payments -1,2", "\"late\""),
        ("evaluate delivery.csv --payments 1,x", "\"x\" is not a number"),
        ("evaluate - -", "both"),
        ("optimal delivery.csv --costs 1", "--costs"),
        ("sweep delivery.csv --center 1", "--center"),
        ("example vender", "vendor"),
        ("example vendor --delta 0.1", "delta"),
        ("example --table", "which example"),
    ] {
        desk.run(line).refuses(&[cause]);
    }
}

#[test]
fn warnings_stay_out_of_the_result() {
    let table = "action,a,b,c,cost\nreward,0,1,2,\nthirds,0.33,0.33,0.33,0.5\n";
    let ran = Desk::new().pipe(table, "optimal - --json");
    assert!(ran.errors.starts_with("warning: ") && ran.errors.contains("thirds"), "{ran:?}");
    assert_eq!(ran.json()["utility"], 0.5);
}
