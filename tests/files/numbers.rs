//! Numbers as people spell them in tables.

use papu::Result;
use papu::io::{DecimalMark, Rewards, parse_names, parse_scaled, parse_spread};

use crate::{TABLE, assert_courier, assert_refused, assert_warns, read, read_with, swap};

/// Reads a reward, in cell B2 of a table whose other numbers show no decimal mark.
fn reward(cell: &str, delimiter: &str, mark: Option<DecimalMark>) -> Result<f64> {
    let table = "action,done,cost\nreward,@,\nwork,1,0\n".replace(',', delimiter);
    let table = table.replace('@', &format!("\"{}\"", cell.replace('"', "\"\"")));
    Ok(read_with(table, |o| o.decimal_mark = mark)?.rewards()[0])
}

#[test]
fn amounts_are_read_in_every_common_spelling() {
    let spellings: [(f64, &[&str]); 7] = [
        (
            1234.5,
            &["1,234.50", "1.234,5", "1 234,5", "1\u{202f}234,50\u{a0}€", "1'234.50", "+1234.5"],
        ),
        (1234.5, &["$1,234.50", "EUR 1234,5", "usd 1234.5", "1234.5 Chf", "1.2345E+03", "'1234.5"]),
        (1200.0, &["$1,200", "£ 1,200", "=\"1200\"", "1200.", "1200,-", "1.200,- €", "CHF 1200.–"]),
        (1234567.0, &["1,234,567", "1.234.567", "₹12,34,567"]),
        (-50.0, &["-50", "−50", "(50)", "50-", "-$50", "$-50", "($50.00)", "$ (50.00)", "-50,-"]),
        (0.125, &["0.125", "0,125", ".125", "125e-3", "1/8", "2 / 16", "０．１２５"]),
        (0.0, &["0", "-0", "$ -", "- €"]),
    ];
    for (value, cells) in spellings {
        for (cell, delimiter) in cells.iter().flat_map(|c| [",", ";", "\t"].map(|d| (c, d))) {
            assert_eq!(
                reward(cell, delimiter, None).map(f64::to_bits),
                Ok(value.to_bits()),
                "{cell}"
            );
        }
    }
}

#[test]
fn what_is_no_number_is_never_read_as_one() {
    for cell in [
        "NaN",
        "inf",
        "1e999",
        "10k",
        "1/0",
        "03/2024",
        "1/2/3",
        "1.5/2",
        "10-20",
        "1,2,3",
        "12 34",
        "0x10",
        "2024-01-02",
        "--5",
        "=1+1",
        "#REF!",
        "TRUE",
        "n/a",
        "-",
        "<5",
        "5%",
        "$5%",
        "1.2.3",
        "e5",
        "10²",
        "$",
    ] {
        assert_refused(reward(cell, ";", None), &["cell B2", "\"done\""]);
    }
}

#[test]
fn an_ambiguous_mark_names_its_cell_and_the_cure() {
    for (cell, delimiter) in [("1,234", ","), ("1,234", ";"), ("1.234", ";"), ("1.234 €", "\t")] {
        assert_refused(reward(cell, delimiter, None), &["cell B2", cell, "--decimal-mark"]);
    }
    assert_eq!(reward("1.234", ",", None), Ok(1.234));
    assert_eq!(reward("1,234", ";", Some(DecimalMark::Point)), Ok(1234.0));
    assert_eq!(reward("1,234", ";", Some(DecimalMark::Comma)), Ok(1.234));
    assert_refused(reward("1,5", ";", Some(DecimalMark::Point)), &["cell B2", "--decimal-mark"]);
}

#[test]
fn other_cells_settle_the_mark_unless_they_disagree() {
    let text = swap(TABLE, "1200", "\"1,200\"");
    assert_courier(read(&text), &[]);
    assert_refused(read(swap(&text, "2.5", "\"2,5\"")), &["cell C2", "--decimal-mark"]);
}

#[test]
fn a_table_has_one_currency() {
    let text = swap(TABLE, "1200", "$1200");
    assert_courier(read(swap(&text, "2.5", "2.5 USD")), &[]);
    assert_refused(read(swap(&text, "2.5", "€2.5")), &["cell E3", "cell C2", "one currency"]);
    let priced = |[a, b, c]: [&str; 3]| {
        let text = swap(&swap(TABLE, "1200", &format!("1200 {a}")), "2.5", &format!("2.5 {b}"));
        read(swap(&text, "1050.25", &format!("1050.25 {c}")))
    };
    for signs in
        [["PLN", "zł", "zł"], ["kr", "SEK", "kr."], ["Kč", "CZK", "Kč"], ["$", "NZ$", "NZD"]]
    {
        assert_courier(priced(signs), &[]);
    }
    assert_refused(priced(["kr", "SEK", "NOK"]), &["NOK", "SEK", "one currency"]);
    assert_refused(priced(["$", "USD", "CAD"]), &["CAD", "USD", "one currency"]);
    assert_refused(read(swap(TABLE, "0.6", "$0.6")), &["cell B3", "money"]);
}

#[test]
fn rows_may_be_percentages_or_counts() {
    let rows = |one, other| read(swap(&swap(TABLE, "0.6,0.4", one), "0.15,0.85", other));
    assert_courier(rows("60%,40 %", "15.0%,0.85"), &[]);
    assert_courier(rows("60,40", "15,85"), &[]);
    assert_courier(rows("3,2", "3,17"), &[]);
    assert_courier(rows("0.6,0.4", "3,17"), &["counts of trials"]);
    assert_eq!(
        rows("33.3,66.7", "15,85").unwrap().probabilities().next(),
        Some(&[0.333, 0.667][..])
    );
    assert_warns(&rows("33%,66%", "15%,85%").unwrap(), &["rescaled"]);
    assert_refused(rows("60%,30.5%", "15%,85%"), &["standard", "0.905"]);
}

#[test]
fn flags_are_parsed_or_refused() {
    assert_eq!(["20%", "0.2", "±20 %"].map(parse_spread), [Ok(0.2), Ok(0.2), Ok(0.2)]);
    assert_refused(parse_spread("20"), &["20%"]);
    assert_refused(parse_spread("-5%"), &["not a spread"]);
    assert_eq!(parse_scaled("0.5..2"), Ok((0.5, 2.0)));
    assert_refused(parse_scaled("2..1"), &["must rise"]);
    assert_refused(parse_scaled("0...5"), &["not a range"]);
    assert_eq!(parse_names("a, \"b, c\""), Ok(vec!["a".into(), "b, c".into()]));
    assert_refused(parse_names("a,,b"), &["empty name"]);
    assert_eq!("-5, 1.250".parse(), Ok(Rewards::List(vec![-5.0, 1.25])));
    assert_eq!("on time=9".parse(), Ok(Rewards::Named(vec![("on time".into(), 9.0)])));
    assert_refused("late=0,9".parse::<Rewards>(), &["NAME=REWARD"]);
}
