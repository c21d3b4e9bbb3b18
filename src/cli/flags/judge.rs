//! The judge whose verdicts are seen in place of the outcomes, and the audits that check it.

use super::{flags_for, values};
use papu_model::io::{AuditRate, JudgeOptions, JudgeSource};

const JUDGE: &str = "A judge that errs, in place of what the file says";

flags_for!(JudgeOptions => #[derive(Default, PartialEq)] pub struct JudgeFlags {
    /// You see only a judge's verdict: how often each of two outcomes is judged rightly, as in
    /// 88%,95%, or a table with a row for each outcome and a column for each verdict
    #[arg(long, value_name = "SHARES|FILE", help_heading = JUDGE)]
    judge: Option<JudgeSource>,
    /// The chance that a task is audited, which shows its outcome: 10%, or by verdict, as in
    /// accepted=10%
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, help_heading = JUDGE)]
    audit_rate: Option<AuditRate>,
    /// What one audit costs you
    #[arg(long, value_name = "AMOUNT", help_heading = JUDGE)]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    audit_cost: Option<f64>,
});

impl JudgeFlags {
    pub fn source(&self) -> Option<&JudgeSource> {
        self.judge.as_ref()
    }
}
