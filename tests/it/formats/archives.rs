//! Zip archives and workbooks.

use std::io::{Cursor, Write};

use nearmost::formats::ReadOptions;
use zip::write::SimpleFileOptions;

use super::{read, read_with};

fn zip<B: AsRef<[u8]>>(members: &[(&str, B)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each sheet has its rows from B2 on, with `,` between cells. `d` marks a count of days.
fn workbook(sheets: &[(&str, &[&str])]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |text: &str, place: String| match (text.strip_prefix('d'), text.parse::<f64>()) {
        _ if text.is_empty() => String::new(),
        (Some(days), _) if days.parse::<f64>().is_ok() => {
            format!(r#"<c r="{place}" s="1"><v>{days}</v></c>"#)
        }
        (_, Ok(_)) => format!(r#"<c r="{place}"><v>{text}</v></c>"#),
        _ => format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let (mut listed, mut linked, mut members) = (String::new(), String::new(), Vec::new());
    for ((name, rows), n) in sheets.iter().zip(1..) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>"#);
        linked += &format!(
            r#"<Relationship Id="r{n}" Type="{RELATIONS}/worksheet" Target="worksheets/{n}.xml"/>"#
        );
        let mut data = String::new();
        for (row, number) in rows.iter().zip(2..) {
            let cells = row
                .split(',')
                .zip('B'..)
                .map(|(text, column)| cell(text, format!("{column}{number}")));
            data += &format!(r#"<row r="{number}">{}</row>"#, cells.collect::<String>());
        }
        members.push((
            format!("xl/worksheets/{n}.xml"),
            format!("<worksheet><sheetData>{data}</sheetData></worksheet>"),
        ));
    }
    let root = format!(
        r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    members.extend([
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{linked}</Relationships>")),
        ("xl/styles.xml", r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#.into()),
    ].map(|(name, text)| (name.to_owned(), text)));
    zip(&members.iter().map(|(name, text)| (name.as_str(), text)).collect::<Vec<_>>())
}

fn part(bytes: &[u8], name: &str) -> super::Outcome {
    read_with("input", bytes, &ReadOptions::new().part(name))
}

#[test]
fn the_member_that_holds_a_graph_is_read() {
    let prose = "This club was studied\nfor two years.\n";
    read(zip(&[
        ("club/about.txt", prose),
        ("club/ties.adjlist", "x y z\n"),
        ("__MACOSX/._ties", "p q\n"),
        ("README", "p q\n"),
    ]))
    .gives("+ x y; + x z");
    read(zip(&[("nodes.csv", "name,team\nx,red\n"), ("edges.csv", "from,to\nx,y\n")]))
        .gives("+ x y");
    read(zip(&[("g.gz", &super::bytes::packed(b"x y\n")[0])])).gives("+ x y");
    read(zip(&[("g.txt", "x y\nz\n")])).fails_with(&["input/g.txt:2:"]);
}

#[test]
fn several_members_are_a_question() {
    let two = zip(&[("d/may.txt", "x y\n"), ("d/june.txt", "y z\n")]);
    read(&two).fails_with(&["--part d/may.txt", "--part d/june.txt"]);
    ["2", "june.txt", "d/june.txt"].iter().for_each(|name| _ = part(&two, name).gives("+ y z"));
    part(&two, "july").fails_with(&["july", "d/may.txt"]);
}

#[test]
fn a_damaged_or_inflated_archive_is_refused() {
    let sound = zip(&[("g", "x y\n")]);
    (4..sound.len()).for_each(|len| _ = read(&sound[..len]).fails_with(&["zip"]));
    read(zip(&[("g", "\n".repeat(33 << 20))])).fails_with(&["compression bomb"]);
    read(zip(&[("a.zip", zip(&[("b.zip", sound)]))])).fails_with(&["zip"]);
    read(zip(&[("mimetype", "a spreadsheet")])).fails_with(&[".xlsx"]);
}

#[test]
fn a_sheet_is_read_as_a_table() {
    let calls =
        ["Calls", "", "From,To,When,Minutes", "Ann Lee,7,d25570.5,0.1", "7,\"Q\",d25571,1e-3"];
    let book = workbook(&[("About", &["Made by hand"]), ("Calls", &calls)]);
    let weighted = ReadOptions::new().weighted(true);
    for bytes in [zip(&[("calls.xlsx", &book)]), book] {
        read_with("input", bytes, &weighted)
            .gives(r#"+ "Ann Lee" 7 0.1 129600; + 7 """Q""" 0.001 172800"#);
    }
    read(workbook(&[("M", &[",p,q", "p,,1", "q,1"])])).gives("+ p q");
    read(workbook(&[("Pasted", &["x;y", "y;z"])])).gives("+ x y; + y z");
    read(workbook(&[("S", &["from,to", "x,y", "z"])])).fails_with(&["input/S:4:"]);
    read_with("input", workbook(&[("S", &["x,7.31e17"])]), &ReadOptions::new().strict(true))
        .fails_with(&["7.31E+17"]);
}

#[test]
fn several_sheets_are_a_question() {
    let book =
        workbook(&[("Nodes", &["name,team", "x,red"]), ("Work", &["x,y"]), ("At lunch", &["y,z"])]);
    read(&book).fails_with(&["--part Work, or --part 'At lunch'"]);
    part(&book, "at lunch").gives("+ y z");
    part(&book, "2").gives("+ x y");
}
