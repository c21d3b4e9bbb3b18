//! Types of agent and their weights, in JSON and in tables.

use papu::io::TableOptions;
use papu::{Action, CostSet, FiniteCosts, Outcome, Problem, Result, Terms, limits};

use crate::{assert_refused, assert_warns, read, read_with, swap, xlsx};

const TYPED: &str = "type,action,late,on time,cost,weight\n\
                     ,reward,0,100,,\n\
                     veteran,basic,8,12,8,3\n\
                     veteran,express,3,17,22,3\n\
                     novice,basic,12,8,12,1\n\
                     novice,express,6,14,38,1\n";

const WIDE: &str = "action,late,on time,cost: veteran,cost: novice\n\
                    reward,0,100,,\n\
                    weight,,,3,1\n\
                    basic,8,12,8,12\n\
                    express,3,17,22,38\n";

type Rows = Vec<Vec<f64>>;

fn named() -> FiniteCosts {
    FiniteCosts::new(vec![vec![8.0, 22.0], vec![12.0, 38.0]])
        .with_names(vec!["veteran".into(), "novice".into()])
}

fn weighted() -> FiniteCosts {
    named().with_weights(vec![3.0, 1.0])
}

fn veteran() -> Rows {
    vec![vec![8.0, 12.0], vec![3.0, 17.0]]
}

fn novice() -> Rows {
    vec![vec![12.0, 8.0], vec![6.0, 14.0]]
}

fn with(set: FiniteCosts) -> Problem {
    let outcomes = vec![Outcome::new("late", 0.0), Outcome::new("on time", 100.0)];
    let action = |(name, row)| Action::with_counts(name, row);
    let actions = ["basic", "express"].into_iter().zip(veteran()).map(action);
    Problem::new(outcomes, actions.collect(), set.into()).unwrap()
}

/// What [`TYPED`] spells.
pub fn typed() -> Problem {
    with(weighted().with_counts(vec![None, Some(novice())]))
}

fn set(problem: &Problem) -> &FiniteCosts {
    let CostSet::Finite(set) = problem.costs() else { panic!("{problem:?}") };
    set
}

fn changed(part: &str, by: &str) -> Result<Problem> {
    read(swap(TYPED, part, by))
}

fn only(condition: &str) -> impl Fn(&mut TableOptions) {
    move |options| options.filters = vec![condition.into()]
}

fn rewarded(options: &mut TableOptions) {
    options.rewards = Some("late=0,on time=100".parse().unwrap());
}

#[test]
fn json_is_format_2_only_with_a_new_key() {
    assert!(with(named()).to_json().contains("papu-problem/1"));
    let shares = Some(vec![vec![0.6, 0.4], vec![0.3, 0.7]]);
    for set in [
        weighted(),
        named().with_probabilities(vec![None, None]),
        named().with_probabilities(vec![shares, None]).with_counts(vec![None, Some(novice())]),
    ] {
        let problem = with(set);
        assert!(problem.to_json().contains("papu-problem/2"));
        assert_eq!(read(problem.to_json()).unwrap(), problem);
    }
}

