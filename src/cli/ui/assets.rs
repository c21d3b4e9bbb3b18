//! The page's own files, which are in the binary. They hold nothing of the user's.

use std::borrow::Cow;

use papu_core::present::page;

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "answer.js",
    "api.js",
    "carry.js",
    "cells.js",
    "choices.js",
    "controls.js",
    "costs.js",
    "dom.js",
    "downloads.js",
    "draft.js",
    "edits.js",
    "fields.js",
    "files.js",
    "grid.js",
    "guards.js",
    "icon.svg",
    "index.html",
    "judge.js",
    "layout.css",
    "log.js",
    "losses.js",
    "main.js",
    "messages.js",
    "model.js",
    "opening.js",
    "own.js",
    "page.css",
    "periods.js",
    "picker.js",
    "pilot.js",
    "preview.js",
    "recent.js",
    "review.js",
    "saving.js",
    "start.js",
    "state.js",
    "tables.css",
    "terms.js",
    "undo.js",
    "views.js",
];

/// The media type and the text of the file at this path.
pub fn find(path: &str) -> Option<(&'static str, Cow<'static, str>)> {
    let name = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let text = match name {
        "blocks.css" => page::style().into(),
        _ => FILES.iter().find(|file| file.0 == name)?.1.into(),
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, text))
}
