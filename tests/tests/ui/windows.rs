use parse_runtime::{Hdlc, Unit};

#[derive(Unit)]
struct HalfACodeUnit(
    #[until(0)]
    #[charset(utf16)]
    String,
);

#[derive(Unit)]
struct InclusiveWithoutPrefix(u8, #[size(self.0, inclusive)] String);

#[derive(Unit)]
struct PaddedAndExtended(#[size(4, padded, zero_extend)] u8);

struct NoUnit;

#[derive(Unit)]
struct BehindAFilter(#[filter(Hdlc::new())] NoUnit);

fn main() {}
