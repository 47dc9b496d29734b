//! One step of Catmull-Clark subdivision, which rounds a coarse cage and smooths its weights.

use std::collections::BTreeMap;

use super::surface::{Surface, edges};
use super::vertex::Vertex;

/// What one vertex of the cage touches.
#[derive(Clone, Default)]
struct Neighbours {
    /// The centres of its faces, in the new surface.
    centres: Vec<usize>,
    /// The far ends of its edges.
    ends: Vec<usize>,
    /// Those of `ends` that lie along the rim of a hole.
    rim: Vec<usize>,
}

impl Surface {
    /// Splits each face into a quad for each corner. The rims of holes stay sharp, and vertices
    /// that no face uses are dropped.
    pub fn subdivided(&self) -> Self {
        let mut fine = Self::default();
        let centres = fine.add(self.faces.iter().map(|face| self.mean(face)));

        let mut neighbours = vec![Neighbours::default(); self.vertices.len()];
        let mut centres_by_edge = BTreeMap::<_, Vec<_>>::new();
        for (face, &centre) in self.faces.iter().zip(&centres) {
            for (a, b) in edges(face) {
                neighbours[a].centres.push(centre);
                centres_by_edge.entry((a.min(b), a.max(b))).or_default().push(centre);
            }
        }

        let mut midpoints = BTreeMap::new();
        for (&(a, b), centres) in &centres_by_edge {
            let on_rim = centres.len() == 1;
            for (near, far) in [(a, b), (b, a)] {
                neighbours[near].ends.push(far);
                neighbours[near].rim.extend(on_rim.then_some(far));
                midpoints.insert((near, far), fine.vertices.len());
            }
            let pull = if on_rim { 0.0 } else { 1.0 };
            fine.add([Vertex::mix([(&self.mean(&[a, b]), 1.0), (&fine.mean(centres), pull)])]);
        }

        let mut corners = Vec::new();
        for (vertex, Neighbours { centres, ends, rim }) in self.vertices.iter().zip(&neighbours) {
            corners.push(fine.vertices.len());
            if !rim.is_empty() {
                fine.add([Vertex::mix([(vertex, 3.0), (&self.mean(rim), 1.0)])]);
            } else if !ends.is_empty() {
                let own = (vertex, ends.len() as f32 - 2.0);
                fine.add([Vertex::mix([own, (&self.mean(ends), 1.0), (&fine.mean(centres), 1.0)])]);
            }
        }

        for (face, &centre) in self.faces.iter().zip(&centres) {
            for (i, (a, b)) in edges(face).enumerate() {
                let c = face[(i + 2) % face.len()];
                fine.faces.push(vec![midpoints[&(a, b)], corners[b], midpoints[&(b, c)], centre]);
            }
        }
        fine
    }
}
