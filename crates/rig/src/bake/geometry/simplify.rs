//! Levels of detail from meshoptimizer (Kapoulkine).
//!
//! A rig switches all of its meshes at once, so each level gives them all one error limit, and
//! searches for the limit that leaves the right number of triangles in total.

use std::collections::HashMap;

use glam::Vec3;
use meshopt::{SimplifyOptions, SimplifyVertex, VertexDataAdapter};

use super::bounds::Aabb;
use super::deviation::Shell;
use super::surface::{Group, Level, Surface};
use super::weights::Weights;
use crate::baked::{MAX_LODS, Skeleton};

/// The triangles that the coarsest level aims for, and the fewest that are worth another level.
const COARSEST: f32 = 200.0;
const FEWEST: f32 = 32.0;
/// The least and the most of a level's triangles that the next aims to keep.
const KEPT: [f32; 2] = [0.15, 0.3];
/// The error limits that are searched, as shares of the model's size, and the tries for each level.
const LIMITS: [f32; 2] = [1e-5, 0.25];
const TRIES: usize = 7;
/// Up to this limit a character is large enough on screen for a torn texture to show, so texture
/// and material seams are kept.
const SEAM_LIMIT: f32 = 0.01;
/// A part that strays this many times as far as the mean is simplified less.
const OUTLIER: f32 = 1.75;
/// What a change of normal, of texture coordinates and of pivot costs, beside a change of position.
const ATTRIBUTE_WEIGHTS: [f32; 8] = [0.02, 0.02, 0.02, 0.02, 0.02, 0.3, 0.3, 0.3];

/// Gives coarser levels to each surface that has none. `size` is the model's.
pub(super) fn add_levels(
    surfaces: &mut [Surface],
    weights: &[Weights],
    skeleton: &Skeleton,
    size: f32,
) {
    let pivot =
        |(_, bind_to_joint): (_, glam::Affine3A)| Vec3::from(bind_to_joint.inverse().translation);
    let pivots: Vec<_> = skeleton.entries().map(pivot).collect();
    let mut parts: Vec<_> = (surfaces.iter_mut().zip(weights))
        .filter(|(surface, _)| surface.levels.len() == 1)
        .filter_map(|(surface, weights)| Part::new(surface, weights, &pivots))
        .collect();
    let size = parts.iter().map(|part| part.diagonal * part.surface.scale).fold(size, f32::max);

    let mut count = parts.iter().map(|part| part.triangles.len()).sum::<usize>() as f32;
    let kept = (COARSEST / count).powf(1.0 / (MAX_LODS - 1) as f32).clamp(KEPT[0], KEPT[1]);
    for _ in 1..MAX_LODS {
        let target = count * kept;
        if target < FEWEST {
            break;
        }
        let (mut level, mut limit) = search(&parts, target, size, Part::collapse);
        if total(&level) > 1.5 * target {
            (level, limit) = search(&parts, target, size, Part::cluster);
        }
        let errors = even_out(&parts, &mut level, limit);
        if total(&level) == 0.0 || total(&level) > 0.75 * count {
            break;
        }
        count = total(&level);
        for ((part, triangles), error) in parts.iter_mut().zip(level).zip(errors) {
            part.add_level(triangles, error);
        }
    }
}

type Triangles = Vec<[u32; 3]>;

fn total(level: &[Triangles]) -> f32 {
    level.iter().map(Vec::len).sum::<usize>() as f32
}

/// Each part's triangles at the limit that brings their total closest to `target`, and that limit.
fn search<'a>(
    parts: &[Part<'a>],
    target: f32,
    size: f32,
    simplify: fn(&Part<'a>, Limit) -> Triangles,
) -> (Vec<Triangles>, Limit) {
    let miss = |level: &[Triangles]| (total(level) / target).ln().abs();
    let attempt = |share: f32| {
        let limit = Limit { distance: share * size, keep_seams: share <= SEAM_LIMIT };
        (parts.iter().map(|part| simplify(part, limit)).collect::<Vec<_>>(), limit)
    };
    let [mut low, mut high] = LIMITS;
    let mut best = (Vec::new(), Limit { distance: 0.0, keep_seams: true });
    for _ in 0..TRIES {
        let share = (low * high).sqrt();
        let tried = attempt(share);
        *(if total(&tried.0) > target { &mut low } else { &mut high }) = share;
        if miss(&tried.0) < miss(&best.0) {
            best = tried;
        }
        if miss(&best.0) < 0.1 {
            break;
        }
    }
    best
}

/// Each part's error, after giving triangles back to those that stray far more than most. A blade
/// can shrink along its own plane at almost no cost, and a level is only as good as its worst part.
fn even_out(parts: &[Part], level: &mut [Triangles], limit: Limit) -> Vec<f32> {
    let mut errors: Vec<_> = parts.iter().zip(&*level).map(|(part, t)| part.error(t)).collect();
    let weighted =
        errors.iter().zip(&*level).map(|(error, triangles)| error * triangles.len() as f32);
    let usual = weighted.sum::<f32>() / total(level);
    for ((part, triangles), error) in parts.iter().zip(level).zip(&mut errors) {
        for share in [0.5, 0.25, 0.125] {
            if *error > OUTLIER * usual {
                *triangles = part.collapse(Limit { distance: limit.distance * share, ..limit });
                *error = part.error(triangles);
            }
        }
    }
    errors
}

#[derive(Clone, Copy)]
struct Limit {
    /// In model units.
    distance: f32,
    keep_seams: bool,
}

/// A surface as meshoptimizer reads it: all its groups as one mesh, so that no crack opens between
/// them, with a vertex for each different corner of each group.
struct Part<'a> {
    surface: &'a mut Surface,
    /// By vertex: its group, and its position in the surface's vertices.
    origins: Vec<(usize, u32)>,
    positions: Vec<Vec3>,
    attributes: Vec<[f32; 8]>,
    seams: Vec<SimplifyVertex>,
    diagonal: f32,
    full: Shell,
    /// The coarsest level so far.
    triangles: Triangles,
}

