//! Names and records as text, close to the form of a zone file.

use core::fmt::{self, Display, Formatter, Write};

use super::{Data, Name, Parameter, RecordType, StartOfAuthority};

/// Bytes as text. A backslash goes before itself and before the given delimiter, and each byte of a control
/// character or of invalid UTF-8 becomes `\DDD`.
struct Escaped<'a>(&'a [u8], char);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let decimal = |f: &mut Formatter<'_>, bytes: &[u8]| bytes.iter().try_for_each(|byte| write!(f, "\\{byte:03}"));
        for chunk in self.0.utf8_chunks() {
            let mut rest = chunk.valid();
            while let Some((at, c)) = rest.char_indices().find(|&(_, c)| c == '\\' || c == self.1 || c.is_control()) {
                let end = at + c.len_utf8();
                f.write_str(&rest[..at])?;
                if c.is_control() { decimal(f, &rest.as_bytes()[at..end]) } else { write!(f, "\\{c}") }?;
                rest = &rest[end..];
            }
            f.write_str(rest)?;
            decimal(f, chunk.invalid())?;
        }
        Ok(())
    }
}

fn hex(f: &mut Formatter<'_>, bytes: &[u8]) -> fmt::Result {
    bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
}

fn joined<T>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    separator: char,
    show: impl Fn(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            f.write_char(separator)?;
        }
        show(f, item)?;
    }
    Ok(())
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        joined(f, self.labels(), '.', |f, label| Escaped(label, '.').fmt(f))
    }
}

impl Display for RecordType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.mnemonic() {
            Some(mnemonic) => f.write_str(mnemonic),
            None => write!(f, "TYPE{}", self.0),
        }
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "key{}=", self.key)?;
        hex(f, &self.value)
    }
}

impl Display for Data {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("\\# 0"),
            Self::Ipv4(address) => address.fmt(f),
            Self::Ipv6(address) => address.fmt(f),
            Self::Name(name) => write!(f, "{name}."),
            Self::StartOfAuthority(StartOfAuthority { primary, mailbox, serial, refresh, retry, expire, minimum }) => {
                write!(f, "{primary}. {mailbox}. {serial} {refresh} {retry} {expire} {minimum}")
            }
            Self::MailExchange { preference, exchange } => write!(f, "{preference} {exchange}."),
            Self::Text(strings) => joined(f, strings, ' ', |f, string| write!(f, "\"{}\"", Escaped(&string.0, '"'))),
            Self::Service { priority, weight, port, target } => write!(f, "{priority} {weight} {port} {target}."),
            Self::Options(options) => joined(f, options, ' ', |f, option| option.fmt(f)),
            Self::ServiceBinding { priority, target, parameters } => {
                write!(f, "{priority} {target}.")?;
                parameters.iter().try_for_each(|parameter| write!(f, " {parameter}"))
            }
            Self::Authorization { flags, tag, value } => {
                write!(f, "{flags} {} \"{}\"", Escaped(&tag.0, ' '), Escaped(value, '"'))
            }
            Self::Other(bytes) => {
                write!(f, "\\# {} ", bytes.len())?;
                hex(f, bytes)
            }
        }
    }
}
