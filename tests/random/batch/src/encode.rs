//! Holds a derived encoder to its promise, on parsed values and on those values changed at random.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ffi::CString;
use std::fmt::Debug;
use std::net::Ipv4Addr;
use std::num::NonZeroU16;
use std::rc::Rc;
use std::sync::Arc;

pub use fastrand::Rng;
use parse_runtime::engine::Served;
use parse_runtime::{Encode, Encoder, ErrorKind, U24, Unit, Varint};

/// How many times each parsed value is changed further.
const CHANGES: usize = 24;
/// The bytes that tokens are made of, and small lengths.
const BYTES: &[u8] = b"ab;,= 019$~}\n\0\0\x01\x02\x03\xC0\xDB\xFF";

/// A value in a grammar that is encoded.
pub trait Changing: Debug {
    /// Changes some part of it, and perhaps none.
    fn change(&mut self, random: &mut Rng);

    /// All of it that the promise covers, which leaves out the fields that may be solved.
    fn promised(&self) -> String {
        format!("{self:?}")
    }
}

fn byte(random: &mut Rng) -> u8 {
    BYTES[random.usize(..BYTES.len())]
}

fn change_list<T: Clone>(list: &mut Vec<T>, random: &mut Rng, change: impl FnOnce(&mut T, &mut Rng)) {
    if list.is_empty() {
        return;
    }
    let at = random.usize(..list.len());
    match random.u8(..4) {
        0 => drop(list.remove(at)),
        1 => list.insert(random.usize(..=list.len()), list[at].clone()),
        _ => change(&mut list[at], random),
    }
}

fn changed_text(text: &str, random: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().chain(text.is_empty().then_some('a')).collect();
    change_list(&mut characters, random, |character, random| *character = byte(random).into());
    characters.into_iter().collect()
}

fn changed_bytes(bytes: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = if bytes.is_empty() { vec![b'a'] } else { bytes.to_vec() };
    bytes.change(random);
    bytes
}

fn changed_items<'a, T: Changing + Clone + 'a>(items: impl Iterator<Item = &'a T>, random: &mut Rng) -> Vec<T> {
    let mut items: Vec<_> = items.cloned().collect();
    items.change(random);
    items
}

macro_rules! leaves {
    ($($type:ty => |$old:pat_param, $random:pat_param| $new:expr;)*) => {$(
        impl Changing for $type {
            fn change(&mut self, $random: &mut Rng) {
                let $old = &*self;
                *self = $new;
            }
        }
    )*};
    ($($number:ty)*) => {
        leaves!($($number => |_, random| Self::from_ne_bytes(std::array::from_fn(|_| if random.bool() { byte(random) } else { 0 }));)*);
    };
}
leaves!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32);
leaves! {
    () => |(), _| ();
    bool => |flag, _| !flag;
    U24 => |_, random| Self(u32::from(byte(random)) << (8 * random.u8(..4)));
    Varint => |_, random| Self(byte(random).into());
    NonZeroU16 => |_, random| Self::MIN.saturating_add(byte(random).into());
    Ipv4Addr => |_, random| Self::from([byte(random); 4]);
    CString => |text, random| Self::new(changed_bytes(text.as_bytes(), random)).unwrap_or_default();
    String => |text, random| changed_text(text, random);
    &str => |text, random| changed_text(text, random).leak();
    &[u8] => |bytes, random| changed_bytes(bytes, random).leak();
    Cow<'_, str> => |text, random| changed_text(text, random).into();
    Cow<'_, [u8]> => |bytes, random| changed_bytes(bytes, random).into();
}

impl<const N: usize> Changing for heapless::String<N> {
    fn change(&mut self, random: &mut Rng) {
        *self = changed_text(self, random).as_str().try_into().unwrap_or_default();
    }
}

macro_rules! holders {
    ($([$($generics:tt)*] $type:ty => |$this:ident, $random:ident| $change:expr;)*) => {$(
        impl<T: Changing + Clone, $($generics)*> Changing for $type {
            fn change(&mut self, $random: &mut Rng) {
                let $this = self;
                $change;
            }

            fn promised(&self) -> String {
                format!("[{}]", self.iter().map(T::promised).collect::<Vec<_>>().join(", "))
            }
        }
    )*};
}
holders! {
    [] Vec<T> => |list, random| change_list(list, random, T::change);
    [] VecDeque<T> => |list, random| *list = changed_items(list.iter(), random).into();
    [] Box<[T]> => |list, random| *list = changed_items(list.iter(), random).into();
    [const N: usize] heapless::Vec<T, N> => |list, random| *list = changed_items(list.iter(), random).into_iter().take(N).collect();
    [const N: usize] [T; N] => |array, random| if N > 0 { array[random.usize(..N)].change(random) };
    [] Option<T> => |option, random| match option {
        Some(value) if random.u8(..4) > 0 => value.change(random),
        _ => *option = None,
    };
    [E: Debug] Result<T, E> => |result, random| if let Ok(value) = result { value.change(random) };
}