impl<'a> Part<'a> {
    /// `pivots` has the joint of each palette entry, in bind space. `None` if nothing is drawn.
    fn new(surface: &'a mut Surface, weights: &Weights, pivots: &[Vec3]) -> Option<Self> {
        let bounds = Aabb::around(surface.vertices.iter().map(|vertex| vertex.position));
        let ([low, high], diagonal) = (bounds.corners()?, bounds.diagonal() as f32);
        let (mut origins, mut positions, mut attributes) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = HashMap::new();
        let mut add_corner = |group: usize, index: u32| {
            let vertex = surface.vertices[index as usize];
            // The mean pivot changes with the skin weights, so this keeps the rings at an elbow.
            let pulls = weights.of(index).iter();
            let pivot: Vec3 =
                pulls.map(|pull| pivots[pull.entry as usize] * pull.weight as f32).sum();
            let pivot =
                ((pivot.max(low).min(high) - low) / diagonal).max(Vec3::ZERO).min(Vec3::ONE);
            let (n, uv) = (vertex.normal, vertex.uv);
            let values = [n.x, n.y, n.z, uv.x, uv.y, pivot.x, pivot.y, pivot.z];
            let key = (group, bits(vertex.position), values.map(f32::to_bits));
            *known.entry(key).or_insert_with(|| {
                origins.push((group, index));
                positions.push(vertex.position);
                attributes.push(values);
                origins.len() as u32 - 1
            })
        };
        let mut triangles = Vec::new();
        for (index, group) in surface.levels[0].groups.iter().enumerate() {
            triangles
                .extend(group.triangles.iter().map(|t| t.map(|corner| add_corner(index, corner))));
        }

        let mut first_there = HashMap::new();
        let seam = |(&(group, index), &position): (&(usize, u32), &Vec3)| {
            let look = (group, surface.vertices[index as usize].uv);
            let differs = *first_there.entry(bits(position)).or_insert(look) != look;
            if differs { SimplifyVertex::Protect } else { SimplifyVertex::None }
        };
        let seams = origins.iter().zip(&positions).map(seam).collect();
        let full = Shell::new(&positions, &triangles)?;
        Some(Self { surface, origins, positions, attributes, seams, diagonal, full, triangles })
    }

    /// Collapses edges, and drops pieces that are smaller than the limit.
    fn collapse(&self, limit: Limit) -> Triangles {
        let free = vec![SimplifyVertex::None; self.seams.len()];
        let indices = meshopt::simplify_with_attributes_and_locks(
            self.triangles.as_flattened(),
            &self.adapter(),
            self.attributes.as_flattened(),
            &ATTRIBUTE_WEIGHTS,
            size_of::<[f32; 8]>(),
            if limit.keep_seams { &self.seams } else { &free },
            0,
            self.relative(limit),
            SimplifyOptions::Permissive | SimplifyOptions::Prune,
            None,
        );
        indices.as_chunks().0.into()
    }

    /// Merges the vertices in each cell of a grid, which no topology can stop.
    fn cluster(&self, limit: Limit) -> Triangles {
        let (indices, limit) = (self.triangles.as_flattened(), self.relative(limit));
        meshopt::simplify_sloppy(indices, &self.adapter(), 0, limit, None).as_chunks().0.into()
    }

    /// The limit as a share of the longest side of the part's box.
    fn relative(&self, limit: Limit) -> f32 {
        (limit.distance / (meshopt::simplify_scale(&self.adapter()) * self.surface.scale)).min(1.0)
    }

    fn adapter(&self) -> VertexDataAdapter<'_> {
        VertexDataAdapter::new(bytemuck::cast_slice(&self.positions), size_of::<Vec3>(), 0)
            .expect("a slice of vectors is a whole number of them")
    }

    /// How far `triangles` stray from the full surface, in model units.
    fn error(&self, triangles: &[[u32; 3]]) -> f32 {
        let coarse = Shell::new(&self.positions, triangles);
        coarse.map_or(self.diagonal / 2.0, |coarse| coarse.deviation(&self.full))
            * self.surface.scale
    }

    fn add_level(&mut self, mut triangles: Triangles, error: f32) {
        meshopt::optimize_vertex_cache_in_place(triangles.as_flattened_mut(), self.positions.len());
        let empty = |group: &Group| Group { triangles: Vec::new(), material: group.material };
        let mut groups: Vec<_> = self.surface.levels[0].groups.iter().map(empty).collect();
        for triangle in &triangles {
            let [a, b, c] = triangle.map(|corner| self.origins[corner as usize]);
            groups[if b.0 == c.0 { b.0 } else { a.0 }].triangles.push([a.1, b.1, c.1]);
        }
        self.surface.levels.push(Level { groups, error });
        self.triangles = triangles;
    }
}

fn bits(position: Vec3) -> [u32; 3] {
    // Adding zero turns -0 into 0.
    (position + 0.0).to_array().map(f32::to_bits)
}
