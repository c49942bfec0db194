//! Which tables and columns a schema gives. Databases outlive releases, so a change here needs a new `FORMAT_VERSION`.

use std::collections::{BTreeSet, HashMap};

use stepform_export::Names;
use stepform_plugin::{Attribute, Entity, Product, Type, TypeKind};

use crate::Dialect;

pub(crate) const FORMAT_VERSION: i64 = 1;

// The tables that every database has. No EXPRESS name starts with an underscore.
pub(crate) const INSTANCES: usize = 0;
pub(crate) const VERBATIM: usize = 1;
pub(crate) const ENTITIES: usize = 2;
pub(crate) const FILE: usize = 3;
pub(crate) const FINDINGS: usize = 4;

/// PostgreSQL allows 1,600, but a row must also fit its page of 8 kB.
const MOST_COLUMNS: usize = 300;
/// A type may be a list of itself.
const MOST_DIMENSIONS: usize = 8;
/// The elements of a select's aggregates may be that select again, so the tables for elements nest only so deep.
const MOST_TABLES_DEEP: usize = 2;
/// PostgreSQL keeps these for itself in every table.
const SYSTEM_COLUMNS: [&str; 6] = ["tableoid", "xmin", "xmax", "cmin", "cmax", "ctid"];

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind<'p> {
    /// To an instance of the entity, or to any.
    Reference(Option<Entity<'p>>),
    Integer,
    Real,
    Boolean,
    /// `TRUE`, `FALSE` or `UNKNOWN`.
    Logical,
    Text,
    /// The name of the type that a select's value has.
    TypeName,
    /// The size of an aggregate.
    Count,
}

pub(crate) struct Table<'p> {
    pub(crate) name: String,
    pub(crate) columns: Vec<(String, Kind<'p>)>,
    /// How many of the first columns are the primary key.
    pub(crate) key: usize,
}

/// How the values of one attribute, or the elements of one aggregate, are stored.
pub(crate) struct Field<'p> {
    pub(crate) kinds: Vec<Kind<'p>>,
    pub(crate) elements: Option<Box<Elements<'p>>>,
}

pub(crate) struct Elements<'p> {
    pub(crate) table: usize,
    /// 2 for a list of lists.
    pub(crate) dimensions: usize,
    pub(crate) field: Field<'p>,
}

/// The tables for one model.
pub struct Layout<'p> {
    pub(crate) product: Product<'p>,
    pub(crate) dialect: Dialect,
    pub(crate) tables: Vec<Table<'p>>,
    /// Each entity's table, and the attributes in it as first declared.
    pub(crate) entities: HashMap<Entity<'p>, (usize, Vec<Attribute<'p>>)>,
    pub(crate) fields: HashMap<Attribute<'p>, Field<'p>>,
    names: Names,
}

impl<'p> Layout<'p> {
    /// The tables that the model's schema gives.
    pub fn new(product: Product<'p>, dialect: Dialect) -> Self {
        if product.findings().any(|finding| finding.code == "outline") {
            product.warn(
                "an outline of the schema has too few types for these tables, so many references and numbers are only in \
                 `_verbatim`, and columns differ from the schema's own; add --fetch",
            );
        }
        let names = Names::new(dialect.longest_name(), &[]);
        let mut layout =
            Self { product, dialect, tables: fixed_tables(), entities: HashMap::new(), fields: HashMap::new(), names };
        let used: BTreeSet<_> =
            product.shapes().filter(|shape| shape.instances().len() > 0).flat_map(|shape| shape.entities()).collect();
        let is_wanted = |entity: &Entity<'p>| product.option("tables") != Some("used") || used.contains(entity);
        // Entities choose their names before aggregates do, and short names before those that must be cut.
        let mut entities: Vec<_> = product.entities().filter(is_wanted).collect();
        entities.sort_by_cached_key(|entity| entity.name().to_ascii_lowercase());
        for &entity in &entities {
            let table = layout.add_table(entity.name(), Vec::new(), 1);
            layout.entities.insert(entity, (table, Vec::new()));
        }
        entities.into_iter().for_each(|entity| layout.add_columns(entity));
        layout
    }

