//! What the test kit tells the author of a grammar that depends on the cuts.

use parse_runtime::{Unit, testing};

/// Takes each piece for the whole.
#[derive(Unit, Debug, PartialEq)]
struct Initials(
    #[var] Vec<u8>,
    #[size(3)]
    #[chunked(|piece| self.0.push(piece[0]))]
    (),
);

#[test]
#[should_panic = "`Initials` depends on how the input is cut
  whole: Initials([1], ()), ending at offset 3
  split at offset 1: Initials([1, 2], ()), ending at offset 3"]
fn a_difference_names_the_split_and_both_values() {
    _ = testing::parse::<Initials>(&[1, 2, 3]);
}

#[test]
#[should_panic = "`Few[1]` depends on how the input is cut
  as one chunk: Few(1, ()), ending at offset 4
  one symbol at a time: the error `Few.1: rejected at offset 4"]
fn a_difference_in_a_stream_names_the_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct Few(
        #[var] u8,
        #[size(if cx.position() == 0 { 1 } else { 3 })]
        #[chunked(|_| self.0 += 1)]
        #[hook(if self.0 == 3 { cx.fail("three pieces") } else { self.0 = 1 })]
        (),
    );
    _ = testing::stream::<Few>(b"abcd");
}
