//! Syntax highlighting, with one class for each sort of token.

use std::sync::LazyLock;

use container::BoxError;
use maud::Render;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxReference, SyntaxSet};

/// These never change while the program runs, so a remembered function may read them.
static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(SyntaxSet::load_defaults_newlines);
static CLASSES: LazyLock<Vec<(Scope, &str)>> = LazyLock::new(|| {
    let names = ["comment", "string", "constant", "keyword", "storage", "entity", "support"];
    names.into_iter().filter_map(|name| Some((Scope::new(name).ok()?, name))).collect()
});

pub(crate) struct Language(&'static SyntaxReference);

impl Language {
    /// The language with this name or file extension.
    pub(crate) fn named(name: &str) -> Option<Self> {
        if name.is_empty() { None } else { GRAMMARS.find_syntax_by_token(name).map(Self) }
    }

    pub(crate) fn highlight(&self, code: &str) -> Result<String, BoxError> {
        let (mut parser, mut scopes) = (ParseState::new(self.0), ScopeStack::new());
        let mut spans = Spans::default();
        for line in code.split_inclusive('\n') {
            let mut start = 0;
            for (end, operation) in parser.parse_line(line, &GRAMMARS)? {
                spans.push(&line[start..end], &scopes);
                scopes.apply(&operation)?;
                start = end;
            }
            spans.push(&line[start..], &scopes);
        }
        spans.switch_to(None);
        Ok(spans.html)
    }
}

#[derive(Default)]
struct Spans {
    html: String,
    /// The class of the span that is open.
    class: Option<&'static str>,
}

impl Spans {
    fn push(&mut self, text: &str, scopes: &ScopeStack) {
        if !text.is_empty() {
            let class_of = |scope: &Scope| CLASSES.iter().find(|(prefix, _)| prefix.is_prefix_of(*scope));
            self.switch_to(scopes.as_slice().iter().rev().find_map(class_of).map(|(_, class)| *class));
            text.render_to(&mut self.html);
        }
    }

    fn switch_to(&mut self, class: Option<&'static str>) {
        if class != self.class {
            self.html.extend(self.class.map(|_| "</span>"));
            self.html.extend(class.into_iter().flat_map(|class| ["<span class=\"", class, "\">"]));
            self.class = class;
        }
    }
}
