//! Numbers as people and spreadsheets spell them.

/// A number's text, read with each decimal mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io) struct Spelled {
    /// The value if the decimal mark is a point. A percentage is already divided by 100.
    pub point: Option<f64>,
    /// The value if it is a comma.
    pub comma: Option<f64>,
    pub percent: bool,
    /// Whether it is written as `1/3`.
    pub fraction: bool,
    pub currency: Option<&'static str>,
}

/// Signs and codes of money, each before any that is part of it.
const CURRENCIES: [&str; 61] = [
    "US$", "CA$", "AU$", "NZ$", "HK$", "MX$", "R$", "C$", "A$", "S$", "$", "€", "£", "¥", "￥",
    "₹", "₩", "₽", "₺", "₪", "₫", "₴", "₦", "₱", "฿", "円", "元", "zł", "Kč", "kr.", "kr", "Ft",
    "USD", "EUR", "GBP", "JPY", "CNY", "CHF", "CAD", "AUD", "NZD", "INR", "BRL", "MXN", "SEK",
    "NOK", "DKK", "PLN", "CZK", "KRW", "HKD", "SGD", "HUF", "RUB", "TRY", "ILS", "VND", "UAH",
    "NGN", "PHP", "THB",
];

/// What may stand between groups of digits, whatever the decimal mark.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// How a price says that it has no cents, as in `100,-`. The dash is no minus sign.
const NO_CENTS: [&str; 6] = [",-", ".-", ",--", ".--", ",–", ".–"];

pub(super) fn currency(text: &str) -> Option<&'static str> {
    CURRENCIES.into_iter().find(|sign| sign.eq_ignore_ascii_case(text))
}

pub(in crate::io) fn is_currency(text: &str) -> bool {
    currency(text).is_some()
}

/// Whether the text is like `$1,200`: where such a sign goes in front, a comma parts thousands.
pub(in crate::io) fn is_grouped_money(text: &str) -> bool {
    let text = text.trim_start_matches(['-', '−', '+', '(', ' ']).trim_start_matches("US");
    text.starts_with(['$', '£', '¥', '￥', '₹']) && text.contains(',')
}

/// Whether several currencies have this sign.
pub(in crate::io) fn is_vague_currency(sign: &str) -> bool {
    ["$", "¥", "￥", "kr", "kr."].contains(&sign)
}

/// Whether two signs can mean the same money, as `$` and `USD` can.
pub(in crate::io) fn same_currency(a: &str, b: &str) -> bool {
    let groups: [&[&str]; 28] = [
        &["$", "US$", "USD"],
        &["$", "C$", "CA$", "CAD"],
        &["$", "A$", "AU$", "AUD"],
        &["$", "NZ$", "NZD"],
        &["$", "HK$", "HKD"],
        &["$", "S$", "SGD"],
        &["$", "MX$", "MXN"],
        &["€", "EUR"],
        &["£", "GBP"],
        &["¥", "￥", "円", "JPY"],
        &["¥", "￥", "元", "CNY"],
        &["₹", "INR"],
        &["R$", "BRL"],
        &["kr", "kr.", "SEK"],
        &["kr", "kr.", "NOK"],
        &["kr", "kr.", "DKK"],
        &["zł", "PLN"],
        &["Kč", "CZK"],
        &["Ft", "HUF"],
        &["₩", "KRW"],
        &["₽", "RUB"],
        &["₺", "TRY"],
        &["₪", "ILS"],
        &["₫", "VND"],
        &["₴", "UAH"],
        &["₦", "NGN"],
        &["₱", "PHP"],
        &["฿", "THB"],
    ];
    a == b || groups.iter().any(|group| group.contains(&a) && group.contains(&b))
}

pub(in crate::io) fn split_percent(text: &str) -> (&str, bool) {
    let bare = text.strip_suffix(['%', '％']).or_else(|| text.strip_prefix('%'));
    (bare.unwrap_or(text).trim(), bare.is_some())
}

fn split_currency(text: &str) -> (&str, Option<&'static str>) {
    let digit = |c: char| c.is_ascii_digit();
    if text.starts_with(digit) && text.ends_with(digit) {
        return (text, None);
    }
    let bare = |sign: &str| {
        let front = text.split_at_checked(sign.len());
        let back = text.len().checked_sub(sign.len()).and_then(|at| text.split_at_checked(at));
        let mut ends = front.into_iter().chain(back.map(|(rest, end)| (end, rest)));
        ends.find(|(end, _)| end.eq_ignore_ascii_case(sign)).map(|(_, rest)| rest)
    };
    let found = CURRENCIES.iter().find_map(|&sign| Some((bare(sign)?.trim(), Some(sign))));
    found.unwrap_or((text, None))
}

/// Takes off a sign: in front, behind, or as an accountant's brackets. Tells if it is minus.
fn split_sign(text: &str) -> Option<(&str, bool)> {
    let behind = || text.strip_suffix('-').filter(|rest| !rest.ends_with([',', '.', '-']));
    let minus = text.strip_prefix(['-', '−', '–']).or_else(behind);
    let minus = minus.or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let signed = minus.map(|rest| (rest, true)).or_else(|| Some((text.strip_prefix('+')?, false)));
    signed.map(|(rest, negative)| (rest.trim(), negative))
}

