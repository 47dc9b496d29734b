//! How far one triangle mesh strays from another. A simplifier's own figure is only an estimate.

use glam::{DVec3, Vec3};

use super::bounds::Aabb;

/// The most triangles in a leaf of the tree.
const LEAF: usize = 4;
/// The most nodes that are opened for one point. Only a pile of overlapping triangles needs more,
/// and stopping early can only overstate the distance.
const MAX_VISITS: usize = 1024;

/// Triangles in a tree of boxes.
pub(super) struct Shell {
    /// Each node covers a run, and its children the two halves of that run.
    triangles: Vec<[Vec3; 3]>,
    /// The root is node 1, and the children of node `n` are `2 * n` and the next.
    boxes: Vec<[Vec3; 2]>,
}

impl Shell {
    /// `None` if there are no triangles.
    pub fn new(positions: &[Vec3], triangles: &[[u32; 3]]) -> Option<Self> {
        let corners = |triangle: &[u32; 3]| triangle.map(|index| positions[index as usize]);
        let mut triangles: Vec<_> = triangles.iter().map(corners).collect();
        let mut boxes =
            vec![[Vec3::ZERO; 2]; 2 * triangles.len().div_ceil(LEAF).next_power_of_two()];
        build(1, &mut triangles, &mut boxes)?;
        Some(Self { triangles, boxes })
    }

    /// The furthest that a corner or the middle of a triangle of either shell is from the other.
    pub fn deviation(&self, other: &Self) -> f32 {
        let mut worst = 0.0;
        for (from, to) in [(other, self), (self, other)] {
            for point in from.triangles.iter().flat_map(|&[a, b, c]| [a, b, c, (a + b + c) / 3.0]) {
                let mut query = Query { point, enough: worst, best: f64::INFINITY, visits: 0 };
                query.descend(&to.boxes, 1, &to.triangles);
                worst = query.best.max(worst);
            }
        }
        worst.sqrt() as f32
    }
}

fn build(node: usize, triangles: &mut [[Vec3; 3]], boxes: &mut [[Vec3; 2]]) -> Option<()> {
    let [low, high] = Aabb::around(triangles.as_flattened().iter().copied()).corners()?;
    boxes[node] = [low, high];
    if triangles.len() > LEAF {
        let (axis, middle) = ((high - low).max_position(), triangles.len() / 2);
        let along = |[a, b, c]: &[Vec3; 3]| a[axis] + b[axis] + c[axis];
        triangles.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
        let (left, right) = triangles.split_at_mut(middle);
        build(2 * node, left, boxes)?;
        build(2 * node + 1, right, boxes)?;
    }
    Some(())
}

/// A search for the nearest triangle. Its distances are squared.
struct Query {
    point: Vec3,
    /// Any triangle this near ends the search, since the point cannot then be the furthest.
    enough: f64,
    best: f64,
    visits: usize,
}

impl Query {
    fn descend(&mut self, boxes: &[[Vec3; 2]], node: usize, triangles: &[[Vec3; 3]]) {
        self.visits += 1;
        if triangles.len() <= LEAF {
            let distances =
                triangles.iter().map(|&triangle| distance_squared(self.point, triangle));
            self.best = distances.fold(self.best, f64::min);
            return;
        }
        let (left, right) = triangles.split_at(triangles.len() / 2);
        let mut children = [(2 * node, left), (2 * node + 1, right)].map(|(node, triangles)| {
            let nearest = self.point.clamp(boxes[node][0], boxes[node][1]);
            ((nearest - self.point).as_dvec3().length_squared(), node, triangles)
        });
        if children[1].0 < children[0].0 {
            children.reverse();
        }
        for (gap, node, triangles) in children {
            if gap < self.best && self.best > self.enough && self.visits < MAX_VISITS {
                self.descend(boxes, node, triangles);
            }
        }
    }
}

fn distance_squared(point: Vec3, triangle: [Vec3; 3]) -> f64 {
    let [a, b, c] = triangle.map(|corner| corner.as_dvec3() - point.as_dvec3());
    let (edges, normal) = ([[a, b], [b, c], [c, a]], (b - a).cross(c - a));
    if edges.iter().all(|[from, to]| from.cross(*to).dot(normal) > 0.0) {
        return a.dot(normal).powi(2) / normal.length_squared();
    }
    let to_edge = |[from, to]: [DVec3; 2]| {
        let along = -from.dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        from.lerp(to, along.clamp(0.0, 1.0)).length_squared()
    };
    edges.into_iter().map(to_edge).fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distance_is_to_the_face_an_edge_or_a_corner() {
        let triangle = [Vec3::ZERO, Vec3::X * 4.0, Vec3::Y * 4.0];
        assert_eq!(distance_squared(Vec3::new(1.0, 1.0, 3.0), triangle), 9.0);
        assert_eq!(distance_squared(Vec3::new(2.0, -3.0, 4.0), triangle), 25.0);
        assert_eq!(distance_squared(Vec3::new(7.0, -4.0, 0.0), triangle), 25.0);
        assert_eq!(distance_squared(Vec3::X, [Vec3::ZERO; 3]), 1.0);
    }

    #[test]
    fn a_pyramid_strays_from_its_base_by_its_height() {
        let positions = [Vec3::X, Vec3::Z, -Vec3::X, -Vec3::Z, Vec3::Y * 0.25];
        let sides = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]].repeat(5);
        let pyramid = Shell::new(&positions, &sides).unwrap();
        let base = Shell::new(&positions, &[[0, 1, 2], [0, 2, 3]]).unwrap();
        assert_eq!([pyramid.deviation(&base), base.deviation(&pyramid)], [0.25; 2]);
    }
}
