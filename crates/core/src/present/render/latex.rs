//! A table as LaTeX, with the rules of the package `booktabs`. A user's name stays text.

use crate::present::document::{Cell, Table, Value};

pub fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
    let sides =
        String::from_iter(table.columns.iter().map(|c| if c.is_numeric() { 'r' } else { 'l' }));
    let head = line(table.columns.iter().map(|column| escaped(&column.heading())).collect());
    let body = String::from_iter(table.rows(cell).into_iter().map(line));
    format!(
        "\\begin{{tabular}}{{{sides}}}\n\\toprule\n{head}\\midrule\n{body}\\bottomrule\n\
         \\end{{tabular}}\n"
    )
}

fn cell(cell: &Cell) -> String {
    match (&cell.value, cell.text.strip_prefix('-')) {
        (Value::Number(f64::NEG_INFINITY), _) => "$-\\infty$".into(),
        (Value::Number(_), Some(size)) => format!("$-${}", escaped(size)),
        _ => escaped(&cell.text),
    }
}

fn escaped(text: &str) -> String {
    let (mut all, mut rest) = (String::new(), text.chars().peekable());
    while let Some(c) = rest.next() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => all.extend(['\\', c]),
            '\\' => all += "\\textbackslash{}",
            '~' => all += "\\textasciitilde{}",
            '^' => all += "\\textasciicircum{}",
            '<' => all += "\\textless{}",
            '>' => all += "\\textgreater{}",
            '|' => all += "\\textbar{}",
            '`' => all += "\\textasciigrave{}",
            '"' => all += "\\texttt{\\char34}",
            '\u{a0}' => all.push('~'),
            // At the start of a row, these would be read as part of the line break before it.
            '[' | '*' => all.extend(['{', c, '}']),
            // A pair would become a dash or a quotation mark.
            '-' | '\'' | ',' if rest.peek() == Some(&c) => all.extend([c, '{', '}']),
            _ => all.push(c),
        }
    }
    all
}
