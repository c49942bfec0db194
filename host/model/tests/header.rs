#![allow(clippy::unwrap_used)]

mod support;

use stepform_diagnostic::Code;
use stepform_model::{Data, Model};
use support::{codes, file, model, saved};

#[test]
fn an_edit_changes_only_its_value_and_can_be_undone() {
    let text = file("#1=NOTE('a',$,$);").replace("FILE_NAME('','',", "FILE_NAME( /* name */ '', 'today',");
    let mut model = Model::parse(text.as_str(), None).unwrap();
    let start = model.checkpoint();
    assert_eq!(codes(&model), ["header"]);

    model.set_header("Author", "Büro").unwrap();
    model.set_header("time_stamp", "2026-01-31T14:05:00").unwrap();
    let edited = text.replace("'today',('')", r"'2026-01-31T14:05:00',('B\X2\00FC\X0\ro')");
    assert_eq!((saved(&model), model.header().field("author"), codes(&model)), (edited, vec!["Büro"], vec![]));

    model.roll_back(start);
    assert_eq!((saved(&model), codes(&model)), (text, vec!["header"]));
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut model = model("");
    for (field, value, code) in [
        ("owner", "a".into(), Code::UnknownAttribute),
        ("name", 5.into(), Code::Header),
        ("name", "a".repeat(257).into(), Code::Header),
        ("name", Data::Verbatim("'a','b'".into()), Code::IncompatibleTypes),
        ("author", Data::list::<&str>([]), Code::Header),
        ("time_stamp", "2026-02-30T00:00:00".into(), Code::Header),
        ("implementation_level", "9;9".into(), Code::Header),
        ("schema_identifiers", ["KIT", "kit"].into(), Code::Header),
    ] {
        let refusal = model.set_header(field, value).unwrap_err();
        assert_eq!(refusal.code, code, "{field}: {refusal}");
        assert_eq!((saved(&model), codes(&model)), (file(""), vec![]));
    }
    assert!(Model::parse("ISO-10303-21;DATA;", None).unwrap().set_header("name", "a").is_err());
}

#[test]
fn missing_records_and_values_are_added_in_their_places() {
    let whole = file("").replace("FILE_NAME(''", "FILE_NAME('a'").replace("(('')", "(('b')");
    let (description, name) = ("FILE_DESCRIPTION((''),'2;1');\n", "FILE_NAME('','',(''),(''),'','','');\n");
    for damaged in [
        file("").replace(name, ""),
        file("").replace(name, "").replace(description, ""),
        file("").replace(name, "FILE_NAME('');\n"),
    ] {
        let mut model = Model::parse(damaged, None).unwrap();
        model.set_header("name", "a").unwrap();
        model.set_header("description", "b").unwrap();
        assert_eq!((saved(&model), codes(&model)), (whole.clone(), vec![]));
    }
}

#[test]
fn damage_in_another_value_does_not_swallow_the_new_one() {
    let damaged = file("#1=TINTED(a'b,$,$,$);").replace("FILE_NAME('','',(''),(''),'','','')", "FILE_NAME(a'b");
    let mut model = Model::parse(damaged, Some(support::dictionary())).unwrap();
    model.set_header("author", "c").unwrap();
    assert_eq!([model.header().field("name"), model.header().field("author")], [["a'b"], ["c"]]);

    assert_eq!(model.set(1, "amount", 2.0).unwrap_err().code, Code::StrayApostrophe);
    model.set(1, "text", "a'b").and_then(|()| model.set(1, "amount", 2.0)).unwrap();
}

#[test]
fn a_string_whose_end_was_guessed_does_not_swallow_a_new_value() {
    let damaged = file("").replace("FILE_NAME('','',", "FILE_NAME('','noon'',");
    let mut model = Model::parse(damaged, Some(support::dictionary())).unwrap();
    model.set_header("author", "c").unwrap();
    assert_eq!([model.header().field("time_stamp"), model.header().field("author")], [["noon'"], ["c"]]);

    let mut model = Model::parse(file("#1=!MINE('noon'',(''),(''),'','','');"), Some(support::dictionary())).unwrap();
    model.set_at(1, 0, 1, ["c"]).unwrap();
    assert_eq!(model.instance(1).unwrap().text(), "!MINE('noon''',('c'),(''),'','','');");
}
