//! Type names as a reader would write them.

/// `name` without module paths: `dyn shop::mail::Mailer` becomes `dyn Mailer`.
pub(crate) fn shorten(name: &str) -> String {
    let mut short = String::with_capacity(name.len());
    let mut rest = name;
    while let Some((before, after)) = rest.split_once("::") {
        // `{{closure}}` is a path segment too.
        let kept = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_{}#".contains(c));
        short.push_str(kept);
        rest = after;
    }
    short.push_str(rest);
    short
}
