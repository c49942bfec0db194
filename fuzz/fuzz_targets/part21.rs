#![no_main]

use std::sync::{Arc, LazyLock};

use stepform_express::Dictionary;
use stepform_model::{Binding, Input, Model, ReadOptions};

static NOTES: LazyLock<Arc<Dictionary>> = LazyLock::new(|| Dictionary::parse(include_str!("../../tests/cases/reading/notes.exp")).unwrap().into());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.max_inflated = 1 << 20;
    let Ok(exchange) = Input::from_bytes(bytes, &options).and_then(Input::scan) else { return };
    let mut model = exchange.bind(Binding::Exact(NOTES.clone()));
    assert_eq!(model.check_structure(), model.check_structure_plainly());
    let values = |model: &Model| format!("{:?}", Vec::from_iter(model.instances().flat_map(|one| one.parts().map(|part| part.1))));
    let quick = values(&model);
    model.decode_plainly();
    assert_eq!(quick, values(&model));
    for instance in model.instances() {
        instance.parts().flat_map(|(_, values)| values.iter()).for_each(|value| drop(value.to_string()));
        instance.check_structure();
    }
    if model.set_header("author", "a").is_ok() {
        assert_eq!(model.header().field("author"), ["a"]);
        model.write_to(std::io::sink()).unwrap();
    }
});
