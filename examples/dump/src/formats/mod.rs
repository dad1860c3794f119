//! The formats that can be decoded. To add one, implement `Format` in a module and list it in [`add_to`].

mod applications;
mod capture;
mod elf;
mod found;
mod gnss;
mod h264;
mod json;
mod mavlink;
mod modbus;
mod png;
mod rtcm;
mod skips;
mod tar;
mod websocket;
mod zip;

use parse_runtime::driver::Driver;

use applications::{Raw, dns, http, mqtt, resp, tls};

/// The first that recognises the input decodes it, so those with a magic number come before those that guess.
pub fn add_to(driver: Driver) -> Driver {
    driver
        .setting(capture::PORT)
        .setting(capture::PACKET)
        .extended::<capture::Capture>()
        .format::<png::Image>()
        .extended::<zip::Zip>()
        .format::<elf::Program>()
        .format::<elf::Elf>()
        .format::<tar::Tar>()
        .extended::<Raw<tls::Tls>>()
        .extended::<Raw<mqtt::Mqtt>>()
        .extended::<Raw<http::Http>>()
        .extended::<gnss::Gnss>()
        .extended::<json::Json>()
        .format::<h264::H264>()
        .format::<rtcm::Rtcm>()
        .format::<websocket::WebSocket>()
        .format::<mavlink::Mavlink>()
        .extended::<modbus::Modbus>()
        .extended::<Raw<dns::Dns>>()
        .extended::<Raw<resp::Resp>>()
        .extended::<Raw<resp::Replies>>()
}
