//! Cuts a graph down to the part that a reader asks for.

use std::collections::VecDeque;

use super::graph::{Arrow, Form, Graph, Node, Stroke};
use crate::base::TypeKey;

impl Graph {
    /// The neighbourhood of the kind or implementation `K`, under any name: what it needs and what
    /// needs it, up to `steps` needs away in each direction.
    ///
    /// The way from a kind to its suppliers is not a step, so with 0 they are all that is shown. If
    /// `K` is not in the graph, the result is one node that says so.
    ///
    /// ```
    /// use container::{Container, Registration};
    /// use std::sync::Arc;
    ///
    /// let app = Container::builder()
    ///     .instance(80_u16)
    ///     .instance(true)
    ///     .add(Registration::from_fn(|port: Arc<u16>| Arc::new(format!("localhost:{port}"))))
    ///     .build()?;
    ///
    /// let drawing = app.graph().around::<u16>(1).to_dot();
    /// assert!(drawing.contains("factory of String") && !drawing.contains("bool"));
    /// # Ok::<(), container::Error>(())
    /// ```
    pub fn around<K: ?Sized + 'static>(&self, steps: usize) -> Graph {
        self.around_type(TypeKey::of::<K>(), steps)
    }

    /// Only what has a problem or a warning, with the registrations and kinds that are directly
    /// involved. A sound container gives an empty graph.
    pub fn around_faults(&self) -> Graph {
        let is_marked =
            |index: usize| !self.nodes[index].faults.is_empty() || !self.nodes[index].notes.is_empty();
        let mut kept: Vec<bool> = (0..self.nodes.len()).map(is_marked).collect();
        for arrow in &self.arrows {
            // An inactive supplier is often the reason why a kind is not found.
            let explains = is_marked(arrow.from) && self.nodes[arrow.to].form == Form::Absent;
            if arrow.is_broken || arrow.stroke == Stroke::Supplier && (explains || is_marked(arrow.to)) {
                (kept[arrow.from], kept[arrow.to]) = (true, true);
            }
        }
        Graph { notes: self.notes.clone(), ..self.keeping(&kept) }
    }

    fn around_type(&self, key: TypeKey, steps: usize) -> Graph {
        let starts: Vec<usize> =
            (0..self.nodes.len()).filter(|&index| self.nodes[index].types.contains(&key.id)).collect();
        if starts.is_empty() {
            let notice = Node::new(Form::Absent, &[&key.to_string(), "not in this graph"]);
            return Graph { nodes: vec![notice], ..Graph::empty() };
        }
        let below = self.distances(&starts, |arrow| (arrow.from, arrow.to));
        let above = self.distances(&starts, |arrow| (arrow.to, arrow.from));
        let is_near = |distance: &Option<usize>| distance.is_some_and(|distance| distance <= steps);
        self.keeping(
            &below.iter().zip(&above).map(|(down, up)| is_near(down) || is_near(up)).collect::<Vec<_>>(),
        )
    }

    /// How many needs lie between `starts` and each node, along arrows in the direction of `ends`.
    fn distances(&self, starts: &[usize], ends: fn(&Arrow) -> (usize, usize)) -> Vec<Option<usize>> {
        let mut leaving = vec![Vec::new(); self.nodes.len()];
        for arrow in &self.arrows {
            let (from, to) = ends(arrow);
            leaving[from].push((to, arrow.stroke));
        }
        let mut distances = vec![None; self.nodes.len()];
        let mut queue: VecDeque<_> = starts.iter().map(|&start| (start, 0)).collect();
        while let Some((node, distance)) = queue.pop_front() {
            if distances[node].is_some() {
                continue;
            }
            distances[node] = Some(distance);
            for &(next, stroke) in &leaving[node] {
                match stroke {
                    Stroke::Supplier => queue.push_front((next, distance)),
                    _ => queue.push_back((next, distance + 1)),
                }
            }
        }
        distances
    }

    /// The nodes for which `kept` is true, and the arrows between them.
    fn keeping(&self, kept: &[bool]) -> Graph {
        let mut part = Graph { is_grouped: self.is_grouped, ..Graph::empty() };
        let mut positions = vec![None; self.nodes.len()];
        for index in (0..self.nodes.len()).filter(|&index| kept[index]) {
            positions[index] = Some(part.nodes.len());
            part.nodes.push(self.nodes[index].clone());
        }
        for arrow in &self.arrows {
            match (positions[arrow.from], positions[arrow.to]) {
                (Some(from), Some(to)) => part.arrows.push(Arrow { from, to, ..arrow.clone() }),
                (Some(end), None) | (None, Some(end)) => part.nodes[end].cut_arrows += 1,
                (None, None) => {}
            }
        }
        part
    }
}
