//! `--where`, as `show` and `extract` share it.

use std::collections::BTreeSet;

use stepform_model::{Instance, Model};
use stepform_validate::Evaluator;

use super::{Failure, Outcome, progress};

/// The selected instances for which a condition is true.
pub(super) fn narrow<'m>(
    model: &'m Model,
    evaluator: &Evaluator<'m>,
    selectors: &[String],
    selected: Vec<Instance<'m>>,
    condition: &str,
) -> Outcome<Vec<Instance<'m>>> {
    let refusal = |message: String| Failure::about("--where", message);
    if let Some(dictionary) = model.dictionary().filter(|_| !selectors.is_empty()) {
        let named: Vec<_> = selectors.iter().filter_map(|selector| dictionary.entity(selector)).collect();
        // A complex instance has more attributes than the entity that selects it.
        let shapes: BTreeSet<_> = selected.iter().map(|instance| instance.shape_number()).collect();
        let leaves = shapes.into_iter().flat_map(|shape| dictionary.leaves(model.shapes()[shape].lineage()));
        let others: BTreeSet<_> = leaves.filter(|&leaf| !named.iter().any(|&one| dictionary.is_a(leaf, one))).collect();
        let entities: Vec<_> = named.into_iter().chain(others).collect();
        let caveat = if model.is_outline() {
            "; derived and inverse attributes need the full schema, which --fetch gets"
        } else {
            ""
        };
        stepform_tools::show::check_attributes(dictionary, &entities, condition)
            .map_err(|fault| refusal(fault.message + caveat))?;
    }
    let filter = evaluator.compile(condition).map_err(|fault| refusal(fault.message))?;
    progress::during(|| evaluator.select(&filter, selected)).map_err(|fault| refusal(fault.to_string()))
}
