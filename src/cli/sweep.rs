//! `papu sweep`: the best value as the cost set shrinks to its center, as more profit must be
//! assured, or as more tasks are audited.

use super::flags::values::{self, Numbers};
use super::flags::{ClassFlag, PageFlag, ProblemFlags, SearchFlags, StudyFlags};
use super::summary::add_cautions;
use crate::{Plot, Result, Settings};
use papu_core::present::command::{self, Proved};
use papu_model::costs::check_per_action;

const REPORT: &str = "With --audit, also save a page with the plot";
/// The steps of a sweep of the costs, or of the assured profit.
const USUAL_STEPS: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu sweep - --steps 5
  papu example ladder --seed 7 | papu sweep - -o sweep.tex --plot sweep.svg
  papu example coding | papu sweep - --assure
  papu example support | papu sweep - --audit --report audits.html")]
#[command(mut_arg("report", |flag| flag.requires("audit").help(REPORT)))]
pub struct Args {
    #[command(flatten)]
    class: ClassFlag,
    /// In place of the costs, vary the profit that must be assured even if the agent has methods
    /// that are not in the table
    #[arg(long, conflicts_with = "center")]
    assure: bool,
    /// In place of the costs, vary the audit rate of the verdicts that have one, or else of all,
    /// and recommend a rate
    #[arg(long, conflicts_with_all = ["center", "assure"])]
    audit: bool,
    /// The number of even steps from one end to the other [default: 10; with --audit, closer ones
    /// at low rates and beside the best]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = values::count, allow_hyphen_values = true)]
    steps: Option<usize>,
    /// The costs to shrink to, one per action [default: the set's center]
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    center: Option<Numbers>,
    #[command(flatten)]
    output: StudyFlags,
    #[command(flatten)]
    page: PageFlag,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.class.set(self.search.settings());
        settings.check()?;
        let output = self.output.open(&self.problem.inputs())?;
        let page = self.page.open(&self.problem.inputs(), self.output.path())?;
        let (problem, settings) = self.problem.load_within(settings)?;
        let unit = problem.deal().unit.as_deref();
        if self.audit {
            let sweep = |run: &Settings| crate::sweep_audit(&problem, run, self.steps);
            let found = self.search.run(&problem, &settings, sweep)?;
            if let Some(page) = &page {
                page.write(&crate::audit_report(&problem, &found, &Default::default())?)?;
            }
            return output.deliver(&found, Some(&|| Plot::of_audit_sweep(&found, unit)), |doc| {
                command::audit_sweep(
                    doc,
                    &found.problem_at(&problem, found.best)?,
                    &found,
                    &settings,
                );
                page.iter().for_each(|page| command::saved(doc, page.path()));
                Ok(())
            });
        }
        let steps = self.steps.unwrap_or(USUAL_STEPS);
        if self.assure {
            let sweep = |run: &Settings| crate::sweep_assure(&problem, run, steps);
            let found = self.search.run(&problem, &settings, sweep)?;
            return output.deliver(&found, Some(&|| Plot::of_assured_sweep(&found, unit)), |doc| {
                command::assured_sweep(doc, &problem, &found, &settings);
                Ok(())
            });
        }
        let center = self.center.as_deref();
        if let Some(costs) = center {
            check_per_action(costs, problem.actions(), "cost").map_err(|e| e.at("--center"))?;
        }
        let sweep = |run: &Settings| crate::sweep(&problem, run, steps, center);
        let found = self.search.run(&problem, &settings, sweep)?;
        output.deliver(&found, Some(&|| Plot::of_sweep(&found, unit)), |doc| {
            command::sweep(doc, &problem, &found, settings.class);
            let Some(whole) = found.points.last() else { return Ok(()) };
            let proved = Proved::new(&whole.contract, found.objective, whole.value);
            add_cautions(doc, &problem, &settings, proved)
        })
    }
}
