//! YAML files.
//!
//! The tree is built from the parser's events. The crate's own loader copies every alias, so a few
//! lines could fill the memory, and it has no merge keys.

use std::collections::HashMap;
use std::sync::Arc;

use yaml_rust2::Yaml;
use yaml_rust2::parser::{Event, Parser, Tag};
use yaml_rust2::scanner::{ScanError, TScalarStyle};

use super::file::{Fault, MOST_BYTES};
use super::parsing::{self, Limits};
use crate::settings::scalar::Scalar;
use crate::settings::tree::{Node, Origin, Table, Value};

pub(super) fn parse(text: &str, origin: &Origin) -> Result<Arc<Node>, Fault> {
    let mut loader = Loader {
        parser: Parser::new_from_str(text),
        origin,
        line: 1,
        limits: Limits::default(),
        bytes: 0,
        deepest: 0,
        anchors: HashMap::new(),
    };
    let document = loader.document().map_err(|fault| fault.at(loader.line))?;
    parsing::root(document.as_ref().map_or(&Value::Table(Table::new()), |node| &node.value), origin)
}

struct Loader<'a> {
    parser: Parser<std::str::Chars<'a>>,
    origin: &'a Origin,
    /// The line of the latest event.
    line: usize,
    limits: Limits,
    /// The length of all names and scalars so far, with aliases expanded.
    bytes: usize,
    /// The greatest depth reached inside the node that is being built.
    deepest: usize,
    anchors: HashMap<usize, Anchor>,
}

/// A node that aliases can repeat, and what each repeat counts towards the limits.
#[derive(Clone)]
struct Anchor {
    node: Arc<Node>,
    values: usize,
    bytes: usize,
    levels: usize,
}

impl Loader<'_> {
    fn next(&mut self) -> Result<Event, Fault> {
        let outcome = self.parser.next_token();
        self.line = match &outcome {
            // A value that is left out has the position of whatever follows it.
            Ok((Event::Scalar(text, ..), _)) if text.is_empty() => self.line,
            Ok((_, mark)) => mark.line(),
            Err(error) => error.marker().line(),
        };
        outcome.map(|(event, _)| event).map_err(|error| syntax_fault(&error))
    }

    /// The one document that is not empty, if there is one.
    fn document(&mut self) -> Result<Option<Arc<Node>>, Fault> {
        let mut document = None;
        loop {
            match self.next()? {
                Event::StreamEnd => return Ok(document),
                Event::Nothing | Event::StreamStart | Event::DocumentStart | Event::DocumentEnd => {}
                Event::Scalar(text, TScalarStyle::Plain, ..) if text.is_empty() => {}
                event if document.is_none() => document = Some(self.node(event, 0)?),
                _ => {
                    return Err(Fault::new("it has a second document").fix("give each document its own file"));
                }
            }
        }
    }

    fn admit(&mut self, values: usize, bytes: usize, depth: usize) -> Result<(), Fault> {
        self.bytes += bytes;
        self.deepest = self.deepest.max(depth);
        if self.bytes > MOST_BYTES {
            let limit = MOST_BYTES >> 20;
            return Err(Fault::new(format!("its aliases make it larger than the limit of {limit} MiB")));
        }
        self.limits.admit(values, depth)
    }

    fn node(&mut self, event: Event, depth: usize) -> Result<Arc<Node>, Fault> {
        if let Event::Alias(id) = event {
            let anchor =
                self.anchors.get(&id).cloned().ok_or_else(|| Fault::new("an alias contains itself"))?;
            self.admit(anchor.values, anchor.bytes, depth + anchor.levels)?;
            return Ok(anchor.node);
        }
        let (values, bytes) = (self.limits.values, self.bytes);
        let deepest_outside = std::mem::replace(&mut self.deepest, depth);
        self.admit(1, 0, depth)?;
        let (value, id) = match event {
            Event::Scalar(text, style, id, tag) => {
                self.admit(0, text.len(), depth)?;
                let is_text =
                    standard_tag(tag)?.is_some_and(|it| it == "str") || style != TScalarStyle::Plain;
                (if is_text { Value::Scalar(Scalar::text(text)) } else { plain(text) }, id)
            }
            Event::SequenceStart(id, tag) => (standard_tag(tag).and_then(|_| self.list(depth))?, id),
            Event::MappingStart(id, tag) => (standard_tag(tag).and_then(|_| self.table(depth))?, id),
            _ => return Err(Fault::new("it is not valid YAML: a value is missing")),
        };
        let node = Node::shared(value, self.origin);
        if id > 0 {
            let (values, bytes) = (self.limits.values - values, self.bytes - bytes);
            self.anchors
                .insert(id, Anchor { node: Arc::clone(&node), values, bytes, levels: self.deepest - depth });
        }
        self.deepest = self.deepest.max(deepest_outside);
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Value, Fault> {
        let mut list = Vec::new();
        loop {
            match self.next()? {
                Event::SequenceEnd => return Ok(Value::List(list)),
                event => list.push(self.node(event, depth + 1)?),
            }
        }
    }

    fn table(&mut self, depth: usize) -> Result<Value, Fault> {
        let (mut table, mut inherited) = (Table::new(), Table::new());
        loop {
            let event = self.next()?;
            let is_merge = matches!(&event, Event::Scalar(name, TScalarStyle::Plain, ..) if name == "<<");
            let name = match event {
                Event::MappingEnd => break,
                Event::Scalar(name, _, 0, None) => self.admit(0, name.len(), depth).map(|()| name)?,
                event => match &self.node(event, depth + 1)?.value {
                    Value::Scalar(name) => name.text.clone(),
                    other => return Err(Fault::new(format!("{} stands where a name belongs", other.sort()))),
                },
            };
            parsing::check_name(&table, &name)?;
            let event = self.next()?;
            let node = self.node(event, depth + 1)?;
            match is_merge {
                true => inherit(&mut inherited, &node)?,
                false => drop(table.insert(name, node)),
            }
        }
        inherited.extend(table);
        Ok(Value::Table(inherited))
    }
}

