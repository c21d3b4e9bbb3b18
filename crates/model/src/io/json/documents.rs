//! The three kinds of JSON file: a problem, a contract and a result.

use std::path::Path;

use schemars::JsonSchema;
use serde::de::Error as _;
use serde::{Deserialize, Serialize};

use super::fault::Fault;
use super::judge::JudgeEntry;
use super::tree::{self, Node};
use super::write::to_json;
use super::{judge, named, spelled};
use crate::io::files;
use crate::io::text::Text;
use crate::io::wording::{listed, quoted};
use crate::{
    Action, AgentModel, Audit, Contract, CostSet, Deal, Error, Outcome, Period, Problem, Result,
    diagnostic, require,
};

/// The formats of each kind of file, from version 1 on. A file is written in the first that can
/// hold it, so that earlier releases still read it.
pub const PROBLEM: &[&str] = &["papu-problem/1", "papu-problem/2", "papu-problem/3"];
pub const RESULT: &[&str] = &["papu-result/1"];
pub const CERTIFICATE: &[&str] = &[crate::certificate::FORMAT];

/// Outcomes, actions, a set that holds the agent's costs, and rules.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[serde(bound(deserialize = "A: Deserialize<'de>, C: Deserialize<'de>, R: Deserialize<'de>"))]
pub struct ProblemFile<A, C, R> {
    /// What the principal can see and pay for.
    outcomes: Vec<Outcome>,
    /// What the agent can do, unseen.
    actions: Vec<A>,
    /// What the principal knows of the agent's costs.
    costs: C,
    /// How the agent decides. It needs format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    agent: Option<AgentModel>,
    /// What the parties see in place of the outcome. Payments are then by case. It needs format 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    judge: Option<JudgeEntry>,
    /// Checks that show a task's true outcome. They need a judge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    audit: Option<Audit>,
    /// Limits on what the principal may pay. All but `monotone` and one `max_payment` need format
    /// 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rules: Option<R>,
    /// What is bought, and what it replaces. It needs format 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    deal: Option<Deal>,
    /// Past periods, the earliest first. Only the costs that explain them are used. It needs format
    /// 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    history: Option<Vec<Period>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ActionEntry {
    name: String,
    probabilities: Option<Vec<f64>>,
    counts: Option<Vec<f64>>,
    judge: Option<JudgeEntry>,
}

#[derive(Serialize)]
struct WrittenAction<'a> {
    #[serde(flatten)]
    action: &'a Action,
    #[serde(skip_serializing_if = "Option::is_none")]
    judge: Option<JudgeEntry>,
}

impl ActionEntry {
    fn into_action(self) -> Result<Action> {
        let fault = match (self.probabilities, self.counts) {
            (Some(values), None) => return Ok(Action::with_probabilities(self.name, values)),
            (None, Some(values)) => return Ok(Action::with_counts(self.name, values)),
            (None, None) => "needs \"probabilities\" or \"counts\"",
            _ => "has both \"probabilities\" and \"counts\"; keep one",
        };
        Err(Error::Input(format!("action {} {fault}", quoted(&self.name))))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum CostType {
    Finite,
    Box,
    Scaled,
    Ball,
    Polytope,
}

/// Serde's own reading of a tagged enum would copy every cost, and lose the place of a fault.
fn cost_set(mut node: Node) -> std::result::Result<CostSet, Fault> {
    let kind = node.take("type")?.ok_or_else(|| Fault::missing_field("type"))?;
    match CostType::deserialize(kind).map_err(|fault| fault.under_key("type"))? {
        CostType::Finite => Deserialize::deserialize(node).map(CostSet::Finite),
        CostType::Box => Deserialize::deserialize(node).map(CostSet::Box),
        CostType::Scaled => Deserialize::deserialize(node).map(CostSet::Scaled),
        CostType::Ball => Deserialize::deserialize(node).map(CostSet::Ball),
        CostType::Polytope => Deserialize::deserialize(node).map(CostSet::Polytope),
    }
}

pub fn check_not_newer(format: &str, known: &[&str]) -> Result<()> {
    let plain = format.trim().to_lowercase();
    let version = plain.strip_prefix(known[0].trim_end_matches('1'));
    let (shown, latest) = (quoted(format), known[known.len() - 1]);
    require!(
        version.and_then(|v| v.parse::<usize>().ok()).is_none_or(|v| v <= known.len()),
        "the format {shown} is newer than \"{latest}\", which this papu reads; upgrade papu"
    );
    Ok(())
}

/// Parses a file, and refuses any format but the `known` ones before all else.
pub fn open(text: &str, known: &[&str], wanted: &str) -> diagnostic::Result<Node> {
    files::check_size(text.len())?;
    let text = text.trim_start_matches('\u{feff}');
    require!(!text.trim_start().is_empty(), "the input is empty");
    let (node, format) = tree::parse(text);
    if let Some(format) = format {
        check_not_newer(&format, known)?;
        require!(
            known.contains(&&*format.trim().to_lowercase()),
            "the format is {}, but papu expected {wanted}, \"{}\"",
            quoted(&format),
            known.join("\" or \"")
        );
    }
    let mut node = node?;
    node.take("$schema")?;
    if let Some(format) = node.take("format")? {
        String::deserialize(format).map_err(|fault| fault.under_key("format"))?;
    }
    spelled::unquote(&mut node)?;
    Ok(node)
}

pub fn labelled(format: &str, body: impl Serialize) -> String {
    #[derive(Serialize)]
    struct File<'a, T> {
        format: &'a str,
        #[serde(flatten)]
        body: T,
    }
    written(&File { format, body })
}

fn written(value: &impl Serialize) -> String {
    to_json(value).expect("papu's own types have only text keys")
}

impl Problem {
    /// Reads and checks a problem in any format from `papu-problem/1` to `papu-problem/3`.
    pub fn from_json(text: &str) -> Result<Self> {
        Ok(Self::read_json(text)?)
    }

