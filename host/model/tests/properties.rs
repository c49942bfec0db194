//! Seeded property tests.
#![allow(clippy::unwrap_used)]

mod support;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stepform_model::{Binding, Bits, Data, Input, Model, ReadOptions, Unlink};
use support::{content, dictionary, file, model, saved};

const SOUND: [&str; 8] = [
    "NOTE('a;b',1.5,(#1,#2))",
    "NOTE('',$,())",
    "DATED('it''s \\S\\' \\X2\\00E4\\X0\\',-1.E-5,$,1990)",
    "(DATED(1)NOTE('x',$,$)TINTED(.RED.))",
    "BOX($,.T.,LENGTH(1.),\"0F\",(#1,$),('a','b'),(1,1),(1,2))",
    "BOX($,/* ; */$,CODE('abc'),$,$,$,$,$)",
    "FIXED_NOTE('#9=X();',*,(#3))",
    "!MINE(1,(A_LONG_NAME(2.)))",
];

const NOISE: [&str; 22] = [
    "'", "(", ")", ",", ";", "#", "=", "$", "*", ".", "\\", "\"", "\n", " ", "/*", "*/", "E", "9", "é", "#2=",
    "ENDSEC;", "&SCOPE",
];

#[rustfmt::skip]
const WORDS: [&str; 30] = [
    "-0", "-0.", "+1", "007", "1e5", "1.e5", "1.E", "1.E999", "-1.E-400", "1.0D+05", "-.5", "1.#IND", "1\n2", "1.\nE5",
    "999999999999999999", "9223372036854775808", "#0", "#99", "#99999999999999999999", ".U.", ".1A.", ".a_B.", "..",
    "INF(1.)", "TEXT(' a' )", "TEXT()", "TEXT(1,2)", "'a'\n'b'", "(1,)", "((),(#1))",
];

fn records() -> impl Strategy<Value = Vec<String>> {
    let numbered =
        |bodies: Vec<&str>| bodies.iter().enumerate().map(|(at, body)| format!("#{}={body};", at + 1)).collect();
    prop::collection::vec(prop::sample::select(&SOUND[..]), 3..14).prop_map(numbered)
}

fn damage(noise: &'static [&'static str]) -> impl Strategy<Value = (prop::sample::Index, usize, &'static str)> {
    (any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(noise))
}

fn damaged(text: &mut Vec<u8>, from: usize, (place, removed, noise): (prop::sample::Index, usize, &str)) {
    let start = from + place.index(text.len() - from);
    text.splice(start..text.len().min(start + removed), noise.bytes());
}

fn data() -> impl Strategy<Value = Data> {
    let leaf = prop_oneof![
        Just(Data::Unset),
        any::<i64>().prop_map(Data::Integer),
        any::<f64>().prop_filter("finite", |real| real.is_finite()).prop_map(Data::Real),
        any::<Option<bool>>().prop_map(Data::Logical),
        prop::collection::vec(any::<char>(), 0..9).prop_map(|text| Data::String(text.into_iter().collect())),
        prop::collection::vec(any::<bool>(), 0..12).prop_map(|bits| Bits(bits).into()),
        Just(Data::enumerator("ab_1")),
    ];
    leaf.prop_recursive(3, 20, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Data::list),
            inner.prop_map(|one| Data::typed("kind", one))
        ]
    })
}

fn read_in_pieces(text: &[u8], piece_bytes: usize) -> Model {
    let mut options = ReadOptions::default();
    options.piece_bytes = piece_bytes;
    Input::from_bytes(text, &options).unwrap().scan().unwrap().bind(Binding::Exact(dictionary()))
}

