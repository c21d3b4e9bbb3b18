//! Certificates that are written out here from their specification: true ones, one forgery for each
//! guard of the checker, and ones that are past its limits.

use papu::{Problem, Solution};
use serde_json::{Value as Json, json};

/// Success is worth 10 and is certain, and the work costs 2 or 6. Paying 6 has the least regret, 4,
/// and a lottery has 2.
fn problem() -> Json {
    json!({
        "format": "papu-problem/2",
        "outcomes": [{"name": "failure", "reward": 0}, {"name": "success", "reward": 10}],
        "actions": [{"name": "work", "probabilities": [0, 1]}],
        "costs": {"type": "finite", "scenarios": [[2], [6]]},
    })
}

/// A result for that, with the example from the specification as its certificate.
fn result() -> Json {
    let page = include_str!("../../docs/certificates.md");
    let example = page.split("```json").nth(1).unwrap().split("```").next().unwrap();
    json!({
        "format": "papu-result/1", "class": "deterministic", "method": "certified",
        "status": "optimal", "regret": {"lower": 3, "upper": 4},
        "contract": {"menu": [{"lottery": [{"probability": 1, "payments": [0, 6]}]}]},
        "worst_case": {"costs": [2], "best_possible": 8, "utility": 4},
        "witness": {"scenarios": []},
        "certificate": serde_json::from_str::<Json>(example).unwrap(),
    })
}

/// Why the result fails once some places of it, or of the problem under `/problem`, are changed.
fn failure(changes: &[(&str, Json)]) -> Option<String> {
    let mut document = result();
    document["problem"] = problem();
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        document.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    let problem = document.as_object_mut().unwrap().remove("problem").unwrap().to_string();
    let found = Solution::from_json(&document.to_string()).unwrap();
    papu::verify(&Problem::from_json(&problem).unwrap(), &found).failure
}

#[track_caller]
fn refused(changes: &[(&str, Json)], cause: &str) {
    let failure = failure(changes).expect("a forgery is accepted");
    assert!(failure.contains(cause), "{failure}");
}

/// The changes that claim a lower bound for a class, by these steps.
fn claim(class: &str, level: u32, steps: &str) -> Vec<(&'static str, Json)> {
    vec![
        ("/class", json!(class)),
        ("/regret", json!({"lower": level, "upper": 9})),
        ("/certificate/class/class", json!(class)),
        ("/certificate/class/level", json!(level)),
        ("/certificate/class/steps", json!(steps)),
    ]
}

/// No vector earns over 8 in both scenarios together. They need 10 at a regret of 1.
const LOTTERY: &str = "lemma 8, 1 g 0, 1 g 1; takes 1 0; sum, 1 G, 2 D 1 0; \
    takes 0 0; sum, 1 G, 1 D 1 0; sum, 1 G; sum, 1 N 0, 1 N 1, 1 L 0;";

#[test]
fn proofs_that_follow_the_specification_are_accepted() {
    assert_eq!(failure(&[]), None);
    assert_eq!(failure(&claim("randomized", 1, LOTTERY)), None);
    let by_bounds = "takes 1 0; bound 1 z 0 1, 1 N 0; sum, 1 D 0 1, 1 D 1 0; sum, 1 N 1;";
    assert_eq!(failure(&claim("deterministic", 3, by_bounds)), None);
    assert_eq!(failure(&[("/regret/lower", json!(2.5)), ("/regret/upper", json!(9))]), None);
}

