//! JUnit XML, with a test case for each trace.

use super::text;
use crate::terminal::plain;
use crate::verdict::{Status, Verdict};

const MOST_DIFFERENCES: usize = 20;

/// For XML and HTML alike.
pub fn escape(text: &str) -> String {
    plain(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn case(verdict: &Verdict) -> String {
    let mut lines: Vec<String> =
        text::facts(verdict).iter().map(|(label, line)| format!("{label}: {line}")).collect();
    lines.extend(
        text::remarks(verdict)
            .iter()
            .flat_map(|(label, all)| all.iter().map(move |line| format!("{label}: {line}"))),
    );
    for difference in verdict.differences.iter().take(MOST_DIFFERENCES) {
        lines.push(text::title(difference));
        lines.extend(text::details(difference).iter().map(|(label, line)| format!("  {label}: {line}")));
    }
    let body = lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("\n");
    let (message, kind) = (escape(&text::headline(verdict)), verdict.result.name());
    let outcome = match verdict.result {
        Status::Match | Status::Unchecked => format!("<system-out>{kind}: {message}\n{body}</system-out>"),
        Status::Unsupported => format!("<skipped message=\"{message}\">{body}</skipped>"),
        Status::Mismatch => format!("<failure type=\"{kind}\" message=\"{message}\">{body}</failure>"),
        Status::Error | Status::Crash => {
            format!("<error type=\"{kind}\" message=\"{message}\">{body}</error>")
        }
    };
    let seconds = verdict.seconds.iter().fold(0.0, |sum, one| sum + one);
    format!(
        "    <testcase classname=\"vkrepro\" name=\"{}\" time=\"{seconds:.3}\">\n      {outcome}\n    </testcase>\n",
        escape(&verdict.trace)
    )
}

pub fn document(verdicts: &[Verdict]) -> String {
    let count =
        |statuses: &[Status]| verdicts.iter().filter(|verdict| statuses.contains(&verdict.result)).count();
    let (failures, errors, skipped) =
        (count(&[Status::Mismatch]), count(&[Status::Error, Status::Crash]), count(&[Status::Unsupported]));
    let counts = format!(
        "tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\"",
        verdicts.len()
    );
    let cases: String = verdicts.iter().map(case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite name=\"vkrepro replay\" {counts}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}
