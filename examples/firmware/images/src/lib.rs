//! What all images share: the UART, the loop around a task, and a panic handler that cannot link.

#![no_std]

mod uart;

use cortex_m_semihosting::debug;
use firmware_tasks::{Reply, Task};
use uart::Uart;

const PAINT: u32 = 0xDEAD_C0DE;

/// Says `>`, reads a 16-bit length and feeds so many bytes to the task. Then it sends the size of the task and
/// the deepest stack below it, and ends the emulator.
pub fn serve<T: Task>() -> ! {
    let (mut uart, mut task) = (Uart::open(), T::new());
    uart.send(b">");
    let len = u16::from_be_bytes([uart.receive(), uart.receive()]);
    let (bottom, top) = (cortex_m_rt::heap_start(), cortex_m::register::msp::read() as usize);
    let free = (0..top.wrapping_sub(bottom.addr()) / 4).map(|word| bottom.wrapping_add(word));
    // SAFETY: nothing lives between the statics and the stack pointer, and no interrupt is enabled.
    free.clone().for_each(|word| unsafe { word.write_volatile(PAINT) });
    for _ in 0..len {
        let byte = uart.receive();
        receive(&mut task, byte, &mut uart);
    }
    // SAFETY: as above.
    let untouched = free.take_while(|word| unsafe { word.read_volatile() } == PAINT).count();
    uart.send_hex(size_of::<T>() as u32);
    uart.send_hex(top.wrapping_sub(bottom.wrapping_add(untouched).addr()) as u32);
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}

/// Never inlined, so that all of the task's stack lies in the painted part.
#[inline(never)]
fn receive(task: &mut impl Task, byte: u8, uart: &mut Uart) {
    task.receive(byte, uart);
}

/// If any path to a panic were left in an image, the linker would miss this symbol.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_path_is_linked() -> !;
    }
    a_panic_path_is_linked()
}
