//! A certificate inside a result file. Whether its proofs hold is not asked here.

use papu::{Contract, Settings, Solution, limits};
use serde_json::{Value, json};

use crate::{assert_refused, courier, swap};

/// A result whose certificate has these keys, besides its format.
fn with_certificate(mut certificate: Value) -> String {
    let solved = papu::solve(&courier(), &Settings::default()).unwrap();
    let mut result: Value = solved.to_json().parse().unwrap();
    certificate["format"] = json!("papu-certificate/1");
    result["certificate"] = certificate;
    result.to_string()
}

fn with_steps(steps: &str) -> String {
    let proof = json!({"level": 1, "denominator": "1", "steps": "STEPS"});
    swap(&with_certificate(json!({"contract": proof})), "STEPS", steps)
}

#[test]
fn payments_that_look_like_one_number_stay_text() {
    for payments in ["1 200", "0 500", "1/3", "7"] {
        let scenario = json!({"point": payments, "payments": payments, "optimum": payments});
        let certificate = json!({
            "class": {
                "level": 1, "class": "menu", "denominator": "1", "steps": "",
                "scenarios": [scenario],
            },
            "contract": {"level": 1, "denominator": "1", "payments": [payments], "steps": ""},
        });
        let text = with_certificate(certificate);
        let again: Value = Solution::from_json(&text).unwrap().to_json().parse().unwrap();
        assert_eq!(again["certificate"], text.parse::<Value>().unwrap()["certificate"]);
        assert!(Contract::from_json(&text).is_ok());
    }
}

#[test]
fn a_whole_number_may_be_in_quotes() {
    let read = |index: Value| {
        let scenarios = json!([{"index": index}]);
        let proof = json!({
            "level": "1", "class": "menu", "denominator": "1", "scenarios": scenarios, "steps": ""
        });
        Solution::from_json(&with_certificate(json!({"class": proof})))
    };
    assert_eq!(read(json!("2")).unwrap(), read(json!(2)).unwrap());
    assert_refused(read(json!(-1)), &["scenarios[0].index", "expected a whole number"]);
}

#[test]
fn the_longest_steps_are_saved_and_read_back() {
    let steps = "sum,1 G;".repeat(limits::PROOF_BYTES / 8);
    let result = Solution::from_json(&with_steps(&steps)).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    papu::io::write_atomic(&file, result.to_json()).unwrap();
    assert!(Solution::load(&file).unwrap() == result);
    assert_eq!(Contract::load(&file), Ok(result.contract));
}

#[test]
fn longer_steps_name_their_limit() {
    let result = Solution::from_json(&with_steps(&";".repeat(limits::PROOF_BYTES + 1))).unwrap();
    let failure = papu::verify(&courier(), &result).failure.unwrap();
    assert!(failure.contains(&format!("the limit is {}", limits::PROOF_BYTES)), "{failure}");
    let read = Solution::from_json(&with_steps(&";".repeat(limits::FILE_BYTES)));
    assert_refused(read.map(drop), &["limit on file size"]);
}

#[test]
fn a_deep_or_a_wide_certificate_names_its_limit() {
    let text = with_certificate(json!({"class": "PROOF"}));
    let read = |proof: String| Solution::from_json(&swap(&text, "\"PROOF\"", &proof)).map(drop);
    for start in ["[", "{\"class\":"] {
        assert_refused(read(start.repeat(100_000)), &["nested", "127 levels"]);
    }
    let scenarios = format!("{{\"scenarios\":[{}{{}}]}}", "{},".repeat(limits::JSON_PARTS));
    assert_refused(read(scenarios), &["limit", &limits::JSON_PARTS.to_string()]);
}

#[test]
fn a_newer_certificate_is_refused_by_name_but_its_contract_is_read() {
    let text = with_certificate(json!({"lemmas": []}));
    assert_refused(Solution::from_json(&text), &["certificate", "unknown key \"lemmas\""]);
    let newer = swap(&text, "certificate/1", "certificate/2");
    assert_refused(Solution::from_json(&newer), &["papu-certificate/2", "upgrade papu"]);
    assert!(Contract::from_json(&newer).is_ok());
}
