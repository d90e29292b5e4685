//! Tells a file's format by its content.

use crate::json::{self, Node};
use crate::xml::{self, Element};
use crate::{bsdd, psd, revit, rows, sheet, text};
use psets_core::Diagnostics;

pub(super) enum Content {
    Psd(Element),
    Ids(Element),
    Json(Node),
    Bsdd(Node),
    Revit(String),
    Sheet,
    Model,
    Unknown,
    /// The fault is in the report.
    Broken,
}

pub(super) fn content(bytes: &[u8], report: &mut Diagnostics) -> Content {
    if sheet::is_workbook(bytes) {
        return if is_zipped_model(bytes) { Content::Model } else { Content::Sheet };
    }
    if is_model(bytes) {
        return Content::Model;
    }
    // Text in any encoding has next to no control characters but the zeros of UTF-16, which a mark announces.
    let is_marked = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if !is_marked && bytes.iter().take(1024).filter(|byte| matches!(byte, 1..=8 | 14..=25)).count() > 16 {
        return Content::Unknown;
    }
    // A sheet's reader decodes the bytes again, and would repeat a warning.
    let Some(text) = text::decode(bytes, &mut Diagnostics::default()) else {
        text::decode(bytes, report);
        return Content::Broken;
    };
    let start = text.trim_start().chars().next();
    let is_sheet = || match start {
        Some('<') => xml::parse(&text, &mut Diagnostics::default()).is_none(),
        Some('{' | '[') => json::parse(&text, &mut Diagnostics::default()).is_none(),
        // Revit's file may have such a header only as a comment.
        Some('#') => !revit::has_set(&text),
        _ => !revit::has_set(&text) || sheet::has_header(text.lines().next().unwrap_or_default(), &rows::is_header),
    };
    if sheet::has_header(&text, &rows::is_header) && is_sheet() {
        return Content::Sheet;
    }
    let is_revit = revit::has_set(&text) || revit::is_template(&text);
    if is_revit || matches!(start, Some('<' | '{' | '[' | '/')) {
        text::decode(bytes, report);
    }
    match start {
        Some('<') => xml::parse(&text, report).map_or(Content::Broken, of_xml),
        Some('{' | '[') => json::parse(&text, report).map_or(Content::Broken, of_json),
        _ if is_revit => Content::Revit(text),
        Some('/') => json::parse(&text, &mut Diagnostics::default()).map_or(Content::Unknown, of_json),
        _ => Content::Unknown,
    }
}

fn of_xml(root: Element) -> Content {
    match root.name.as_str() {
        "ids" => Content::Ids(root),
        _ if psd::raw::is_set(&root) || root.children.iter().any(psd::raw::is_set) => Content::Psd(root),
        _ => Content::Unknown,
    }
}

fn of_json(root: Node) -> Content {
    if bsdd::is_dictionary(&root) {
        Content::Bsdd(root)
    } else if json::is_definitions(&root) {
        Content::Json(root)
    } else {
        Content::Unknown
    }
}

fn is_model(bytes: &[u8]) -> bool {
    let head: String = bytes.iter().take(4096).filter(|b| matches!(b, 1..=127)).map(|b| char::from(*b)).collect();
    let head = head.trim_start().to_ascii_uppercase();
    let has_root = |name: &str| ["<", ":"].iter().any(|before| head.contains(&format!("{before}{name}")));
    head.starts_with("ISO-10303-21")
        || head.starts_with("/*") && head.contains("ISO-10303-21")
        || head.starts_with('<') && (has_root("IFCXML") || has_root("ISO_10303_28"))
}

/// An archive names its entries in plain text, and every workbook has one of these.
fn is_zipped_model(bytes: &[u8]) -> bool {
    let has = |name: &[u8]| bytes.windows(name.len()).any(|window| window.eq_ignore_ascii_case(name));
    bytes.starts_with(b"PK") && !has(b"[Content_Types].xml") && !has(b"META-INF/manifest.xml")
}
