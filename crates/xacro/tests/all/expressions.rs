use kinetempo_xacro::Error;

use crate::folder::{Folder, assert_refused, joint_name};

/// `recorded/record.py 700 20` wrote this with xacro 2.2.0 on Python 3.11.
const RECORDED: &str = include_str!("../recorded/expressions.tsv");

/// The value as text, in square brackets.
fn value(folder: &Folder, expression: &str) -> Result<String, Error> {
    let escaped = expression.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let text = include_str!("../recorded/frame.xacro").replace("EXPRESSION", &format!("[${{{escaped}}}]"));
    Ok(joint_name(&folder.expand("frame.xacro", &text)?))
}

fn folder() -> Folder {
    Folder::with(&[("data.yaml", include_str!("../recorded/data.yaml"))])
}

#[test]
fn random_expressions_have_the_value_that_ros_gives_them_or_are_refused() {
    let (folder, mut unsupported) = (folder(), 0);
    for (expression, recorded) in RECORDED.lines().map(|line| line.split_once('\t').unwrap()) {
        match value(&folder, expression) {
            Ok(found) => assert_eq!(found, recorded, "{expression}"),
            Err(_) => unsupported += usize::from(recorded != "!"),
        }
    }
    assert!(50 * unsupported < RECORDED.lines().count(), "{unsupported} are refused");
}

#[test]
fn spliced_expressions_never_stop_the_expander() {
    let (folder, all) = (folder(), RECORDED.lines().filter_map(|line| line.split('\t').next()).collect::<Vec<_>>());
    for (index, pair) in all.windows(2).enumerate() {
        let joint = ["", "é", "'", "\\", "%", "$", "(", "٣"][index % 8];
        let spliced = [&pair[0][..index % pair[0].len()], joint, &pair[1][index / 3 % pair[1].len()..]].concat();
        let message = value(&folder, &spliced).err().map(|error| error.to_string());
        assert!(message.as_ref().is_none_or(|it| it.contains("cannot be expanded")), "{spliced}: {message:?}");
    }
}

#[test]
fn operators_are_pythons() {
    let folder = folder();
    let cases = [
        ("-2**2, 2**-1, 2**3**2, 0 if 0 else -2**2", "(-4, 0.5, 512, -4)"),
        ("-7 % 3, -7 // 2, 7.5 % -2, 1 / 2", "(2, -4, -0.5, 0.5)"),
        ("int(-2.7), round(2.5), round(-3.5), round(2.675, 2)", "(-2, 2, -4, 2.67)"),
        ("1 < 3 < 2, 3 > 2 > 1, not 1 == 2", "(False, True, True)"),
        (
            "1e22, 1e-7, 0.0001, 1e15, 1125899906842624.25",
            "(1e+22, 1e-07, 0.0001, 1000000000000000.0, 1125899906842624.2)",
        ),
        ("'a b'.split(' ')[-1] + '_', abs(-2)", "('b_', 2)"),
    ];
    for (expression, wanted) in cases {
        assert_eq!(value(&folder, expression).unwrap(), format!("[{wanted}]"));
    }
}

#[test]
fn what_is_outside_the_subset_or_too_large_is_refused_by_name() {
    let (folder, deep) = (folder(), format!("{}1{}", "(".repeat(500), ")".repeat(500)));
    let cases = [
        ("''.__class__", "attribute `__class__`"),
        ("open('file')", "`open` is not defined"),
        ("(-1) ** 0.5", "no finite, real value"),
        ("9 ** 9 ** 9", "of that size"),
        ("'a' * 10**12", "more work"),
        ("len(range(10**12))", "more work"),
        ("range(2**126, -2**126, -1)", "more work"),
        ("(lambda f: f(f))(lambda f: f(f))", "nested more than 1000"),
        (&deep, "nested more than 64"),
    ];
    cases.into_iter().for_each(|(expression, cause)| assert_refused(value(&folder, expression), cause));
}
