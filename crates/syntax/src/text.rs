//! The one place where bytes become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{ErrorKind, FileError as Error};

/// The file's text with `\n` line ends, whatever it was saved as.
pub fn read(file: &Path, most_bytes: u64) -> Result<String, Error> {
    decode(file, read_bytes(file, most_bytes)?)
}

pub fn read_bytes(file: &Path, most_bytes: u64) -> Result<Vec<u8>, Error> {
    let unreadable = |error: std::io::Error| Error::io(file, "read", &error);
    let opened = std::fs::File::open(file).map_err(unreadable)?;
    let stated = opened.metadata().map_err(unreadable)?.len();
    check_size(file, stated, most_bytes)?;
    let mut bytes = Vec::with_capacity(stated as usize);
    opened.take(most_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(file, bytes.len() as u64, most_bytes)?;
    Ok(bytes)
}

pub fn check_size(file: &Path, bytes: u64, most_bytes: u64) -> Result<(), Error> {
    if bytes <= most_bytes {
        return Ok(());
    }
    let message = format!("the file is larger than the {} MiB that one of its kind may have", most_bytes >> 20);
    Err(Error::too_large(file, None, message))
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

pub fn decode(file: &Path, bytes: Vec<u8>) -> Result<String, Error> {
    let refuse = |message: &str| Err(Error::new(ErrorKind::Syntax, file, None, message));
    let (encoding, mark) = match bytes[..] {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return refuse("this is a spreadsheet or an archive, not text; save it as CSV");
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("the encoding is UTF-32; save it as UTF-8"),
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(&bytes).unwrap_or((declared_encoding(&bytes).unwrap_or(UTF_8), 0)),
    };
    let mut text = if (encoding, mark) == (UTF_8, 0) {
        // Every format here has ASCII syntax, so a wrong guess at a legacy code page can only garble
        // a comment or a name, never a number.
        String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
    } else {
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
            Some(text) => text.into_owned(),
            None => return refuse(&format!("it is marked as {}, but is not; save it as UTF-8", encoding.name())),
        }
    };
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Files that were joined or padded keep marks inside and fillers at the end.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\0') { refuse("it holds zero bytes, so it is not text") } else { Ok(text) }
}

/// The ASCII-compatible encoding that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split("encoding").nth(1)?.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
