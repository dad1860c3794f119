//! The `Unit` and `Encode` derive macros. Use them through `parse-runtime`.
//!
//! There is one macro for each goal, and the runtime re-exports the one that suits it. A feature could not choose,
//! since Cargo builds this crate once for a host and a target whose runtimes may differ.

mod neighbours;

use parse_core::Goal;
use proc_macro::TokenStream;

// rustfmt indents the list further at each run.
#[rustfmt::skip]
macro_rules! derive {
    ($name:ident, $function:ident, $goal:expr) => {
        /// Derives a resumable parser for a struct or enum.
        #[proc_macro_derive(
            $name,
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
                seek,
                encode,
                frame,
                checksum,
                commit,
                golomb,
                each,
                bytes,
                charset,
                backtrack,
                // Only so that the error for them can say what to write.
                magic,
                endian,
                br,
                brw,
                bw,
                deku
            )
        )]
        pub fn $function(item: TokenStream) -> TokenStream {
            parse_core::derive_beside(item.into(), $goal, &neighbours::has_peer).into()
        }
    };
}

derive!(Unit, derive_for_compile_time, Goal::CompileTime);
derive!(TunedUnit, derive_for_speed, Goal::Speed);
derive!(CompactUnit, derive_for_size, Goal::Size);
derive!(LeanUnit, derive_for_a_small_core, Goal::SmallCore);

macro_rules! derive_encode {
    ($name:ident, $function:ident, $goal:expr) => {
        /// Derives an encoder for a struct or enum that derives `Unit`.
        #[proc_macro_derive($name, attributes(encode))]
        pub fn $function(item: TokenStream) -> TokenStream {
            parse_core::derive_encode(item.into(), $goal).into()
        }
    };
}

derive_encode!(Encode, derive_encode_for_compile_time, Goal::CompileTime);
derive_encode!(TunedEncode, derive_encode_for_speed, Goal::Speed);
derive_encode!(CompactEncode, derive_encode_for_size, Goal::Size);