    fn add_table(&mut self, wish: &str, columns: Vec<(String, Kind<'p>)>, key: usize) -> usize {
        let wish = wish.to_ascii_lowercase();
        let is_reserved = wish.starts_with("sqlite_") || wish.starts_with("pg_");
        let name = self.names.claim(&if is_reserved { format!("_{wish}") } else { wish });
        self.tables.push(Table { name, columns, key });
        self.tables.len() - 1
    }

    fn add_columns(&mut self, entity: Entity<'p>) {
        let mut names = Names::new(self.dialect.longest_name(), &SYSTEM_COLUMNS);
        let (mut columns, mut stored) = (vec![("_id".into(), Kind::Reference(None))], Vec::new());
        for attribute in entity.attributes() {
            let original = attribute.original();
            if !self.fields.contains_key(&original) {
                let table = format!("{}__{}", original.owner().name(), original.name());
                let field = self.field(original.domain(), original.owner(), &table, 0, 0);
                self.fields.insert(original, field);
            }
            let own = self.fields[&original].columns(&attribute.name().to_ascii_lowercase());
            if columns.len() + own.len() > MOST_COLUMNS {
                break;
            }
            columns.extend(own.into_iter().map(|(wish, kind)| (names.claim(&wish), kind)));
            stored.push(original);
        }
        if let Some((table, attributes)) = self.entities.get_mut(&entity) {
            (self.tables[*table].columns, *attributes) = (columns, stored);
        }
    }

    /// `outer` counts the positions in the aggregates around it, and `depth` their tables.
    fn field(&mut self, domain: Type<'p>, owner: Entity<'p>, table: &str, outer: usize, depth: usize) -> Field<'p> {
        let domain = domain.resolved();
        let (mut kinds, aggregates) = match domain.kind() {
            TypeKind::Select => select_kinds(domain.members().collect()),
            _ if domain.element().is_some() => (vec![Kind::Count], vec![domain]),
            _ => (vec![simple_kind(domain)], Vec::new()),
        };
        let elements = aggregates.first().filter(|_| depth < MOST_TABLES_DEEP).map(|&first| {
            let table = if outer == 0 { table.into() } else { format!("{table}__value") };
            let dimensions = innermost(first).1;
            let alike: BTreeSet<_> = aggregates
                .iter()
                .map(|&one| innermost(one))
                .filter(|one| one.1 == dimensions)
                .map(|one| one.0.resolved())
                .collect();
            let field = match alike.first() {
                Some(&only) if alike.len() == 1 => self.field(only, owner, &table, outer + dimensions, depth + 1),
                _ => {
                    Field { kinds: select_kinds(alike.into_iter().flat_map(alternatives).collect()).0, elements: None }
                }
            };
            let position =
                |level| (if level == 1 { "position".into() } else { format!("position_{level}") }, Kind::Integer);
            let mut columns = vec![("owner".into(), Kind::Reference(Some(owner)))];
            columns.extend((1..=outer + dimensions).map(position).chain(field.columns("value")));
            Box::new(Elements { table: self.add_table(&table, columns, 1 + outer + dimensions), dimensions, field })
        });
        kinds.retain(|&kind| kind != Kind::Count || elements.is_some());
        Field { kinds, elements }
    }
}

impl<'p> Field<'p> {
    /// A reference, or the only kind of value, has the attribute's own name; the others add a word to it.
    fn columns(&self, name: &str) -> Vec<(String, Kind<'p>)> {
        let is_alone = self.kinds.iter().filter(|kind| !matches!(kind, Kind::TypeName | Kind::Count)).count() == 1;
        let suffix = |kind| match kind {
            Kind::TypeName => "_type",
            Kind::Count => "_count",
            Kind::Reference(_) => "",
            _ if is_alone => "",
            Kind::Integer | Kind::Real => "_number",
            Kind::Boolean | Kind::Logical => "_logical",
            Kind::Text => "_text",
        };
        self.kinds.iter().map(|&kind| (format!("{name}{}", suffix(kind)), kind)).collect()
    }
}

fn simple_kind(domain: Type<'_>) -> Kind<'_> {
    match domain.resolved().kind() {
        TypeKind::Entity(entity) => Kind::Reference(Some(entity)),
        TypeKind::Integer => Kind::Integer,
        TypeKind::Real | TypeKind::Number => Kind::Real,
        TypeKind::Boolean => Kind::Boolean,
        TypeKind::Logical => Kind::Logical,
        _ => Kind::Text,
    }
}

fn alternatives(domain: Type<'_>) -> Vec<Type<'_>> {
    if domain.resolved().kind() == TypeKind::Select { domain.resolved().members().collect() } else { vec![domain] }
}

/// The columns that can hold any of some types, and the aggregates among them.
fn select_kinds(members: Vec<Type<'_>>) -> (Vec<Kind<'_>>, Vec<Type<'_>>) {
    let (mut kinds, mut aggregates) = (BTreeSet::new(), Vec::new());
    for member in members.into_iter().flat_map(alternatives) {
        let kind = match simple_kind(member) {
            _ if member.element().is_some() => {
                aggregates.push(member);
                Kind::Count
            }
            Kind::Reference(_) => Kind::Reference(None),
            Kind::Boolean => Kind::Logical,
            kind => kind,
        };
        kinds.extend([kind].into_iter().chain((kind != Kind::Reference(None)).then_some(Kind::TypeName)));
    }
    if kinds.contains(&Kind::Real) {
        kinds.remove(&Kind::Integer);
    }
    (kinds.into_iter().collect(), aggregates)
}

/// The type inside all of an aggregate's dimensions, and their number.
fn innermost(aggregate: Type<'_>) -> (Type<'_>, usize) {
    let levels = std::iter::successors(Some(aggregate), |domain| domain.element());
    levels.zip(0..=MOST_DIMENSIONS).last().unwrap_or((aggregate, 0))
}

fn fixed_tables<'p>() -> Vec<Table<'p>> {
    use Kind::{Integer, Text};
    let table = |name: &str, key, columns: &[(&str, Kind<'p>)]| Table {
        name: name.into(),
        columns: columns.iter().map(|&(name, kind)| (name.into(), kind)).collect(),
        key,
    };
    let instance = ("instance", Kind::Reference(None));
    let finding = [("severity", Text), ("code", Text), ("rule", Text), instance, ("line", Integer), ("message", Text)];
    vec![
        table("_instance", 1, &[("_id", Integer), ("type", Text), ("line", Integer)]),
        table("_verbatim", 0, &[instance, ("attribute", Text), ("value", Text)]),
        table("_entity", 1, &[("name", Text), ("table_name", Text)]),
        table("_file", 0, &[("name", Text), ("value", Text)]),
        table("_finding", 0, &finding),
    ]
}