/// Adds the entries of a merge key's table, or list of tables, of which the earlier wins.
fn inherit(inherited: &mut Table, node: &Node) -> Result<(), Fault> {
    match &node.value {
        Value::List(tables) => tables.iter().try_for_each(|table| inherit(inherited, table)),
        Value::Table(table) => {
            for (name, node) in table {
                inherited.entry(name.clone()).or_insert_with(|| Arc::clone(node));
            }
            Ok(())
        }
        other => Err(Fault::new(format!("`<<` is given {}, and needs a table", other.sort()))),
    }
}

/// The name of one of YAML's own tags. Any other asks for something that would not be done.
fn standard_tag(tag: Option<Tag>) -> Result<Option<String>, Fault> {
    match tag {
        Some(tag) if tag.handle != "tag:yaml.org,2002:" => {
            Err(Fault::new("a value starts with `!`, which marks a custom tag")
                .fix("if it is text, put it in quotes"))
        }
        tag => Ok(tag.map(|tag| tag.suffix)),
    }
}

/// An unquoted scalar. A number stays text if converting it would lose digits, as in `007`.
fn plain(text: String) -> Value {
    let as_text = Scalar::text(text);
    let integer = Scalar::integer(&as_text.text, 10);
    let is_digits = as_text.text.trim_start_matches(['+', '-']).bytes().all(|it| it.is_ascii_digit());
    let typed = match Yaml::from_str(&as_text.text) {
        Yaml::Null => return Value::Null,
        Yaml::Boolean(flag) => Some(Scalar::boolean(flag)),
        _ if is_digits => integer.filter(|integer| integer.text == as_text.text),
        Yaml::Integer(number) => Scalar::integer(&number.to_string(), 10),
        // YAML writes infinity as `.inf`, which Rust does not parse.
        real @ Yaml::Real(_) if as_text.text.parse::<f64>().is_err() => real.as_f64().map(Scalar::float),
        Yaml::Real(_) => as_text.to_f64().map(Scalar::float),
        _ => None,
    };
    Value::Scalar(typed.unwrap_or(as_text))
}

fn syntax_fault(error: &ScanError) -> Fault {
    match error.info() {
        "recursion limit exceeded" => parsing::too_deep(),
        // This is the one message that quotes the file.
        message if message.starts_with("unexpected character") => {
            Fault::new("it is not valid YAML: a value starts with a reserved character")
                .fix("put it in quotes")
        }
        message => Fault::new(format!("it is not valid YAML: {message}")),
    }
}
