use parse_runtime::{Base64, Parser, Unit};

#[derive(Unit)]
struct Unmarked(u8);

#[derive(Unit)]
#[unit(snapshot)]
struct HoldsUnmarked(Unmarked);

#[derive(Default)]
struct Opaque;

#[derive(Unit)]
#[unit(snapshot)]
struct HoldsOpaque(#[var] Opaque, u8);

#[derive(Unit)]
#[unit(snapshot)]
struct HoldsFilter(#[filter(Base64::new())] Vec<u8>);

#[derive(Unit)]
#[unit(snapshot, context = Opaque)]
struct HasOpaqueContext(u8);

fn main() {
    _ = Parser::<Unmarked>::new().snapshot();
    _ = Parser::<HasOpaqueContext>::new().snapshot();
}
