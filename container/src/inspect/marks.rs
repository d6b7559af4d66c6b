//! Marks in a drawing what the check finds.

use super::draw::Drawing;
use super::graph::Note;
use crate::base::{Error, ErrorKind, Lint};
use crate::check::{self, Spot};
use crate::plan::LintLevel;

pub(super) fn mark_faults(drawing: &mut Drawing<'_>) {
    let is_strict = drawing.scope.rules().is_some_and(|rules| rules.strict);
    let examination = check::examine(drawing.wiring);
    for (kind, spot) in examination.faults {
        if kind != ErrorKind::Warning || is_strict {
            Marker { drawing, kind }.mark(spot);
        }
    }
    for (spot, error) in examination.notes {
        add_note(drawing, spot, &error, is_strict);
    }
}

fn add_note(drawing: &mut Drawing<'_>, spot: Option<Spot>, error: &Error, is_strict: bool) {
    let level = |lint| drawing.scope.rules().map(|rules| rules.lint_level(lint));
    let is_denied = error.lint().is_some_and(|lint| level(lint) == Some(LintLevel::Deny));
    let fails_strict = is_strict && error.lint().is_some_and(Lint::is_strict);
    let note = Note::new(error, error.lint().is_none() || is_denied || fails_strict);
    let Some(index) = spot.and_then(|spot| bearer(drawing, spot, error.kind())) else {
        return drawing.graph.notes.push(note);
    };
    let node = &mut drawing.graph.nodes[index];
    if note.fails_build && node.faults.is_empty() {
        node.add_fault(if is_denied { "denied warning" } else { in_words(error.kind()) });
    }
    node.notes.push(note);
}

/// The node that shows the message of a fault at `spot`.
fn bearer(drawing: &Drawing<'_>, spot: Spot, kind: ErrorKind) -> Option<usize> {
    match spot {
        Spot::Registration(binding) => drawing.node_of_recipe(&drawing.scope.node(&binding).recipe),
        Spot::Need(link) => match drawing.needs.get(&link)? {
            (_, arrows) if arrows.len() == 1 && blames_target_alone(kind) => {
                Some(drawing.graph.arrows[arrows.start].to)
            }
            (owner, _) => Some(*owner),
        },
        Spot::Step(step) => drawing.node_of_vertex(step.from),
    }
}

/// A missing thing is blamed alone. Any other fault lies in how both ends of an arrow fit together.
fn blames_target_alone(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::NotFound | ErrorKind::Ambiguous | ErrorKind::Prop | ErrorKind::Config)
}

fn in_words(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "not found",
        ErrorKind::Ambiguous => "ambiguous",
        ErrorKind::Cycle => "cycle",
        ErrorKind::Captive => "captive",
        ErrorKind::NoContext => "no context",
        ErrorKind::Prop => "needs a prop",
        ErrorKind::Config => "bad setting",
        ErrorKind::Warning => "warning under strict",
        _ => "broken",
    }
}

struct Marker<'a, 'b> {
    drawing: &'a mut Drawing<'b>,
    kind: ErrorKind,
}

impl Marker<'_, '_> {
    /// `None` if the spot is not in the picture.
    fn mark(&mut self, spot: Spot) -> Option<()> {
        match spot {
            Spot::Registration(binding) => {
                self.node(self.drawing.node_of_recipe(&self.drawing.scope.node(&binding).recipe)?);
            }
            Spot::Need(link) => {
                let (owner, arrows) = self.drawing.needs.get(&link)?.clone();
                // Of a group only some members are at fault, with marks of their own. `Inner` has no arrow.
                if arrows.len() != 1 {
                    self.node(owner);
                } else {
                    self.arrow(arrows.start);
                }
            }
            Spot::Step(step) => {
                let to = self.drawing.node_of_vertex(step.to)?;
                let kind = match step.link {
                    Some(link) => self.need_towards(link, to)?,
                    None => self.drawing.node_of_vertex(step.from)?,
                };
                // There is none if the kind and its supplier are one node.
                self.arrow(*self.drawing.supplies.get(&(kind, to))?);
            }
        }
        Some(())
    }

    /// Marks the arrow of a need that leads to `node`, or to its kind, and gives the arrow's end.
    fn need_towards(&mut self, link: usize, node: usize) -> Option<usize> {
        let (_, arrows) = self.drawing.needs.get(&link)?.clone();
        let direct = arrows.clone().find(|&arrow| self.drawing.graph.arrows[arrow].to == node);
        let arrow = direct.unwrap_or(arrows.start);
        self.arrow(arrow);
        Some(self.drawing.graph.arrows[arrow].to)
    }

    fn arrow(&mut self, index: usize) {
        let arrow = &mut self.drawing.graph.arrows[index];
        arrow.is_broken = true;
        let (from, to) = (arrow.from, arrow.to);
        self.node(to);
        if !blames_target_alone(self.kind) {
            self.node(from);
        }
    }

    fn node(&mut self, index: usize) {
        self.drawing.graph.nodes[index].add_fault(in_words(self.kind));
    }
}
