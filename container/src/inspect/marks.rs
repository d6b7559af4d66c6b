//! Marks in a drawing what the check finds.

use super::draw::Drawing;
use crate::base::ErrorKind;
use crate::check::{self, Spot};

pub(super) fn mark_faults(drawing: &mut Drawing<'_>) {
    let is_strict = drawing.scope.rules().is_some_and(|rules| rules.strict);
    for (kind, spot) in check::examine(drawing.wiring).faults {
        if kind != ErrorKind::Warning || is_strict {
            Marker { drawing, kind }.mark(spot);
        }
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

    /// A missing thing is blamed alone. Any other fault lies in how both ends fit together.
    fn arrow(&mut self, index: usize) {
        let arrow = &mut self.drawing.graph.arrows[index];
        arrow.is_broken = true;
        let (from, to) = (arrow.from, arrow.to);
        self.node(to);
        if !matches!(
            self.kind,
            ErrorKind::NotFound | ErrorKind::Ambiguous | ErrorKind::Prop | ErrorKind::Config
        ) {
            self.node(from);
        }
    }

    fn node(&mut self, index: usize) {
        let faults = &mut self.drawing.graph.nodes[index].faults;
        if !faults.contains(&self.kind) {
            faults.push(self.kind);
        }
    }
}