#[test]
fn json_takes_types_as_people_write_them_and_places_a_fault() {
    let keys = |keys: &str| {
        read(swap(&with(named()).to_json(), "\"names\"", &format!("{keys}, \"names\"")))
    };
    let spelled = r#""Weights": ["75%", "1/4"], "COUNTS": [null, [["12", 8], [6, "14"]]]"#;
    let expected = named().with_weights(vec![0.75, 0.25]).with_counts(vec![None, Some(novice())]);
    assert_eq!(keys(spelled).unwrap(), with(expected));
    let rounded = keys(r#""probabilities": [null, [["33%", "66%"], [0, 1]]]"#).unwrap();
    assert_warns(&rounded, &["scenario \"novice\": action \"basic\""]);
    for (text, causes) in [
        (r#""weights": [1]"#, ["1 weights", "2 scenarios"]),
        (r#""weights": [1, -1]"#, ["\"novice\"", "negative"]),
        (r#""weights": [1, "$2"]"#, ["costs.weights[1]", "money"]),
        (r#""weight": [1, 2]"#, ["costs", "did you mean \"weights\""]),
        (r#""counts": [null, [[1, 2], [3, "x"]]]"#, ["costs.counts[1][1][1]", "a number"]),
        (r#""probabilities": [[0.5, 0.5], [0, 1]]"#, ["costs.probabilities[0][0]", "a list"]),
        (r#""probabilities": [null, [[0, 1]]]"#, ["\"novice\"", "1 rows, but there are 2"]),
        (r#""probabilities": [null, [[0, 1], [1, 1]]]"#, ["\"novice\"", "sum to 2"]),
    ] {
        assert_refused(keys(text), &causes);
    }
    // Those of a ball are amounts, and 20% of what would be a guess.
    let ball = CostSet::ball(vec![8.0, 22.0], 1.0, 2.0, Some(vec![0.5, 2.0]));
    let text = typed().with_costs(ball).unwrap().to_json();
    assert_refused(read(swap(&text, "0.5", "\"20%\"")), &["costs.weights[0]"]);
}

#[test]
fn the_most_rows_of_types_read_back_from_json() {
    let (actions, count) = (limits::ACTIONS, limits::TYPE_PROBABILITIES / limits::ACTIONS / 2);
    let own = (0..actions).map(|a| Action::with_probabilities(format!("a{a}"), vec![1.0, 0.0]));
    let set = FiniteCosts::new(vec![vec![0.0; actions]; count]).with_probabilities(vec![
        Some(
            vec![vec![0.0, 1.0]; actions]
        );
        count
    ]);
    let problem = Problem::new(typed().outcomes().to_vec(), own.collect(), set.into()).unwrap();
    assert!(Problem::from_json(&problem.to_json()).unwrap() == problem);
}

#[test]
fn a_column_of_types_repeats_the_actions() {
    let interleaved = "Action;Weight;Type;late;on time;cost\nbasic;3;veteran;8;12;8\n\
                       express;;novice;6;14;38\nreward;;;0;100;\nexpress;-;veteran;3;17;22\n\
                       basic;1,0;novice;12;8;12\n";
    let stacked = swap(TYPED, "novice,basic", "novice,reward,0,100,,\nnovice,basic");
    let marked = swap(&swap(TYPED, ",reward,", "reward,,"), "action", "offer");
    for text in [TYPED, interleaved, &stacked, &marked] {
        assert_eq!(read(text).unwrap(), typed(), "{text}");
    }
    let summed = read(format!("{TYPED}Total,basic,20,20,,\n")).unwrap();
    assert_eq!(summed.costs(), typed().costs());
    assert_warns(&summed, &["skipped as a sum"]);
}

#[test]
fn a_name_in_another_letter_case_is_the_same_unless_both_are_complete() {
    let found = changed("novice,express", "Novice,EXPRESS").unwrap();
    assert_eq!(found.to_json(), typed().to_json());
    assert_warns(&found, &["read \"Novice\" as \"novice\"", "\"EXPRESS\" as \"express\""]);
    let accented = swap(&swap(TYPED, "veteran,basic", "veteran,café"), "basic", "cafe\u{301}");
    assert_eq!(read(accented).unwrap().costs(), typed().costs());
    assert_eq!(changed("express", "Basic").unwrap().actions()[1].name, "Basic");
}

#[test]
fn every_format_of_table_has_types() {
    let rows = Vec::from_iter(TYPED.lines().map(|line| Vec::from_iter(line.split(','))));
    let records = |separator: &str| {
        let record = |row: &Vec<&str>| {
            let pairs = rows[0].iter().zip(row).map(|(key, cell)| format!("{key:?}: {cell:?}"));
            format!("{{{}}}", Vec::from_iter(pairs).join(", "))
        };
        Vec::from_iter(rows[1..].iter().map(record)).join(separator)
    };
    let mut page = Vec::from_iter(rows.iter().map(|row| format!("|{}|", row.join("|"))));
    page.insert(1, "|---".repeat(6) + "|");
    let cell = |text: &&str| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>");
    let row = |row: &Vec<&str>| format!("<row>{}</row>", String::from_iter(row.iter().map(cell)));
    let sheet = String::from_iter(rows.iter().map(row));
    let texts = [
        TYPED.replace(',', "\t"),
        page.join("\n"),
        records("\n"),
        format!("[{}]", records(",")),
        format!("- {}", records("\n- ")),
    ];
    let book = xlsx::workbook(&[("name=\"types\"", &sheet)], "", "");
    for bytes in texts.map(String::into_bytes).into_iter().chain([book]) {
        assert_eq!(read(&bytes).unwrap(), typed(), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_type_keeps_its_kind_of_numbers() {
    let novice = |basic: &str, express: &str| {
        let text = swap(TYPED, "basic,12,8", &format!("basic,{basic}"));
        read(swap(&text, "6,14", express)).unwrap()
    };
    assert_eq!(novice("8,12", "3,17"), with(weighted()));
    let shares = |last: Vec<f64>| Some(vec![None, Some(vec![vec![0.6, 0.4], last])]);
    assert_eq!(set(&novice("60%,40%", "0,1")).probabilities, shares(vec![0.0, 1.0]));
    let mixed = novice("12,8", "0.3,0.7");
    assert_eq!(set(&mixed).probabilities, shares(vec![0.3, 0.7]));
    assert_warns(&mixed, &["read as counts", "exact shares for \"novice\""]);
    let sure = read(swap(&swap(TYPED, "8,12,8", "0.4,0.6,8"), "6,14", "0,1")).unwrap();
    assert_eq!(set(&sure).counts, Some(vec![None, Some(vec![vec![12.0, 8.0], vec![0.0, 1.0]])]));
}

#[test]
fn a_bad_row_of_a_type_is_placed() {
    let last = "novice,express,6,14,38,1\n";
    for (part, by, causes) in [
        (last, "", &["\"novice\", from row 5", "\"express\" of row 4", "--action action,type"][..]),
        ("veteran,express,3,17,22,3\n", "", &["\"veteran\", from row 3", "\"express\" of row 5"]),
        ("novice,express", "novice,basic", &["rows 5 and 6", "\"basic\" for the type \"novice\""]),
        ("novice,express", ",express", &["cell A6", "needs its type"]),
        ("38,1", "38,2", &["cell F6", "weight 2 here, but 1 in row 5"]),
        ("38,1", "38,-1", &["cell F6", "negative"]),
        ("38,1", "38,heavy", &["cell F6", "not a number"]),
        (",1\n", ",\n", &["cell F5", "\"novice\" has no weight"]),
        (",1\n", ",25%\n", &["cell F3", "no percentage", "cell F5"]),
        ("100,,", "100,,0", &["cell F2", "no reward"]),
        ("6,14", "0.5,0.9", &["row 6 (type \"novice\")", "sum to 1.4"]),
        ("38", "", &["cell E6", "empty"]),
        (last, "novice,express,6,14,38,1\nnovice,reward,0,90,,\n", &["rows 2 and 7", "rewards"]),
    ] {
        assert_refused(changed(part, by), causes);
    }
}

#[test]
fn costs_from_flags_serve_every_type() {
    let costs = |text: &str| {
        let found = read_with(TYPED, |options| options.costs = Some(text.parse().unwrap()));
        set(&found.unwrap()).scenarios.clone()
    };
    assert_eq!(costs("1,2"), [[1.0, 2.0], [1.0, 2.0]]);
    assert_eq!(costs("basic=1"), [[1.0, 22.0], [1.0, 38.0]]);
    let doubled = read_with(TYPED, |options| options.cost = Some("2*cost".into())).unwrap();
    assert_eq!(set(&doubled).scenarios, [[16.0, 44.0], [24.0, 76.0]]);
}

#[test]
fn a_range_of_costs_is_refused_unless_one_type_is_left() {
    let cure = "--where \"type='veteran'\"";
    assert_refused(read_with(TYPED, |options| options.spread = Some(0.5)), &["--spread", cure]);
    assert_refused(read_with(TYPED, |o| o.scaled = Some((1.0, 2.0))), &["--scaled", cure]);
    assert_refused(read_with(TYPED, |o| o.cost = Some("0..cost".into())), &["one column", cure]);
    let one = read_with(TYPED, |options| {
        only("type='novice'")(options);
        options.spread = Some(0.5);
    });
    let boxed = CostSet::boxed(vec![6.0, 19.0], vec![18.0, 57.0]);
    let one = one.unwrap();
    assert_eq!((one.actions(), one.costs()), (typed().scenario(1).unwrap().actions(), &boxed));
    assert_warns(&one, &["ignored the column \"weight\""]);
}

#[test]
fn rows_may_be_left_out_for_all_types_alike() {
    let once = swap(&swap(TYPED, "22,3", "22,"), "38,1", "38,");
    let express = read_with(once, only("action='express'")).unwrap();
    assert_eq!(set(&express).scenarios, [[22.0], [38.0]]);
    assert_eq!(set(&express).weights, weighted().weights);
    assert_refused(read_with(TYPED, only("cost<30")), &["\"novice\"", "--where keeps"]);

    let skipping = |text: String| read_with(text, |options| options.skip_missing = true);
    let skipped = skipping(format!("{TYPED}veteran,air,,,5,\nnovice,air,1,1,,\n")).unwrap();
    assert_eq!(skipped.costs(), typed().costs());
    assert_warns(&skipped, &["left out 2 rows"]);
    assert_refused(skipping(swap(TYPED, "38", "n/a")), &["\"novice\"", "--skip-missing keeps"]);
}

#[test]
fn totals_names_and_limits_on_payments_work_with_types() {
    let board = "type,mode,speed,ok,n,cost\n1,road,slow,60%,20,8\n1,road,fast,85%,20,22\n\
                 2,road,slow,40%,20,12\n2,road,fast,70%,20,38\n";
    let found = read_with(board, |options| {
        (options.action, options.total) = (Some("mode,speed".into()), Some("n".into()));
        (options.outcomes, options.rewards) = (Some(vec!["ok".into()]), "0,100".parse().ok());
    });
    let found = found.unwrap();
    assert_eq!(found.actions()[1], Action::with_counts("road / fast", vec![3.0, 17.0]));
    assert_eq!(set(&found).counts, set(&typed()).counts);
    assert_eq!(set(&found).names, Some(vec!["1".into(), "2".into()]));

    let terms = Terms::default().with_min_payment(1.0).with_max_payment(vec![None, Some(50.0)]);
    let limited = read(format!("{TYPED},min payment,1,1,,\nmax payment,,,50,,\n")).unwrap();
    assert_eq!(limited, typed().with_terms(terms).unwrap());
    assert_eq!(read(limited.to_csv().unwrap()).unwrap(), limited);
}

#[test]
fn a_column_that_repeats_no_action_has_no_types() {
    let described = "action,type,late,on time,cost,weight\nreward,,0,100,,\n\
                     basic,road,0.4,0.6,8,3\nexpress,air,0.1,0.9,22,1\n";
    let found = read(described).unwrap();
    assert_eq!(found.costs(), &CostSet::finite(vec![vec![8.0, 22.0]]));
    assert_warns(&found, &["known exactly", "ignored the columns \"type\", \"weight\""]);

    let outcomes =
        read("action,type,weight,cost\nreward,0,9,\nweight,1,2,3\ntype,2,1,4\n").unwrap();
    assert_eq!(outcomes.outcomes(), [Outcome::new("type", 0.0), Outcome::new("weight", 9.0)]);
    assert_eq!(outcomes.actions().len(), 2);

    let apart = read_with(TYPED, |options| {
        rewarded(options);
        options.action = Some("type,action".into());
    });
    assert_eq!(apart.unwrap().actions()[2].name, "novice / basic");
}

#[test]
fn advice_knows_of_types() {
    let cure = "if column \"segment\" holds types of agent, call it \"type\"";
    assert_refused(changed("type", "segment"), &["--action action,segment", cure]);
    let bare = swap(&swap(TYPED, ",reward,0,100,,\n", ""), "type,action", "segment,model");
    assert_refused(read_with(&bare, rewarded), &[cure]);
    let unpriced = swap(&swap(&bare, "segment", "type"), "cost", "remark");
    let offer = "try --outcomes \"late,on time\" --rewards 0,100 --costs 1,2 (put in";
    assert_refused(read(unpriced), &[offer]);
}

#[test]
fn a_row_weighs_the_columns_of_costs() {
    assert_eq!(read(WIDE).unwrap(), with(weighted()));
    assert_eq!(with(weighted()).to_csv().unwrap(), WIDE);
    assert_refused(read(swap(WIDE, ",3,1\n", ",3,\n")), &["cell E3", "needs a weight"]);
    assert_refused(read(format!("{WIDE}Weights,,,1,1\n")), &["rows 3 and 6", "weights"]);
    let one = read_with(WIDE, |options| options.cost = Some("cost: novice".into())).unwrap();
    assert_warns(&one, &["known exactly", "ignored the weights in row 3", "cost: veteran"]);
    let action = read(swap(WIDE, "weight,,,", "weight,1,1,")).unwrap();
    assert_eq!((action.actions().len(), &set(&action).weights), (3, &None));
}

#[test]
fn types_are_written_as_they_read_back_or_refused() {
    assert_eq!(typed().to_csv().unwrap(), TYPED);
    let sure = Some(vec![vec![1.0, 0.0], vec![0.0, 1.0]]);
    let odd = named().with_names(vec!["Total".into(), "=1, or 2".into()]);
    let odd = with(odd.with_probabilities(vec![None, sure]));
    assert_eq!(read(odd.to_csv().unwrap()).unwrap(), odd);

    let first = with(named().with_counts(vec![Some(novice()), None]));
    assert_refused(first.to_csv(), &["\"veteran\" has others", "JSON"]);
    let resampled = with(named().with_counts(vec![None, Some(veteran())]));
    assert_refused(resampled.to_csv(), &["counts of scenario \"novice\"", "JSON"]);
    let clash = read(swap(&typed().to_json(), "\"late\"", "\"Weight\"")).unwrap();
    assert_refused(clash.to_csv(), &["outcome called \"Weight\"", "JSON"]);
}
