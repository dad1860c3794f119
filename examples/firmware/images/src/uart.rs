//! The first UART of the two boards, polled.

use firmware_tasks::Reply;

pub struct Uart(());

fn read(address: usize) -> u32 {
    // SAFETY: every address in this file is a register of the board's UART.
    unsafe { core::ptr::with_exposed_provenance::<u32>(address).read_volatile() }
}

fn write(address: usize, value: u32) {
    // SAFETY: as for `read`.
    unsafe { core::ptr::with_exposed_provenance_mut::<u32>(address).write_volatile(value) }
}

/// The nRF51 of the micro:bit, a Cortex-M0.
#[cfg(microbit)]
impl Uart {
    const START_RX: usize = 0x4000_2000;
    const START_TX: usize = 0x4000_2008;
    const RX_READY: usize = 0x4000_2108;
    const TX_READY: usize = 0x4000_211C;
    const ENABLE: usize = 0x4000_2500;
    const RX_DATA: usize = 0x4000_2518;
    const TX_DATA: usize = 0x4000_251C;

    pub fn open() -> Self {
        write(Self::ENABLE, 4);
        write(Self::START_RX, 1);
        write(Self::START_TX, 1);
        Self(())
    }

    pub fn receive(&mut self) -> u8 {
        while read(Self::RX_READY) == 0 {}
        write(Self::RX_READY, 0);
        read(Self::RX_DATA).to_le_bytes()[0]
    }

    fn transmit(&mut self, byte: u8) {
        write(Self::TX_DATA, byte.into());
        while read(Self::TX_READY) == 0 {}
        write(Self::TX_READY, 0);
    }
}

/// The LM3S6965, a Cortex-M3.
#[cfg(not(microbit))]
impl Uart {
    const DATA: usize = 0x4000_C000;
    const FLAGS: usize = 0x4000_C018;
    const CONTROL: usize = 0x4000_C030;
    const RX_EMPTY: u32 = 1 << 4;
    const TX_FULL: u32 = 1 << 5;
    const ENABLE_BOTH_WAYS: u32 = 0x301;

    pub fn open() -> Self {
        write(Self::CONTROL, Self::ENABLE_BOTH_WAYS);
        Self(())
    }

    pub fn receive(&mut self) -> u8 {
        while read(Self::FLAGS) & Self::RX_EMPTY != 0 {}
        read(Self::DATA).to_le_bytes()[0]
    }

    fn transmit(&mut self, byte: u8) {
        while read(Self::FLAGS) & Self::TX_FULL != 0 {}
        write(Self::DATA, byte.into());
    }
}

impl Reply for Uart {
    #[inline(never)]
    fn send(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.transmit(byte));
    }
}
