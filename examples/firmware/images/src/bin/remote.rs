#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    firmware_images::serve::<firmware_tasks::dimmer::Remote>()
}
