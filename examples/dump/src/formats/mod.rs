//! The formats that can be decoded. To add one, implement `Format` in a module and list it in [`add_to`].

mod applications;
mod capture;
mod gnss;
mod json;
mod png;
mod zip;

use parse_runtime::driver::Driver;

use applications::{Raw, dns, http, mqtt, resp, tls};

/// The first that recognises the input decodes it, so those with a magic number come before those that guess.
pub fn add_to(driver: Driver) -> Driver {
    driver
        .format::<capture::Capture>()
        .format::<png::Image>()
        .format::<zip::Zip>()
        .format::<Raw<tls::Tls>>()
        .format::<Raw<mqtt::Mqtt>>()
        .format::<Raw<http::Http>>()
        .format::<gnss::Gnss>()
        .format::<json::Json>()
        .format::<Raw<dns::Dns>>()
        .format::<Raw<resp::Resp>>()
        .format::<Raw<resp::Replies>>()
}
