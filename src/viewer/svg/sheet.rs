//! The sheet that a figure is drawn on, from top to bottom: its title, its marks and its legend.

use std::collections::BTreeSet;

use crate::viewer::cover::Cover;
use crate::viewer::looks::{Look, Looks};

pub(super) const LEFT: f64 = 24.0;
pub(super) const RIGHT: f64 = 936.0;
const WIDTH: f64 = LEFT + RIGHT;
const LEGEND_ROW: f64 = 22.0;

pub(super) const INK: &str = "#1b2631";
pub(super) const MUTED: &str = "#5b6875";
pub(super) const RULE: &str = "#dde3e9";
pub(super) const WASH: &str = "#f7f9fb";

/// Of a wide sans-serif font, in ems.
const CHARACTER_WIDTH: f64 = 0.6;

pub(super) type Point = [f64; 2];

/// Something that the legend explains if it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Role(u8),
    Crashed,
    Expanded,
    Message,
    Conflict,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Font {
    pub(super) size: f64,
    pub(super) colour: &'static str,
    pub(super) anchor: &'static str,
    pub(super) weight: &'static str,
}

impl Font {
    pub(super) const PLAIN: Self =
        Self { size: 13.0, colour: INK, anchor: "start", weight: "normal" };
    pub(super) const SMALL: Self = Self { size: 12.0, colour: MUTED, ..Self::PLAIN };
    pub(super) const BOLD: Self = Self { weight: "bold", ..Self::PLAIN };

    pub(super) fn width(self, text: &str) -> f64 {
        text.chars().count() as f64 * self.size * CHARACTER_WIDTH
    }

    /// `text`, cut to about `width`.
    pub(super) fn fit(self, text: &str, width: f64) -> String {
        let most = (width / self.width("m")) as usize;
        match text.chars().nth(most) {
            None => text.to_owned(),
            Some(_) => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
        }
    }
}

