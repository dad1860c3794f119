//! Prints records, one a line.

use std::boxed::Box;
use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, Write};

use serde::{Serialize, Serializer};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Readable,
    Json,
}

/// Where records go. Nothing in one can break its line or reach a terminal as a control sequence.
pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    style: Style,
    /// The first write that failed. It is kept here so that a hook can emit a record and need not handle errors.
    error: Option<io::Error>,
}

impl Output {
    pub(super) fn new(writer: impl Write + 'static, style: Style) -> Self {
        Self { writer: BufWriter::with_capacity(64 << 10, Box::new(writer)), style, error: None }
    }

    /// Prints a record: with `--json` by `Serialize`, which should give an object with a `type`, and else by `Display`.
    pub fn emit(&mut self, record: &(impl Serialize + Display)) {
        match self.style {
            Style::Readable => self.attempt(|writer| writeln!(writer, "{}", Printable(record))),
            Style::Json => self.emit_json(record),
        }
    }

    /// Prints a record that the readable style leaves out.
    pub(super) fn emit_json(&mut self, record: &impl Serialize) {
        if self.style == Style::Json {
            self.attempt(|writer| {
                record.serialize(&mut serde_json::Serializer::with_formatter(&mut *writer, PrintableJson))?;
                writer.write_all(b"\n")
            });
        }
    }

    /// Prints text that is already safe on a terminal.
    pub(super) fn write_safe(&mut self, text: &str) {
        self.attempt(|writer| writer.write_all(text.as_bytes()));
    }

    pub(super) fn flush(&mut self) {
        self.attempt(Write::flush);
    }

    /// Whether a write has failed, after which records are dropped.
    #[must_use]
    pub const fn is_closed(&self) -> bool {
        self.error.is_some()
    }

    pub(super) fn close(mut self) -> io::Result<()> {
        self.flush();
        self.error.map_or(Ok(()), Err)
    }

    fn attempt(&mut self, write: impl FnOnce(&mut BufWriter<Box<dyn Write>>) -> io::Result<()>) {
        if self.error.is_none() {
            self.error = write(&mut self.writer).err();
        }
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("style", &self.style).field("error", &self.error).finish_non_exhaustive()
    }
}

/// Control characters, line and paragraph separators, the marks that reorder text, and the byte-order mark.
fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// Splits text into printable stretches, each with the unprintable character that ends it.
fn stretches(text: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    text.split_inclusive(is_unprintable).map(|piece| match piece.strip_suffix(is_unprintable) {
        Some(stretch) => (stretch, piece.chars().next_back()),
        None => (piece, None),
    })
}

/// Displays a value with its unprintable characters escaped.
pub(super) struct Printable<T>(pub T);

impl<T: Display> Display for Printable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Escaping(f), "{}", self.0)
    }
}

struct Escaping<W>(W);

impl<W: fmt::Write> fmt::Write for Escaping<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        stretches(text).try_for_each(|(stretch, end)| {
            self.0.write_str(stretch)?;
            end.map_or(Ok(()), |c| write!(self.0, "{}", c.escape_default()))
        })
    }
}

/// Compact JSON that also escapes the unprintable characters which JSON itself allows.
struct PrintableJson;

impl serde_json::ser::Formatter for PrintableJson {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7F) {
            return writer.write_all(fragment.as_bytes());
        }
        stretches(fragment).try_for_each(|(stretch, end)| {
            writer.write_all(stretch.as_bytes())?;
            end.map_or(Ok(()), |c| write!(writer, "\\u{:04x}", u32::from(c)))
        })
    }
}

/// Serializes a value as the string that it displays as.
#[derive(Debug, Clone, Copy)]
pub struct Text<T>(pub T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use std::string::{String, ToString};
    use std::vec::Vec;

    use super::*;

    const HOSTILE: &str = "a\n\x1B[2J\x7F\u{9B}é\u{202E}\u{2028}z";

    #[test]
    fn readable_text_has_no_control_characters() {
        assert_eq!(Printable(HOSTILE).to_string(), r"a\n\u{1b}[2J\u{7f}\u{9b}é\u{202e}\u{2028}z");
    }

    #[test]
    fn json_has_no_control_characters_and_keeps_its_value() {
        let mut json = Vec::new();
        HOSTILE.serialize(&mut serde_json::Serializer::with_formatter(&mut json, PrintableJson)).unwrap();
        assert_eq!(str::from_utf8(&json).unwrap(), r#""a\n\u001b[2J\u007f\u009bé\u202e\u2028z""#);
        assert_eq!(serde_json::from_slice::<String>(&json).unwrap(), HOSTILE);
    }
}
