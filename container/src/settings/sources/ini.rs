//! INI files: `[section]` lines, `name = value` lines, and comments.
//!
//! The parser that `config` uses changes values in silence: it reads `C:\temp` as holding a tab, and
//! joins a line that has no `=` to the next name. So lines are split here.

use std::sync::Arc;

use indexmap::IndexMap;

use super::file::Fault;
use super::parsing::{self, Limits};
use crate::settings::scalar::Scalar;
use crate::settings::tree::{Node, Origin, Table, Value};

const COMMENT: [char; 2] = [';', '#'];

pub(super) fn parse(text: &str, origin: &Origin) -> Result<Arc<Node>, Fault> {
    let mut file = IniFile::default();
    for (number, line) in (1..).zip(text.lines()) {
        file.add_line(line.trim(), origin).map_err(|fault| fault.at(number))?;
    }
    let sections = file.sections.into_iter();
    file.top
        .extend(sections.map(|(name, table)| (name.to_owned(), Node::shared(Value::Table(table), origin))));
    parsing::root(&Value::Table(file.top), origin)
}

#[derive(Default)]
struct IniFile<'a> {
    /// The entries before the first section.
    top: Table,
    sections: IndexMap<&'a str, Table>,
    current: Option<&'a str>,
    limits: Limits,
}

impl<'a> IniFile<'a> {
    fn add_line(&mut self, line: &'a str, origin: &Origin) -> Result<(), Fault> {
        if is_blank(line) {
            return Ok(());
        }
        self.limits.admit(1, 1)?;
        if let Some(header) = line.strip_prefix('[') {
            let header =
                header.split_once(']').filter(|(name, rest)| !name.trim().is_empty() && is_blank(rest));
            let name = header.ok_or_else(|| invalid("a section's line must be `[name]`"))?.0.trim();
            parsing::check_name(&self.top, name)?;
            self.sections.entry(name).or_default();
            self.current = Some(name);
            return Ok(());
        }
        let entry = line.split_once(['=', ':']).filter(|(name, _)| !name.is_empty());
        let (name, value) =
            entry.ok_or_else(|| invalid("a line must be `name = value`, `[section]` or a comment"))?;
        let table = self.current.map_or(&mut self.top, |section| &mut self.sections[section]);
        parsing::check_name(table, name.trim())?;
        table.insert(
            name.trim().to_owned(),
            Node::shared(Value::Scalar(Scalar::text(unquote(value)?)), origin),
        );
        Ok(())
    }
}

fn unquote(value: &str) -> Result<&str, Fault> {
    let trimmed = value.trim();
    if let Some(quote) = trimmed.chars().next().filter(|first| matches!(first, '"' | '\'')) {
        let quoted = trimmed[1..].split_once(quote).filter(|(_, rest)| is_blank(rest));
        let fault = || {
            invalid("a quoted value must end at its closing quote")
                .fix("wrap all of it in the other sort of quotes")
        };
        return quoted.map(|(text, _)| text).ok_or_else(fault);
    }
    // Some programs take the rest of such a line for a comment, and others for the value.
    if trimmed.split_whitespace().skip(1).any(|word| word.starts_with(COMMENT)) {
        return Err(Fault::new("a `;` or `#` after a value may or may not start a comment")
            .fix("put the value in quotes, or move the comment to a line of its own"));
    }
    Ok(trimmed)
}

fn is_blank(text: &str) -> bool {
    text.trim_start().chars().next().is_none_or(|first| COMMENT.contains(&first))
}

fn invalid(rule: &str) -> Fault {
    Fault::new(format!("it is not valid INI: {rule}"))
}
