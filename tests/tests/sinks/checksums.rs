//! The checksum algorithms, called as generated code calls them.

use parse_runtime::ByteOrder::{Big, Little};
use parse_runtime::checksum::glue::{State, Summing, marker};
use parse_runtime::checksum::{self, Algorithm, Checksum};
use parse_runtime::{ByteOrder, U24};

const DIGITS: &[u8] = b"123456789";

/// The state after `bytes`, which must be the same for any three pieces.
fn summed<S: Summing>(bytes: &[u8]) -> State<S::Field> {
    let in_pieces = |pieces: [&[u8]; 3]| {
        let mut state = S::start();
        for piece in pieces {
            S::update(&mut state, piece);
        }
        state
    };
    let whole = in_pieces([bytes, &[], &[]]);
    for second in 0..=bytes.len() {
        for first in 0..=second {
            assert!(in_pieces([&bytes[..first], &bytes[first..second], &bytes[second..]]) == whole);
        }
    }
    whole
}

fn value<S: Summing>(bytes: &[u8], order: ByteOrder) -> S::Field {
    let state = summed::<S>(bytes);
    let value = S::value(state, order);
    assert!(S::verify(state, &value, order));
    value
}

macro_rules! value {
    ($field:ty, $algorithm:expr, $bytes:expr, $order:expr $(, bits = $bits:expr)?) => {{
        marker!(struct Marker: $field = $algorithm $(, bits = $bits)?);
        value::<Marker>($bytes, $order)
    }};
}

#[test]
fn crcs_of_each_width_and_direction_give_their_check_values() {
    macro_rules! check {
        ($($field:ty: $($name:ident)*;)*) => {$($(
            assert_eq!(value!($field, checksum::$name, DIGITS, Big), checksum::$name.check, stringify!($name));
        )*)*};
    }
    check! {
        u8: CRC_3_GSM CRC_3_ROHC CRC_5_USB CRC_7_MMC CRC_8_DVB_S2 CRC_8_MAXIM_DOW;
        u16: CRC_10_ATM CRC_12_UMTS CRC_14_DARC CRC_16_MODBUS CRC_16_IBM_SDLC CRC_16_RIELLO CRC_16_GENIBUS;
        u32: CRC_17_CAN_FD CRC_24_BLE CRC_24_OPENPGP CRC_32_ISO_HDLC CRC_32_BZIP2;
        u64: CRC_40_GSM CRC_64_XZ CRC_64_WE;
        u128: CRC_82_DARC;
    }
}

#[test]
fn a_crc_fits_any_field_that_is_wide_enough() {
    const IN_A_WIDE_TYPE: Algorithm<u64> =
        Algorithm { width: 16, poly: 0x1021, init: 0, refin: false, refout: false, xorout: 0, check: 0, residue: 0 };
    assert_eq!(value!(u16, IN_A_WIDE_TYPE, DIGITS, Big), 0x31C3);
    assert_eq!(value!(U24, checksum::CRC_24_LTE_A, DIGITS, Big), U24(0xCD_E703));
    assert_eq!(value!(u128, checksum::CRC_8_SMBUS, DIGITS, Big), 0xF4);
    assert_eq!(value!(i8, checksum::CRC_8_SMBUS, DIGITS, Big), -12);
    assert_eq!(value!(i32, checksum::CRC_16_ARC, DIGITS, Little), 0xBB3D);
}

#[test]
fn bits_above_a_narrow_sum_must_be_zero() {
    marker!(struct Wide: u32 = checksum::CRC_16_ARC);
    assert!(!Wide::verify(summed::<Wide>(DIGITS), &0x1_BB3D, Big));
    assert!(!Wide::verify(summed::<Wide>(DIGITS), &0xBB3C, Big));
}

#[test]
fn sum_and_xor_are_cut_to_the_field() {
    assert_eq!(value!(u8, checksum::SUM, DIGITS, Big), 0xDD);
    assert_eq!(value!(u16, checksum::SUM, DIGITS, Big), 0x1DD);
    assert_eq!(value!(u8, checksum::SUM, DIGITS, Big, bits = 7), 0x5D);
    assert_eq!(value!(i8, checksum::SUM, DIGITS, Big, bits = 4), -3);
    assert_eq!(value!(u16, checksum::XOR, DIGITS, Big), 0x31);

    marker!(struct Narrow: U24 = checksum::SUM);
    let mut state = Narrow::start();
    Narrow::update(&mut state, &vec![0xFF; 0x2_0000]);
    assert_eq!(Narrow::value(state, Big), U24(0xFE_0000));
}

