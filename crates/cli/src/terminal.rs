//! What reaches the terminal: warnings and progress on standard error, and JSON.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use throng_import::printable;

/// Names come from files, so control characters in a message are spelt out.
pub fn report(level: &str, message: impl Display) {
    // There is nowhere to report a failure to report.
    _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}

pub fn warn_all(warnings: impl IntoIterator<Item: Display>) {
    warnings.into_iter().for_each(|warning| report("warning", warning));
}

/// Does `work` behind a spinner, which shows only on a terminal.
pub fn busy<T>(what: &'static str, work: impl FnOnce() -> T) -> T {
    let spinner =
        ProgressBar::new_spinner().with_message(what).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(100));
    work()
}

/// Counts from 0 to `count` behind a progress bar, which shows only on a terminal.
pub fn counting(what: &'static str, count: usize) -> impl Iterator<Item = usize> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left");
    let bar =
        ProgressBar::new(count as u64).with_message(what).with_finish(ProgressFinish::AndClear);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())).wrap_iter(0..count)
}

/// One line of JSON. `serde_json` escapes only ASCII's control characters, and a terminal obeys
/// others too.
pub fn write_json(value: &serde_json::Value, out: &mut impl Write) -> crate::Result {
    let mut line = String::new();
    for character in value.to_string().chars() {
        match character {
            ' '..='~' => line.push(character),
            _ => line.extend(
                character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")),
            ),
        }
    }
    Ok(writeln!(out, "{line}")?)
}