#[test]
fn a_step_for_one_class_does_not_serve_another() {
    let ceilings = "ceilings 0; ceilings 1; sum, 1 D 1 1;";
    refused(
        &claim("randomized", 3, ceilings),
        "step 1, \"ceilings 0\": a lottery has no such step",
    );
    refused(&[("/class", json!("randomized"))], "narrower class");
    refused(&claim("randomized-menu", 1, LOTTERY), "its members' items may differ");
    refused(&claim("menu", 1, LOTTERY), "cannot have such a term");
    refused(&claim("randomized", 3, "takes 0 0;"), "a lottery has no such step");
    refused(&claim("randomized", 3, "sum, 1 O 0 0;"), "a lottery has no such row");
    refused(&claim("randomized", 3, "sum, 1 N 0;"), "no upper bound");
    refused(&claim("randomized", 3, "lemma 0, -1 g 0, 1 u 0;"), "cannot have such a term");
    refused(&claim("randomized", 3, "lemma 0, 1 g 0; sum, 1 N 0;"), "there is no such need");
    refused(&claim("menu", 5, "ideal 0;"), "no such step");
    refused(
        &[
            ("/class", json!("linear")),
            ("/contract/menu", json!([{"lottery": [{"probability": 1, "payments": [1, 6]}]}])),
        ],
        "not in the class linear",
    );
}

#[test]
fn a_sum_must_be_a_contradiction() {
    let false_by = |steps: &str, cause: &str| refused(&claim("deterministic", 5, steps), cause);
    false_by("sum;", "no contradiction");
    false_by("sum, -1 A 0;", "a multiplier is not above 0");
    false_by("bound -1 z 0 1;", "a multiplier is not above 0");
    false_by("sum, 1 D 0 1;", "no limit on 0 above 1 is known");
    false_by("sum, 1 O 0 0;", "the action of chooser 0 is open");
    false_by("bound 1 z 0 1;", "no upper bound");
    false_by("sum, 1 H 0 1;", "may be out of the reach");
    false_by("sum, 1 N 0, slope 1 0 1;", "no limit on 1 above 0 is known");
    false_by("sum, 1 N 0, slope -2 0 1;", "no limit on 0 above 1 is known");
    // Paying exactly 6 is in both of these cases but for the strictness of the first.
    false_by("takes 1 0; above 0 1 6; sum, 1 D 1 0, 1 N 0;", "no contradiction");
    refused(
        &claim("deterministic", 4, "ceilings 0; ceilings 1; sum, 1 D 0 1, 1 N 1;"),
        "no contradiction",
    );
}

#[test]
fn ceilings_descend_only_from_where_their_reasons_are_below_them() {
    let false_by = |steps: &str, cause: &str| refused(&claim("menu", 5, steps), cause);
    false_by("descend, 0 7 0 N 0;", "does not fall from where it is");
    false_by("ceilings 0; descend, 0 3 2 N 0;", "does not fall from where it is");
    false_by("ceilings 0; descend, 0 7 2 N 0;", "does not lower the ceiling of 0 that far");
    false_by("ceilings 0; descend, 0 8 2 N 0;", "does not lower the ceiling of 0 that far");
    false_by("ceilings 0; descend, 0 8 7 N 0, 0 8 7 N 0;", "twice");
}

#[test]
fn a_scenario_must_be_in_the_set_and_its_payments_allowed() {
    let boxed = ("/problem/costs", json!({"type": "box", "low": [2], "high": [2]}));
    let scenarios = |list: Json| ("/certificate/class/scenarios", list);
    let by_search = (
        "/certificate/contract/steps",
        json!(
            "takes 0 0; ideal 0; sum, 1 G, 1 B 1; ideal 1; sum, 1 G; \
             takes 0 1; sum, 1 D 0 1; sum, 1 A 0;"
        ),
    );
    refused(
        &[boxed, by_search, scenarios(json!([{"point": "6"}]))],
        "its point is not in the cost set",
    );
    refused(&[scenarios(json!([{"index": 2}]))], "no such index");
    refused(&[scenarios(json!([{"point": "2"}]))], "needs an index");
    refused(&[scenarios(json!([{"index": 0, "payments": "-1 2"}]))], "a payment is too low");
    refused(
        &[
            ("/problem/rules", json!({"monotone": true})),
            scenarios(json!([{"index": 0, "payments": "3 2"}])),
        ],
        "break a rule",
    );
    refused(
        &[scenarios(json!([{"index": 0, "optimum": "7"}]))],
        "a proof about a contract has no such step",
    );
    refused(&[("/certificate/class/vanishing", json!(true))], "only a ratio vanishes");
}

