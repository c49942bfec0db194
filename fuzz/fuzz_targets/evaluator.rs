#![no_main]

use stepform_express::{Compiler, Source};
use stepform_model::Model;
use stepform_validate::{Evaluator, Options};

// The input is a schema. Even a faulty one is evaluated, since the fuzzer seldom writes a sound one.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut compiler = Compiler::new();
    compiler.add(Source::decode("", bytes.into()));
    let model = Model::parse(include_str!("../../tests/cases/rules/semantics.stp"), Some(compiler.finish().dictionary.into())).unwrap();
    let mut options = Options::default();
    options.budget = 5000;
    let [quick, plain] = [Evaluator::new(&model), Evaluator::plain(&model)].map(|one| one.check(&options).counts);
    // The two take different numbers of steps.
    if quick.not_evaluated + plain.not_evaluated == 0 {
        assert_eq!(quick, plain);
    }
});
