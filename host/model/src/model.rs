//! The model: a file's text, an index of its records, and values that are decoded when first asked for.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

use foldhash::{HashMap, HashSet};
use stepform_diagnostic::{Finding, LineIndex};
use stepform_express::{Dictionary, EntityId};

use crate::blocks::Block;
use crate::edit::Journal;
use crate::header::Header;
use crate::ids::Ids;
use crate::input::{Charset, Input};
use crate::p21::{Context, Sections};
use crate::records::Records;
use crate::users::Users;
use crate::{Instance, Shape};

/// The instances of one file or of one new product.
pub struct Model {
    pub(crate) name: String,
    pub(crate) input: Input,
    pub(crate) charset: Charset,
    pub(crate) dictionary: Option<Arc<Dictionary>>,
    pub(crate) is_best_fit: bool,
    pub(crate) is_outline: bool,
    pub(crate) wanted_schema: Option<&'static str>,
    pub(crate) header: Header,
    pub(crate) sections: Sections,
    pub(crate) data_end: Option<usize>,
    pub(crate) end: usize,
    pub(crate) records: Records,
    pub(crate) ids: Ids,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) live: usize,
    /// The ids that the REFERENCE section defines.
    pub(crate) external: HashSet<u64>,
    pub(crate) embedded: HashMap<usize, u32>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) journal: Journal,
    pub(crate) original: Option<Box<[u8]>>,
    pub(crate) stated_lines: HashMap<u32, u64>,
    pub(crate) user_data: HashMap<u32, Box<dyn Any + Send + Sync>>,
    pub(crate) blocks: Vec<OnceLock<Box<Block>>>,
    pub(crate) by_shape: OnceLock<Vec<Vec<u32>>>,
    pub(crate) users: OnceLock<Users>,
    pub(crate) lines: OnceLock<LineIndex>,
}

impl Model {
    /// What the caller has named it, such as its file's path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Names it.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// Its schemas, if it is bound to any.
    #[inline]
    pub fn dictionary(&self) -> Option<&Arc<Dictionary>> {
        self.dictionary.as_ref()
    }

    #[inline]
    pub(crate) fn dictionary_or_empty(&self) -> &Dictionary {
        static EMPTY: LazyLock<Dictionary> = LazyLock::new(Dictionary::default);
        self.dictionary.as_deref().unwrap_or_else(|| &EMPTY)
    }

    /// Whether its schema only stands in for the one that the file names.
    pub fn is_best_fit(&self) -> bool {
        self.is_best_fit
    }

    /// Whether its schema is only an outline, which names entities and attributes but has no types or rules.
    pub fn is_outline(&self) -> bool {
        self.is_outline
    }

    /// The catalogue id of a schema that suits the file better than the one in use, and is not installed.
    pub fn wanted_schema(&self) -> Option<&'static str> {
        self.wanted_schema
    }

    /// Sets [`Self::wanted_schema`]. Whoever chose the schema knows it.
    pub fn set_wanted_schema(&mut self, id: Option<&'static str>) {
        self.wanted_schema = id;
    }

    /// The header's records.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The sections and scopes.
    pub fn sections(&self) -> &Sections {
        &self.sections
    }

    /// What was wrong with the syntax and structure when it was read, in the order of the file.
    /// After edits, ask [`Self::check_structure`].
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings, for a caller that has its own to add or wants to take them.
    pub fn findings_mut(&mut self) -> &mut Vec<Finding> {
        &mut self.findings
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.live
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.live == 0
    }

    /// One more than the greatest [`Instance::index`]. It counts deleted instances too.
    #[inline]
    pub fn index_limit(&self) -> usize {
        self.records.len()
    }

    /// The instance with an id.
    pub fn instance(&self, id: u64) -> Option<Instance<'_>> {
        self.ids.find(id).map(|index| Instance::new(self, index))
    }

    /// The instance at a position in file order.
    #[inline]
    pub fn instance_at(&self, index: usize) -> Option<Instance<'_>> {
        (index < self.records.len()).then(|| Instance::new(self, index as u32)).filter(|one| !one.shape().is_deleted)
    }

    /// The instance at an index that this model has given out. Any other index makes its methods panic.
    #[doc(hidden)]
    #[inline]
    pub fn instance_unchecked(&self, index: u32) -> Instance<'_> {
        Instance::new(self, index)
    }

    /// All instances, in file order; new ones come last.
    pub fn instances(&self) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        (0..self.records.len()).filter_map(|index| self.instance_at(index))
    }

    /// The instances of an entity and of its subtypes, in file order.
    pub fn instances_of(&self, entity: EntityId) -> impl ExactSizeIterator<Item = Instance<'_>> + DoubleEndedIterator {
        let lists = (0..self.shapes.len()).filter(|&shape| self.shapes[shape].is_a(entity));
        let mut indices: Vec<u32> = lists.flat_map(|shape| self.indices_of_shape(shape)).copied().collect();
        indices.sort();
        indices.into_iter().map(|index| Instance::new(self, index))
    }

    /// The types that its instances have, or have had.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The positions in file order of the instances that have exactly one of [`Self::shapes`].
    pub fn indices_of_shape(&self, shape: usize) -> &[u32] {
        let by_shape = self.by_shape.get_or_init(|| {
            let mut lists = vec![Vec::new(); self.shapes.len()];
            self.instances().for_each(|instance| lists[instance.shape_number()].push(instance.index() as u32));
            lists.iter_mut().for_each(Vec::shrink_to_fit);
            lists
        });
        by_shape.get(shape).map_or(&[], Vec::as_slice)
    }

    /// The text that was read, which the places of findings refer to.
    #[inline]
    pub fn source(&self) -> &[u8] {
        &self.input.text
    }

    /// Bytes of [`Self::source`] as characters, in the file's encoding.
    pub fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        self.charset.decode(bytes)
    }

    /// Ties a finding to an instance, and to where that instance stands in the file.
    pub fn place(&self, finding: Finding, instance: Instance<'_>) -> Finding {
        let mut finding = finding.in_instance(instance.id());
        let span = self.records.span(instance.index());
        if finding.place.is_none() && !span.is_empty() {
            let head = self.source()[span.clone()].iter().take(200).position(|byte| b"(\r\n".contains(byte));
            finding = finding.at(span.start..span.start + head.unwrap_or(1));
        }
        self.locate(&mut finding);
        finding
    }

    pub(crate) fn locate(&self, finding: &mut Finding) {
        if finding.place.is_some() {
            self.lines().locate(self.source(), finding);
        }
    }

    pub(crate) fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(self.source()))
    }

    #[inline]
    pub(crate) fn users(&self) -> &Users {
        self.users.get_or_init(|| Users::new(self))
    }

    pub(crate) fn context(&self) -> Context<'_> {
        let embedded = Some(&self.embedded).filter(|embedded| !embedded.is_empty());
        Context { charset: self.charset, ids: Some(&self.ids), is_draft: self.sections.is_draft, embedded }
    }

    /// The header cannot refer to instances.
    pub(crate) fn header_context(&self) -> Context<'static> {
        Context { charset: self.charset, ids: None, is_draft: self.sections.is_draft, embedded: None }
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Model").field("name", &self.name).field("instances", &self.live).finish_non_exhaustive()
    }
}