macro_rules! pointers {
    ($($type:ty),*) => {$(
        impl<T: Changing + Clone> Changing for $type {
            fn change(&mut self, random: &mut Rng) {
                let mut value = T::clone(self);
                value.change(random);
                *self = value.into();
            }

            fn promised(&self) -> String {
                T::promised(self)
            }
        }
    )*};
}
pointers!(Box<T>, Rc<T>, Arc<T>);

impl<T: Changing + Clone + Ord> Changing for BTreeSet<T> {
    fn change(&mut self, random: &mut Rng) {
        *self = changed_items(self.iter(), random).into_iter().collect();
    }
}

impl<K: Changing + Clone + Ord, V: Changing + Clone> Changing for BTreeMap<K, V> {
    fn change(&mut self, random: &mut Rng) {
        let mut pairs: Vec<_> = std::mem::take(self).into_iter().collect();
        pairs.change(random);
        self.extend(pairs);
    }
}

impl<A: Changing, B: Changing> Changing for (A, B) {
    fn change(&mut self, random: &mut Rng) {
        if random.bool() { self.0.change(random) } else { self.1.change(random) }
    }

    fn promised(&self) -> String {
        format!("({}, {})", self.0.promised(), self.1.promised())
    }
}

/// A unit whose parts can be taken from another value, which is how a variant changes or an `Option` is filled.
pub trait Crossing {
    /// Takes one field from `other`, or all of it.
    fn cross(&mut self, other: &Self, random: &mut Rng);
}

/// Whether the value is written. `Err` says how the promise is broken.
fn check<T, B>(value: &T, random: &mut Rng) -> Result<bool, String>
where
    T: Unit<u8, B> + Encode + Changing,
    B: Served<'static>,
{
    let mut buffer = vec![0; 1 << 16];
    let written = value.encode(&mut buffer);
    if written != value.encoded_len() {
        return Err(format!("{value:?}: `encode` gives {written:?}, and `encoded_len` {:?}", value.encoded_len()));
    }
    let bytes: &'static [u8] = match written {
        Ok(len) => buffer[..len].to_vec().leak(),
        Err(error) if error.kind() == ErrorKind::Inconsistent => return Ok(false),
        Err(error) => return Err(format!("{value:?}: {error}")),
    };
    let room = random.usize(..=bytes.len());
    let tight = value.encode(&mut buffer[..room]).map_err(|error| error.kind());
    if tight != if room < bytes.len() { Err(ErrorKind::Capacity) } else { Ok(room) } {
        return Err(format!("{value:?} is {bytes:02x?}, and with room for {room} bytes {tight:?}"));
    }
    let mut encoder = Encoder::new(value).map_err(|error| error.to_string())?;
    let mut pieces = Vec::new();
    while let count @ 1.. = encoder.fill(&mut buffer[..random.usize(1..40)]) {
        pieces.extend_from_slice(&buffer[..count]);
    }
    match T::parse(bytes) {
        _ if pieces != bytes => Err(format!("{value:?} is {bytes:02x?}, and in pieces {pieces:02x?}")),
        Ok(again) if again.promised() == value.promised() => Ok(true),
        again => Err(format!("{value:?} is written as {bytes:02x?}, which parses as {again:?}")),
    }
}

/// Answers each input in hex with a line: a fault after a `!`, or else a letter for each value that was tried, the
/// parsed one first. `w` is for one that is written, and `r` for one that is refused.
pub fn encoded<T, B>()
where
    T: Unit<u8, B> + Encode + Changing + Crossing + Clone,
    B: Served<'static>,
{
    let random = &mut Rng::with_seed(1);
    let mut known: Vec<T> = Vec::new();
    let mut answer = |input| {
        let Ok(parsed) = T::parse(input) else { return String::new() };
        known.push(parsed.clone());
        let mut value = parsed.clone();
        let mut letters = String::new();
        for _ in 0..=CHANGES {
            match check::<T, B>(&value, random) {
                Ok(true) => letters.push('w'),
                Ok(false) => {
                    letters.push('r');
                    value = parsed.clone();
                }
                Err(fault) => return format!("!{fault}"),
            }
            if random.u8(..3) == 0 {
                value.cross(&known[random.usize(..known.len())], random);
            } else {
                value.change(random);
            }
        }
        letters
    };
    for line in std::io::stdin().lines().map_while(Result::ok) {
        println!("{}", answer(crate::from_hex(&line)));
    }
}
