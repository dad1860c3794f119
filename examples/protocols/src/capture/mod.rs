//! Capture files: the grammars of [`pcap`] and [`pcapng`], and a [`Reader`] that gives the packets of either.

pub mod pcap;
pub mod pcapng;

use core::time::Duration;

use parse_runtime::{Error, ErrorKind, Parser, Unit};

use crate::net::LinkType;

/// The longest packet that is accepted. A greater length is taken for damage, and refused before it is read.
pub const MAX_PACKET_LEN: u32 = 16 << 20;

/// A captured packet, from either kind of file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet<'a> {
    /// `None` if it names an interface that the file has not described.
    pub link_type: Option<LinkType>,
    /// Since 1970 UTC, if the file tells it.
    pub time: Option<Duration>,
    /// Its length on the wire.
    pub original_len: u32,
    /// As much of it as was captured.
    pub data: &'a [u8],
}

/// Whether these first bytes are those of a pcap or pcapng file.
#[must_use]
pub fn starts_capture(head: &[u8]) -> bool {
    pcap::Magic::parse_prefix(head).is_ok() || head.starts_with(&pcapng::SECTION_HEADER.to_be_bytes())
}

/// Reads a pcap or pcapng file from chunks that are cut anywhere, holding one packet at a time.
///
/// ```
/// use protocols::capture::Reader;
///
/// let file = include_bytes!("../../../samples/lookup.pcap");
/// let (mut reader, mut packets) = (Reader::new(), 0);
/// for chunk in file.chunks(100) {
///     reader.feed(chunk, |_packet| packets += 1)?;
/// }
/// reader.finish()?;
/// assert_eq!(packets, 14);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Reader {
    file: Option<File>,
    has_header: bool,
}

#[derive(Debug)]
enum File {
    Pcap(Parser<pcap::Pcap<'static>>),
    Pcapng(Parser<pcapng::Block<'static>>),
}

impl Reader {
    /// A reader at the start of a file.
    #[must_use]
    pub const fn new() -> Self {
        Self { file: None, has_header: false }
    }

    /// Takes the next chunk, and calls `on_packet` for each packet that ends in it.
    ///
    /// # Errors
    ///
    /// If the file is no capture or is damaged. All packets before the damage have been given by then.
    pub fn feed(&mut self, mut chunk: &[u8], mut on_packet: impl FnMut(Packet<'_>)) -> Result<(), Error> {
        let Some(&first) = chunk.first() else { return Ok(()) };
        let file = self.file.get_or_insert_with(|| match first {
            b'\n' => File::Pcapng(Parser::new()),
            _ => File::Pcap(Parser::new()),
        });
        loop {
            let unit = match file {
                File::Pcap(parser) => parser.feed_in_place(&mut chunk)?.map(|unit| unit.entry.packet()),
                File::Pcapng(parser) => parser.feed_in_place(&mut chunk)?.map(|block| block.body.packet()),
            };
            match unit {
                Some(Some(packet)) => on_packet(packet),
                Some(None) => self.has_header = true,
                None => return Ok(()),
            }
        }
    }

    /// Whether the header at the start of the file has been read.
    #[must_use]
    pub const fn has_header(&self) -> bool {
        self.has_header
    }

    /// Ends the file.
    ///
    /// # Errors
    ///
    /// If it is empty or cut short.
    pub fn finish(&mut self) -> Result<(), Error> {
        // Every record and block has a length, so the end of the input completes none.
        match &mut self.file {
            Some(File::Pcap(parser)) => parser.finish().map(drop),
            Some(File::Pcapng(parser)) => parser.finish().map(drop),
            None => Err(Error::new(ErrorKind::Truncated, 0, "a pcap or pcapng header, but the input is empty")),
        }
    }
}
