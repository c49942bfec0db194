//! The evaluator: a model with the code that is compiled for it, which all threads share.

use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;
use stepform_diagnostic::{Code, Finding, limits};
use stepform_express::syntax::{Expression, Syntax};
use stepform_express::{
    AlgorithmId, AttributeId, Bound, ConstantId, Declaration, Dictionary, EntityId, Resolved, Type, TypeId, Underlying,
    WhereRule,
};
use stepform_model::{AttributeKey, Data, Instance, Model};

use crate::code::{Field, Formula, Node, Routine};
use crate::compile::{Compiler, Owner};
use crate::holders::Holders;
use crate::index::InstanceIndex;
use crate::layout::Layout;
use crate::machine::{Machine, Stop};
use crate::natives::Native;
use crate::populations::Population;
use crate::value::Val;

type Lazy<T> = Vec<OnceLock<Box<T>>>;

/// Evaluates EXPRESS on one model. Each declaration is compiled when it is first needed, so making one is cheap.
pub struct Evaluator<'m> {
    pub(crate) model: &'m Model,
    pub(crate) optimises: bool,
    routines: Lazy<Routine>,
    derivations: Lazy<Formula>,
    constants: Lazy<Formula>,
    entity_rules: Lazy<[Formula]>,
    type_rules: Lazy<[Formula]>,
    layouts: Lazy<Layout>,
    /// For each select, whether it admits each shape.
    selects: Lazy<[bool]>,
    defined: Vec<Type>,
    resolved: Vec<Resolved<'m>>,
    populations: Lazy<Population>,
    /// Computed bounds and widths, by the address of their expression.
    bounds: OnceLock<HashMap<usize, Formula>>,
    holders: [OnceLock<Holders>; 2],
}

/// An expression that is compiled once, to be evaluated on many instances.
#[derive(Debug)]
pub struct Filter(Formula);

fn lazy<T: ?Sized>(count: usize) -> Lazy<T> {
    (0..count).map(|_| OnceLock::new()).collect()
}

fn dictionary_of(model: &Model) -> &Dictionary {
    static EMPTY: LazyLock<Dictionary> = LazyLock::new(Dictionary::default);
    model.dictionary().map_or(&EMPTY, |dictionary| dictionary)
}

pub(crate) fn not_evaluated(stop: Stop) -> Finding {
    let mut finding = Finding::new(Code::NotEvaluated, format!("not evaluated: {stop}"));
    finding.uncertain = true;
    finding
}

impl<'m> Evaluator<'m> {
    /// An evaluator for a model. Without a schema, the model has no rules and no attributes.
    pub fn new(model: &'m Model) -> Self {
        let dictionary = dictionary_of(model);
        Self {
            model,
            optimises: true,
            routines: lazy(dictionary.algorithms().len()),
            derivations: lazy(dictionary.attributes().len()),
            constants: lazy(dictionary.constants().len()),
            entity_rules: lazy(dictionary.entities().len()),
            type_rules: lazy(dictionary.types().len()),
            layouts: lazy(model.shapes().len()),
            selects: lazy(dictionary.types().len()),
            defined: dictionary.types().map(Type::Defined).collect(),
            resolved: dictionary.types().map(|id| dictionary.resolve_defined(id)).collect(),
            populations: lazy(dictionary.entities().len()),
            bounds: OnceLock::new(),
            holders: Default::default(),
        }
    }

    /// One that evaluates the text as it stands, with no rewrite, cache, index or native function. Tests compare the two.
    #[doc(hidden)]
    pub fn plain(model: &'m Model) -> Self {
        Self { optimises: false, ..Self::new(model) }
    }

    /// The value of an explicit, derived or inverse attribute. `?` is [`Data::Unset`], and an instance that a
    /// derivation constructs is a [`Data::Typed`] around the list of its attributes.
    pub fn get(&self, instance: Instance<'m>, attribute: impl AttributeKey) -> Result<Data, Finding> {
        let dictionary = self.dictionary();
        let field = attribute
            .original(instance)
            .map(|original| Field { symbol: dictionary.symbol_of(original), original: Some(original) });
        let member = field
            .filter(|_| std::ptr::eq(instance.model(), self.model))
            .and_then(|field| self.layout(instance.shape_number()).find(field));
        let Some((field, member)) = field.zip(member).filter(|(field, member)| field.original == Some(member.original))
        else {
            let message = format!("{} has no attribute `{}`", instance.type_name(), attribute.describe(instance));
            return Err(Finding::new(Code::UnknownAttribute, message).in_instance(instance.id()));
        };
        let mut machine = Machine::new(self);
        let value = machine.attribute(&Val::Instance(InstanceIndex::of(instance)), field);
        value.and_then(|value| machine.data(&value, Some(&dictionary[member.effective].domain))).map_err(not_evaluated)
    }

