//! `min_size`, `max_size` and `carry_size`.

use parse_runtime::testing::stream_with_carry;
use parse_runtime::{Grammar, Unit, carry_size, max_size, min_size};
use tests::ended;

fn bounds<T: Grammar>() -> (usize, Option<usize>) {
    (min_size::<T>(), max_size::<T>())
}

const NAME: usize = 6;

#[test]
fn a_fixed_size_is_exact() {
    #[derive(Unit)]
    #[prefix(0xAA55_u16)]
    struct Fixed(
        #[bits(11)] [u16; 8],
        #[size(NAME + 2, padded = 0)] String,
        #[skip(1)]
        #[bytes(3)]
        u32,
        #[count(2)] Vec<u16>,
    );

    #[derive(Unit)]
    #[unit(bits)]
    struct Bits(bool, #[bits(3)] [u8; 3]);

    assert_eq!(bounds::<Fixed>(), (29, Some(29)));
    assert_eq!(bounds::<Bits>(), (2, Some(2)));
}

#[test]
fn capacities_and_lengths_bound_the_rest() {
    #[derive(Unit)]
    #[switch(tag = u8)]
    enum Command {
        #[case(0)]
        Stop,
        #[case(1)]
        Samples(#[count(prefix = u8)] heapless::Vec<u16, 4>),
        #[case(2)]
        Name(#[until(0)] heapless::String<12>),
    }

    #[derive(Unit)]
    struct Block(u8, #[size(self.0)] Vec<u8>);

    #[derive(Unit)]
    #[max_size(40)]
    struct Line(#[until("\n")] String);

    #[derive(Unit)]
    struct Tree(#[count(prefix = u8)] Vec<Tree>);

    assert_eq!(bounds::<Command>(), (1, Some(14)));
    assert_eq!(bounds::<Block>(), (1, Some(256)));
    assert_eq!(bounds::<Line>(), (1, Some(40)));
    assert_eq!(bounds::<Tree>(), (1, None));
}

#[test]
fn the_carry_size_is_enough() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    struct Searched(#[size(prefix = u8)] heapless::Vec<u8, 40>, u16);

    #[derive(Unit, Debug, PartialEq)]
    struct Trailed(#[eod] heapless::Vec<u16, 40>, [u8; 50]);

    let input = [&b"$\x28"[..], &[0; 42]].concat();
    assert_eq!(ended(stream_with_carry::<Searched, { carry_size::<Searched>().unwrap() }>(&input)).unwrap().len(), 1);
    let trailed = ended(stream_with_carry::<Trailed, { carry_size::<Trailed>().unwrap() }>(&[0; 60])).unwrap();
    assert_eq!(trailed[0].0.len(), 5);
}

#[test]
fn ignored_tokens_and_an_origin_need_a_carry() {
    #[derive(Unit)]
    #[ignoring("   ")]
    struct Spaced(u8, u8);

    #[derive(Unit)]
    #[unit(origin)]
    struct Origin(u16, u8, u16);

    assert_eq!([carry_size::<Spaced>(), carry_size::<Origin>()], [Some(3), Some(5)]);
}

#[test]
fn the_carry_holds_a_number_that_starts_inside_a_byte() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    struct Shifted(bool, u32, u8);

    let units = stream_with_carry::<Shifted, { carry_size::<Shifted>().unwrap() }>(&[0x80, 0, 0, 0, 0x81, 0]);
    assert_eq!(ended(units), Ok(vec![Shifted(true, 1, 2)]));
}
