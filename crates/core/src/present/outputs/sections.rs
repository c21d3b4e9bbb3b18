//! The sections that the report and the page of `papu ui` share.

use crate::present::document::{Document, Table};
use crate::present::style::Style;
use crate::present::topics::payments::{self, Outcomes};
use crate::present::topics::{
    self, assurance, audit, behavior, bounds, certificate, classes, comparison, deal, earnings,
    judge, objectives, offer, review, rising, sampling, sizes, sweep, verdict, worst_case,
};
use crate::present::{notes, objective, words};
use crate::{Class, Problem, Settings};
use papu_solve::evaluate::Simulation;
use papu_solve::study::earnings::Earnings;
use papu_solve::study::figures::Figures;
use papu_solve::study::flaws::{Flaw, Study};

/// Writes the parts of a report from the figures of one run.
pub(super) struct Sections<'a> {
    pub style: &'a Style,
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub figures: &'a Figures,
    /// Whether the rewards are examples, even if the problem marks none.
    pub lacks_rewards: bool,
    /// Whether the studies have ended, so that those which are left out are named.
    pub is_final: bool,
}

impl Sections<'_> {
    /// Each section under its heading, after a short name, which its plots take. One that has nothing to say is empty.
    pub fn all(&self) -> Vec<(&'static str, (&'static str, Document))> {
        vec![
            ("payments", ("Payments", self.written(Self::payments))),
            ("history", ("What the past periods showed", self.written(Self::history))),
            ("audits", ("How often to audit", self.written(Self::audits))),
            ("assurance", ("Methods that are not in the table", self.written(Self::assurance))),
            ("sampling", ("Sampling error", self.written(Self::sampling_error))),
            ("earnings", ("What you earn as the costs vary", self.written(Self::earnings))),
            ("objectives", ("Other objectives", self.written(Self::objectives))),
            ("classes", ("Other kinds of contract", self.written(Self::classes))),
            ("sizes", ("The price of simplicity", self.written(Self::sizes))),
            ("sweep", ("What knowing the costs better is worth", self.written(Self::uncertainty))),
            ("trials", ("What more trials are worth", self.written(Self::trials))),
            ("assumptions", ("What this rests on", self.written(Self::assumptions))),
            ("left-out", ("What is left out", self.written(Self::left_out))),
        ]
    }

    pub fn written(&self, write: fn(&Self, &mut Document)) -> Document {
        let mut doc = Document::default();
        write(self, &mut doc);
        doc
    }

    fn left_out(&self, doc: &mut Document) {
        let flaws = [
            (Flaw::OutOfTime, "time ran out"),
            (Flaw::Worse, "the search ended worse than the recommended contract"),
        ];
        for (flaw, cause) in flaws.into_iter().filter(|_| self.is_final) {
            let own = self.figures.left_out.iter().filter(|one| one.1 == flaw);
            let names = Vec::from_iter(own.map(|one| subject(one.0)));
            if !names.is_empty() {
                doc.say(format!("Left out, since {cause}: {}.", words::joined(names)));
            }
        }
    }

    /// The first paragraph, which the page sets in bold, says what to offer.
    pub fn summary(&self, doc: &mut Document) {
        self.offer(doc);
        self.assured(doc);
        self.proof(doc);
    }

    /// What to offer, and what that comes to in money.
    pub fn offer(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        let (found, outcomes) = (&figures.solution, Outcomes::of(problem));
        if let Some((prices, judging)) =
            judge::prices(style, problem, &found.contract).zip(problem.judging())
        {
            doc.say(format!("Pay {prices}."));
            doc.say_next(judge::audits(style, judging));
        } else {
            doc.say(offer::headline(style, &outcomes, &found.contract));
            doc.say_each_next(offer::explanation(style, &outcomes, Some(problem), found));
        }
        doc.say_each(self.caveat());
        deal::show(doc, style, &figures.deal);
    }

    /// What the reader must know before relying on the recommendation.
    fn caveat(&self) -> Option<String> {
        let all = self.problem.outcomes();
        let examples = all.iter().filter(|one| one.example);
        let names = Vec::from_iter(examples.map(|one| one.name.clone()));
        let subject = match names.len() {
            0 if !self.lacks_rewards => return None,
            1 => format!("the reward of {} is an example", words::quoted(&names[0])),
            count if count == 0 || count == all.len() => "the rewards are examples".into(),
            _ => format!("the rewards of {} are examples", review::named(&names, words::joined)),
        };
        Some(format!(
            "Do not rely on this yet: {subject} that papu put in, and may not be what the work is \
             worth to you."
        ))
    }

    pub fn assured(&self, doc: &mut Document) {
        assurance::show(doc, self.style, &Outcomes::of(self.problem).names, &self.figures.deal);
    }

    /// What is proved of the contract, and what that leaves out.
    pub fn proof(&self, doc: &mut Document) {
        let Self { style, problem, settings, figures, .. } = *self;
        let found = &figures.solution;
        judge::errors(doc, style, found.judge.as_ref());
        verdict::bound(doc, style, Some(problem), found);
        doc.say_next(style.words().scope);
        verdict::proof(doc, style, found);
        rising::cost(
            doc,
            style,
            problem,
            style.figure(found.value, found.sampling),
            figures.rising.as_ref(),
        );
        doc.say_each_next(topics::problem::margin(style, problem));
        certificate::headline(doc, figures.verification.as_ref());
        let is_lottery = found.contract.class().is_randomized();
        match (found.sampling, &figures.simulation) {
            (None, Some(own)) => sampling::unasked(doc, style, problem, own.figure, is_lottery),
            (None, None) => sampling::unmeasured(doc, problem),
            (Some(_), _) => {}
        }
        let (objective, reached) = (found.objective, found.value.reached(found.objective));
        if let Some((_, guess)) = figures.guess.as_ref().filter(|_| found.sampling.is_none())
            && objective.value_at(guess.value.limit(objective))
                > objective.value_at(reached) + settings.gap_at(problem, reached)
        {
            let agree = bounds::prove_best(style, guess.value);
            doc.say(objective::could_do_as_badly(style, comparison::GUESS, guess.value, agree));
        }
    }

    fn payments(&self, doc: &mut Document) {
        let contract = &self.figures.solution.contract;
        payments::chart(doc, self.style, self.problem, contract);
        payments::show(doc, self.style, &Outcomes::of(self.problem), contract);
    }

    fn history(&self, doc: &mut Document) {
        topics::history::show(doc, self.style, self.problem);
        topics::history::chart(doc, self.problem);
    }

    fn audits(&self, doc: &mut Document) {
        let Some(found) = &self.figures.audits else { return };
        self.unassured(doc);
        doc.say(audit::advice(self.style, found));
        doc.say_next(
            "The contract on this page is for the rate that you gave, and each rate has its own.",
        );
        doc.say_each(notes::no_cap(self.problem, found, self.settings));
        audit::chart(doc, self.style, found);
        self.at_face_value(doc);
    }

    fn assurance(&self, doc: &mut Document) {
        let Self { style, figures, .. } = *self;
        let Some(found) = &figures.assurance else { return };
        doc.say(assurance::MEANING);
        doc.say_next("A contract that pays only for the best outcome invites a cheap method that aims at nothing else.");
        assurance::chart(doc, style, found, (&figures.solution, figures.deal.assured));
        if figures.solution.assure.is_none() {
            assurance::advise(doc, style, &figures.solution.contract, &figures.deal);
        }
        self.at_face_value(doc);
    }

    fn sampling_error(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        if let Some(found) = &figures.simulation {
            let reached = figures.solution.value.reached(style.objective);
            sampling::distribution(doc, style, problem, found, reached);
        }
    }

    fn trials(&self, doc: &mut Document) {
        let (figures, lottery) = (self.figures, self.settings.class.is_randomized());
        if let Some(Simulation { figure, .. }) = &figures.simulation {
            sampling::prospects(doc, self.style, &figures.prospects, figure.confidence, lottery);
        }
    }

    /// Says so where a section leaves out the profit that had to be assured.
    fn unassured(&self, doc: &mut Document) {
        if self.figures.solution.assure.is_some() {
            doc.say("The contracts in this section need assure no profit.");
        }
    }

    /// Says so where a section leaves out the sampling error which was asked for.
    fn at_face_value(&self, doc: &mut Document) {
        if self.settings.confidence.is_some() {
            doc.say("This section takes the counts at face value.");
        }
    }

    fn earnings(&self, doc: &mut Document) {
        let (Some(found), Some((_, guess))) = (&self.figures.earnings, &self.figures.guess) else {
            return;
        };
        let worst = &self.figures.solution.worst_case;
        self.at_face_value(doc);
        earnings::introduce(doc, self.style, worst);
        if let Earnings::Lines(Some(response), _) = found {
            doc.say_next(behavior::at_center(self.style, self.problem, response));
        }
        earnings::charts(doc, self.style, self.problem, found, [worst, &guess.worst_case]);
    }

    /// There is nothing to say where the agent is known: every objective then has the same best.
    fn objectives(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        if let Some(found) = &figures.objectives {
            objectives::show(doc, style, &Outcomes::of(problem), found, Some(style.objective));
        }
    }

    fn classes(&self, doc: &mut Document) {
        let Some(found) = &self.figures.comparison else { return };
        self.unassured(doc);
        comparison::introduce(doc, self.style, found);
        doc.say_next(objective::which_is_better(self.style));
        doc.say_next(classes::MENU);
        if found.rows.iter().any(|row| row.name.parse().is_ok_and(Class::is_randomized)) {
            doc.say_next(classes::LOTTERY);
        }
        doc.say_each_next(classes::limits(self.settings));
        comparison::explain_guess(doc, self.style, found);
        if self.problem.has_types() {
            doc.say_next(notes::GUESS_OF_TYPES);
        }
        comparison::chart(doc, self.style, found, self.figures.solution.class);
        doc.table(comparison::table(self.style, found));
        if self.settings.round.is_some() {
            doc.say("This comparison and those below allow payments that are not rounded.");
        }
    }

    /// There is nothing to say where no menu and no lottery gains anything.
    fn sizes(&self, doc: &mut Document) {
        if let Some(found) = &self.figures.comparison
            && sizes::introduce(doc, self.style, found)
        {
            sizes::chart(doc, self.style, found);
            doc.table(sizes::table(self.style, found));
        }
    }

    /// There is nothing to say where the costs are known.
    fn uncertainty(&self, doc: &mut Document) {
        if let Some(found) = &self.figures.sweep {
            self.at_face_value(doc);
            self.unassured(doc);
            sweep::chart(doc, self.style, found, self.problem);
        }
    }

    fn assumptions(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        topics::problem::introduce(doc, style, problem);
        if problem.has_types() {
            topics::reading::types(doc, style, problem);
        } else {
            let mut columns = topics::problem::overview(style, problem);
            columns.push(worst_case::cost_column(style, &figures.solution.worst_case));
            let count = problem.actions().len();
            topics::problem::show_actions(doc, style, Table::new(columns), count, None);
        }
        judge::show(doc, style, problem);
        topics::problem::caveats(doc, problem);
        doc.say_next(objective::proved_for_digits(style));
        doc.say_each_next(objective::across_rules(style));
        certificate::scope(
            doc,
            style,
            (self.problem, self.settings),
            figures.verification.as_ref(),
        );
    }
}

/// What a study is about.
fn subject(study: Study) -> String {
    match study {
        Study::SamplingError => "the sampling error",
        Study::Earnings => "what you earn as the costs vary",
        Study::Assurance => "the price of assuring more",
        Study::Audits => "the other audit rates",
        Study::Objectives => "the other objectives",
        Study::Classes => "the other kinds of contract",
        Study::Class(class) => return format!("the best {}", classes::noun(class)),
        Study::Sizes => "the price of simplicity",
        Study::Uncertainty => "what knowing the costs better is worth",
        Study::Trials => "what more trials are worth",
    }
    .into()
}
