//! The `Unit` derive macro. Use it through `parse-runtime`.

use parse_core::Goal;
use proc_macro::TokenStream;

/// Derives a resumable parser for a struct or enum.
#[proc_macro_derive(
    Unit,
    attributes(
        unit,
        byte_order,
        size,
        eod,
        max_size,
        until,
        until_including,
        literal,
        regex,
        prefix,
        suffix,
        matches,
        ignoring,
        radix,
        bits,
        bitfield,
        bit_order,
        skip,
        align_to,
        convert,
        try_convert,
        requires,
        when,
        value,
        var,
        params,
        args,
        count,
        take_while,
        separator,
        switch,
        case,
        blank,
        ahead,
        not,
        peek,
        scan,
        catch,
        synchronize,
        truncate,
        on_init,
        on_done,
        on_error,
        hook,
        foreach,
        chunked,
        tap,
        parse_from,
        parse_at,
        filter,
        sink,
        on_gap,
        on_skipped,
        on_overlap,
        on_undelivered,
        seek
    )
)]
pub fn derive_unit(item: TokenStream) -> TokenStream {
    parse_core::derive(item.into(), if cfg!(feature = "compact") { Goal::Size } else { Goal::Speed }).into()
}
