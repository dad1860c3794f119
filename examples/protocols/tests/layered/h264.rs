use parse_runtime::testing::{parse, stream, stream_with_carry};
use parse_runtime::{ErrorKind, Parser};
use protocols::h264::{Nal, Sps};

use crate::{assert_fails, damaged};

const VIDEO: &[u8] = include_bytes!("../../../samples/interlaced.h264");

#[test]
fn a_high_profile_with_scaling_lists_fields_and_cropping_gives_its_size() {
    let (units, error) = stream::<Nal>(VIDEO);
    assert_eq!((units.iter().map(|nal| nal.kind).collect::<Vec<_>>(), error), (vec![7, 8, 5], None));
    let sps = units[0].sps.clone().unwrap().unwrap();
    assert_eq!((sps.profile, sps.level, sps.chroma_format, sps.bit_depth()), (100, 40, 1, 8));
    assert_eq!((sps.width, sps.height, sps.frames_only, sps.reference_frames), (1920, 1080, false, 4));
}

#[test]
fn a_slice_is_not_carried() {
    let input = [&b"\0\0\x01\x41"[..], &[7; 300], b"\0\0\x01\x09\x10"].concat();
    let (units, error) = stream_with_carry::<Nal, 32>(&input);
    assert_eq!((units.iter().map(|nal| (nal.importance, nal.kind)).collect(), error), (vec![(2, 1), (0, 9)], None));
}

#[test]
fn endless_zeros_in_a_code_fail_at_once_and_the_next_unit_is_read() {
    let error = Parser::<Sps>::new().feed(&mut &b"\x42\0\x1E\0\0"[..]).unwrap_err();
    assert_eq!((error.kind(), error.offset(), error.path().to_string()), (ErrorKind::Conversion, 3, "Sps.id".into()));

    let (units, _) = stream::<Nal>(&[b"\0\0\x01\x67\x42\0\x1E", &b"\0\0\x03".repeat(20)[..], b"\0\0\x01\x68"].concat());
    assert_eq!((units[0].sps.clone().unwrap().unwrap_err().kind(), units[1].kind), (ErrorKind::Conversion, 8));
}

#[test]
fn cropping_must_leave_a_picture() {
    // One macroblock, with a left margin of 7 and then of 8 chroma samples.
    assert_eq!(parse::<Sps>(b"\x42\0\x1E\xDA\x7C\x47").map(|sps| (sps.width, sps.height)), Ok((2, 16)));
    assert_fails(parse::<Sps>(b"\x42\0\x1E\xDA\x7C\x4F"), "leaves no picture");
}

#[test]
fn damage_never_ends_the_stream() {
    for input in damaged(VIDEO).step_by(3) {
        assert_eq!(stream::<Nal>(&input).1, None, "{input:?}");
    }
}