#[test]
fn the_proofs_must_cover_the_claim_and_end_with_it() {
    refused(
        &[("/regret/lower", json!(3.000000000000001))],
        "it is for 3, but the result claims 3.000000000000001",
    );
    refused(&[("/regret/upper", json!(3.9))], "it is for 4");
    refused(
        &[("/regret/upper", json!(3.9)), ("/certificate/contract/level", json!(3.9))],
        "scenario 1: step 0",
    );
    refused(&[("/certificate/class", Json::Null)], "it is missing");
    refused(&[("/certificate/contract", Json::Null)], "it is missing");
    refused(&[("/certificate", Json::Null)], "no certificate");
    refused(&[("/certificate/format", json!("papu-certificate/9"))], "format");
    refused(&[("/certificate/round", json!(4))], "whole steps");
    refused(&claim("menu", 3, "ceilings 0; ceilings 1;"), "a case is still open");
    refused(&claim("menu", 3, "ceilings 0; ceilings 1; sum, 1 D 1 1; sum;"), "goes on past step 3");
    refused(&[("/problem/costs/scenarios", json!([[2.5], [6]]))], "does not make 2.5 whole");
    let draw = |probability: f64| json!({"probability": probability, "payments": [0, 6]});
    let lottery = ("/contract/menu", json!([{"lottery": [draw(0.5), draw(0.5000000001)]}]));
    refused(&[("/class", json!("randomized")), lottery], "do not sum to exactly 1");
}

#[test]
fn bounds_that_cross_are_refused() {
    // The reader takes this set for one that has a point, but it has none.
    let constraints = json!([{"coefficients": [-1], "at_most": -2.000000000001}]);
    let empty = json!({"type": "polytope", "low": [1], "high": [2], "constraints": constraints});
    let proof = json!({"level": -1000, "denominator": "1e12", "steps": "sum, 1 C 0;"});
    let changes = [
        ("/problem/costs", empty),
        ("/certificate/contract", proof),
        ("/certificate/class", Json::Null),
        ("/regret", json!({"lower": 0, "upper": -1000})),
    ];
    refused(&changes, "above its upper bound");
}

#[test]
fn a_certificate_past_a_limit_is_refused_by_name() {
    let by = |steps: String, cause: &str| refused(&claim("menu", 3, &steps), cause);
    by("above 0 1 1;".repeat(100_000), "limit of 2000 cases that are open at once");
    by("sum, 1e99999999999999999999 N 0;".into(), "limit of 10000 digits");
    by(format!("sum, {} N 0;", "7".repeat(10_001)), "limit of 10000 digits");
    by(format!("sum{};", ", 1e9999 A 0".repeat(31_000)), "limit of 300000000 digits in all");
    by(format!("sum{};", " ".repeat(9 << 20)), "bytes in a step");
    by(" ".repeat(49 << 20), "the limit is 50331648");
    by(
        format!("above 0 0 1;{}", "bound 1 z 0 0, 1e9999 D 0 0;".repeat(20)),
        "100000 digits in a bound",
    );

    by("item 7;".into(), "there is no member 7");
    let many = ("/certificate/class/scenarios", json!(vec![json!({"index": 0}); 50_000]));
    refused(
        &[many.clone(), ("/certificate/class/denominator", json!("1e9999"))],
        "its amounts are past the limit",
    );
    refused(
        &[claim("randomized", 3, &"above 0 1 0 0 0;".repeat(1_000)), vec![many]].concat(),
        "bytes in open cases",
    );
    by("takes 0 99999999999;".into(), "is no index");
    by("takes 9 0;".into(), "there is no chooser 9");
    by("\u{1b}[2J;".into(), "\"\\u{1b}[2J\" is no kind of step");
    refused(&[("/certificate/class/denominator", json!("0"))], "denominator is not above 0");
}
