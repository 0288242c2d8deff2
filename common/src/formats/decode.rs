//! Turns the bytes of a file into text whose lines end with LF.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Fault, Result, refuse, shown};

/// The text, the name of its encoding, and a note if that had to be guessed.
pub(crate) fn text(
    mut bytes: Vec<u8>,
    label: Option<&str>,
) -> Result<(String, &'static str, Option<String>)> {
    let mut encoding = match label {
        Some(label) => Some(labelled(label)?),
        None => wide(&bytes).or_else(|| declared_by_xml(&bytes)),
    };
    if let Some((marked, length)) = Encoding::for_bom(&bytes) {
        bytes.drain(..length);
        encoding = Some(marked);
    }
    let mut note = None;
    let text = match encoding.filter(|&encoding| encoding != UTF_8) {
        Some(other) => match other.decode_without_bom_handling_and_without_replacement(&bytes) {
            Some(text) => text.into_owned(),
            None => refuse!("the file is not valid {}: it may be cut short", other.name()),
        },
        None => String::from_utf8(bytes).or_else(|error| {
            let (valid, _) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            // Read as a code page, the valid part would give other names than it was meant to.
            if encoding.is_some() || !valid.is_ascii() || is_mostly_utf8(error.as_bytes()) {
                let cause = "the text is UTF-8 elsewhere, but not here: mend it, or give its encoding with --encoding";
                return Err(Fault::new(cause).on(line_at(error.as_bytes(), valid.len())));
            }
            note = Some("not UTF-8, so read as Windows-1252 (--encoding names another)".into());
            Ok(WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
        })?,
    };
    if let Some(zero) = memchr::memchr(0, text.as_bytes()) {
        return Err(
            Fault::new("the file is not text: it holds zero bytes").on(line_at(text.as_bytes(), zero))
        );
    }
    let encoding = encoding.unwrap_or(if note.is_some() { WINDOWS_1252 } else { UTF_8 });
    Ok((tidy(text), encoding.name(), note))
}

/// Text in a code page seldom holds a sequence that is valid UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64
            - i64::from(!chunk.invalid().is_empty())
    };
    bytes.utf8_chunks().map(balance).sum::<i64>() >= 0
}

pub(crate) fn labelled(label: &str) -> Result<&'static Encoding> {
    let squeezed = label.replace(['-', '_'], "");
    let known =
        [label, &squeezed].iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    known.ok_or_else(|| Fault::new(format_args!("unknown encoding {}", shown(label))))
}

/// UTF-16, known by its mark or by the zero bytes in its ASCII characters.
pub(crate) fn wide(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side| bytes.iter().take(512).skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let enough = bytes.len().min(512) / 8;
    match (bytes, zeros(0), zeros(1)) {
        ([0xff, 0xfe, ..], ..) => Some(UTF_16LE),
        ([0xfe, 0xff, ..], ..) => Some(UTF_16BE),
        (_, even, odd) if odd > enough + 4 * even => Some(UTF_16LE),
        (_, even, odd) if even > enough + 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

/// Tools recode XML and leave its declaration, so that counts only where the bytes are not UTF-8.
fn declared_by_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    (encoding.is_ascii_compatible() && encoding != UTF_8 && str::from_utf8(bytes).is_err())
        .then_some(encoding)
}

/// Unifies line ends, and drops the marks that joined files and DOS leave behind.
fn tidy(mut text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        // CR CR LF is what a CRLF becomes when it is written in text mode on Windows.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() && text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    text
}

/// The line, counted from 1, of the byte at `offset`.
pub(super) fn line_at(text: &[u8], offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text[..offset.min(text.len().saturating_sub(1))]).count() + 1
}
