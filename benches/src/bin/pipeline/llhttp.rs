//! llhttp, with only the callbacks that the listener needs.

#![allow(unsafe_code, reason = "the peer is a C library")]

use std::ffi::c_int;

use crate::listener::{Listener, Part};

/// llhttp's state comes first, so the pointer that it gives to a callback is one to the whole.
#[repr(C)]
struct Connection {
    state: [u64; 32],
    listener: Listener,
}

type OnPiece = unsafe extern "C" fn(*mut Connection, *const u8, usize) -> c_int;
type OnEvent = unsafe extern "C" fn(*mut Connection) -> c_int;

#[allow(improper_ctypes, reason = "C sees only the state")]
#[link(name = "llhttp", kind = "static")]
unsafe extern "C" {
    fn start_requests(
        connection: *mut Connection,
        target: OnPiece,
        name: OnPiece,
        value: OnPiece,
        body: OnPiece,
        field_ends: OnEvent,
        request_ends: OnEvent,
    );
    fn llhttp_execute(connection: *mut Connection, data: *const u8, len: usize) -> c_int;
    fn llhttp_get_method(connection: *mut Connection) -> u8;
    fn llhttp_get_http_minor(connection: *mut Connection) -> u8;
    fn llhttp_should_keep_alive(connection: *mut Connection) -> c_int;
}

unsafe extern "C" fn piece<const PART: usize>(connection: *mut Connection, start: *const u8, len: usize) -> c_int {
    let part = [Part::Target, Part::Name, Part::Value, Part::Body][PART];
    // SAFETY: the connection is the one in `parse`, and the piece lies in the chunk.
    unsafe { (*connection).listener.piece(part, std::slice::from_raw_parts(start, len)) };
    0
}

unsafe extern "C" fn field_ends(connection: *mut Connection) -> c_int {
    // SAFETY: the connection is the one in `parse`.
    unsafe { (*connection).listener.field_ends() };
    0
}

unsafe extern "C" fn request_ends(connection: *mut Connection) -> c_int {
    // SAFETY: the connection is the one in `parse`.
    unsafe {
        let (method, minor) = (llhttp_get_method(connection), llhttp_get_http_minor(connection));
        let keep_alive = llhttp_should_keep_alive(connection) != 0;
        (*connection).listener.request_ends(method, minor, keep_alive);
    }
    0
}

pub fn parse<'a>(chunks: impl Iterator<Item = &'a [u8]>, listener: Listener) -> Listener {
    let mut connection = Connection { state: [0; 32], listener };
    let pointer = &raw mut connection;
    // SAFETY: the connection stays in place until the last call, and only one thread uses the static settings.
    unsafe {
        start_requests(pointer, piece::<0>, piece::<1>, piece::<2>, piece::<3>, field_ends, request_ends);
        for chunk in chunks {
            assert_eq!(llhttp_execute(pointer, chunk.as_ptr(), chunk.len()), 0, "valid requests");
        }
    }
    connection.listener
}
