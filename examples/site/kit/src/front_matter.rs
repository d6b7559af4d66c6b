//! The fields at the top of a page: YAML between lines of `---`, or TOML between lines of `+++`.

use std::collections::BTreeMap;

use toml::de::{DeTable, DeValue};
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

/// The fields of one page, by their names in lower case. A value stays text, so `007` stays `007`.
#[derive(Default)]
pub struct FrontMatter(BTreeMap<String, Value>);

enum Value {
    Empty,
    Text(String),
    List(Vec<Value>),
    /// A table or an alias, which no page reads.
    Other,
}

impl FrontMatter {
    /// The field `name`, which must be a single value if it is given.
    pub fn text(&self, name: &str) -> Result<Option<&str>, String> {
        match self.0.get(name) {
            None | Some(Value::Empty) => Ok(None),
            Some(Value::Text(text)) => Ok(Some(text)),
            Some(_) => Err(format!("`{name}` must be text: put it in quotes")),
        }
    }

    /// The field `name`, which must be a list of single values if it is given.
    pub fn list(&self, name: &str) -> Result<Vec<String>, String> {
        let text = |item: &Value| if let Value::Text(text) = item { Some(text.clone()) } else { None };
        let items = match self.0.get(name) {
            None | Some(Value::Empty) => Some(Vec::new()),
            Some(Value::List(items)) => items.iter().map(text).collect(),
            Some(_) => None,
        };
        items.ok_or_else(|| format!("`{name}` must be a list of texts, such as [\"one\", \"two\"]"))
    }

    fn insert(&mut self, name: &str, value: Value) -> Result<(), String> {
        match self.0.insert(name.to_lowercase(), value) {
            Some(_) => Err(format!("the front matter gives {name:?} twice: keep one")),
            None => Ok(()),
        }
    }
}

/// The front matter of `page`, and the text below it.
pub(crate) fn split(page: &str) -> Result<(FrontMatter, &str), String> {
    let (first, rest) = page.trim_start().split_once('\n').unwrap_or_default();
    let fence = first.trim_end();
    if fence != "---" && fence != "+++" {
        return Ok((FrontMatter::default(), page));
    }
    let lines_above = page[..page.len() - rest.len()].matches('\n').count();
    let mut length = 0;
    for (number, line) in (lines_above + 1..).zip(rest.split_inclusive('\n')) {
        // Unseen in an editor, it would turn a field's name into one that nothing reads.
        if let Some(control) = line.chars().find(|it| it.is_control() && !it.is_ascii_whitespace()) {
            return Err(format!("line {number} has the control character {control:?}: remove it"));
        }
        if line.trim_end() == fence {
            let parse = if fence == "---" { yaml } else { toml };
            return Ok((parse(&rest[..length], lines_above)?, &rest[length + line.len()..]));
        }
        length += line.len();
    }
    Err(format!("the front matter that starts on line {lines_above} never ends: add a line `{fence}`"))
}

fn yaml(text: &str, lines_above: usize) -> Result<FrontMatter, String> {
    let mut parser = Parser::new_from_str(text);
    // The lists and tables that are open. A table's items are its names and values in turn.
    let mut open: Vec<Vec<Value>> = Vec::new();
    loop {
        let (event, position) = parser.next_token().map_err(|error| {
            format!(
                "line {}: the front matter is not YAML: {}",
                lines_above + error.marker().line(),
                error.info()
            )
        })?;
        let value = match event {
            Event::Nothing | Event::StreamStart | Event::DocumentStart | Event::DocumentEnd => continue,
            Event::StreamEnd => return Ok(FrontMatter::default()),
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                open.push(Vec::new());
                continue;
            }
            Event::MappingEnd if open.len() == 1 => return fields(open.remove(0)),
            Event::MappingEnd => open.pop().map_or(Value::Empty, |_| Value::Other),
            Event::SequenceEnd => open.pop().map_or(Value::Empty, Value::List),
            Event::Alias(_) => Value::Other,
            Event::Scalar(text, TScalarStyle::Plain, ..) if matches!(&*text, "" | "~" | "null") => {
                Value::Empty
            }
            Event::Scalar(text, ..) => Value::Text(text),
        };
        let line = lines_above + position.line();
        open.last_mut()
            .ok_or_else(|| {
                format!("line {line}: front matter is lines of `name: value`, with a plain space")
            })?
            .push(value);
    }
}

fn fields(names_and_values: Vec<Value>) -> Result<FrontMatter, String> {
    let (mut fields, mut items) = (FrontMatter::default(), names_and_values.into_iter());
    while let (Some(name), Some(value)) = (items.next(), items.next()) {
        if let Value::Text(name) = name {
            fields.insert(&name, value)?;
        }
    }
    Ok(fields)
}

fn toml(text: &str, lines_above: usize) -> Result<FrontMatter, String> {
    let table = DeTable::parse(text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let line = lines_above + before.matches('\n').count() + 1;
        format!("line {line}: the front matter is not TOML: {}", error.message())
    })?;
    let mut fields = FrontMatter::default();
    for (name, value) in table.get_ref() {
        fields.insert(name.get_ref(), toml_value(value, text))?;
    }
    Ok(fields)
}

fn toml_value(value: &toml::Spanned<DeValue<'_>>, text: &str) -> Value {
    match value.get_ref() {
        DeValue::String(string) => Value::Text(string.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(|item| toml_value(item, text)).collect()),
        DeValue::Table(_) => Value::Other,
        _ => Value::Text(text[value.span()].to_owned()),
    }
}
