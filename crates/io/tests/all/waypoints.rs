use kinetempo_io::{Units, Waypoints};
use kinetempo_trajectory::Axis;

fn axes() -> [Axis; 2] {
    [Axis::turning("base"), Axis::sliding("lift")]
}

fn parse(text: &str) -> Result<Waypoints, String> {
    Waypoints::parse(text, "path.csv", Some(&axes()), Units::default()).map_err(|error| error.to_string())
}

const CLEAN: [[f64; 2]; 2] = [[0.5, -0.25], [1.5, 0.75]];

#[test]
fn every_ordinary_layout_gives_the_clean_rows() {
    let layouts = [
        "base,lift\n0.5,-0.25\n1.5,0.75\n",
        "0.5,-0.25\n1.5,0.75",
        "base;lift\n0,5;-0,25\n1,5;0,75\n",
        "base\tlift\n0.5\t-0.25\n1.5\t0.75\n",
        "  0.5   -0.25\n  1.5    0.75\n",
        "My path\n\n# made on Monday\nLIFT,Base\n-0.25,0.5\n,\n0.75,1.5\n",
        "index,time,base,lift,note\n0,0.0,0.5,-0.25,start\n1,2.0,1.5,0.75,end\n",
        "1,0.5,-0.25\n2,1.5,0.75\n",
        "base,lift (mm)\n0.5,-250\n1.5,750\n",
        "base,lift\nrad,mm\n0.5,-250\n1.5,750\n",
        "base,lift\n-,-\n\"0.5\",\u{2212}0.25\n1.5,0.75\n",
    ];
    for layout in layouts {
        assert_eq!(parse(layout).unwrap().rows, CLEAN, "{layout}");
    }
}

#[test]
fn every_ordinary_encoding_gives_the_clean_rows() {
    let text = "# café\r\nbase,lift\r\n0.5,-0.25\r\n1.5,0.75\r\n";
    let marked = format!("\u{feff}{text}");
    let encodings: [Vec<u8>; 4] = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in encodings {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(Waypoints::read(&file, Some(&axes()), Units::default()).unwrap().rows, CLEAN);
    }
}

#[test]
fn degrees_come_from_the_header_or_the_job() {
    let by_job = Waypoints::parse("180,1\n", "path.csv", Some(&axes()), Units::default().with_degrees()).unwrap();
    for waypoints in [by_job, parse("base [deg],lift\n180,1\n").unwrap()] {
        assert_eq!(waypoints.rows, [[std::f64::consts::PI, 1.0]]);
    }
}

#[test]
fn a_damaged_table_is_refused_with_its_line_and_cause() {
    let faults = [
        ("base,lift\n0.5,0.1\n0.5,NaN\n", "path.csv:3: column `lift` is `NaN`"),
        ("base,lift\n0.5,0.1\n0.5\n", "path.csv:3: column `lift` is empty"),
        ("base,lift\n0,5,0,1\n", "decimal commas"),
        ("base,other,third\n0.5,0.1,0.2\n", "but not `lift`"),
        ("base,lift (deg)\n0.5,0.1\n", "must be a length"),
        ("base,lift\n", "no row of numbers"),
    ];
    for (text, message) in faults {
        let error = parse(text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
