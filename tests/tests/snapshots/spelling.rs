//! How a grammar is spelled is no part of its fingerprint.

#![allow(
    dead_code,
    unused_parens,
    unused_braces,
    redundant_semicolons,
    clippy::useless_vec,
    reason = "the spellings are odd on purpose"
)]

use parse_runtime::{Error, ErrorKind, Parser, Unit};

use super::meaning::across;

#[test]
fn what_a_formatter_does_is_no_change() {
    let outcomes = [
        across! {
            struct Message(#[count(1)] Vec<(u8, u16)>, #[convert(|raw: Vec<u16>| raw.len())] usize);
            struct Message(#[count(1,)] Vec<(u8, u16,),>, #[convert(|raw: Vec<u16,>,| { raw.len() },)] usize,);
        },
        across! {
            struct Message(#[convert(|raw: u8| match raw { 0 | 1 => 1, 2 => return 9, _ => raw })] u8);
            struct Message(#[convert(|raw: u8| { match raw { | 0 | 1 => { 1 } 2 => { return 9; } _ => raw, } })] u8);
        },
        across! {
            struct Message(#[hook(let all = vec![1, 2]; self.0 += all[0])] u8);
            struct Message(#[hook({ #[allow(unused)] let all = vec!(1,2,);; self.0 += all[0]; })] u8);
        },
        across! {
            struct Message(#[requires(matches!(self.0, 1 | 2 if self.0 > 0))] u8);
            struct Message(#[requires(matches! { (self.0), | 0x1 | (2) if (self.0>0), })] u8);
        },
    ];
    assert_eq!(outcomes, [Ok(()); _]);
}

#[test]
fn the_spelling_of_a_literal_or_a_name_is_no_change() {
    type Length = u16;

    let outcomes = [
        across! {
            struct Message(#[size(16)] String, #[matches(b'a'..=b'z')] u8, #[value(1.5)] f32, #[prefix(513u16)] u8);
            struct Message(#[size(0x1_0)] String, #[matches(97..=0x7A)] u8, #[value(1.50)] f32, #[prefix(0x0201_u16)] u8);
        },
        across! {
            struct Message(#[regex("\\d+")] String, #[until("\n")] String, #[prefix(nocase("Host"))] u8);
            struct Message(#[regex(r#"\d+"#)] String, #[until(b'\x0A')] String, #[prefix(nocase("host"))] u8);
        },
        across! {
            struct Message { len: u16, #[size(self.len + 1)] text: String }
            struct Message { r#len: Length, #[size(((self.r#len) + 1))] text: ::std::string::String }
        },
        across! {
            struct Message<T>(#[until(|item| size_of_val::<T>(item) > 1)] Vec<T>);
            struct Message<Item: Sized>(#[until(|last| size_of_val::<Item>(last) > 1)] Vec<Item>);
            for Message<u16>
        },
    ];
    assert_eq!(outcomes, [Ok(()); _]);
}

#[test]
fn order_defaults_and_metadata_are_no_change() {
    let outcomes = [
        across! {
            #[prefix("<")] #[unit(origin)] #[byte_order(little)]
            struct Message(#[catch(kind = ErrorKind::Mismatch, thru = ";")] #[radix(10)] Result<u8, Error>);
            /// A number.
            #[byte_order(little)] #[unit(port = [1, 2], origin, diagram)] #[prefix("<")] #[repr(C)]
            struct Message(#[radix(10)] #[catch(thru = ";", kind = ErrorKind::Mismatch)] Result<u8, Error>);
        },
        across! {
            #[repr(u8)] enum Message { A, B = 4, C }
            #[repr(u8)] enum Message { A = 0, B = 0b100, C = 5 }
        },
        across! {
            enum Message { #[prefix("a")] A, #[prefix("b")] B }
            #[switch(lookahead)] enum Message { #[prefix("a")] A {}, #[prefix("b")] B() }
        },
    ];
    assert_eq!(outcomes, [Ok(()); _]);
}