pub(super) struct Sheet<'a> {
    cover: &'a Cover,
    body: String,
    /// Where the next part begins.
    pub(super) top: f64,
    pub(super) used: BTreeSet<Mark>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(cover: &'a Cover, has_title: bool) -> Self {
        let mut sheet = Self { cover, body: String::new(), top: 16.0, used: BTreeSet::new() };
        if has_title {
            let heading = Font { size: 19.0, ..Font::BOLD };
            sheet.text([LEFT, 36.0], heading, &heading.fit(&cover.title, RIGHT - LEFT));
            sheet.text([LEFT, 56.0], Font::SMALL, &Font::SMALL.fit(&cover.facts, RIGHT - LEFT));
            sheet.top = 70.0;
        }
        sheet
    }

    pub(super) fn looks(&self) -> &'a Looks {
        &self.cover.looks
    }

    /// Adds an element. Nothing from a recording may reach it except through [`text`](Self::text).
    pub(super) fn put(&mut self, element: impl AsRef<str>) {
        self.body += element.as_ref();
        self.body.push('\n');
    }

    pub(super) fn text(&mut self, [x, y]: Point, font: Font, text: &str) {
        let Font { size, colour, anchor, weight } = font;
        self.put(format!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" font-weight="{weight}" fill="{colour}" text-anchor="{anchor}">{}</text>"#,
            escape(text)
        ));
    }

    pub(super) fn stroke(&mut self, path: &str, colour: &str, width: f64) {
        self.put(format!(r#"<path d="{path}" stroke="{colour}" stroke-width="{width:.3}"/>"#));
    }

    pub(super) fn rectangle(&mut self, [x, y]: Point, [width, height]: Point, fill: &str) {
        self.put(format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="3" fill="{fill}"/>"#
        ));
    }

    pub(super) fn disc(&mut self, [x, y]: Point, radius: f64, fill: &str) {
        self.put(format!(r#"<circle cx="{x:.3}" cy="{y:.3}" r="{radius:.3}" fill="{fill}"/>"#));
    }

    pub(super) fn head(&mut self, at: Point, radius: f64, look: &Look) {
        self.disc(at, radius, look.colour);
        if !look.glyph.is_empty() {
            let ([x, y], Look { glyph, ink, .. }) = (at, look);
            self.put(format!(
                r#"<path transform="translate({x:.3} {y:.3}) scale({:.4})" d="{glyph}" fill="{ink}"/>"#,
                radius / 10.0
            ));
        }
    }

    pub(super) fn tail(&mut self, head: Point, tail: Point, radius: f64, colour: &str) {
        self.stroke(&segment(head, tail), colour, radius * 0.9);
        self.disc(tail, radius * 0.7, colour);
    }

    pub(super) fn cross(&mut self, [x, y]: Point, radius: f64) {
        let arm = radius * 0.62;
        let path = segment([x - arm, y - arm], [x + arm, y + arm])
            + &segment([x - arm, y + arm], [x + arm, y - arm]);
        self.stroke(&path, INK, radius * 0.38);
    }

    pub(super) fn conflict(&mut self, [x, y]: Point, radius: f64) {
        self.put(format!(
            r#"<circle cx="{x:.3}" cy="{y:.3}" r="{radius:.3}" stroke="{INK}" stroke-width="{:.3}" stroke-dasharray="{:.3}"/>"#,
            radius * 0.14,
            radius * 0.35
        ));
    }

    /// Bows to its left, so that a message and its answer do not cover each other.
    pub(super) fn arrow(&mut self, from: Point, to: Point, width: f64) {
        let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        let at = |along: f64, aside: f64| {
            let [x, y] = [from[0] + dx * along + dy * aside, from[1] + dy * along - dx * aside];
            format!("{x:.3} {y:.3}")
        };
        let [start, bend, tip] = [at(0.12, 0.3), at(0.5, 0.8), at(0.88, 0.3)];
        let path = format!("M{start}Q{bend} {tip}M{}L{tip}L{}", at(0.87, 0.54), at(0.65, 0.37));
        self.stroke(&path, "#ffffff", width * 2.2);
        self.stroke(&path, INK, width);
    }

    pub(super) fn finish(mut self) -> String {
        self.legend();
        let (height, body) = (self.top.ceil(), self.body);
        let [title, facts] = [&self.cover.title, &self.cover.facts].map(|text| escape(text));
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" fill="none" fill-rule="evenodd" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title>
<desc>{facts}</desc>
<rect width="{WIDTH}" height="{height}" rx="10" fill="#ffffff"/>
{body}</svg>
"##
        )
    }

    fn legend(&mut self) {
        let (marks, looks) = (std::mem::take(&mut self.used), self.looks());
        let name = |mark| match mark {
            Mark::Role(index) => Font::PLAIN.fit(&looks.get(index).name, 240.0),
            Mark::Crashed => "crashed".to_owned(),
            Mark::Expanded => "head and tail".to_owned(),
            Mark::Message => "message".to_owned(),
            Mark::Conflict => "conflict".to_owned(),
        };
        let widest = marks.iter().map(|&mark| Font::PLAIN.width(&name(mark))).fold(0.0, f64::max);
        let pitch = widest + 40.0;
        let columns = ((RIGHT - LEFT) / pitch) as usize;
        for (index, &mark) in marks.iter().enumerate() {
            let x = LEFT + 12.0 + (index % columns) as f64 * pitch;
            let y = self.top + 12.0 + (index / columns) as f64 * LEGEND_ROW;
            match mark {
                Mark::Role(index) => self.head([x, y], 8.0, looks.get(index)),
                Mark::Crashed => self.cross([x, y], 8.0),
                Mark::Expanded => {
                    self.tail([x - 6.0, y], [x + 7.0, y], 6.0, MUTED);
                    self.disc([x - 6.0, y], 6.0, MUTED);
                }
                Mark::Message => self.arrow([x - 11.0, y + 10.0], [x + 11.0, y + 10.0], 1.4),
                Mark::Conflict => self.conflict([x, y], 8.0),
            }
            self.text([x + 16.0, y + 4.5], Font::PLAIN, &name(mark));
        }
        self.top += marks.len().div_ceil(columns) as f64 * LEGEND_ROW + 16.0;
    }
}

pub(super) fn segment([x0, y0]: Point, [x1, y1]: Point) -> String {
    format!("M{x0:.3} {y0:.3}L{x1:.3} {y1:.3}")
}

/// XML cannot hold most control characters even as references.
fn escape(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    html_escape::encode_text(&text.replace(is_forbidden, "\u{fffd}")).into_owned()
}
