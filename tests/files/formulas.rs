//! Formulas: their values, their conditions and their errors.

use chacha20::ChaCha12Rng;
use dashu_ratio::RBig;
use papu::io::parse_names;
use papu::{Problem, Result, limits};
use rand::{RngExt, SeedableRng};

use crate::assert_refused;
use crate::flags::{assert_says, costs, options, table, warnings};

const ROW: &str =
    "model;ok;a;b;unit cost;in-house;x.y;vat;fee [$];done\nm;1;0.55;0.2;4;3;7;25%;$2;TRUE\n";

fn cost(formula: &str) -> Result<Problem> {
    let mut options = options("--outcomes ok --rewards 1").table;
    options.cost = Some(formula.into());
    Problem::from_bytes(ROW.as_bytes(), &options)
}

/// The names, each one letter, of the rows that meet a condition. A cell `v` stands beside a cell
/// `w`.
fn kept(cells: &[&str], condition: &str) -> Result<String> {
    let row = |(name, cells): (char, &&str)| format!("{name};1;1;{cells}\n");
    let text = String::from_iter(('a'..).zip(cells).map(row));
    let flags = format!("--outcomes ok --rewards 1 --where {condition}");
    let problem = table(format!("model;ok;cost;v;w\n{text}"), &flags)?;
    Ok(problem.actions().iter().map(|action| &*action.name).collect())
}

#[test]
fn arithmetic_is_exact_on_the_written_decimals() {
    for (formula, value) in [
        ("a-b", 0.35),
        ("a + b * 3", 1.15),
        ("(a+b)*3", 2.25),
        ("1-a-b", 0.25),
        ("a/b/2", 1.375),
        ("a/3*3", 0.55),
        ("-a+1", 0.45),
        ("b - -a", 0.75),
        ("[unit cost]*(1+vat)", 5.0),
        ("Unit Cost × 2", 8.0),
        ("in-house", 3.0),
        ("[in-house]-1", 2.0),
        ("x.y*1e-3+2E+1", 20.007),
        ("[fee [$]]*10%", 0.2),
        ("done*b+(a>b)", 1.2),
    ] {
        assert_eq!(costs(cost(formula)), [value], "{formula}");
    }
}

/// A formula with no more brackets than it needs, its value, and how tightly it binds.
fn random_formula(random: &mut ChaCha12Rng, depth: u32) -> (String, Option<RBig>, u8) {
    let leaves =
        [("a", 55), ("b", 20), ("[unit cost]", 400), ("x.y", 700), ("0.07", 7), ("3", 300)];
    if depth == 0 || random.random_bool(0.2) {
        let (text, cents) = leaves[random.random_range(0..leaves.len())];
        return (text.into(), Some(RBig::from(cents) / RBig::from(100)), 2);
    }
    let (sign, level) = [('+', 0), ('-', 0), ('*', 1), ('/', 1)][random.random_range(0..4)];
    let [left, right] = [(); 2].map(|()| random_formula(random, depth - 1));
    let wrap = |text: &str, needed| if needed { format!("({text})") } else { text.into() };
    let text =
        format!("{}{sign}{}", wrap(&left.0, left.2 < level), wrap(&right.0, right.2 <= level));
    let value = left.1.zip(right.1).and_then(|(x, y)| match sign {
        '+' => Some(x + y),
        '-' => Some(x - y),
        '*' => Some(x * y),
        _ => (y != RBig::ZERO).then(|| x / y),
    });
    (text, value, level)
}

#[test]
fn random_formulas_agree_with_fractions() {
    let mut random = ChaCha12Rng::seed_from_u64(2);
    for _ in 0..1000 {
        let (text, value, _) = random_formula(&mut random, 4);
        let read = cost(&format!("0*a+{text}"));
        match value.map(|value| value.to_f64().value()) {
            None => assert_refused(read, &["divides by 0"]),
            Some(..0.0) => assert_refused(read, &["negative"]),
            Some(value) => assert_eq!(costs(read), [value], "{text}"),
        }
    }
}

#[test]
fn conditions_compare_by_value_and_fail_on_a_gap() {
    let cells = ["1;2", "2.0;2", "10;9", ";2", "N/A;2"];
    for (condition, names) in [
        ("v<w", "a"),
        ("v<=w", "ab"),
        ("v=2", "b"),
        ("v==w", "b"),
        ("v!=2", "ac"),
        ("v>2", "c"),
        ("v>=2 and w=2", "b"),
        ("v=1 or v=2 and w=9", "a"),
        ("(v=1 OR v=10) AND w=9", "c"),
        ("v>5 or w=2", "abcde"),
        ("w=2 --where v>1", "b"),
        ("v=''", "d"),
        ("v!=''", "abce"),
        ("v='n/a'", "e"),
    ] {
        assert_eq!(kept(&cells, condition).as_deref(), Ok(names), "{condition}");
    }
    let words = ["Pass;true", "pending;FALSE", "it's;1", "3.10;0", "3.1;", "NA;yes", ";no"];
    for (condition, names) in [
        ("v='pass'", "a"),
        ("v!='Pending'", "acdef"),
        ("v=\"NA\"", "f"),
        ("v='it''s'", "c"),
        ("v='3.10'", "d"),
        ("w", "acf"),
        ("w=true", "ac"),
    ] {
        assert_eq!(kept(&words, condition).as_deref(), Ok(names), "{condition}");
    }
    assert_refused(kept(&cells, "v>99"), &["no row meets --where \"v>99\""]);
    let gap = table("model,ok,cost\na,1,1\nb,1,\n", "--rewards ok=1 --where cost>0");
    assert_says(&warnings(gap), &["left out 1 row", "\"b\""]);
}

