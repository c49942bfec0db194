//! Revit names an element `Family:Type:Id`, but often its type only `Type`. That is a size such as `1000mm`, which a wall
//! cupboard and a sink unit may share.

use foldhash::{HashMap, HashSet};

use crate::Item;

/// The start of an element's name up to the end of its type's, if there is a family before that.
fn with_family<'p>(name: &'p str, type_name: &str) -> Option<&'p str> {
    let (family, rest) = name.split_once(':')?;
    let is_named_so = rest.strip_prefix(type_name)?.starts_with(':');
    name.get(..family.len() + 1 + type_name.len()).filter(|_| is_named_so)
}

/// Gives the full name of its type to each element whose class has that type in several families.
pub(super) fn tell_apart<'p>(items: &mut [Item<'p>]) {
    let names = |item: &Item<'p>| {
        let type_name = item.type_name()?;
        Some(((item.instance.type_name(), type_name), with_family(item.name, type_name)?))
    };
    let names: Vec<_> = items.iter().map(names).collect();
    let mut namesakes = HashMap::<_, HashSet<_>>::default();
    for &(short, full) in names.iter().flatten() {
        namesakes.entry(short).or_default().insert(full);
    }
    for (item, names) in items.iter_mut().zip(names) {
        item.full_type_name = names.filter(|(short, _)| namesakes[short].len() > 1).map(|(_, full)| full);
    }
}