fn uses(model: &Model) -> Vec<Vec<u64>> {
    model.instances().map(|instance| instance.uses().iter().map(|one| one.user(model).id()).collect()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

    #[test]
    fn write_then_read_is_the_identity(values in prop::collection::vec(data(), 0..5)) {
        let mut written = Model::new("", dictionary()).unwrap();
        let id = written.create_user_defined("any", values.clone()).unwrap();
        let read = Model::parse(saved(&written), None).unwrap();
        prop_assert_eq!(read.findings(), &[]);
        prop_assert_eq!(read.instance(id).unwrap().part(0).iter().map(Data::from).collect::<Vec<_>>(), values);
    }

    #[test]
    fn many_threads_and_the_quick_check_change_nothing(records in records(), faults in prop::collection::vec(damage(&NOISE), 0..4), piece in 1..90_usize) {
        let mut text = file(&records.join("\n")).into_bytes();
        faults.into_iter().for_each(|fault| damaged(&mut text, 14, fault));
        let (one, many) = (read_in_pieces(&text, usize::MAX / 4), read_in_pieces(&text, piece));
        prop_assert_eq!(content(&one), content(&many));
        prop_assert_eq!(one.findings(), many.findings());
        prop_assert_eq!(one.check_structure(), one.check_structure_plainly());
    }

    #[test]
    fn the_quick_decoder_changes_nothing(
        words in prop::collection::vec(prop::sample::select(&WORDS[..]), 1..4),
        records in records(),
        faults in prop::collection::vec(damage(&NOISE), 0..4),
    ) {
        let mut text = file(&format!("#99=A({});{}", words.join(" ,\n"), records.join("\n"))).into_bytes();
        faults.into_iter().for_each(|fault| damaged(&mut text, 14, fault));
        let mut model = read_in_pieces(&text, 1 << 20);
        let values = |model: &Model| format!("{:?}", Vec::from_iter(model.instances().flat_map(|one| one.parts().map(|part| part.1))));
        let quick = values(&model);
        model.decode_plainly();
        prop_assert_eq!(quick, values(&model));
    }

    #[test]
    fn each_id_finds_its_instance(gaps in prop::collection::vec(prop_oneof![8 => Just(1), 2 => 2..40_u64], 1..200), swap in any::<Option<prop::sample::Index>>()) {
        let mut ids: Vec<_> = gaps.iter().scan(0, |id, gap| Some((*id += gap, *id).1)).collect();
        swap.into_iter().for_each(|other| ids.swap(0, other.index(gaps.len())));
        let model = model(&ids.iter().map(|id| format!("#{id}=NOTE('',$,());")).collect::<String>());
        for id in 0..gaps.iter().sum::<u64>() + 70 {
            prop_assert_eq!(model.instance(id).map(|one| one.index()), ids.iter().position(|&one| one == id));
        }
    }

    /// A comment that is opened may be closed by a later one, and then hides what is between, as the standard says.
    #[test]
    fn damage_to_one_record_leaves_the_others(records in records(), which in any::<prop::sample::Index>(), fault in damage(&NOISE[..14])) {
        let at = which.index(records.len());
        prop_assume!(!records[at].contains("/*") && !records[at].contains("#9="));
        let mut texts: Vec<_> = records.iter().map(|record| record.clone().into_bytes()).collect();
        damaged(&mut texts[at], records[at].find('=').unwrap() + 1, fault);
        let after = content(&model(&String::from_utf8_lossy(&texts.join(&b'\n'))));
        for (_, record) in content(&model(&records.join("\n"))).iter().enumerate().filter(|(other, _)| *other != at) {
            prop_assert!(after.contains(record), "{} is not in {:?}", record, after);
        }
    }

    #[test]
    fn edits_keep_the_indexes_right_and_can_be_undone(records in records(), edits in prop::collection::vec((0..6, 1..16_u64, 1..16_u64), 1..12)) {
        let text = records.join("\n");
        let mut edited = model(&text);
        let (start, before, note) = (edited.checkpoint(), (content(&edited), uses(&edited)), dictionary().entity("note").unwrap());
        edited.instances_of(note).count();
        for (kind, one, other) in edits {
            let _may_be_refused = match kind {
                0 => edited.set(one, "links", [Data::Reference(other)]),
                1 => edited.delete(one, Unlink::Yes),
                2 => edited.delete(one, Unlink::No),
                3 => edited.copy(one).map(drop),
                4 => edited.rename(one, 100 + other),
                _ => edited.create("note", ["n".into(), Data::Unset, [Data::Reference(other)].into()]).map(drop),
            };
        }
        let reread = Model::parse(saved(&edited), Some(dictionary())).unwrap();
        let notes = |model: &Model| model.instances_of(note).map(|one| one.id()).collect::<Vec<_>>();
        prop_assert_eq!((content(&edited), uses(&edited), notes(&edited)), (content(&reread), uses(&reread), notes(&reread)));
        edited.roll_back(start);
        prop_assert_eq!((content(&edited), uses(&edited)), before);
        prop_assert_eq!(saved(&edited), file(&text));
    }
}
