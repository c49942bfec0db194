//! The hot loop of the second pass: accepts a sound record from its text, converting and storing nothing.
//!
//! Each function takes an offset and gives the one after what it has accepted. `None` means only "not sure".

use stepform_diagnostic::limits;

use super::plan::{ANY, Plan, SlotPlan, Want, WantId};
use crate::p21::{leading_digits, strict_number, string};
use crate::{Instance, Model};

pub(super) struct Quick<'q> {
    model: &'q Model,
    plan: &'q Plan,
    /// The text, up to the end of the record.
    text: &'q [u8],
    /// The whole file, from which vectors can be loaded. The record's `;` ends any number.
    source: &'q [u8],
    depth: usize,
    targets: Vec<u32>,
    /// For each slot, how many targets there were at its end.
    slot_ends: Vec<usize>,
    sorted: Vec<u32>,
    decoded: String,
}

const IN_KEYWORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'A'..=b'Z' | b'0'..=b'9' | b'_');
        byte += 1;
    }
    table
};

impl<'q> Quick<'q> {
    pub(super) fn new(model: &'q Model, plan: &'q Plan) -> Self {
        Self {
            model,
            plan,
            text: &[],
            source: model.source(),
            depth: 0,
            targets: vec![],
            slot_ends: vec![],
            sorted: vec![],
            decoded: String::new(),
        }
    }

    pub(super) fn accepts(&mut self, instance: Instance<'_>) -> bool {
        self.targets.clear();
        self.slot_ends.clear();
        self.depth = 0;
        self.record(instance).is_some()
    }

    /// Each slot of the record just accepted, with the instances that it refers to.
    pub(super) fn references(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let starts = [0].into_iter().chain(self.slot_ends.iter().copied());
        starts.zip(&self.slot_ends).map(|(start, &end)| &self.targets[start..end]).enumerate()
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(b';')
    }

    /// The next byte that is no blank, and its offset.
    #[inline(always)]
    fn next(&self, mut at: usize) -> (u8, usize) {
        loop {
            match self.text.get(at) {
                Some(0..=b' ') => at += 1,
                Some(&byte) => return (byte, at),
                None => return (b';', at),
            }
        }
    }

    #[inline(always)]
    fn mark(&self, wanted: u8, at: usize) -> Option<usize> {
        if self.text.get(at) == Some(&wanted) {
            return Some(at + 1);
        }
        let (byte, at) = self.next(at);
        (byte == wanted).then_some(at + 1)
    }

    #[inline(always)]
    fn keyword(&self, start: usize) -> (&'q [u8], usize) {
        let rest = self.text.get(start..).unwrap_or_default();
        let length = rest.iter().take_while(|&&byte| IN_KEYWORD[usize::from(byte)]).count();
        (&rest[..length], start + length)
    }

    fn record(&mut self, instance: Instance<'_>) -> Option<()> {
        let (mut at, end) = self.model.plain_values(instance)?;
        let (shape, parts) = (instance.shape(), self.plan.shapes[instance.shape_number()].as_ref()?);
        self.text = &self.source[..end];
        if shape.is_complex() {
            // The first pass has seen the name of each part.
            at += 1;
            for (slots, part) in parts.iter().zip(shape.parts()) {
                at = self.part(slots.as_deref(), self.next(at).1 + part.keyword.len())?;
            }
            at = self.mark(b')', at)?;
        } else {
            at = self.part(parts.first()?.as_deref(), at)?;
        }
        (self.mark(b';', at)? == end).then_some(())
    }

    #[inline(always)]
    fn part(&mut self, slots: Option<&[SlotPlan]>, mut at: usize) -> Option<usize> {
        let Some(slots) = slots else {
            let before = self.targets.len();
            let end = self.value(ANY, self.mark(b'(', at)? - 1)?;
            self.targets.truncate(before);
            return Some(end);
        };
        let mut separator = b'(';
        for slot in slots {
            let (first, start) = self.next(self.mark(separator, at)?);
            at = if first == b'$' && slot.is_optional { start + 1 } else { self.slot(slot, start)? };
            self.slot_ends.push(self.targets.len());
            separator = b',';
        }
        self.mark(b')', if slots.is_empty() { self.mark(b'(', at)? } else { at })
    }

    #[inline(always)]
    fn slot(&mut self, slot: &SlotPlan, start: usize) -> Option<usize> {
        let end = self.value(slot.want, start)?;
        for &narrowed in &slot.narrowed {
            let before = self.targets.len();
            self.compound(narrowed, start).filter(|&same| same == end)?;
            self.targets.truncate(before);
        }
        Some(end)
    }

    /// The commonest values are handled in line, without a call.
    #[inline(always)]
    fn value(&mut self, want: WantId, at: usize) -> Option<usize> {
        match (&self.plan.wants[want], self.byte(at)) {
            (Want::Real, _) => self.number(at, true, false),
            (Want::Choice { shapes, .. }, b'#') => self.reference(at, Some(shapes)),
            (&Want::String { least, most }, b'\'') => self.string(at, least, most),
            _ => self.compound(want, at),
        }
    }

