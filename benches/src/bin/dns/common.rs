//! The form in which the contenders' messages are compared.

#[derive(Hash)]
pub struct Common {
    pub id: u16,
    /// Response, authoritative, recursion desired and recursion available.
    pub flags: [bool; 4],
    pub code: u16,
    pub questions: Vec<Entry>,
    pub sections: [Vec<Entry>; 3],
}

/// A question or a record.
#[derive(Default, Hash)]
pub struct Entry {
    numbers: Vec<u128>,
    /// Names as their labels, and lists of strings.
    texts: Vec<Vec<Vec<u8>>>,
}

impl Entry {
    pub fn new<'a>(labels: impl Iterator<Item = &'a [u8]>, kind: u16, class: u16) -> Self {
        Self::default().texts(labels).numbers([kind, class])
    }

    /// An `OPT` record.
    pub fn edns(payload_size: u16, options: impl IntoIterator<Item = (u16, impl AsRef<[u8]>)>) -> Self {
        let start = Self::default().numbers([payload_size]);
        options.into_iter().fold(start, |entry, (code, value)| entry.numbers([code]).texts([value]))
    }

    pub fn numbers(mut self, numbers: impl IntoIterator<Item = impl Into<u128>>) -> Self {
        self.numbers.extend(numbers.into_iter().map(Into::into));
        self
    }

    pub fn texts(mut self, texts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        self.texts.push(texts.into_iter().map(|text| text.as_ref().to_vec()).collect());
        self
    }
}
