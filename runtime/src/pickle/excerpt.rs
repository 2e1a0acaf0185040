//! The source that stored code keeps for its messages: only the lines where its instructions start.
//! The others are left empty, so that lines keep their numbers.

use std::collections::BTreeMap;

use ozvm_bytecode::{Proc, SourceFile, Span};

fn spans(procs: &mut [Proc]) -> impl Iterator<Item = &mut Span> {
    procs.iter_mut().flat_map(|proc| proc.spans.iter_mut().chain([&mut proc.span]))
}

/// Makes the spans of `procs` refer to the files that this returns.
pub(super) fn excerpt(files: &[SourceFile], procs: &mut [Proc]) -> Vec<SourceFile> {
    let mut by_file: BTreeMap<u32, Vec<&mut Span>> = BTreeMap::new();
    spans(procs).for_each(|span| by_file.entry(span.file).or_default().push(span));
    let shorten = |((old, mut spans), new): ((u32, Vec<&mut Span>), u32)| {
        let file = &files[old as usize];
        spans.sort_unstable_by_key(|span| span.start);
        let (mut spans, mut text, mut line_start) =
            (spans.into_iter().peekable(), String::new(), 0);
        for line in file.text.split('\n') {
            let (line_end, moved_to) = (line_start + line.len() as u32, text.len() as u32);
            let mut is_used = false;
            while let Some(span) = spans.next_if(|span| span.start <= line_end) {
                let moved =
                    |offset: u32| offset.clamp(line_start, line_end) - line_start + moved_to;
                (*span, is_used) =
                    (Span { file: new, start: moved(span.start), end: moved(span.end) }, true);
            }
            text.extend([if is_used { line } else { "" }, "\n"]);
            line_start = line_end + 1;
            if spans.peek().is_none() {
                break;
            }
        }
        spans.for_each(|span| *span = Span { file: new, ..Span::default() });
        SourceFile { name: file.name.clone(), text, library: file.library }
    };
    by_file.into_iter().zip(0..).map(shorten).collect()
}
