//! JSON: what is forgiven, what is refused, and whether numbers survive.

use chacha20::ChaCha8Rng;
use papu::{Contract, Problem, Solution, examples};
use rand::{RngExt, SeedableRng};

use crate::{assert_courier, assert_refused, courier, read, swap};

fn edited(part: &str, by: &str) -> papu::Result<Problem> {
    read(swap(&courier().to_json(), part, by))
}

#[test]
fn keys_and_fixed_words_may_be_spelled_freely() {
    for (part, by) in [
        ("\"outcomes\"", "\"Outcomes \""),
        ("\"costs\"", "\"COSTS\""),
        ("\"type\": \"box\"", "\"Type\": \"Box\""),
        ("\"format\": \"papu-problem/1\"", "\"$schema\": \"problem.json\""),
        ("\"costs\"", "\"rules\": {\"monotone\": \"FALSE\", \"Max Payment\": null}, \"costs\""),
    ] {
        assert_courier(edited(part, by), &[]);
    }
}

#[test]
fn numbers_in_quotes_are_read_unless_they_are_ambiguous() {
    for (part, by) in [("1200", "\"1200\""), ("1200", "\"$1,200\""), ("0.6", "\"60%\"")] {
        assert_courier(edited(part, by), &[]);
    }
    assert_courier(edited("1050.25", "\"1,050.25 EUR\""), &[]);
    for by in ["\"1,200\"", "\"€1.200\"", "\"12%\"", "\"1200,5\"", "\"NaN\""] {
        assert_refused(edited("1200", by), &["outcomes[1].reward", "on time", by]);
    }
    assert_refused(edited("0.6", "\"$0.6\""), &["actions[0].probabilities[0]", "money"]);
    assert_refused(edited("[0, 10]", "[\"$0\", \"£10\"]"), &["costs.low[1]", "one currency"]);
}

#[test]
fn an_unknown_key_suggests_the_nearest() {
    for (part, by, nearest) in [
        ("\"costs\"", "\"rulse\": {}, \"costs\"", "rules"),
        ("\"costs\"", "\"rules\": {\"max_pay\": 1}, \"costs\"", "max_payment"),
        ("\"costs\"", "\"cost\"", "costs"),
        ("\"reward\"", "\"rewards\"", "reward"),
        ("\"probabilities\"", "\"probs\"", "probabilities"),
        ("\"high\"", "\"hihg\"", "high"),
        ("\"box\"", "\"boxes\"", "box"),
    ] {
        assert_refused(edited(part, by), &[&format!("did you mean \"{nearest}\"?")]);
    }
}

#[test]
fn a_repeated_key_is_refused() {
    assert_refused(
        edited("\"high\"", "\"LOW\": [1, 1], \"high\""),
        &["costs", "\"low\" appears twice"],
    );
    assert_refused(
        edited("\"actions\"", "\"costs\": 1, \"actions\""),
        &["\"costs\" appears twice"],
    );
}

