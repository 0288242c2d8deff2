use std::io::Write;

use super::*;

/// A workbook of these sheets, each a name and its rows. Its shared strings are `a`, `b` and `c d`.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let listed = |entry: &dyn Fn(usize, &str) -> String| {
        sheets.iter().enumerate().map(|(i, (name, _))| entry(i, name)).collect::<String>()
    };
    let tabs = listed(&|i, name| format!("<sheet name='{name}' sheetId='9' r:id='r{i}'/>"));
    let links = listed(&|i, _| format!("<Relationship Id='r{i}' Target='worksheets/s{i}.xml'/>"));
    let strings =
        "<si><t>a</t></si><si><t>b</t><rPh><t>x</t></rPh></si><si><r><t>c </t></r><r><t>d</t></r></si>";
    let mut parts = vec![
        ("xl/workbook.xml".into(), format!("<workbook><sheets>{tabs}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/sharedStrings.xml".into(), format!("<sst>{strings}</sst>")),
    ];
    for (i, (_, rows)) in sheets.iter().enumerate() {
        parts.push((
            format!("xl/worksheets/s{i}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (path, xml) in &parts {
        let (mut entry, config) = archive.new_file(path.as_str()).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(xml.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn read(bytes: &[u8], sheet: Option<&str>) -> Result<String, String> {
    let options = Options { sheet: sheet.map(String::from), ..Options::default() };
    all_with(bytes, "file", &options).map(|all| drawn(&all[0]))
}

const NAMES: &str = "<row r='3'><c r='C3' t='s'><v>0</v></c><c r='D3' t='s'><v>1</v></c></row>\
    <row r='5'><c r='C5' t='inlineStr'><is><t>b</t></is></c><c t='s'><v>2</v></c><c r='Z5'/></row>";
const NUMBERS: &str =
    "<row><c><v>1</v></c><c><v>2.0</v></c></row><row><c><f>B1</f><v>2</v></c><c><v>3</v></c></row>";

#[test]
fn a_sheet_is_a_table() {
    let path = "a b c d: a-b b-c d";
    let pasted = "<row><c t='str'><v>1 2</v></c></row><row><c t='str'><v>2 3</v></c></row>";
    for (sheets, graph) in [
        (&[("One", NAMES)][..], path),
        (&[("Empty", ""), ("Notes", pasted), ("Two", NAMES)], path),
        (&[("Nodes", NAMES), ("Edges", NUMBERS)], ONE_TWO_THREE),
        (&[("Pasted", pasted)], ONE_TWO_THREE),
    ] {
        assert_eq!(read(&workbook(sheets), None).as_deref(), Ok(graph));
    }
    let two = workbook(&[("One", NAMES), ("Two", NUMBERS)]);
    assert!(read(&two, None).unwrap_err().contains("\"One\", \"Two\": name one with --sheet"));
    assert_eq!(read(&two, Some("one")).as_deref(), Ok(path));
    assert_eq!(read(&two, Some("2")).as_deref(), Ok(ONE_TWO_THREE));
    assert!(read(&two, Some("0")).unwrap_err().contains("no sheet"));
}

#[test]
fn a_damaged_or_huge_workbook_is_refused() {
    let wide = "<row><c r='A1'><v>1</v></c><c r='XFD1'><v>1</v></c></row>".repeat(9000);
    for (rows, cause) in [
        ("<row r='4'><c><f>A1</f><v/></c></row>", "line 4: a formula has no stored value"),
        ("<row><c t='s'><v>3</v></c></row>", "shared string"),
        ("<row r='2'><c><v>1</v></c></row><row r='1'><c><v>1</v></c></row>", "out of place"),
        (&wide, "grows more than the limit"),
    ] {
        assert!(read(&workbook(&[("One", rows)]), None).unwrap_err().contains(cause), "{cause}");
    }
    let whole = workbook(&[("One", NUMBERS)]);
    for place in 4..whole.len() {
        let mut damaged = whole.clone();
        damaged[place] ^= 0x81;
        assert!(read(&damaged, None).ok().is_none_or(|graph| graph == ONE_TWO_THREE), "{place}");
        assert!(read(&whole[..place], None).is_err());
    }
}
