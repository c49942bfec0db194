#![no_main]

use stepform_express::{Compiler, Source};
use stepform_model::Model;
use stepform_validate::{Evaluator, Options, Verdict};

// The input is a schema. Even a faulty one is evaluated, since the fuzzer seldom writes a sound one.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut compiler = Compiler::new();
    compiler.add(Source::decode("", bytes.into()));
    let compiled = compiler.finish();
    // Such a schema is refused, and the two evaluators may take the name differently.
    let is_ambiguous = compiled.faults.iter().any(|fault| fault.finding.is_error() && fault.finding.code_name() == "duplicate-name");
    let model = Model::parse(include_str!("../../tests/cases/rules/semantics.stp"), Some(compiled.dictionary.into())).unwrap();
    let mut options = Options::default();
    options.budget = 5000;
    let [quick, plain] = [Evaluator::new(&model), Evaluator::plain(&model)].map(|one| one.check(&options));
    // The two take different numbers of steps.
    if quick.counts.not_evaluated + plain.counts.not_evaluated == 0 && !is_ambiguous {
        let broken = |verdict: &Verdict| Vec::from_iter(verdict.findings.iter().map(|one| (one.instance, one.rule.clone())));
        assert_eq!((quick.counts, broken(&quick)), (plain.counts, broken(&plain)));
    }
});
