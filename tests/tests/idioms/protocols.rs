//! A serial protocol, a text protocol and a file format, each written with only what the guide shows.

use parse_runtime::testing::{parse, round_trip, stream};
use parse_runtime::{Encode, ErrorKind, Unit, checksum};
use tests::ended;

/// A report of a Plantower dust sensor.
#[derive(Unit, Encode, Debug, PartialEq)]
#[synchronize]
#[prefix("BM")]
struct Dust {
    #[requires(self.len <= 36)]
    len: u16,
    #[size(self.len - 2)]
    readings: Vec<u16>,
    #[checksum(checksum::SUM)]
    sum: u16,
}

#[test]
fn a_dust_sensor_on_a_noisy_line() {
    let report = b"BM\0\x06\0\x0A\x01\x02\0\xA2";
    let line = [&b"B?BM\0\x06\0"[..], report].concat();
    assert_eq!(ended(stream(&line)), Ok(vec![Dust { len: 6, readings: vec![10, 258], sum: 0xA2 }]));
    assert_eq!(Dust { len: 0, readings: vec![10, 258], sum: 0 }.encode_to_vec().unwrap(), report);
    assert_eq!(round_trip::<Dust>(report), report);
}

/// A command of memcached.
#[derive(Unit, Encode, Debug, PartialEq)]
#[suffix("\r\n")]
enum Command {
    #[prefix("get ")]
    Get(
        #[count(1..)]
        #[separator(" ")]
        #[regex("[!-~]+")]
        Vec<String>,
    ),
    #[prefix("set ")]
    Set {
        #[regex("[!-~]+")]
        key: String,
        #[prefix(" ")]
        #[radix(10)]
        flags: u32,
        #[prefix(" ")]
        #[radix(10)]
        expiry: i32,
        #[prefix(" ")]
        #[radix(10)]
        len: u32,
        no_reply: Option<NoReply>,
        #[prefix("\r\n")]
        #[size(self.len)]
        data: Vec<u8>,
    },
}

#[derive(Unit, Encode, Debug, PartialEq)]
#[prefix(" noreply")]
struct NoReply;

#[test]
fn commands_of_memcached() {
    let set = b"set k 5 -1 4 noreply\r\na\r\nb\r\n";
    let get = b"get k other\r\n";
    let with_len = |len| {
        let data = b"a\r\nb".to_vec();
        Command::Set { key: "k".into(), flags: 5, expiry: -1, len, no_reply: Some(NoReply), data }
    };
    let commands = ended(stream::<Command>(&[&set[..], get].concat())).unwrap();
    assert_eq!(commands, [with_len(4), Command::Get(vec!["k".into(), "other".into()])]);
    assert_eq!(with_len(0).encode_to_vec().unwrap(), set);
    assert_eq!(round_trip::<Command>(get), get);
    assert_eq!(Command::Get(vec!["two words".into()]).encode_to_vec().unwrap_err().kind(), ErrorKind::Inconsistent);
}

#[derive(Unit, Encode, Debug, PartialEq)]
#[prefix("RIFF")]
#[byte_order(little)]
struct Wave(#[size(prefix = u32)] Chunks);

#[derive(Unit, Encode, Debug, PartialEq)]
#[prefix("WAVE")]
struct Chunks(Vec<Chunk>);

#[derive(Unit, Encode, Debug, PartialEq)]
struct Chunk {
    body: Body,
    #[align_to(2)]
    padding: (),
}

#[derive(Unit, Encode, Debug, PartialEq)]
#[switch(tag = [u8; 4])]
enum Body {
    #[case([b'f', b'm', b't', b' '])]
    Format(#[size(prefix = u32, padded)] Format),
    #[case(id)]
    Other(#[value(id)] [u8; 4], #[size(prefix = u32)] Vec<u8>),
}

#[derive(Unit, Encode, Debug, PartialEq)]
struct Format {
    encoding: u16,
    channels: u16,
    samples_a_second: u32,
    bytes_a_second: u32,
    block_size: u16,
    sample_bits: u16,
}

#[test]
fn a_wave_file_with_an_odd_chunk() {
    let file = b"RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1F\0\0\x40\x1F\0\0\x01\0\x08\0data\x03\0\0\0abc\0";
    let Wave(Chunks(chunks)) = parse(file).unwrap();
    assert!(matches!(chunks[0].body, Body::Format(Format { channels: 1, samples_a_second: 8000, .. })));
    assert_eq!(chunks[1].body, Body::Other(*b"data", b"abc".to_vec()));
    assert_eq!(round_trip::<Wave>(file), file);
}