    /// As [`Problem::from_json`], with the error as data.
    pub(crate) fn read_json(text: &str) -> diagnostic::Result<Self> {
        let mut node = open(text, PROBLEM, "a problem")?;
        require!(node.take("menu")?.is_none(), "this is a contract, but papu expected a problem");
        // The costs are read apart, and null holds their place among the known keys.
        let costs = node.take("costs")?;
        if let (Some(_), Node::Object(entries)) = (&costs, &mut node) {
            entries.push(("costs".into(), Node::Null));
        }
        let rules = node.take("rules")?.filter(|rules| !matches!(rules, Node::Null));
        let mut file = ProblemFile::<ActionEntry, (), ()>::deserialize(node)?;
        let own = |action: &mut ActionEntry| Some((action.name.clone(), action.judge.take()?));
        let own_judges = file.actions.iter_mut().filter_map(own).collect();
        let costs = cost_set(costs.unwrap_or(Node::Null)).map_err(|f| f.under_key("costs"))?;
        let actions = file.actions.into_iter().map(ActionEntry::into_action);
        let problem = Self::new(file.outcomes, actions.collect::<Result<_>>()?, costs)?
            .with_agent(file.agent.unwrap_or_default())?;
        let problem = judge::apply(problem, file.judge, own_judges, file.audit)?
            .in_deal(file.deal.unwrap_or_default())
            .map_err(|fault| fault.at("deal"))?;
        let terms = rules.map(|rules| named::read(rules, &problem)).transpose()?;
        problem
            .under_every_case(terms.unwrap_or_default())?
            .after(file.history.unwrap_or_default())
            .map_err(|fault| fault.at("history"))
    }

    /// The problem as JSON that reads back the same and ends with a line break.
    pub fn to_json(&self) -> String {
        let own_judge = |name: &String| self.judge()?.own.get(name).map(JudgeEntry::own);
        let actions = self.actions().iter();
        let actions =
            actions.map(|action| WrittenAction { action, judge: own_judge(&action.name) });
        let file = ProblemFile {
            outcomes: self.outcomes().to_vec(),
            actions: actions.collect(),
            costs: self.costs(),
            agent: Some(self.agent()).filter(|agent| !agent.is_default()),
            judge: self.judge().map(JudgeEntry::shared),
            audit: self.audit().cloned().filter(|audit| *audit != Audit::default()),
            rules: named::written(self),
            deal: Some(self.deal().clone()).filter(|deal| !deal.is_empty()),
            history: Some(self.history().to_vec()).filter(|periods| !periods.is_empty()),
        };
        let is_second = file.agent.is_some()
            || !self.terms().are_rules()
            || self.costs().listed().is_some_and(|set| set.needs_format_2());
        let is_third = file.deal.is_some()
            || file.history.is_some()
            || file.judge.is_some()
            || file.outcomes.iter().any(|outcome| outcome.example)
            || self.agent().outside_option < 0.0;
        labelled(PROBLEM[if is_third { 2 } else { usize::from(is_second) }], file)
    }
}

impl Contract {
    /// Reads a contract file, or the contract of a result file. Errors name the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        files::load(path.as_ref(), Self::from_bytes)
    }

    /// As [`Contract::from_json`], for a file's bytes in any common encoding.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_json(Text::of_document(bytes)?.as_str())
    }

    /// Reads a contract, or the contract of a result. [`Contract::check`] fits it to a problem.
    pub fn from_json(text: &str) -> Result<Self> {
        Ok(Self::read(text)?.0)
    }

    /// The contract in a file and, if it stands in a result, the rest of that.
    fn read(text: &str) -> Result<(Self, Option<Node>)> {
        let mut node = open(text, RESULT, "a contract, or a result")?;
        let Some(inner) = node.take("contract")? else {
            return Ok((Self::deserialize(node)?, None));
        };
        require!(node.take("menu")?.is_none(), "there is both a \"menu\" and a \"contract\"");
        let contract = Self::deserialize(inner).map_err(|fault| fault.under_key("contract"))?;
        Ok((contract, Some(node)))
    }

    /// As [`Contract::from_bytes`], for use in a problem. A result names the cases of its payments,
    /// and is refused if the problem has others.
    #[doc(hidden)]
    pub fn from_bytes_for(bytes: &[u8], problem: &Problem) -> Result<Self> {
        let (contract, cases) = Self::with_cases(bytes)?;
        if let Some(cases) = cases {
            let own = Outcome::count(problem.paid());
            require!(
                cases == problem.cases(),
                "its payments are for the cases {}, but the problem has {own}; give the judge \
                 and the audit rate that it was solved with",
                listed(&cases)
            );
        }
        Ok(contract)
    }

    /// As [`Contract::from_bytes`], with the cases of its payments if a result names them.
    #[doc(hidden)]
    pub fn with_cases(bytes: &[u8]) -> Result<(Self, Option<Vec<String>>)> {
        let (contract, result) = Self::read(Text::of_document(bytes)?.as_str())?;
        let Some(mut result) = result else { return Ok((contract, None)) };
        let cases = result.take("cases")?.map(Vec::<String>::deserialize).transpose();
        Ok((contract, cases.map_err(|fault| fault.under_key("cases"))?))
    }

    /// The contract as JSON that reads back the same and ends with a line break.
    pub fn to_json(&self) -> String {
        written(self)
    }
}
