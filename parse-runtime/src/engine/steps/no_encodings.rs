//! What stands in for the character sets of `encoding_rs` without that feature, to word the compile error.

use super::{Decoding, Raw};

pub type Encoded = Raw;

/// Never implemented.
#[diagnostic::on_unimplemented(
    message = "this `#[charset]` needs the `encoding_rs` feature of parse-runtime",
    label = "taken for an `&'static encoding_rs::Encoding`",
    note = "turn that feature on, or write `latin1`, `utf16` or `lossy`"
)]
pub trait NeedsEncodingRs {}

impl Decoding<Encoded> {
    pub fn using(&mut self, _encoding: impl NeedsEncodingRs) {}
}
