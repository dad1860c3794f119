//! Derived parsers with no `std` and no allocator.
//!
//! `cargo build` makes a static library, which rustc refuses if anything in it needs an allocator. `cargo test`
//! runs the same parsers on the runtime without `alloc`.

#![cfg_attr(not(test), no_std)]

use parse_runtime::{Error, Parser, Unit};

/// A signed reading and its channel.
#[derive(Unit, Debug, PartialEq)]
pub struct Sample(#[bits(14)] pub i16, #[bits(2)] pub u8);

/// A line of a small serial protocol.
#[derive(Unit, Debug, PartialEq)]
#[suffix("\n")]
pub enum Command {
    /// A name.
    #[prefix(nocase("name "))]
    Name(#[regex("[a-z]+")] heapless::String<8>),
    /// Some samples.
    #[prefix("data ")]
    Data(#[count(prefix = u8)] heapless::Vec<Sample, 4>),
    /// A number, which is kept in the carry until it is converted.
    #[prefix("gain ")]
    Gain(
        #[regex("[0-9.]+")]
        #[try_convert(|text: &str| text.parse())]
        f32,
    ),
}

/// Pushes `input` in chunks of `size` through a carry of 8 bytes, up to the first command.
///
/// # Errors
///
/// If the input does not start with one.
pub fn push(input: &[u8], size: usize) -> Result<Option<Command>, Error> {
    let mut parser = Parser::<Command, 8>::new();
    input.chunks(size).find_map(|mut chunk| parser.feed(&mut chunk).transpose()).transpose()
}

/// Keeps the parsers in the library, which exports nothing.
#[used]
static KEPT: fn(&[u8]) -> bool = |input| Sample::parse(input).is_ok() || push(input, 3).is_ok();

#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

#[cfg(test)]
mod tests {
    use parse_runtime::ErrorKind;

    use super::*;

    fn at_every_size(input: &[u8]) -> Result<Option<Command>, Error> {
        let whole = push(input, input.len());
        (1..input.len()).for_each(|size| assert_eq!(push(input, size), whole, "chunks of {size}"));
        whole
    }

    // Pitfall 28.
    #[test]
    fn bit_fields_need_no_allocator() {
        assert_eq!(Sample::parse(&[0xFF, 0xFD]), Ok(Sample(-1, 1)));
        assert_eq!(at_every_size(b"data \x01\xFF\xFD\n"), Ok(Some(Command::Data([Sample(-1, 1)].into()))));
    }

    #[test]
    fn a_sink_that_a_hook_makes_meets_the_depth_limit() {
        use parse_runtime::sink::{FixedSink, UnitReceiver};

        /// Each byte but the last is one more layer.
        #[derive(Unit, Debug)]
        struct Onion(u8, #[hook(if !self.1.is_empty() { peel(&self.1)?; })] heapless::Vec<u8, 16>);

        fn peel(inner: &[u8]) -> Result<(), Error> {
            let mut sink = FixedSink::<UnitReceiver<Onion>>::default();
            sink.set_limits(parse_runtime::Limits::new().depth(8));
            sink.write(inner)?;
            sink.close()?;
            sink.units().error().cloned().map_or(Ok(()), Err)
        }

        assert_eq!(Onion::parse(&[0; 10]).unwrap_err().kind(), ErrorKind::Limit);
        assert!(Onion::parse(&[0; 9]).is_ok());
    }

    #[test]
    fn in_any_build_offsets_count_from_the_stream_and_start_again_in_other_input() {
        use parse_runtime::{Parser, Span};

        #[derive(Unit)]
        struct Pair(#[size(2)] Span, #[parse_from(b"abc")] Span);

        let (mut parser, mut chunk) = (Parser::<Pair>::new(), &b"1234"[..]);
        for start in [0, 2] {
            let Pair(here, there) = parser.feed(&mut chunk).unwrap().unwrap();
            assert_eq!((here.range(), there.range()), (start..start + 2, 0..3));
        }
    }

    #[test]
    fn in_any_build_a_field_that_stores_nothing_is_still_there() {
        #[derive(Unit, Debug, PartialEq)]
        struct Sparse(
            #[when(true)]
            #[until(";")]
            Option<()>,
            #[when(true)]
            #[regex("a*")]
            Option<()>,
            #[when(true)]
            #[regex("b*")]
            Option<heapless::Vec<u8, 2>>,
            #[when(true)]
            #[until(";")]
            #[catch]
            Option<Result<(), Error>>,
        );

        assert_eq!(Sparse::parse(b"x;;"), Ok(Sparse(Some(()), Some(()), Some([].into()), Some(Ok(())))));
    }

    #[test]
    fn an_error_has_its_path_and_cause() {
        let error = at_every_size(b"NAME 1\n").unwrap_err();
        assert_eq!(error.to_string(), r#"Command.Name.0: mismatch at offset 5: expected regex("[a-z]+")"#);
    }

    #[test]
    fn a_filtered_field_has_a_carry_of_its_own() {
        use parse_runtime::Base64;
        use parse_runtime::sink::{FixedSink, Receiver};

        #[derive(Unit, Debug)]
        struct Counted(
            #[regex("a+")]
            #[convert(|text: &str| text.len())]
            #[suffix(";")]
            usize,
        );

        #[derive(Unit, Debug)]
        struct Encoded(#[filter(Base64::new())] Counted);

        struct Roomy(Parser<Counted, 64>, Option<Counted>);

        impl Receiver<()> for Roomy {
            fn data(&mut self, (): &mut (), mut data: &[u8]) {
                self.1 = self.0.feed(&mut data).unwrap();
            }
        }

        let text = |triples: usize| "YWFh".repeat(triples) + "Ow==";
        assert_eq!(Encoded::parse(text(10).as_bytes()).unwrap().0.0, 30);
        assert_eq!(Encoded::parse(text(11).as_bytes()).unwrap_err().kind(), ErrorKind::Capacity);

        let mut sink = FixedSink::<_, Base64>::with_units(Roomy(Parser::new(), None));
        sink.write(text(11).as_bytes()).unwrap();
        sink.close().unwrap();
        assert_eq!(sink.units().1.as_ref().map(|counted| counted.0), Some(33));
    }

    #[test]
    fn the_carry_is_full_at_the_same_byte_in_one_chunk_too() {
        assert_eq!(at_every_size(b"gain 0001.25\n"), Ok(Some(Command::Gain(1.25))));
        let error = at_every_size(b"gain 00001.25\n").unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Capacity, 13));
        assert_eq!(Command::parse(b"gain 00001.25\n"), Ok(Command::Gain(1.25)));
    }
}
