//! A sink whose units, filter and buffer are all in its type.

use parse_runtime::sink::{Event, Fixed, FixedSink, Receiver, UnitReceiver};
use parse_runtime::{Base64, Error, ErrorKind, Reassembler, Unit, testing};

#[derive(Unit, Debug, PartialEq)]
struct Sample(u16);

#[test]
fn a_fixed_sink_reassembles_and_filters() -> Result<(), Error> {
    type Receivers = (UnitReceiver<Sample, u32>, UnitReceiver<Sample, u32>);

    let receivers = (UnitReceiver::once(), UnitReceiver::each(|sum, Sample(sample)| *sum += u32::from(sample)));
    let (mut sink, mut sum) = (FixedSink::<Receivers, Base64, 4, 1, u32>::with_units(receivers), 0);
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
        sink: FixedSink<UnitReceiver<Sample>>,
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

#[derive(Default)]
struct Log(Vec<String>);

impl Receiver for Log {
    fn data(&mut self, (): &mut (), data: &[u8]) {
        self.0.push(format!("{data:02x?}"));
    }

    fn trouble(&mut self, (): &mut (), event: Event<'_>) {
        self.0.push(format!("{event:?}"));
    }

    fn end(&mut self, (): &mut (), failure: Option<&Error>) {
        self.0.push(format!("end {failure:?}"));
    }
}

#[test]
fn a_receiver_of_ones_own_hears_data_trouble_and_the_end() -> Result<(), Error> {
    let mut sink = FixedSink::<Log>::default();
    sink.write(&[1])?;
    sink.skip(5)?;
    sink.write(&[2])?;
    sink.close()?;
    assert_eq!(sink.units().0, ["[01]", "Skipped { seq: 5 }", "[02]", "end None"]);
    Ok(())
}

#[test]
fn the_filter_is_replaced_only_before_any_data() -> Result<(), Error> {
    let mut sink = FixedSink::<Log, Base64>::default();
    sink.set_filter(Base64::url_safe())?;
    sink.write(b"-_-_")?;
    assert_eq!(sink.units().0, ["[fb, ff, bf]"]);
    assert_eq!(sink.set_filter(Base64::new()).unwrap_err().kind(), ErrorKind::Rejected);
    Ok(())
}

#[test]
fn a_fixed_reassembler_can_be_a_static() -> Result<(), Error> {
    static ORDER: std::sync::Mutex<Reassembler<Fixed<4, 1>>> = std::sync::Mutex::new(Reassembler::fixed());

    let mut delivered = Vec::<u8>::new();
    for (seq, data) in [(2, b"cd"), (0, b"ab")] {
        ORDER.lock().unwrap().write_at(seq, data, |event| {
            if let Event::Data { data, .. } = event {
                delivered.extend(data);
            }
        })?;
    }
    assert_eq!(delivered, b"abcd");
    Ok(())
}
