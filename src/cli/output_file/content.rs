//! What an output holds, and the names that would promise something else.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Content {
    Csv,
    Html,
    Json,
    Recording,
    Svg,
}

/// Scripts may give a file any name, so only endings that other programs trust are refused.
const PICTURES: [&str; 14] = [
    "avif", "bmp", "emf", "eps", "gif", "jpeg", "jpg", "pdf", "png", "ps", "tif", "tiff", "webp",
    "wmf",
];
const TABLES: [&str; 5] = ["feather", "ods", "parquet", "xls", "xlsx"];
const ARCHIVES: [&str; 8] = ["7z", "bz2", "lz4", "tar", "tgz", "xz", "zip", "zst"];

impl Content {
    /// Says why `path` is a misleading name for this content, if it is.
    pub(super) fn objection_to(self, path: &Path) -> Option<String> {
        let (format, right) = match self {
            Self::Csv => ("CSV", "csv"),
            Self::Html => ("HTML", "html"),
            Self::Json => ("JSON", "json"),
            Self::Recording => ("JSON Lines", "jsonl"),
            Self::Svg => ("SVG", "svg"),
        };
        let ending = ending(path);
        let ending = ending.as_str();
        if ARCHIVES.contains(&ending) {
            return Some(format!("the only compression is gzip, so end its name in .{right}.gz"));
        }
        let is_wrong = PICTURES.contains(&ending)
            || TABLES.contains(&ending)
            || (ending == "svg" && self != Self::Svg);
        is_wrong.then(|| {
            format!(
                "it would hold {format}, not {}, so end its name in .{right}",
                ending.to_uppercase()
            )
        })
    }
}

/// The ending that names the content, in lower case: `csv` for `runs.CSV.gz`.
pub(in crate::cli) fn ending(path: &Path) -> String {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match ending.as_str() {
        "gz" => self::ending(&path.with_extension("")),
        "svgz" => "svg".to_owned(),
        _ => ending,
    }
}
