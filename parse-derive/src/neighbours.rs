//! Whether an item derives a trait of binrw or deku beside `Unit`.
//!
//! A derive is not shown the list that it stands in, so this looks at the source around it. That happens only for an
//! item with an attribute of those crates, and decides only whether that attribute is reported.

use proc_macro::Span;

/// True also where the source does not tell.
pub(crate) fn has_peer() -> bool {
    let call = Span::call_site();
    let Some(source) = call.local_file().and_then(|path| std::fs::read_to_string(path).ok()) else { return true };
    let lines: Vec<_> = source.lines().collect();
    let Some((before, from_here)) = lines.split_at_checked(call.line().saturating_sub(1)) else { return true };

    let ends_item = |line: &&&str| !line.trim_start().starts_with("//") && line.trim_end().ends_with(['}', ';']);
    let above = before.iter().rev().take_while(|line| !ends_item(line));
    let below =
        from_here.iter().take(from_here.iter().position(|line| ends_item(&line)).map_or(usize::MAX, |at| at + 1));
    let code: Vec<_> = above.chain(below).filter(|line| !line.trim_start().starts_with("//")).collect();
    let has = |word: &str| code.iter().any(|line| line.contains(word));
    // With a `$`, a macro supplies parts of the item.
    !has("derive") || ["BinRead", "BinWrite", "binread", "binwrite", "binrw", "Deku", "$"].into_iter().any(has)
}