    /// Compiles an expression in which SELF is an instance, a bare name is one of its attributes, and `#12` is an
    /// instance too. It may use all that the schema declares.
    pub fn compile(&self, expression: &str) -> Result<Filter, Finding> {
        let (names, parsed) =
            stepform_express::syntax::parse_expression(expression).map_err(|mut faults| faults.remove(0))?;
        let mut compiler =
            Compiler::new(self.dictionary(), None, Owner::AnyInstance, self.optimises).with_names_of(&names);
        let formula = compiler.formula(&parsed, None);
        match compiler.undefined.first() {
            Some(name) => Err(Finding::new(
                Code::UndefinedName,
                format!("the schema has no attribute, function or enumerator `{name}` that fits here"),
            )),
            None => Ok(Filter(formula)),
        }
    }

    /// An expression's value for one instance.
    pub fn evaluate(&self, filter: &Filter, instance: Instance<'m>) -> Result<Data, Finding> {
        let mut machine = Machine::new(self);
        machine
            .apply(&filter.0, self.value_of(instance))
            .and_then(|value| machine.data(&value, None))
            .map_err(not_evaluated)
    }

    /// The instances for which an expression is TRUE.
    pub fn select(
        &self,
        filter: &Filter,
        instances: impl IntoIterator<Item = Instance<'m>>,
    ) -> Result<Vec<Instance<'m>>, Finding> {
        let (mut machine, mut kept) = (Machine::new(self), Vec::new());
        for instance in instances {
            machine.begin(self.budget(limits::EVALUATION_STEPS));
            let value = machine
                .apply(&filter.0, self.value_of(instance))
                .map_err(|stop| not_evaluated(stop).in_instance(instance.id()))?;
            kept.extend((value.logical() == Some(true)).then_some(instance));
        }
        Ok(kept)
    }

    /// The steps that an evaluation gets for a nominal budget: more in a large model, where one may go through it all.
    pub(crate) fn budget(&self, nominal: u64) -> u64 {
        let by_text = self.model.source().len() / limits::BYTES_PER_BUDGET;
        nominal.saturating_mul(1 + by_text.max(self.model.len() / limits::INSTANCES_PER_BUDGET) as u64)
    }

    /// How deep calls may nest, apart from tasks.
    pub(crate) fn deepest(&self) -> usize {
        (limits::EVALUATION_DEPTH + 2 * self.model.len()).min(limits::GREATEST_EVALUATION_DEPTH)
    }

    fn value_of<'e>(&self, instance: Instance<'_>) -> Val<'e> {
        if std::ptr::eq(instance.model(), self.model) {
            Val::Instance(InstanceIndex::of(instance))
        } else {
            Val::Indeterminate
        }
    }

    #[inline]
    pub(crate) fn dictionary(&self) -> &'m Dictionary {
        dictionary_of(self.model)
    }

    pub(crate) fn compiler(&self, within: Declaration) -> Compiler<'m> {
        let owner = if let Declaration::Entity(entity) = within { Owner::Entity(entity) } else { Owner::Nothing };
        Compiler::new(self.dictionary(), Some(self.dictionary().scope_of(within)), owner, self.optimises)
    }

    #[inline]
    pub(crate) fn routine(&self, id: AlgorithmId) -> &Routine {
        self.routines[id.index()].get_or_init(|| Compiler::routine(self.dictionary(), id, self.optimises).into())
    }

    #[inline]
    pub(crate) fn derivation(&self, id: AttributeId) -> &Formula {
        self.derivations[id.index()].get_or_init(|| {
            let attribute = &self.dictionary()[id];
            let mut compiler = self.compiler(Declaration::Entity(attribute.owner));
            let nothing = || Formula {
                node: Node::Indeterminate,
                coercion: None,
                slots: 1,
                sized: None,
                shortcut: Default::default(),
            };
            self.dictionary()
                .derivation(id)
                .map_or_else(nothing, |expression| compiler.formula(expression, Some(&attribute.domain)))
                .into()
        })
    }

    pub(crate) fn constant(&self, id: ConstantId) -> &Formula {
        let constant = &self.dictionary()[id];
        self.constants[id.index()].get_or_init(|| {
            self.compiler(Declaration::Constant(id))
                .formula(self.dictionary().value_of(id), Some(&constant.domain))
                .into()
        })
    }

    fn conditions(&self, rules: &'m [WhereRule], within: Declaration) -> Box<[Formula]> {
        rules.iter().map(|rule| self.compiler(within).formula(self.dictionary().condition(rule), None)).collect()
    }

    pub(crate) fn entity_rules(&self, id: EntityId) -> &[Formula] {
        let entity = &self.dictionary()[id];
        self.entity_rules[id.index()].get_or_init(|| self.conditions(&entity.where_rules, Declaration::Entity(id)))
    }

    pub(crate) fn type_rules(&self, id: TypeId) -> &[Formula] {
        let defined = &self.dictionary()[id];
        self.type_rules[id.index()].get_or_init(|| self.conditions(&defined.where_rules, Declaration::Type(id)))
    }

    #[inline]
    pub(crate) fn layout(&self, shape: usize) -> &Layout {
        self.layouts[shape].get_or_init(|| {
            let shape = &self.model.shapes()[shape];
            Layout::new(self.dictionary(), shape.lineage().into(), Some(shape)).into()
        })
    }

    #[inline]
    pub(crate) fn select_admits(&self, select: TypeId, shape: usize) -> bool {
        let admitted = self.selects[select.index()].get_or_init(|| {
            let listed = &self.dictionary().choices(select).entities;
            self.model
                .shapes()
                .iter()
                .map(|shape| shape.lineage().iter().any(|entity| listed.binary_search(entity).is_ok()))
                .collect()
        });
        admitted[shape]
    }

    #[inline]
    pub(crate) fn population(&self, entity: EntityId) -> &Population {
        self.populations[entity.index()].get_or_init(|| Population::new(self.model, entity).into())
    }

    /// As [`Dictionary::resolve`], from a table.
    #[inline]
    pub(crate) fn resolve(&self, domain: &'m Type) -> Resolved<'m> {
        if let Type::Defined(id) = domain { self.resolved[id.index()] } else { Resolved::Plain(domain) }
    }

    /// A defined type as a [`Type`] that can be borrowed.
    pub(crate) fn defined(&self, id: TypeId) -> &Type {
        &self.defined[id.index()]
    }

    pub(crate) fn bound(&self, expression: &Expression) -> Option<&Formula> {
        let compile_all = || {
            let dictionary = self.dictionary();
            let attributes =
                dictionary.attributes().map(|id| (&dictionary[id].domain, Declaration::Entity(dictionary[id].owner)));
            let types = dictionary.types().filter_map(|id| match &dictionary[id].underlying {
                Underlying::Type(domain) => Some((domain, Declaration::Type(id))),
                _ => None,
            });
            let compile = |(domain, within)| {
                computed_bounds(domain)
                    .map(move |bound| (std::ptr::from_ref(bound).addr(), self.compiler(within).formula(bound, None)))
            };
            attributes.chain(types).flat_map(compile).collect()
        };
        self.bounds.get_or_init(compile_all).get(&std::ptr::from_ref(expression).addr())
    }

    #[inline]
    pub(crate) fn holders(&self, native: &Native) -> &Holders {
        self.holders[usize::from(native.is_item_in_context())].get_or_init(|| Holders::new(self.model.index_limit()))
    }
}

/// The bounds and widths in a type that are expressions, short of any defined type in it.
pub(crate) fn computed_bounds(domain: &Type) -> impl Iterator<Item = &Expression> {
    let levels = std::iter::successors(Some(domain), |domain| {
        if let Type::Aggregate(aggregate) = domain { Some(&aggregate.element) } else { None }
    });
    let bounds = levels.flat_map(|level| match level {
        Type::Aggregate(aggregate) => [Some(&aggregate.lower), Some(&aggregate.upper)],
        Type::String(Some(width)) | Type::Binary(Some(width)) => [Some(&width.length), None],
        _ => [None; 2],
    });
    bounds.filter_map(|bound| if let Bound::Computed(expression) = bound? { Some(&**expression) } else { None })
}

impl std::fmt::Debug for Evaluator<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Evaluator").field(&self.model).finish()
    }
}
