//! Parts of inputs. Each case makes its own from a fixed seed, varied so that the branch predictor cannot learn it.

use std::ops::Range;

use fastrand::Rng;

/// So many messages, which last as long as the process.
pub fn messages(seed: u64, count: usize, message: impl Fn(&mut Rng) -> Vec<u8>) -> &'static [Vec<u8>] {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| message(&mut rng)).collect::<Vec<_>>().leak()
}

pub fn bytes(rng: &mut Rng, len: Range<usize>) -> Vec<u8> {
    let mut bytes = vec![0; rng.usize(len)];
    rng.fill(&mut bytes);
    bytes
}

pub fn word(rng: &mut Rng, len: Range<usize>) -> String {
    (0..rng.usize(len)).map(|_| rng.lowercase()).collect()
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// The request line and header fields that a browser sends on a connection that stays open, with no line ends.
pub fn browser_lines(rng: &mut Rng, method: &str) -> Vec<String> {
    const SYSTEMS: &[&str] = &["Macintosh; Intel Mac OS X 14_5", "Windows NT 10.0; Win64; x64", "Linux; Android 14"];
    const TYPES: &[&str] = &[
        "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8",
        "text/html,application/xhtml+xml,application/xml;q=0.9,image/webp,*/*;q=0.7",
    ];
    const LANGUAGES: &[&str] = &["fr-CH,fr;q=0.9,en;q=0.8", "en-US,en;q=0.5", "pt-BR,pt;q=0.9,es;q=0.6,en;q=0.4"];
    let host = format!("{}.example.org", word(rng, 3..9));
    let path = (0..rng.usize(3..6)).map(|_| word(rng, 4..18)).collect::<Vec<_>>().join("/");
    let cookies = (0..rng.usize(5..9)).map(|_| format!("{}={:x}", word(rng, 4..14), rng.u64(..))).collect::<Vec<_>>();
    vec![
        format!("{method} /{path}?page={} HTTP/1.1", rng.u16(..)),
        format!("Host: {host}"),
        format!(
            "User-Agent: Mozilla/5.0 ({}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/1{}.0.0.0 Safari/537.36",
            pick(rng, SYSTEMS),
            rng.u8(10..40)
        ),
        format!("Accept: {}", pick(rng, TYPES)),
        format!("Accept-Language: {}", pick(rng, LANGUAGES)),
        format!("Accept-Encoding: {}", pick(rng, &["gzip, deflate, br", "gzip, br, zstd"])),
        format!("Referer: https://{host}/{}", word(rng, 8..30)),
        format!("Connection: {}", pick(rng, &["keep-alive", "Keep-Alive"])),
        format!("Sec-Fetch-Mode: {}", pick(rng, &["navigate", "no-cors", "cors"])),
        format!("Cookie: {}", cookies.join("; ")),
    ]
}

/// The same from curl.
pub fn short_lines(rng: &mut Rng, method: &str) -> Vec<String> {
    vec![
        format!("{method} /{} HTTP/1.1", word(rng, 2..12)),
        format!("Host: {}.org", word(rng, 3..9)),
        format!("User-Agent: curl/8.{}.1", rng.u8(..20)),
        "Accept: */*".to_owned(),
    ]
}

pub fn http_head(lines: &[String]) -> Vec<u8> {
    (lines.join("\r\n") + "\r\n\r\n").into_bytes()
}