#[test]
fn dates_compare_as_dates() {
    let cells = [
        "2024/02/28;2024-03-01",
        "2024-03-01 23:59:00;2024-03-01",
        "2024-03-01T10:00;2024-03-01T09:30:00.5",
        "2024-03-01T10:00:00+02:00;2024-03-01 08:30:00 UTC",
        "pending;2024-03-01",
    ];
    for (condition, names) in [
        ("v<=w", "abd"),
        ("v=w", "b"),
        ("w-v=2", "a"),
        ("v+2<=w", "a"),
        ("(v-w)*24*60>29", "c"),
        ("v>=2024-03-01", "bcd"),
        ("v<'2024-03-01'", "a"),
    ] {
        assert_eq!(kept(&cells, condition).as_deref(), Ok(names), "{condition}");
    }
    assert_refused(kept(&["03/04/2024;04/03/2024"], "v<w"), &["cell D2", "2024-03-01"]);
    assert_refused(kept(&["03/04/2024;2024-03-04"], "v=w"), &["03/04/2024", "not a date"]);
    assert_refused(kept(&["2024-03-01T10:00Z;2024-03-01T10:00"], "v<w"), &["time zone"]);
    assert_refused(kept(&cells, "v<2024-02-30"), &["no date"]);
    assert_refused(kept(&cells, "v+1e30<w"), &["too many days"]);
}

#[test]
fn a_percentage_is_not_taken_for_its_digits() {
    assert_eq!(kept(&["20%;0", "80%;0"], "v>50%").as_deref(), Ok("b"));
    assert_refused(kept(&["20%;0", "80%;0"], "v<50"), &["row 2", "50%"]);
    for outcomes in ["100-rate,rate", "rate/100"] {
        let flags = format!("--outcomes {outcomes} --rewards 0,1");
        assert_refused(table("model,rate,cost\nm,20%,1\n", &flags), &["already a share"]);
    }
}

#[test]
fn a_bad_formula_is_explained() {
    for (formula, cause) in [
        ("a+", "should follow"),
        ("a+*b", "missing beside an operator"),
        ("(a+b", "never closed"),
        ("a+b)", "closes nothing"),
        ("[a", "never closed"),
        ("a='b", "never closed"),
        ("a^2", "\"^\" has no meaning"),
        ("system('true')", "no functions"),
        ("1<a<2", "join them with and"),
        ("a*unit cots", "did you mean \"unit cost\""),
        ("in-house*2", "write [in-house]"),
        ("in-hose", "did you mean \"in-house\""),
        ("model=m", "as in 'm'"),
        ("5", "no column \"5\""),
        ("a*model", "\"m\" is not a number"),
        ("-a", "negative"),
        ("a*1e300*1e300", "too large"),
        ("vat+vat", "percentage"),
    ] {
        assert_refused(cost(formula), &[cause]);
    }
    let mixed = table("model,ok,a,b\nm,1,$2,€3\n", "--rewards ok=1 --cost a+b");
    assert_refused(mixed, &["one currency"]);
}

#[test]
fn a_formula_has_limits() {
    let nested = |depth| cost(&format!("{}a{}*1", "(".repeat(depth), ")".repeat(depth)));
    assert_eq!(costs(nested(limits::DEPTH)), [0.55]);
    assert_refused(nested(limits::DEPTH + 1), &["limit is 64"]);
    assert_refused(cost(&format!("{}a", "-".repeat(500))), &["limit is 64"]);
    assert_eq!(costs(cost(&format!("0{}", "+b".repeat(499)))), [99.8]);
    assert_refused(cost(&"a+".repeat(limits::FORMULA_PARTS)), &["limit is 1000"]);
}

#[test]
fn a_list_keeps_the_commas_within_a_formula() {
    for (text, items) in [
        ("x=[a, b]-1,c", &["x=[a, b]-1", "c"][..]),
        ("x=(k='a,b'),c", &["x=(k='a,b')", "c"]),
        ("[0-5),[5-9),(9-10]", &["[0-5)", "[5-9)", "(9-10]"]),
        ("don't,won't", &["don't", "won't"]),
    ] {
        assert_eq!(parse_names(text).unwrap(), items);
    }
}