/// Whether some number can only have a decimal point, and whether some can only have a comma, given
/// what `earlier` ones showed.
pub(in crate::io) fn evidence(
    earlier: (bool, bool),
    numbers: impl Iterator<Item = Spelled>,
) -> (bool, bool) {
    numbers.fold(earlier, |(point, comma), number| {
        (point || number.comma.is_none(), comma || number.point.is_none())
    })
}

impl Spelled {
    /// None if the text is no finite number with either mark.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some(value) = plain(text) {
            let comma = (!text.contains('.')).then_some(value);
            return Some(Self { comma, ..Self::bare(value) });
        }
        if text.contains(|c| narrow(c) != c) {
            return Self::parse(&text.chars().map(narrow).collect::<String>());
        }
        // A spreadsheet keeps a number as text behind an apostrophe, or in a formula of quotes.
        let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        let text = formula.or_else(|| text.strip_prefix('\'')).unwrap_or(text);
        let outer = split_sign(text);
        let (text, currency) = split_currency(outer.map_or(text, |sign| sign.0));
        let (text, percent) = split_percent(text);
        let (text, negative) = match outer {
            Some((_, negative)) => (text, negative),
            None => split_sign(text).unwrap_or((text, false)),
        };
        if let Some(size) = quotient(text).filter(|_| !percent) {
            let value = if negative { 0.0 - size } else { size };
            return Some(Self { fraction: true, currency, ..Self::bare(value) });
        }
        // The accounting format shows zero as "$ -".
        let text = if text.is_empty() && negative && currency.is_some() { "0" } else { text };
        let dash = NO_CENTS.into_iter().find(|dash| text.ends_with(dash));
        let text = dash.map_or(text, |dash| &text[..=text.len() - dash.len()]);
        let value = |mark, group| {
            let size = unsigned(text, mark, group, if percent { -2 } else { 0 })?;
            Some(if negative { 0.0 - size } else { size })
        };
        let (point, comma) = (value('.', ','), value(',', '.'));
        let valid = point.or(comma).is_some() && !(percent && currency.is_some());
        valid.then_some(Self { point, comma, percent, fraction: false, currency })
    }

    fn bare(value: f64) -> Self {
        let (point, comma) = (Some(value), Some(value));
        Self { point, comma, percent: false, fraction: false, currency: None }
    }

    /// The value, unless it depends on the decimal mark.
    pub fn certain(self) -> Option<f64> {
        let agreed = self.point.zip(self.comma).is_none_or(|(point, comma)| point == comma);
        self.point.or(self.comma).filter(|_| agreed)
    }
}

/// The value of `1/3`. A zero in front, as in `03/2024`, shows a date.
fn quotient(text: &str) -> Option<f64> {
    let whole = |part: &str| {
        let digits = part.trim();
        let is_padded = digits.len() > 1 && digits.starts_with('0');
        let fits = digits.len() <= 15 && !is_padded && digits.bytes().all(|b| b.is_ascii_digit());
        digits.parse::<f64>().ok().filter(|_| fits)
    };
    let (above, below) = text.split_once(['/', '⁄'])?;
    Some(whole(above)? / whole(below).filter(|&below| below > 0.0)?)
}

/// A full-width digit or sign, as East Asian keyboards type them, in ASCII.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
}

/// The usual case, quickly: bare digits, with no point that could part thousands.
fn plain(text: &str) -> Option<f64> {
    let bytes = text.as_bytes();
    let thousands =
        (5..=7).contains(&bytes.len()) && bytes[bytes.len() - 4] == b'.' && bytes[0] != b'0';
    let simple = !thousands && bytes.iter().all(|b| b.is_ascii_digit() || *b == b'.');
    simple.then(|| text.parse().ok().filter(|value: &f64| value.is_finite())).flatten()
}

/// The value of digits with the given marks, times `10^shift`.
fn unsigned(text: &str, mark: char, group: char, shift: i32) -> Option<f64> {
    let digits = |text: &str| text.bytes().all(|b| b.is_ascii_digit());
    let (body, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = body.split_once(mark).unwrap_or((body, ""));
    let parts = |c: char| c == group || GAPS.contains(&c);
    if !digits(fraction) || !whole.split(parts).all(digits) || whole.len() + fraction.len() == 0 {
        return None;
    }
    if let Some((first, rest)) = whole.split_once(parts) {
        // Groups of three, or of two and then three as in India.
        let mut sizes = rest.split(parts).map(str::len);
        let (last, middle) = (sizes.next_back(), sizes.clone().next().unwrap_or(3));
        let regular =
            last == Some(3) && (2..=3).contains(&middle) && sizes.all(|size| size == middle);
        if !regular
            || !(1..=middle).contains(&first.len())
            || first.starts_with('0')
            || body != text
        {
            return None;
        }
    }
    let exponent = exponent.parse::<i32>().ok()?.checked_add(shift)?;
    let value: f64 = format!("0{}.{fraction}e{exponent}", whole.replace(parts, "")).parse().ok()?;
    value.is_finite().then_some(value)
}
