//! A sink whose units, filter and buffer are all in its type.

use parse_runtime::sink::{FixedSink, Reader};
use parse_runtime::{Base64, Error, ErrorKind, Unit, testing};

#[derive(Unit, Debug, PartialEq)]
struct Sample(u16);

#[test]
fn a_fixed_sink_reassembles_and_filters() -> Result<(), Error> {
    type Readers = (Reader<Sample, u32>, Reader<Sample, u32>);

    let readers = (Reader::once(), Reader::each(|sum, Sample(sample)| *sum += u32::from(sample)));
    let (mut sink, mut sum) = (FixedSink::<Readers, Base64, 4, 1, u32>::with_units(readers), 0);
    let mut writer = sink.with(&mut sum);
    writer.write_at(4, b"AgA")?;
    assert_eq!(writer.write_at(2, b"E").unwrap_err().kind(), ErrorKind::Capacity);
    assert_eq!(writer.write_at(7, b"D\n").unwrap_err().kind(), ErrorKind::Capacity);
    writer.write_at(0, b"AAEA")?;
    writer.write(b"D")?;
    writer.close()?;
    assert_eq!((sink.units_mut().0.take(), sum), (Some(Sample(1)), 6));

    sink.units_mut().0.reset();
    sink.with(&mut sum).write(b"AAkA")?;
    assert_eq!((sink.units_mut().0.take(), sum), (Some(Sample(9)), 6));
    Ok(())
}

#[test]
fn a_unit_holds_a_fixed_sink() {
    #[derive(Unit, Debug, PartialEq)]
    struct Halves {
        #[var]
        sink: FixedSink<Reader<Sample>>,
        #[size(1)]
        #[sink(self.sink)]
        high: (),
        #[prefix(":")]
        #[sink(self.sink)]
        low: (),
    }

    assert_eq!(testing::parse::<Halves>(b"\x01:\x02").unwrap().sink.units().value(), Some(&Sample(0x0102)));
    assert_eq!(
        testing::parse::<Halves>(b"\x01:").unwrap().sink.units().error().map(Error::kind),
        Some(ErrorKind::Truncated)
    );
}