#[test]
fn fletcher_has_the_plain_sum_first_on_the_wire() {
    let poll = &[0x06, 0x01, 0x02, 0x00, 0xF0, 0x05];
    assert_eq!(value!([u8; 2], checksum::FLETCHER_8, poll, Big), [0xFE, 0x16]);
    assert_eq!(value!([u8; 2], checksum::FLETCHER_8, poll, Little), [0xFE, 0x16]);
    assert_eq!(value!(u16, checksum::FLETCHER_8, poll, Big), 0xFE16);
    assert_eq!(value!(u16, checksum::FLETCHER_8, poll, Little), 0x16FE);
}

marker!(struct Internet: u16 = checksum::INTERNET);

const RFC_1071: &[u8] = &[0x00, 0x01, 0xF2, 0x03, 0xF4, 0xF5, 0xF6, 0xF7];

#[test]
fn internet_follows_the_rfc_in_both_byte_orders() {
    assert_eq!(value::<Internet>(RFC_1071, Big), !0xDDF2);
    assert_eq!(value::<Internet>(RFC_1071, Little), !0xF2DD);
    assert_eq!(value::<Internet>(&RFC_1071[..3], Big), !0xF201);
    assert_eq!(value::<Internet>(&RFC_1071[..3], Little), !0x01F2);
}

#[test]
fn internet_accepts_both_zeros_and_nothing_else_for_them() {
    for bytes in [[0, 0], [0xFF, 0xFF]] {
        let state = summed::<Internet>(&bytes);
        let accepted: Vec<u16> = (0..=u16::MAX).filter(|field| Internet::verify(state, field, Big)).collect();
        assert_eq!(accepted, [0, 0xFFFF]);
    }
    assert_eq!(Internet::synonym(0), Some(0xFFFF));
    assert_eq!(Internet::synonym(1), None);
}

#[test]
fn first_bytes_of_any_length_may_be_added_last() {
    fn check<S: Summing>() {
        assert!(S::FIRST_AT_END);
        for then in 0..=RFC_1071.len() {
            for first in 0..=then {
                let mut state = summed::<S>(&RFC_1071[first..then]);
                S::prepend(&mut state, &RFC_1071[..first]);
                S::update(&mut state, &RFC_1071[then..]);
                assert!(S::value(state, Big) == value::<S>(RFC_1071, Big));
            }
        }
    }
    marker!(struct Sum: u16 = checksum::SUM);
    marker!(struct Xor: u8 = checksum::XOR);
    check::<Internet>();
    check::<Sum>();
    check::<Xor>();
}

#[test]
fn zeros_count_as_bytes() {
    let mut state = summed::<Internet>(&[1, 2]);
    Internet::zeros(&mut state, 3);
    Internet::update(&mut state, &[4]);
    assert_eq!(Internet::value(state, Big), !0x0106);
}

#[test]
fn a_users_algorithm_is_a_number_or_an_array_of_any_length() {
    struct Product(u8);

    impl Checksum for Product {
        type Sum = u8;

        fn start(&self) -> u8 {
            self.0
        }

        fn update(&self, sum: u8, bytes: &[u8]) -> u8 {
            bytes.iter().fold(sum, |sum, byte| sum.wrapping_mul(*byte))
        }

        fn finish(&self, sum: u8) -> u8 {
            !sum
        }
    }

    struct LastForty;

    impl Checksum for LastForty {
        type Sum = [u8; 40];

        fn start(&self) -> [u8; 40] {
            [b'-'; 40]
        }

        fn update(&self, sum: [u8; 40], bytes: &[u8]) -> [u8; 40] {
            *[&sum, bytes].concat().last_chunk().unwrap()
        }
    }

    assert_eq!(value!(u32, Product(2), &[3, 5], Big), 0xE1);
    assert_eq!(value!([u8; 40], LastForty, DIGITS, Big)[30..], *b"-123456789");
}
