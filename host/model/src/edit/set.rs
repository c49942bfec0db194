//! Reading an attribute for editing, and writing it back.

use std::ops::Range;

use stepform_diagnostic::{Code, Finding, Severity};

use crate::check::Wanted;
use crate::data::{Caster, write_list};
use crate::p21::Parser;
use crate::{AttributeKey, Data, Instance, List, Model, Shape, Value};

pub(super) fn unknown_attribute(shape: &Shape, name: &str) -> Finding {
    Finding::new(Code::UnknownAttribute, format!("{} has no stored attribute `{name}`", shape.name()))
}

/// An instance's records as the text after its `=`.
pub(super) fn enclose(shape: &Shape, records: String) -> Vec<u8> {
    if shape.is_complex() { format!("({records});") } else { records + ";" }.into_bytes()
}

fn slot_of(instance: Instance<'_>, attribute: impl AttributeKey) -> Result<usize, Finding> {
    let slot = attribute.original(instance).and_then(|original| instance.shape().slot_of(original));
    slot.ok_or_else(|| unknown_attribute(instance.shape(), &attribute.describe(instance)).in_instance(instance.id()))
}

/// In an unreadable value before the one at `place`, it would pair up with an apostrophe in the new text.
fn refuse_stray_apostrophe(instance: Instance<'_>, place: (usize, usize)) -> Result<(), Finding> {
    fn has_one(value: Value<'_>) -> bool {
        match value.untyped() {
            Value::Unreadable(written) => written.matches('\'').count() % 2 == 1,
            Value::List(list) => list.iter().any(has_one),
            _ => false,
        }
    }
    let mut parts = instance.parts().enumerate();
    match parts.any(|(part, (_, values))| values.iter().enumerate().any(|(at, one)| (part, at) < place && has_one(one)))
    {
        true => Err(Finding::new(Code::StrayApostrophe, "an earlier value has a stray apostrophe; correct that first")
            .with_severity(Severity::Error)
            .in_instance(instance.id())),
        false => Ok(()),
    }
}

impl Model {
    /// A copy of an attribute's value. An aggregate has the kind and bounds that the schema declares.
    pub fn get(&self, id: u64, attribute: impl AttributeKey) -> Result<Data, Finding> {
        let (instance, dictionary) = (self.require(id)?, self.require_dictionary()?);
        let slot = slot_of(instance, attribute)?;
        let value = Data::from(instance.slot(slot));
        let domain = &dictionary[instance.shape().slots()[slot].attribute].domain;
        if let Data::Aggregate(_) = value { Caster::exact(dictionary).convert(value, domain) } else { Ok(value) }
    }

    /// Sets an attribute, if the value suits its type. An integer serves for a real, and a value in a SELECT needs no
    /// type's name where only one could hold it. The rest of the record keeps its text.
    pub fn set(&mut self, id: u64, attribute: impl AttributeKey, value: impl Into<Data>) -> Result<(), Finding> {
        self.require_editable()?;
        let instance = self.require(id)?;
        let slot = slot_of(instance, attribute)?;
        let text =
            self.vet_for_slot(value.into(), &instance.shape().slots()[slot]).map_err(|fault| fault.in_instance(id))?;
        let (_, part, position) = instance.shape().places[slot];
        refuse_stray_apostrophe(instance, (part.into(), position.into()))?;
        self.replace_value(instance.index(), (part.into(), position.into()), text);
        Ok(())
    }

    /// Sets a value of an instance that the schema does not describe, by its record and its position there.
    pub fn set_at(&mut self, id: u64, part: usize, position: usize, value: impl Into<Data>) -> Result<(), Finding> {
        self.require_editable()?;
        let (instance, value) = (self.require(id)?, value.into());
        let shape = instance.shape();
        let text = match shape.parts().get(part).and_then(|part| part.slots.clone().nth(position)) {
            Some(slot) => self.vet_for_slot(value, &shape.slots()[slot]),
            None if position < instance.part(part).len() => self.vet(&value, Wanted::Anything),
            None => {
                Err(Finding::new(Code::IndexOutOfRange, format!("record {part} has no value at position {position}")))
            }
        };
        refuse_stray_apostrophe(instance, (part, position))?;
        self.replace_value(instance.index(), (part, position), text.map_err(|fault| fault.in_instance(id))?);
        Ok(())
    }

    /// Writes a value's text, unchecked, at a record and position.
    pub(super) fn replace_value(&mut self, index: usize, place: (usize, usize), text: String) {
        let instance = Instance::new(self, index as u32);
        let (record, body) = self.records.body(index, self.source());
        let edited = match self.span_of_value(instance, place) {
            Some(span) => [&record[body..span.start], text.as_bytes(), &record[span.end..]].concat(),
            None => {
                self.rewritten(
                    instance,
                    |part, position, old| if (part, position) == place { Data::Verbatim(text.clone()) } else { old },
                )
            }
        };
        self.commit_body(index, edited, instance.shape_number());
    }

    /// `None` if the record lacks the value, or is so damaged that its text cannot be trusted.
    fn span_of_value(&self, instance: Instance<'_>, (part, position): (usize, usize)) -> Option<Range<usize>> {
        let (record, body) = self.records.body(instance.index(), self.source());
        let mut parser = Parser::detailed(self.context());
        let root = parser.record(record, body) as usize;
        let root = List::at(self, &parser.cells, root);
        let values = if instance.shape().is_complex() { root.sublist(part) } else { root };
        let is_sound = !parser.has_flaw(|flaw| flaw.is_damage() || flaw.is_guess());
        (is_sound && position < values.len()).then(|| parser.spans[values.cell(position)].clone())
    }

    /// A record written afresh, with every slot filled and each value passed through `change`.
    pub(super) fn rewritten(&self, instance: Instance<'_>, change: impl Fn(usize, usize, Data) -> Data) -> Vec<u8> {
        let mut records = String::new();
        for (number, (part, values)) in instance.parts().enumerate() {
            let value = |position| change(number, position, values.get(position).map_or(Data::Unset, Data::from));
            records.push_str(&part.keyword);
            write_list(&(0..values.len().max(part.slots.len())).map(value).collect::<Vec<_>>(), &mut records);
        }
        enclose(instance.shape(), records)
    }
}
