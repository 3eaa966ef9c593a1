//! Bytes to text and back, such that whatever an edit leaves alone keeps its bytes.

use anyhow::Result;

use crate::base::error::fail;

/// Windows-1252 from 0x80 to 0x9f; its other bytes are their own code points. A general library's
/// tables would be a tenth of a hook's size.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];
const RESAVE: &str = "save the file as UTF-8";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: Charset,
    bom: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Windows1252,
    /// UTF-8 with stray bytes, the first of them on this line. It can be read, but not written back.
    Mixed {
        line: usize,
    },
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding)> {
    let (charset, bom_length) = match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => (Charset::Utf8, 3),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(fail("it is UTF-32", RESAVE));
        }
        [0xff, 0xfe, ..] => (Charset::Utf16 { big_endian: false }, 2),
        [0xfe, 0xff, ..] => (Charset::Utf16 { big_endian: true }, 2),
        [1..=255, 0, 1..=255, 0, ..] => (Charset::Utf16 { big_endian: false }, 0),
        [0, 1..=255, 0, 1..=255, ..] => (Charset::Utf16 { big_endian: true }, 0),
        _ => (Charset::Utf8, 0),
    };
    bytes.drain(..bom_length);
    let (text, charset) = match charset {
        Charset::Utf16 { big_endian } => (decode_utf16(&bytes, big_endian)?, charset),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, charset),
            Err(error) => decode_legacy(error.as_bytes(), error.utf8_error().valid_up_to()),
        },
    };
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Err(fail("it holds NUL bytes, so it is not text", RESAVE));
    }
    Ok((text, Encoding { charset, bom: bom_length > 0 }))
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<String> {
    let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let (pairs, rest) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(read)).collect::<Result<_, _>>();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| fail("it is damaged UTF-16", RESAVE))
}

fn decode_legacy(bytes: &[u8], first_stray: usize) -> (String, Charset) {
    let mut text = String::with_capacity(bytes.len());
    let mut holds_utf8 = false;
    for chunk in bytes.utf8_chunks() {
        holds_utf8 |= !chunk.valid().is_ascii();
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(legacy_character));
    }
    let line = memchr::memchr_iter(b'\n', &bytes[..first_stray]).count() + 1;
    (text, if holds_utf8 { Charset::Mixed { line } } else { Charset::Windows1252 })
}

fn legacy_character(byte: u8) -> char {
    WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(char::from(byte))
}

impl Encoding {
    /// Whether some bytes were not UTF-8, and so were taken for Windows-1252 without proof.
    pub(crate) fn is_guessed(self) -> bool {
        matches!(self.charset, Charset::Windows1252 | Charset::Mixed { .. })
    }

    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>> {
        let bom = if self.bom { "\u{feff}" } else { "" };
        match self.charset {
            Charset::Utf8 => Ok([bom, text].concat().into_bytes()),
            Charset::Utf16 { big_endian } => {
                let write = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Ok(bom.encode_utf16().chain(text.encode_utf16()).flat_map(write).collect())
            }
            Charset::Windows1252 => {
                let byte = |c: char| {
                    (0..=u8::MAX).find(|&byte| legacy_character(byte) == c).unwrap_or(b'?')
                };
                let encoded: Vec<u8> = bom.bytes().chain(text.chars().map(byte)).collect();
                // This also catches two accented letters that happen to spell valid UTF-8.
                if decode(encoded.clone())?.0 != text {
                    let cause = "it is in Windows-1252, which cannot hold all of the new text";
                    return Err(fail(cause, RESAVE));
                }
                Ok(encoded)
            }
            Charset::Mixed { line } => Err(fail(
                format!("it mixes UTF-8 with another encoding, first on line {line}"),
                RESAVE,
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_reads_the_same_and_keeps_its_bytes() {
        let text = "## é — x\r\n";
        let utf16 =
            |text: &str, write: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(write).collect();
        let marked = format!("\u{feff}{text}");
        let files: [Vec<u8>; 6] = [
            text.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            b"## \xe9 \x97 x\r\n".into(),
        ];
        for bytes in files {
            let (read, encoding) = decode(bytes.clone()).unwrap();
            assert_eq!(read, text);
            assert_eq!(encoding.encode(&read).unwrap(), bytes);
        }
    }

    #[test]
    fn what_cannot_be_written_back_is_refused() {
        let (_, legacy) = decode(b"\xe9".into()).unwrap();
        assert!(legacy.encode("→").is_err());
        let (text, mixed) = decode(b"\xc3\xa9\n\xe9".into()).unwrap();
        assert_eq!(text, "é\né");
        assert!(mixed.encode(&text).unwrap_err().to_string().contains("line 2"));
    }
}
