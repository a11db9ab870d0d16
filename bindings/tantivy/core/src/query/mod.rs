//! A plan as a query. tantivy's own phrases cap a prefix's completions, and its unions cannot rank by tiers.

mod cursors;
mod lone_term;
pub(crate) mod rarity;
mod scorer;

use std::sync::Arc;

use duanci_core::search::{Plan, QueryTerm, Tier};
use tantivy::query::{EmptyWeight, EnableScoring, Query, Weight};
use tantivy::schema::{Field, FieldEntry};
use tantivy::{Score, TantivyError, Term};

use self::lone_term::LoneTerm;
use self::scorer::PlanWeight;
use crate::planner::indexing_of;

/// A plan as a query on one field.
///
/// A score's whole part is the row's level: first by the latest [`Tier`] that it needs, and then by whether it has the
/// text as typed. Its fraction grows with BM25. Where any word will do, only the text as typed lifts a row above 1.
pub fn to_query(field: Field, plan: &Plan) -> Box<dyn Query> {
    let whole_terms = plan.clauses.iter().flatten().flatten().filter(|term| !term.is_prefix);
    let terms = whole_terms.map(|term| Term::from_field_text(field, &term.text)).collect();
    Box::new(PlanQuery { field, plan: Arc::new(plan.clone()), terms })
}

fn level(tier: Tier, is_as_typed: bool) -> Score {
    Score::from(1 + 2 * (Tier::Fuzzy as u8).saturating_sub(tier as u8) + u8::from(is_as_typed))
}

/// BM25 as a number from 0 to 1.
fn fraction(sum: Score) -> Score {
    1.0 - 1.0 / (1.0 + sum)
}

/// A BM25 that a row must pass for its fraction to pass this one. The margin covers rounding.
fn sum_to_pass(fraction: Score) -> Score {
    if fraction >= 1.0 { Score::MAX } else { (1.0 / (1.0 - (fraction - 1e-5)) - 1.0).max(-1.0) }
}

#[derive(Clone, Debug)]
struct PlanQuery {
    field: Field,
    plan: Arc<Plan>,
    terms: Vec<Term>,
}

impl PlanQuery {
    /// Refuses a field in which the plan would miss rows, and says whether it has positions.
    fn check(&self, entry: &FieldEntry) -> tantivy::Result<bool> {
        let refusal = |why: &str| Err(TantivyError::SchemaError(format!("the field {:?} {why}", entry.name())));
        let tantivy::schema::FieldType::Str(options) = entry.field_type() else { return refusal("holds no text") };
        let Some(options) = options.get_indexing_options() else { return refusal("is not indexed") };
        if indexing_of(options.tokenizer()).is_some_and(|own| own.pairs != self.plan.indexing.pairs) {
            let name = options.tokenizer();
            return refusal(&format!(
                "has the terms of {name}, and the plan is for others: see Planner::with_indexing"
            ));
        }
        let has_positions = options.index_option().has_positions();
        if !has_positions && self.plan.phrases().any(|phrase| phrase.len() > 1) {
            return refusal("has no positions, which a phrase needs: see text_options");
        }
        Ok(has_positions)
    }

    fn is_lone_term(&self) -> bool {
        let Plan { clauses, hints, typed, .. } = &*self.plan;
        let is_whole_term = |phrase: &[QueryTerm]| matches!(phrase, [term] if !term.is_prefix);
        matches!(&clauses[..], [only] if matches!(&only[..], [phrase] if is_whole_term(phrase)))
            && self.plan.tier(0, 0) == Tier::Typed
            && hints.is_empty()
            && typed.is_none()
    }
}

impl Query for PlanQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let has_positions = self.check(scoring.schema().get_field_entry(self.field))?;
        Ok(if self.plan.clauses.is_empty() {
            Box::new(EmptyWeight)
        } else if self.is_lone_term() {
            Box::new(LoneTerm::new(self.terms[0].clone(), scoring)?)
        } else {
            Box::new(PlanWeight::new(self.field, self.plan.clone(), has_positions, scoring)?)
        })
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        self.terms.iter().for_each(|term| visitor(term, true));
    }
}
