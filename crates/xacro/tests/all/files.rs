//! The values here are those that ROS's xacro 2.2.0 gives.

use kinetempo_xacro::{Error, ErrorKind, Expansion};

use crate::folder::{Folder, assert_refused, joint_name};

/// `x:` is short for `xacro:`.
fn file(body: &str) -> String {
    let body = body.replace("<x:", "<xacro:").replace("</x:", "</xacro:");
    format!(r#"<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{body}</robot>"#)
}

/// A robot whose joint has the name that `body` gives to `<x:say it="…"/>`.
fn robot(folder: &Folder, name: &str, body: &str) -> Result<Expansion, Error> {
    const SAY: &str = r#"<link name="a"/><link name="b"/><x:macro name="say" params="it">
        <joint name="${it}" type="continuous"><parent link="a"/><child link="b"/></joint></x:macro>"#;
    folder.expand(name, &file(&format!("{SAY}\n{body}")))
}

fn said(folder: &Folder, body: &str) -> Result<String, Error> {
    Ok(joint_name(&robot(folder, "arm.xacro", body)?))
}

#[test]
fn properties_and_macros_follow_ross_rules_of_scope_and_time() {
    const START: &str = r#"<x:property name="a" value="1"/><x:property name="b" value="${2*a}"/>"#;
    let cases = [
        (r#"<x:macro name="m" params="a"><x:say it="${b} ${a}"/></x:macro><x:m a="5"/>"#, "2 5"),
        (r#"<x:property name="a" value="3"/><x:say it="${b}"/>"#, "6"),
        (r#"<x:if value="${b}"><x:property name="a" value="3"/></x:if><x:say it="${b}"/>"#, "2"),
        (r#"<x:property name="a" value="${a+1}" lazy_eval="false"/><x:say it="${a}"/>"#, "2"),
        (r#"<x:property name="e" default="0"/><x:property name="c" default="4"/><x:say it="${int(e)}${c}"/>"#, "24"),
        (r#"<x:macro name="m"><x:property name="c" value="7" scope="parent"/></x:macro><x:m/><x:say it="${c}"/>"#, "7"),
        (r#"<x:macro name="m"><x:property name="a" value="7"/></x:macro><x:m/><x:say it="${a}"/>"#, "1"),
        (
            r#"<x:macro name="m" params="a:=^ c:=^|4 d:='1 2' f:=${1 + 2}"><x:say it="${[a, c, d, f]}"/></x:macro>
            <x:call macro="m"/>"#,
            "[1, 4, '1 2', 3]",
        ),
        (
            r#"<x:macro name="m" params="a **rest"><x:insert_block name="rest"/></x:macro>
            <x:m a="5"><all><x:say it="${a}"/></all></x:m>"#,
            "1",
        ),
        (
            r#"<x:macro name="m" params="left sum"><x:unless value="${left}"><x:say it="${sum}"/></x:unless>
            <x:if value="${left}"><x:m sum="${sum + left.pop(0)}" left="${left}"/></x:if></x:macro>
            <x:m left="${[2, 4]}" sum="7"/>"#,
            "13",
        ),
        (
            r#"<x:arg name="n" default="0.50"/><x:arg name="n" default="9"/><x:say it="$(arg n)_${$(arg n)}"/>"#,
            "0.50_0.5",
        ),
    ];
    for (body, wanted) in cases {
        assert_eq!(said(&Folder::with(&[]), &format!("{START}{body}")).unwrap(), wanted, "{body}");
    }
}

#[test]
fn files_are_relative_to_the_one_that_is_being_included() {
    let part = file(r#"<x:property name="near" value="${xacro.load_yaml('d.yaml').a}" lazy_eval="false"/>"#);
    let folder = Folder::with(&[("sub/part.xacro", &part), ("sub/d.yaml", "a: 1"), ("d.yaml", "a: 2")]);
    let body = r#"<x:include filename="sub/p*.xacro" ns="n"/><x:include filename="none.xacro" optional="true"/>
        <x:say it="${n.near} ${xacro.load_yaml('d.yaml')['a']}"/>"#;
    assert_eq!(said(&folder, body).unwrap(), "1 2");
}

#[test]
fn yaml_is_read_as_pyyaml_reads_it() {
    let yaml = "- [no, Off, y, ~, 010, 08, 0x1F, 1_000, 1e3, 1.0e+3, -.5, '1', !millimeters 5, !radians pi/2]
- &base {x: 1, y: 2}
- {y: 3, <<: *base}";
    assert_eq!(
        said(&Folder::with(&[("d.yaml", yaml)]), r#"<x:say it="${xacro.load_yaml('d.yaml')}"/>"#).unwrap(),
        "[[False, False, 'y', None, 8, '08', 31, 1000, '1e3', 1000.0, '-.5', '1', 0.005, 1.5707963267948966], \
         {'x': 1, 'y': 2}, {'x': 1, 'y': 3}]"
    );
}

#[test]
fn a_package_is_found_by_the_name_in_its_manifest() {
    let manifest = |name: &str| format!("<package><!-- <name>old</name> --><name>\n  {name}\n</name></package>");
    let folder = Folder::with(&[("src/maker/arm/package.xml", &manifest("arm"))]);
    let add = |place: &str, name: &str| {
        folder.write(&format!("{place}/package.xml"), &manifest(name));
        folder.write(&format!("{place}/part.xacro"), &file(&format!(r#"<x:say it="{place}"/>"#)));
    };
    let using = |name: &str| {
        let body =
            format!(r#"<x:include filename="$(find {name})/part.xacro"/><mesh filename="$(find meshes)/a.stl"/>"#);
        robot(&folder, "src/maker/arm/urdf/arm.xacro", &body)
    };
    add("src/maker/Parts-main", "parts");
    add("src/other/hands/two", "hand");
    let (beside, further) = (using("parts").unwrap(), using("hand").unwrap());
    assert_eq!((joint_name(&beside).as_str(), beside.warnings.len()), ("src/maker/Parts-main", 0));
    assert!(joint_name(&further) == "src/other/hands/two" && further.warnings[0].contains("is taken from"));
    assert_refused(using("old"), "the package `old` is not found");
    add("src/maker/copy", "parts");
    assert_refused(using("parts"), "are the package `parts`");
    folder.write("src/maker/copy/COLCON_IGNORE", "");
    assert!(using("parts").is_ok());
}

#[test]
fn a_fault_is_told_with_its_own_file_and_line() {
    let folder = Folder::with(&[("part.xacro", &file("\n\n<x:macro name='m'>\n<a b='${lenght}'/></x:macro>"))]);
    let error = said(&folder, "<x:include filename='part.xacro'/><x:m/>").unwrap_err();
    assert!(error.file().ends_with("part.xacro") && error.line() == Some(4), "{error}");
    let faults = [
        ("<x:say/>", "needs `it`"),
        ("<x:say it='1' too='2'/>", "no parameter `too`"),
        ("<x:property name='a' value='${a}'/><x:say it='${a}'/>", "defined by itself"),
        ("<x:if value='maybe'/>", "not true or false"),
        ("<x:say it='$(arg kind)'/>", "`kind` has no value"),
        ("<x:say it='$(eval 1)'/>", "is not one of"),
        ("<x:include filename='none.xacro'/>", "cannot read"),
        ("<x:include filename='$(find gone)/*.xacro' optional='true'/>", "`gone` is not found"),
        ("${xacro.fatal('no such', 'arm')}", "no such arm"),
    ];
    faults.into_iter().for_each(|(body, cause)| assert_refused(said(&folder, body), cause));
}

#[test]
fn endless_work_is_refused() {
    let aliases: String = (1..40).map(|level| format!("- &a{level} [*a{0}, *a{0}]\n", level - 1)).collect();
    let folder = Folder::with(&[("d.yaml", &format!("- &a0 [1]\n{aliases}"))]);
    let bodies = [
        "<x:macro name='m'><x:m/></x:macro><x:m/>",
        "<x:include filename='arm.xacro'/>",
        "<x:macro name='m' params='s'><x:m s='${s}${s}'/></x:macro><x:m s='a'/>",
        "<x:macro name='m' params='n'>${'a' * 1000000}
        <x:if value='${n}'><x:m n='${n-1}'/><x:m n='${n-1}'/></x:if></x:macro><x:m n='60'/>",
        "${xacro.load_yaml('d.yaml')}",
    ];
    for body in bodies {
        assert_eq!(said(&folder, body).unwrap_err().kind(), ErrorKind::TooLarge, "{body}");
    }
}
