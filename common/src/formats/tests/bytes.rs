use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

fn read(bytes: &[u8]) -> Result<String, String> {
    all_with(bytes, "file", &Options::default()).map(|all| drawn(&all[0]))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    for text in
        ["Source,Target\nZoë,b\n", "*Vertices 2\n1 Zoë\n*Edges\n1 2\n", "graph {\nZoë -- b\n}\n", "DQc\nBw\n"]
    {
        let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let forms: [Vec<u8>; 9] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            wide("\u{feff}", u16::to_le_bytes),
            wide("\u{feff}", u16::to_be_bytes),
            wide("", u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            gzip(text.as_bytes()),
            [gzip(&text.as_bytes()[..3]), gzip(&text.as_bytes()[3..])].concat(),
        ];
        let clean = read(text.as_bytes()).unwrap();
        forms.iter().for_each(|form| assert_eq!(read(form).as_ref(), Ok(&clean), "{form:?}"));
    }
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_changed() {
    let mut options = Options::default();
    assert!(
        all_with(b"\xb3 b\n", "file", &options).unwrap()[0]
            .warning
            .as_ref()
            .unwrap()
            .contains("Windows-1252")
    );
    options.encoding = Some("windows-1250".into());
    assert_eq!(drawn(&all_with(b"\xb3 b\n", "file", &options).unwrap()[0]), "ł b: ł-b");
}

#[test]
fn what_is_not_text_is_refused() {
    let packed = gzip(&b"1 2\n".repeat(1000));
    let bomb = gzip(&[b' '; 1 << 20]).repeat(10_000);
    for (bytes, cause) in [
        (&packed[..packed.len() - 5], "cut short"),
        (&bomb, "grows more than the limit"),
        (b"a b\n\xeb \xc3\xa9\n", "line 2: the text is UTF-8 elsewhere"),
        (b"PK\x03\x04", "zip"),
        (b"\x93NUMPY\x01\x00", "savetxt"),
        (b"a b\nc\0d e f g h i j k\n", "line 2"),
    ] {
        assert!(read(bytes).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn packed_files_are_read_to_their_end_and_checked() {
    // The lines `1 2` and `2 3`, as xz, bzip2 and zstd pack them.
    let files: [(&[u8], &[u8]); 3] = [
        (
            b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x16\x00\x00\x00\x74\x2f\xe5\xa3\
            \x01\x00\x03\x31\x20\x32\x0a\x00\xdc\xe0\x82\x0b\xf8\xe7\xe6\xcf\x00\x01\x1c\x04\x6f\x2c\x9c\xc1\
            \x1f\xb6\xf3\x7d\x01\x00\x00\x00\x00\x04\x59\x5a",
            b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x16\x00\x00\x00\x74\x2f\xe5\xa3\
            \x01\x00\x03\x32\x20\x33\x0a\x00\xb5\xf3\x27\x31\x88\x00\x3c\xbd\x00\x01\x1c\x04\x6f\x2c\x9c\xc1\
            \x1f\xb6\xf3\x7d\x01\x00\x00\x00\x00\x04\x59\x5a",
        ),
        (
            b"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x7d\xf4\xa6\x6d\x00\x00\x01\x58\x00\x00\x10\x40\x00\x30\
            \x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x41\xf7\xd2\x99\xb4",
            b"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xcf\x9a\xd5\xdf\x00\x00\x01\x58\x00\x00\x10\x40\x00\x18\
            \x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x43\x3e\x6b\x57\x7c",
        ),
        (
            b"\x28\xb5\x2f\xfd\x04\x58\x21\x00\x00\x31\x20\x32\x0a\xd4\xdd\xb5\x12",
            b"\x28\xb5\x2f\xfd\x04\x58\x21\x00\x00\x32\x20\x33\x0a\x24\x25\x7b\x4a",
        ),
    ];
    for (first, second) in files {
        let joined = [first, second].concat();
        assert_eq!(read(&joined).as_deref(), Ok(ONE_TWO_THREE));
        for place in first.len() + 1..joined.len() {
            assert!(read(&joined[..place]).is_err(), "{place} of {joined:?}");
            let mut damaged = joined.clone();
            damaged[place] ^= 1;
            assert!(read(&damaged).ok().is_none_or(|graph| graph == ONE_TWO_THREE), "{place} of {joined:?}");
        }
    }
}
