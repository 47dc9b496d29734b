//! From authored influences to at most eight palette entries a vertex.

use crate::bake::skeleton::Palette;
use crate::baked::MAX_INFLUENCES;
use crate::model::Mesh;
use crate::{BakeWarning, VertexFormat};

/// The packed weight that stands for 1.
pub(super) const PACKED_ONE: f64 = 65535.0;

/// A palette entry's pull on a vertex.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    pub entry: u32,
    pub weight: f64,
}

/// The pulls on each authored vertex: at least one, heaviest first, summing to 1, and each a
/// weight above zero that the vertex format can hold.
pub(super) struct Weights {
    pulls: Vec<Pull>,
    /// Where each vertex starts in `pulls`, and where the last one ends.
    starts: Vec<usize>,
}

impl Weights {
    pub fn new(
        mesh: &Mesh,
        format: VertexFormat,
        palette: &mut Palette,
        warnings: &mut Vec<BakeWarning>,
    ) -> Self {
        let mut weights = Self { pulls: Vec::new(), starts: vec![0] };
        let (mut vertices, mut largest_share) = (0, 0.0_f32);
        let mut rigid_entry = None;
        let mut pulls = Vec::new();
        for vertex in 0..mesh.positions.len() {
            if let Some(skinning) = &mesh.skinning {
                let own =
                    &skinning.influences[vertex * skinning.per_vertex..][..skinning.per_vertex];
                pulls.extend(own.iter().filter(|own| own.weight > 0.0).map(|own| Pull {
                    entry: palette.skin_entry(skinning.skin, own.index),
                    weight: own.weight.into(),
                }));
            }
            if pulls.is_empty() {
                let entry = *rigid_entry.get_or_insert_with(|| palette.rigid_entry(mesh));
                pulls.push(Pull { entry, weight: 1.0 });
            }
            merge_and_sort(&mut pulls);
            if pulls.len() > MAX_INFLUENCES {
                let share = total(&pulls[MAX_INFLUENCES..]) / total(&pulls);
                (vertices, largest_share) = (vertices + 1, largest_share.max(share as f32));
                pulls.truncate(MAX_INFLUENCES);
            }
            normalize(&mut pulls, format);
            weights.pulls.append(&mut pulls);
            weights.starts.push(weights.pulls.len());
        }
        if vertices > 0 {
            let mesh = mesh.name.clone();
            warnings.push(BakeWarning::InfluencesDropped { mesh, vertices, largest_share });
        }
        weights
    }

    pub fn of(&self, vertex: u32) -> &[Pull] {
        &self.pulls[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// The most pulls on any vertex; 1 if there is no vertex.
    pub fn width(&self) -> usize {
        self.each().map(<[Pull]>::len).max().unwrap_or(1)
    }

    /// The entries that pull some vertex, in order.
    pub fn entries(&self) -> Vec<u32> {
        let mut entries: Vec<u32> = self.pulls.iter().map(|pull| pull.entry).collect();
        entries.sort_unstable();
        entries.dedup();
        entries
    }

    /// This mesh's share of [`Geometry::bulge`](crate::baked::Geometry::bulge).
    pub fn bulge(&self) -> f32 {
        let squares = |pulls: &[Pull]| pulls.iter().map(|pull| pull.weight.powi(2)).sum::<f64>();
        self.each().map(squares).fold(1.0, f64::min).sqrt().recip() as f32
    }

    fn each(&self) -> impl Iterator<Item = &[Pull]> {
        self.starts.windows(2).map(|run| &self.pulls[run[0]..run[1]])
    }
}

fn total(pulls: &[Pull]) -> f64 {
    pulls.iter().map(|pull| pull.weight).sum()
}

fn merge_and_sort(pulls: &mut Vec<Pull>) {
    pulls.sort_by_key(|pull| pull.entry);
    pulls.dedup_by(|next, kept| {
        let same = next.entry == kept.entry;
        if same {
            kept.weight += next.weight;
        }
        same
    });
    pulls.sort_by(|a, b| b.weight.total_cmp(&a.weight));
}

fn normalize(pulls: &mut Vec<Pull>, format: VertexFormat) {
    let sum = total(pulls);
    match format {
        VertexFormat::Full => pulls.iter_mut().for_each(|pull| pull.weight /= sum),
        VertexFormat::Packed => {
            // Rounding each on its own could miss the sum or upset the order. Rounding down and
            // giving what is left to the heaviest does neither.
            pulls
                .iter_mut()
                .for_each(|pull| pull.weight = (pull.weight / sum * PACKED_ONE).floor());
            let left = (PACKED_ONE - total(pulls)) as usize;
            for (rank, pull) in pulls.iter_mut().enumerate() {
                pull.weight = (pull.weight + f64::from(rank < left)) / PACKED_ONE;
            }
        }
    }
    pulls.retain(|pull| pull.weight as f32 > 0.0);
}
