//! A review and a trial offer, with the sections of their own reports.

use serde::Serialize;

use crate::present::document::Page;
use crate::present::outputs::report::ReportOptions;
use crate::present::outputs::short_reports::{pilot_page, review_page};
use crate::present::render::html;
use crate::{Pilot, Problem, Result, Review};

#[derive(Serialize)]
pub struct Shown {
    summary: String,
    /// Each one's title and HTML.
    sections: Vec<(&'static str, String)>,
    /// All of it as a file.
    report: String,
}

pub fn review(problem: &Problem, found: &Review, options: &ReportOptions) -> Result<Shown> {
    shown(&review_page(problem, found, &untitled(options))?)
}

pub fn pilot(problem: &Problem, found: &Pilot, options: &ReportOptions) -> Result<Shown> {
    shown(&pilot_page(problem, found, &untitled(options))?)
}

/// The user's title is that of the recommendation.
fn untitled(options: &ReportOptions) -> ReportOptions {
    ReportOptions { title: None, ..options.clone() }
}

fn shown(page: &Page) -> Result<Shown> {
    let sections = page.sections.iter().map(|(title, doc)| Ok((*title, html::elements(doc)?)));
    Ok(Shown {
        summary: html::elements(&page.summary)?,
        sections: sections.collect::<Result<_>>()?,
        report: html::page(page)?,
    })
}
