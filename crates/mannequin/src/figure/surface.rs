//! A polygon mesh, and the few modelling operations that the figure is made with.
//!
//! Surfaces grow ring by ring. A ring that winds counter-clockwise about the direction of growth
//! gives faces that point outwards.

use std::collections::BTreeSet;
use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::vertex::Vertex;

/// Positions in [`Surface::vertices`].
pub type Ring = Vec<usize>;

/// An elliptical cross-section of a limb.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    pub centre: Vec3,
    /// The direction of growth.
    pub axis: Vec3,
    /// Across the body, and from front to back.
    pub radii: Vec2,
}

#[derive(Clone, Debug, Default)]
pub struct Surface {
    pub vertices: Vec<Vertex>,
    pub faces: Vec<Ring>,
}

impl Surface {
    /// A closed solid through rings of equal length.
    pub fn solid(rings: impl IntoIterator<Item = Vec<Vertex>>) -> Self {
        let mut surface = Self::default();
        let rings: Vec<_> = rings.into_iter().map(|ring| surface.add(ring)).collect();
        for pair in rings.windows(2) {
            surface.bridge(&pair[0], &pair[1]);
        }
        surface.closed()
    }

    pub fn add(&mut self, vertices: impl IntoIterator<Item = Vertex>) -> Ring {
        let first = self.vertices.len();
        self.vertices.extend(vertices);
        (first..self.vertices.len()).collect()
    }

    /// Joins two open rows with quads.
    pub fn strip(&mut self, from: &[usize], to: &[usize]) {
        let quads = from.windows(2).zip(to.windows(2));
        self.faces.extend(quads.map(|(a, b)| vec![a[0], a[1], b[1], b[0]]));
    }

    /// Joins two rings with quads.
    pub fn bridge(&mut self, from: &[usize], to: &[usize]) {
        self.strip(from, to);
        self.strip(&[from[from.len() - 1], from[0]], &[to[to.len() - 1], to[0]]);
    }

    /// Grows a limb from `ring` to `section` without twisting it, and returns the new end. The
    /// ring is made larger by as much as subdivision will shrink it.
    pub fn extrude(
        &mut self,
        ring: &[usize],
        section: Section,
        vertex: impl Fn(Vec3) -> Vertex,
    ) -> Ring {
        let across = Vec3::Z.cross(section.axis).normalize();
        let depth = section.axis.normalize().cross(across);
        let step = TAU / ring.len() as f32;
        let spoke = |i: usize| Vec2::from_angle(step * i as f32);
        let unwound = ring.iter().enumerate().map(|(i, &index)| {
            let position = self.vertices[index].position;
            Vec2::new(position.dot(across), position.dot(depth)).rotate(spoke(ring.len() - i))
        });
        let first_spoke = unwound.sum::<Vec2>().normalize();
        let radii = section.radii * 4.0 / (3.0 + step.cos());
        let end = self.add((0..ring.len()).map(|i| {
            let offset = first_spoke.rotate(spoke(i)) * radii;
            vertex(section.centre + across * offset.x + depth * offset.y)
        }));
        self.bridge(ring, &end);
        end
    }

    /// Adds the reflection in x = 0, sharing the vertices that lie on that plane.
    pub fn mirrored(mut self) -> Self {
        let twins: Vec<_> = (0..self.vertices.len())
            .map(|index| {
                let (vertex, twin) = (self.vertices[index], self.vertices[index].reflected());
                if vertex.position.x.abs() > 1e-5 {
                    return self.add([twin])[0];
                }
                self.vertices[index] = Vertex::mix([(&vertex, 1.0), (&twin, 1.0)]);
                index
            })
            .collect();
        let reflect = |face: &Ring| face.iter().rev().map(|&index| twins[index]).collect();
        let reflections: Vec<_> = self.faces.iter().map(reflect).collect();
        self.faces.extend(reflections);
        self
    }

    /// Fills each hole with a fan of triangles.
    pub fn closed(mut self) -> Self {
        let all: BTreeSet<_> = self.faces.iter().flat_map(|face| edges(face)).collect();
        let mut rims: Vec<_> = all.iter().filter(|&&(a, b)| !all.contains(&(b, a))).collect();
        while let Some(&(start, _)) = rims.pop() {
            let mut hole = vec![start];
            while let Some(next) = rims.iter().position(|edge| hole.last() == Some(&edge.1)) {
                hole.push(rims.swap_remove(next).0);
            }
            let hub = self.add([self.mean(&hole)])[0];
            self.faces.extend(edges(&hole).map(|(a, b)| vec![a, b, hub]));
        }
        self
    }

    pub fn mean(&self, indices: &[usize]) -> Vertex {
        Vertex::mix(indices.iter().map(|&index| (&self.vertices[index], 1.0)))
    }

    /// The faces as triangles. Quads split along their shorter diagonal.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.faces.iter().flat_map(|face| {
            let corner = |i: usize| face[i % face.len()];
            let at = |i: usize| self.vertices[corner(i)].position;
            let first = usize::from(at(1).distance(at(3)) < at(0).distance(at(2)));
            (first + 1..first + face.len() - 1).map(move |i| [first, i, i + 1].map(corner))
        })
    }
}

/// Each corner of a polygon with the next.
pub fn edges(polygon: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// `count` points around the unit circle, counter-clockwise from +x.
pub fn circle(count: usize) -> impl Iterator<Item = Vec2> {
    (0..count).map(move |i| Vec2::from_angle(TAU * i as f32 / count as f32))
}

/// Pushes a point of the unit circle towards the square around it: not at all for a `power` of 1,
/// and all the way for 0.
pub fn squared_off(point: Vec2, power: f32) -> Vec2 {
    point.map(|x| if x.abs() < 1e-5 { 0.0 } else { x.abs().powf(power).copysign(x) })
}
