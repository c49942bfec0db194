//! Changing what the header says.

use stepform_diagnostic::{Code, Expected, Finding, Found};

use crate::check::Wanted;
use crate::data::write_list;
use crate::header::{Field, RECORDS, REQUIRED_RECORDS};
use crate::p21::Parser;
use crate::{Data, Header, HeaderRecord, List, Model, Value};

impl Model {
    /// Sets one of the [header's fields](Header::fields), such as `author` or `time_stamp`. One that is a list also
    /// takes a single string. The rest of its record keeps its text, and a record that is missing is added.
    ///
    /// Setting `schema_identifiers` does not change the schema that this model is bound to.
    ///
    /// ```
    /// # let mut model = stepform_model::Model::parse("ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;", None)?;
    /// model.set_header("author", ["Design office", "Workshop"])?;
    /// assert_eq!(model.header().field("author"), ["Design office", "Workshop"]);
    /// assert!(model.set_header("time_stamp", "yesterday").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_header(&mut self, field: &str, value: impl Into<Data>) -> Result<(), Finding> {
        let (record, position) = Header::place_of(field).ok_or_else(|| unknown_field(field))?;
        if self.sections.is_draft || self.header.records().is_empty() {
            let message = "this file has no header of today's standard; the `p21` report writes one";
            return Err(Finding::new(Code::Header, message));
        }
        let (name, kind) = RECORDS[record].1[position];
        let value = match value.into() {
            single @ Data::String(_) if kind == Field::Texts => Data::list([single]),
            other => other,
        };
        let text = self.vet(&value, Wanted::Anything).map_err(|refusal| refusal.in_attribute(name))?;
        self.transaction(|model| {
            model.commit_header(model.header_records_with(record, position, &text));
            let mut refusals = crate::check::check_header(model).into_iter();
            refusals.find(|finding| finding.attribute.as_deref() == Some(name)).map_or(Ok(()), |mut refusal| {
                refusal.place = None;
                Err(refusal)
            })
        })
    }

    /// The header's records, with another text for one value of one of those that are required.
    fn header_records_with(&self, required: usize, position: usize, text: &str) -> Vec<HeaderRecord> {
        let (mut records, (keyword, fields)) = (self.header.records().to_vec(), RECORDS[required]);
        let at = records.iter().position(|record| record.keyword() == keyword).unwrap_or_else(|| {
            let is_earlier = |record: &HeaderRecord| RECORDS[..required].iter().any(|one| one.0 == record.keyword());
            let at = records.iter().rposition(is_earlier).map_or(0, |earlier| earlier + 1);
            let offset = at.checked_sub(1).map_or(records[0].span.start, |earlier| records[earlier].span.end);
            records.insert(at, HeaderRecord::new(offset..offset));
            at
        });
        let (old, start) = records[at].text(self.source());
        let mut parser = Parser::detailed(self.header_context());
        let root = parser.record(old, start) as usize;
        let values = List::at(self, &parser.cells, root);
        let edited = match values.len() == fields.len() && !parser.has_flaw(|flaw| flaw.is_error() || flaw.is_guess()) {
            true => {
                let span = &parser.spans[values.cell(position)];
                [&old[start..span.start], text.as_bytes(), &old[span.end..]].concat()
            }
            false => {
                let value = |at: usize| match values.get(at) {
                    _ if at == position => Data::Verbatim(text.into()),
                    Some(old) => as_strings(old),
                    None if fields.get(at).is_some_and(|field| field.1 == Field::Texts) => Data::list([""]),
                    None if fields.get(at).is_some_and(|field| field.0 == "implementation_level") => "2;1".into(),
                    None => "".into(),
                };
                let mut written = keyword.to_owned();
                write_list(&(0..fields.len().max(values.len())).map(value).collect::<Vec<_>>(), &mut written);
                (written + ";").into_bytes()
            }
        };
        records[at].edited = Some(edited.into());
        records
    }

    /// Gives the header other records, and its findings anew. Gives back the old records.
    pub(super) fn replace_header(&mut self, records: Vec<HeaderRecord>) -> Vec<HeaderRecord> {
        let outdated = crate::check::check_header(self);
        let (header, _) = Header::parse(self.source(), records, self.header_context());
        let old = std::mem::replace(&mut self.header, header);
        self.findings.retain(|one| !outdated.iter().any(|old| (old.code, &old.message) == (one.code, &one.message)));
        let mut present = crate::check::check_header(self);
        present.iter_mut().for_each(|finding| self.locate(finding));
        self.findings.splice(0..0, present);
        old.records().to_vec()
    }
}

/// Damaged text that is written again as it stands could swallow the values after it.
fn as_strings(value: Value<'_>) -> Data {
    match value {
        Value::List(list) => Data::list(list.iter().map(as_strings)),
        Value::String(_) | Value::Unset => value.into(),
        other => other.to_string().into(),
    }
}

fn unknown_field(name: &str) -> Finding {
    let fields: Vec<_> = RECORDS[..REQUIRED_RECORDS].iter().flat_map(|record| record.1).map(|field| field.0).collect();
    Finding::new(Code::UnknownAttribute, format!("the header has no field `{name}`; it has {}", fields.join(", ")))
        .with_found(Found::Text(name.into()))
        .with_expected(Expected::Form("a field of the header"))
}