    fn compound(&mut self, want: WantId, at: usize) -> Option<usize> {
        match (&self.plan.wants[want], self.byte(at)) {
            (&Want::Aggregate { least, most, is_unique, element }, b'(') => {
                self.aggregate(at, least..=most, is_unique, element)
            }
            (&Want::String { least, most }, b'\'') => self.string(at, least, most),
            (Want::Derived, b'*') | (Want::Any, b'$' | b'*') => Some(at + 1),
            (Want::Boolean, b'.') => matches!(self.text[at..], [_, b'T' | b'F', b'.', ..]).then_some(at + 3),
            (Want::Logical, b'.') => matches!(self.text[at..], [_, b'T' | b'F' | b'U', b'.', ..]).then_some(at + 3),
            (Want::Enumeration(items), b'.') => {
                self.enumerator(at).filter(|(item, _)| items.contains(*item)).map(|found| found.1)
            }
            (Want::Integer, _) => self.number(at, false, true),
            (Want::Real, _) => self.number(at, true, false),
            (Want::Choice { shapes, .. }, b'#') => self.reference(at, Some(shapes)),
            (Want::Choice { typed, .. }, _) => {
                let (name, end) = self.keyword(at);
                self.typed(*typed.get(name)?, end)
            }
            (Want::Any, b'(') => self.aggregate(at, 0..=usize::MAX, false, ANY),
            (Want::Any, b'\'') => self.string(at, 0, usize::MAX),
            (Want::Any, b'#') => self.reference(at, None),
            (Want::Any, b'.') => self.enumerator(at).map(|found| found.1),
            // These could be spellings of NaN.
            (Want::Any, b'A'..=b'Z') => {
                Some(self.keyword(at)).filter(|found| found.0.len() > 8).and_then(|found| self.typed(ANY, found.1))
            }
            (Want::Number | Want::Any, _) => self.number(at, true, true),
            _ => None,
        }
    }

    #[inline(always)]
    fn number(&self, at: usize, may_be_real: bool, may_be_integer: bool) -> Option<usize> {
        let (length, is_real) = strict_number(self.source.get(at..)?)?;
        (if is_real { may_be_real } else { may_be_integer }).then_some(at + length)
    }

    #[inline(always)]
    fn reference(&mut self, start: usize, shapes: Option<&[bool]>) -> Option<usize> {
        let (id, at) = leading_digits(self.source, start + 1);
        let target = self.model.ids.find(id).filter(|_| (2..=20).contains(&(at - start)))?;
        self.targets.push(target);
        match shapes {
            Some(shapes) if !shapes[self.model.records.shape(target as usize)] => None,
            _ => Some(at),
        }
    }

    fn enumerator(&self, at: usize) -> Option<(&'q [u8], usize)> {
        let (item, end) = self.keyword(at + 1);
        (!item.first()?.is_ascii_digit() && self.byte(end) == b'.').then_some((item, end + 1))
    }

    fn typed(&mut self, inner: WantId, at: usize) -> Option<usize> {
        self.descend()?;
        let end = self.compound(inner, self.next(self.mark(b'(', at)?).1)?;
        self.depth -= 1;
        self.mark(b')', end)
    }

    #[inline(always)]
    fn descend(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth < limits::VALUE_NESTING / 2).then_some(())
    }

    #[inline(always)]
    fn string(&mut self, start: usize, least: usize, most: usize) -> Option<usize> {
        // The record is known to close its strings.
        if let Some(length) = string::as_written(self.source, start).map(<[u8]>::len) {
            return (least <= length && length <= most.min(string::LONGEST - 2)).then_some(start + length + 2);
        }
        self.escaped_string(start, least, most)
    }

    #[inline(never)]
    fn escaped_string(&mut self, start: usize, least: usize, most: usize) -> Option<usize> {
        let end = string::end(self.text, start)?;
        self.decoded.clear();
        let is_sound = string::decode(&self.text[start + 1..end - 1], &self.model.charset, &mut self.decoded).is_none();
        (is_sound && end - start <= string::LONGEST && (least..=most).contains(&self.decoded.chars().count()))
            .then_some(end)
    }

    fn aggregate(
        &mut self,
        start: usize,
        sizes: std::ops::RangeInclusive<usize>,
        is_unique: bool,
        element: WantId,
    ) -> Option<usize> {
        self.descend()?;
        let (first_target, mut count, mut only_references) = (self.targets.len(), 0, true);
        let (mut byte, mut at) = self.next(start + 1);
        if byte != b')' {
            loop {
                only_references &= byte == b'#';
                count += 1;
                let end = self.value(element, at)?;
                (byte, at) = self.next(end);
                if byte != b',' {
                    break;
                }
                (byte, at) = self.next(at + 1);
            }
        }
        self.depth -= 1;
        let is_distinct = !is_unique || count < 2 || only_references && self.are_distinct(first_target);
        (byte == b')' && sizes.contains(&count) && is_distinct).then_some(at + 1)
    }

    fn are_distinct(&mut self, first: usize) -> bool {
        let targets = &self.targets[first..];
        if targets.len() <= 8 {
            return (1..targets.len()).all(|at| !targets[..at].contains(&targets[at]));
        }
        targets.clone_into(&mut self.sorted);
        self.sorted.sort_unstable();
        self.sorted.windows(2).all(|pair| pair[0] != pair[1])
    }
}
