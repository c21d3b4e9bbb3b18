//! Dates and times as ISO 8601 writes them, which is also how a workbook's come here.

use jiff::civil::DateTime;
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;

/// A day, in nanoseconds.
pub(super) const DAY: i128 = 86_400 * SECOND;
/// A second, in nanoseconds.
const SECOND: i128 = 1_000_000_000;

/// Times are in nanoseconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    /// Since the year 0 began, by the clock on the spot.
    local: i128,
    /// How far that clock is ahead of UTC, if the text says.
    offset: Option<i128>,
    has_time: bool,
}

/// Whether the text begins like 2024-03-01.
pub(super) fn begins_with_date(text: &str) -> bool {
    let fits = |(byte, shape): (u8, &u8)| {
        if *shape == b'-' { byte == b'-' } else { byte.is_ascii_digit() }
    };
    text.len() >= 10 && text.bytes().zip(b"0000-00-00").all(fits)
}

pub(in crate::io) fn is_date(text: &str) -> bool {
    Moment::parse(text).is_some()
}

/// The date of a moment where it was recorded, as in 2027-03-01.
pub(in crate::io) fn day(text: &str) -> Option<String> {
    is_date(text).then(|| text[..10].replace(['/', '.'], "-"))
}

/// The same for a text in a format of `strptime`. A time may follow. Seconds since 1970 are in UTC.
pub(in crate::io) fn day_in(format: &str, text: &str) -> Option<String> {
    let (parsed, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
    let date = match parsed.timestamp() {
        Some(time) => jiff::tz::Offset::UTC.to_datetime(time).date(),
        None => parsed.to_date().ok()?,
    };
    let is_whole = !text.as_bytes().get(length).is_some_and(u8::is_ascii_digit);
    // `%Y` would take the 27 of 1/3/27 for a year.
    (is_whole && date.year() >= 1000).then(|| date.to_string())
}

impl Moment {
    pub fn parse(text: &str) -> Option<Self> {
        // With the year first, 2024/03/01 has only one reading.
        let (date, time) = text.split_at_checked(10)?;
        let date = Some(date.replace(['/', '.'], "-")).filter(|date| begins_with_date(date))?;
        // Databases and Git leave a space before the zone.
        let joined = date + &time.replace(" UTC", "Z").replace(" +", "+").replace(" -", "-");
        let pieces = Pieces::parse(&joined).ok()?;
        let moment = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        Some(Self {
            local: moment.duration_since(DateTime::ZERO).as_nanos(),
            offset: pieces.to_numeric_offset().map(|offset| i128::from(offset.seconds()) * SECOND),
            has_time: pieces.time().is_some(),
        })
    }

    /// The time from `earlier` to this. If either is a bare date, only the days count: a parcel at
    /// noon on the day that it is due is not late. None if only one has a time zone.
    pub fn since(self, earlier: Self) -> Option<i128> {
        match (self.offset, earlier.offset) {
            _ if !self.has_time || !earlier.has_time => {
                Some((self.local.div_euclid(DAY) - earlier.local.div_euclid(DAY)) * DAY)
            }
            (Some(own), Some(other)) => Some((self.local - own) - (earlier.local - other)),
            (None, None) => Some(self.local - earlier.local),
            _ => None,
        }
    }

    /// None if that is beyond any calendar.
    pub fn after_days(self, days: f64) -> Option<Self> {
        const MOST_DAYS: f64 = 4e6;
        let shift = (days * (DAY / SECOND) as f64).round() as i128;
        let has_time = self.has_time || days.fract() != 0.0;
        (days.abs() <= MOST_DAYS).then(|| Self {
            local: self.local + shift * SECOND,
            has_time,
            ..self
        })
    }
}
