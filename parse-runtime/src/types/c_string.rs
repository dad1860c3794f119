//! `CString`, which reads through its zero.

use alloc::ffi::CString;
use alloc::vec::Vec;

use crate::Value;
use crate::engine::{Bytes, Facts, Flat, Memory, Pattern, Scan, Single, Stop, Token};

const ZERO: &Token<'static> = &Token::new(Pattern::Literal(&[0]), "a zero byte");

/// The bytes hold no zero, unless they come from a snapshot that was forged.
fn terminated(bytes: Vec<u8>) -> CString {
    CString::new(bytes).unwrap_or_default()
}

field! {
    [] Bytes, CString: Facts::SOMETHING;
    type State = Vec<u8>;
    type Shape = Single;
    type Kind = Flat;
    type Holds = holds!();

    #[inline]
    fn blank() -> Self {
        Self::default()
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        Value::Bytes(self.to_bytes())
    }
}
parse!(['i,] Bytes, (), CString: |this, bytes, input, _, scope, ()| {
    // No cut can split a token of one byte, so the scan has nothing to remember.
    let piece = input.scan_until::<Bytes>(&mut Scan::default(), ZERO, scope, false, false);
    let piece = input.store::<Bytes, Vec<u8>>(bytes, &mut Memory::default(), piece, scope, false);
    let outcome = input.commit(piece);
    if outcome != Err(Stop::Pending) {
        *this = terminated(core::mem::take(bytes));
    }
    outcome
}, directly |input, order, ()| {
    let len = memchr::memchr(0, input.rest())?;
    let bytes = input.store_next::<Bytes, Vec<u8>>(len, order)?;
    input.take_present(1)?;
    Some(terminated(bytes))
});
unit!([] CString);