#[test]
fn only_a_problem_with_an_agent_needs_format_2() {
    let plain = papu::examples::get("vendor", None).unwrap();
    let with = |agent: &str| plain.to_json().replacen('{', &format!("{{\"agent\": {agent},"), 1);
    let problem = read(with(r#"{"margin": "$0.50", "Outside Option": 2}"#)).unwrap();
    assert_eq!((problem.agent().margin, problem.agent().outside_option), (0.5, 2.0));
    assert!(problem.to_json().contains("papu-problem/2"));
    assert_eq!(read(problem.to_json()).unwrap(), problem);
    assert_eq!(read(with(r#"{"margin": 0}"#)).unwrap().to_json(), plain.to_json());
    assert!(plain.to_json().contains("papu-problem/1"));
    assert_refused(read(with(r#"{"margin": -1}"#)), &["margin", "negative"]);
    assert_refused(read(with(r#"{"margins": 1}"#)), &["agent", "margins"]);
    assert_refused(Solution::from_json(r#"{"format": "papu-result/2"}"#), &["upgrade"]);
}

#[test]
fn a_newer_format_is_refused_by_name_whatever_it_holds() {
    let newer = |kind| format!(r#"{{"novelty": 1, "format": "papu-{kind}/12", "x": NaN}}"#);
    assert_refused(read(newer("problem")), &["papu-problem/12", "upgrade"]);
    assert_refused(Solution::from_json(&newer("result")), &["papu-result/12", "upgrade"]);
    assert_refused(Contract::from_json(&newer("result")), &["papu-result/12", "upgrade"]);
}

#[test]
fn one_kind_of_file_is_not_taken_for_another() {
    let contract = Contract::deterministic(vec![0.0, 1.0]).to_json();
    assert_refused(read(&contract), &["this is a contract"]);
    assert_refused(Contract::from_json(&courier().to_json()), &["papu-problem/1", "a contract"]);
    assert_refused(read("[{}]"), &["expected an object"]);
}

#[test]
fn broken_syntax_has_a_line_and_a_hint() {
    assert_refused(read("{\n\"é\": NaN}"), &["line 2, column 6", "finite"]);
    assert_refused(read("// mine\n{}"), &["line 1", "no comments"]);
    assert_refused(read("```json\n{}\n```"), &["line 1", "```"]);
    assert_refused(read("{'a': 1}"), &["straight double quotes"]);
    assert_refused(read("{\"a\": [1,]}"), &["trailing comma"]);
    assert_refused(read(&courier().to_json()[..90]), &["cut short"]);
    assert_refused(edited("1200", "1e999"), &["line 5", "out of range"]);
    assert_refused(read("[".repeat(100_000)), &["limit is 64"]);
    assert_refused(Problem::from_json(&"[".repeat(100_000)), &["recursion limit"]);
    assert_refused(edited("1200", "NaN"), &["line 5", "finite"]);
}

#[test]
fn every_double_reads_back_exactly() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut values =
        vec![5e-324, f64::MIN_POSITIVE, f64::MAX, 0.1 + 0.2, 1e23, 2f64.powi(53) + 2.0];
    values.extend((0..10_000).map(|_| f64::from_bits(random.random_range(0..f64::MAX.to_bits()))));
    values.extend(
        (0..10_000).map(|_| random.random::<f64>() * 10f64.powi(random.random_range(-8..18))),
    );
    let contract = Contract::deterministic(values);
    assert_eq!(Contract::from_json(&contract.to_json()), Ok(contract));
}

#[test]
fn long_decimals_are_read_as_the_nearest_double() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut texts =
        ["9007199254740993", "9007199254740993.000000001", "1e-999"].map(String::from).to_vec();
    texts.extend((0..10_000).map(|_| {
        let (whole, fraction) = random.random::<(u64, u64)>();
        format!(
            "{}.{fraction}e{}",
            whole >> random.random_range(0..64),
            random.random_range(-40..40)
        )
    }));
    let file = r#"{"menu": [{"lottery": [{"probability": 1, "payments": [@]}]}]}"#;
    let contract = Contract::from_json(&file.replace('@', &texts.join(","))).unwrap();
    let nearest: Vec<f64> = texts.iter().map(|text| text.parse().unwrap()).collect();
    assert_eq!(contract.payments(), Some(&nearest[..]));
}

#[test]
fn control_characters_are_spelled_out() {
    let problem = edited("standard", r"\u001b[2J\u009b").unwrap();
    assert!(problem.to_json().contains(r"\u001b[2J\u009b"));
    assert_refused(edited("\"high\"", r#""\u001b[2J""#), &[r"\u{1b}[2J"]);
}

#[test]
fn every_example_reads_back_with_no_warning() {
    let fixed = examples::list().iter().map(|example| (example.name, None));
    let deltas = [1e-12, 0.003, 0.5].map(Some);
    for (name, delta) in fixed.chain(deltas.iter().flat_map(|&d| [("hard", d), ("menus-win", d)])) {
        let problem = examples::get(name, delta).unwrap();
        assert!(problem.warnings().is_empty(), "{name}");
        assert_eq!(read(problem.to_json()), Ok(problem));
    }
    assert_refused(examples::get("hard", Some(f64::NAN)), &["delta"]);
    assert_refused(examples::get("vendor", Some(0.1)), &["no delta"]);
    assert_refused(examples::get("soft", None), &["\"soft\"", "hard"]);
}
