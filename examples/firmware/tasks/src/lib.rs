//! What the firmware images do with the bytes from their UART. The same code runs on the host, for comparison.

#![no_std]

pub mod dimmer;
pub mod gnss;
pub mod http;
pub mod lamp;
pub mod meter;
#[cfg(feature = "sink")]
pub mod segments;
#[cfg(test)]
mod tests;
pub mod thermometer;

/// Takes bytes one at a time, and answers as it goes.
pub trait Task {
    /// A task that has seen no byte.
    fn new() -> Self;

    /// Takes the next byte.
    fn receive(&mut self, byte: u8, reply: &mut impl Reply);
}

/// Where a task's answers go. It has no `core::fmt`, which would be larger than a parser.
pub trait Reply {
    /// Sends these bytes.
    fn send(&mut self, bytes: &[u8]);

    /// Sends a number as eight hexadecimal digits, which takes no division.
    fn send_hex(&mut self, number: u32) {
        for byte in number.to_be_bytes() {
            self.send(&[byte >> 4, byte & 15].map(|digit| if digit < 10 { b'0' + digit } else { b'a' - 10 + digit }));
        }
    }

    /// Sends a number on a line of its own.
    fn send_line(&mut self, number: u32) {
        self.send_hex(number);
        self.send(b"\n");
    }
}

/// Two protocols in one image, each of which sees every byte.
pub struct Both(meter::Derived, thermometer::Derived);

impl Task for Both {
    fn new() -> Self {
        Self(Task::new(), Task::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        self.0.receive(byte, reply);
        self.1.receive(byte, reply);
    }
}

/// Sends each byte back. Its image is what the sizes of all tasks but `http` are counted from.
pub struct Echo;

impl Task for Echo {
    fn new() -> Self {
        Self
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        reply.send(&[byte]);
    }
}
