//! A profile's stacks: folded, and drawn as a flame graph.

use std::collections::BTreeMap;
use std::io::{self, Write};

use inferno::flamegraph::color::{BackgroundColor, Color, PaletteMap};
use inferno::flamegraph::{self, TextTruncateDirection};

use super::text::printable;
use super::{Kind, Profile};

const LEGEND: &str = "green: native, orange: interpreted, blue: builtins, red: collection, \
                      purple: compilation, grey: scheduling";

fn colour(kind: Kind) -> Color {
    let (r, g, b) = match kind {
        Kind::Native => (120, 200, 120),
        Kind::Interpreted => (245, 175, 80),
        Kind::Builtins => (130, 180, 240),
        Kind::Collection => (240, 120, 120),
        Kind::Compilation => (195, 155, 225),
        Kind::Scheduling => (195, 195, 195),
    };
    Color { r, g, b }
}

/// XML has no way to write the last two characters.
fn drawable(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// A frame's text in the folded format, where a semicolon ends it and `# ` starts a comment.
fn frame(label: &str, kind: Kind) -> String {
    let label = drawable(label).replace(';', ",");
    let label = if label.trim_start().starts_with("# ") { format!("'{label}") } else { label };
    match kind {
        Kind::Native | Kind::Interpreted => format!("{} [{}]", label.trim_start(), kind.name()),
        Kind::Builtins => format!("{label} [builtin]"),
        _ => label,
    }
}

impl Profile {
    /// One line for each stack: its frames from the outermost, between semicolons, then its samples.
    pub fn to_folded(&self) -> String {
        let mut lines = BTreeMap::<String, u64>::new();
        for (stack, samples) in &self.stacks {
            let frames: Vec<_> = stack.iter().map(|(label, kind)| frame(label, *kind)).collect();
            *lines.entry(frames.join(";")).or_default() += samples;
        }
        lines.iter().map(|(stack, samples)| format!("{stack} {samples}\n")).collect()
    }

    /// Writes an SVG image that a browser can zoom and search.
    pub fn write_flame_graph(&self, output: impl Write) -> io::Result<()> {
        const EMPTY: &str = "[the run was too short for a sample]";
        let mut palette = PaletteMap::default();
        for (label, kind) in self.stacks.iter().flat_map(|(stack, _)| stack) {
            palette.insert(frame(label, *kind), colour(*kind));
        }
        for neutral in ["", EMPTY] {
            palette.insert(neutral, colour(Kind::Scheduling));
        }
        let mut options = flamegraph::Options::default();
        options.title = drawable(&self.program);
        options.subtitle = Some(LEGEND.into());
        options.name_type = "Procedure:".into();
        options.bgcolors = Some(BackgroundColor::Flat(Color { r: 255, g: 255, b: 255 }));
        options.text_truncate_direction = TextTruncateDirection::Right;
        options.palette_map = Some(&mut palette);
        let folded = if self.stacks.is_empty() { format!("{EMPTY} 1") } else { self.to_folded() };
        flamegraph::from_lines(&mut options, folded.lines(), output)
    }
}
