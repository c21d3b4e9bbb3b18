//! The problem that the solvers get.

use std::borrow::Cow;

use super::{Derived, Problem};
use crate::judge::Layer;
use crate::matrix::TypeMatrices;
use crate::{Action, Allowed, CostSet, Matrix, Outcome, Terms, decimal};

impl Problem {
    /// The outcomes that the solvers get.
    pub(super) fn net_outcomes(&self) -> Vec<Outcome> {
        let mut all =
            self.judging().map_or_else(|| self.outcomes.clone(), |own| self.branches(own));
        all.iter_mut().for_each(|one| self.take_fallback_off(&mut one.reward));
        all
    }

    fn take_fallback_off(&self, reward: &mut f64) {
        if self.fallback() != 0.0 {
            *reward =
                decimal::nearest(&(decimal::exact(*reward) - decimal::exact(self.fallback())));
        }
    }

    /// The problem that the solvers get: the [narrowed](Self::narrowed) one, made
    /// [plain](Self::as_plain), and with the fallback taken off every reward.
    #[doc(hidden)]
    pub fn net(&self) -> Cow<'_, Self> {
        let plain = self.narrowed().as_plain();
        if self.fallback() == 0.0 {
            return Cow::Borrowed(plain);
        }
        let (deal, derived) = Default::default();
        let mut net = Self { outcomes: self.net_outcomes(), deal, derived, ..plain.clone() };
        if let Layer::Plain { face_values, .. } = &mut net.layer {
            face_values.iter_mut().for_each(|value| self.take_fallback_off(value));
        }
        Cow::Owned(net)
    }

    /// This problem with other outcomes, under terms for those that do not conflict. `convert`
    /// makes each of its matrices into one of those outcomes. A history stays only if it has been
    /// applied.
    pub(crate) fn with_outcomes(
        &self,
        outcomes: Vec<Outcome>,
        terms: Terms,
        convert: impl Fn(&Matrix) -> Matrix,
    ) -> Self {
        let (matrix, distinct) = (convert(&self.matrix), self.types.distinct.iter().map(&convert));
        let (places, warning) = (self.types.places.clone(), None);
        let types = TypeMatrices { distinct: distinct.collect(), places, warning };
        let mut costs = self.costs.clone();
        if let CostSet::Finite(set) = &mut costs {
            let rows = |at: usize| types.distinct[at].probabilities().map(Vec::from).collect();
            let own =
                self.has_types().then(|| types.places.iter().map(|at| at.map(rows)).collect());
            (set.probabilities, set.counts) = (own, None);
        }
        let action =
            |(action, row): (&Action, &[f64])| Action::with_probabilities(&action.name, row.into());
        Self {
            actions: self.actions.iter().zip(matrix.probabilities()).map(action).collect(),
            allowed: Allowed::new(&terms, &outcomes).expect("the terms do not conflict"),
            outcomes,
            costs,
            agent: self.agent,
            terms,
            deal: self.deal.clone(),
            history: self
                .history
                .applied
                .as_ref()
                .map(|_| self.history.clone())
                .unwrap_or_default(),
            layer: Layer::None,
            matrix,
            types,
            warnings: self.warnings.clone(),
            derived: Derived::default(),
        }
    }
}
