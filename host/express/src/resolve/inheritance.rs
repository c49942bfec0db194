//! Supertypes, subtypes and the constraints on them.

use std::mem;

use stepform_diagnostic::{Code, limits};

use super::Resolver;
use crate::parse::SubtypeConstraint;
use crate::syntax::{Span, Subtypes, Syntax};
use crate::{Declaration, EntityId, ScopeId};

impl Resolver<'_> {
    pub(super) fn inheritance(&mut self, constraints: Vec<SubtypeConstraint>) {
        for id in self.dictionary.entities() {
            for name in mem::take(&mut self.dictionary.entities[id.index()].supertype_names) {
                let supertype = self.entity(self.dictionary[id].scope, name);
                self.dictionary.entities[id.index()].supertypes.extend(supertype);
            }
        }
        self.lineages();
        for id in self.dictionary.entities() {
            for supertype in self.dictionary[id].supertypes.clone() {
                self.dictionary.entities[supertype.index()].subtypes.push(id);
            }
            for constraint in mem::take(&mut self.dictionary.entities[id.index()].constraints) {
                self.constrain(self.dictionary[id].scope, id, constraint);
            }
        }
        for SubtypeConstraint { scope, entity, is_abstract, total_over, subtypes } in constraints {
            let Some(id) = self.entity(scope, entity) else { continue };
            let cover: Vec<_> = total_over.into_iter().filter_map(|name| self.entity(scope, name)).collect();
            let entity = &mut self.dictionary.entities[id.index()];
            entity.is_abstract |= is_abstract;
            entity.total_over.extend((!cover.is_empty()).then_some(cover));
            if let Some(constraint) = subtypes {
                self.constrain(scope, id, constraint);
            }
        }
    }

    /// A walk with its own stack, supertypes first. A link that would close a cycle is dropped.
    fn lineages(&mut self) {
        let mut is_open = vec![false; self.dictionary.entities.len()];
        for root in self.dictionary.entities() {
            let mut path = vec![root];
            while let Some(&id) = path.last() {
                is_open[id.index()] = true;
                let entity = &self.dictionary[id];
                match entity.supertypes.iter().copied().find(|&one| self.dictionary[one].lineage.is_empty()) {
                    Some(waiting) if is_open[waiting.index()] => {
                        let message = format!("`{}` is its own supertype", entity.name);
                        self.report(Code::InvalidDeclaration, entity.identifier.span, message);
                        self.dictionary.entities[id.index()].supertypes.retain(|&one| one != waiting);
                    }
                    Some(waiting) => path.push(waiting),
                    None => {
                        self.set_lineage(id);
                        is_open[id.index()] = false;
                        path.pop();
                    }
                }
            }
        }
    }

    fn set_lineage(&mut self, id: EntityId) {
        let entity = &self.dictionary[id];
        let mut lineage = match entity.supertypes[..] {
            _ if !entity.lineage.is_empty() => return,
            [only] => self.dictionary[only].lineage.clone(),
            _ => self.dictionary.complex_lineage(&entity.supertypes),
        };
        if lineage.len() > limits::SUPERTYPES {
            let message =
                format!("`{}` has more than {} supertypes, which is the limit", entity.name, limits::SUPERTYPES);
            self.report(Code::LimitExceeded, entity.identifier.span, message);
            self.dictionary.entities[id.index()].supertypes.clear();
            lineage.clear();
        }
        lineage.push(id);
        self.dictionary.entities[id.index()].lineage = lineage;
    }

    fn constrain(&mut self, scope: ScopeId, owner: EntityId, (mut subtypes, span): (Subtypes, Span)) {
        self.subtypes(scope, owner, &mut subtypes);
        self.dictionary.entities[owner.index()].constraints.push((subtypes, span));
    }

    fn subtypes(&mut self, scope: ScopeId, owner: EntityId, subtypes: &mut Subtypes) {
        match subtypes {
            Subtypes::OneOf(operands) | Subtypes::And(operands) | Subtypes::AndOr(operands) => {
                operands.iter_mut().for_each(|operand| self.subtypes(scope, owner, operand));
            }
            Subtypes::Named(name, resolved) => {
                // A short form may name a subtype that another schema declares, without importing it.
                let anywhere = || self.dictionary.find(self.dictionary.spelling(*name));
                *resolved = match self.dictionary.lookup(scope, name.symbol).or_else(anywhere) {
                    Some(Declaration::Entity(entity)) => Some(entity),
                    _ => self.entity(scope, *name),
                };
                if let Some(entity) = resolved.filter(|&entity| !self.dictionary.is_a(entity, owner)) {
                    let message = format!(
                        "`{}` is not a subtype of `{}`",
                        self.dictionary[entity].name, self.dictionary[owner].name
                    );
                    let finding =
                        stepform_diagnostic::Finding::new(Code::InvalidDeclaration, message).at(name.span.range());
                    self.findings.push(finding.with_severity(stepform_diagnostic::Severity::Warning));
                }
            }
        }
    }
}
