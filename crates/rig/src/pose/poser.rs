//! Posing a whole crowd, and keeping the result.

use std::fmt;
use std::ops::Range;

use fearless_simd::Level;
use glam::DAffine3;

use super::hierarchy::Rows;
use super::plan::fetch_ahead;
use super::threads::{BATCH, for_each_chunk};
use super::{CpuPose, Evaluator};
use crate::{CharacterId, Crowd, CrowdError, Rig, RigId};

/// Poses every character of a [`Crowd`] on the CPU, for servers and hit detection.
///
/// It gives what the GPU gives for the same clock, with every layer, fade, control and attachment
/// applied. For a few joints of a few characters, ask [the crowd](Crowd::joint_to_world) instead.
///
/// It uses the widest vector instructions that the processor has. With the `parallel` feature it
/// also uses the current rayon pool.
///
/// ```
/// # use throng_rig::{glam::Vec3, *};
/// # let mut model = Model::new();
/// # let head = model.add_joint(model::Joint::new("head", None, Transform::IDENTITY));
/// # let mut crowd = Crowd::new();
/// # let rig = crowd.add_rig(&model.bake(&BakeOptions::default())?);
/// let guard = crowd.spawn(rig, Transform::from_translation(Vec3::X))?;
///
/// let mut poser = CpuPoser::new();
/// poser.pose(&crowd);
/// let head_to_world = poser.get(guard)?.joint_to_world(head)?;
/// # assert_eq!(head_to_world.translation.x, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct CpuPoser {
    level: Level,
    /// Sorted.
    rigs: Vec<(RigId, Rig)>,
    batches: Vec<Batch>,
}

/// The poses of [`BATCH`] characters with neighbouring indices.
#[derive(Default)]
struct Batch {
    members: Vec<Option<Member>>,
    palettes: Vec<Rows>,
    morph_weights: Vec<f32>,
    /// The members that have a parent.
    attached: Vec<CharacterId>,
}

struct Member {
    id: CharacterId,
    rig: RigId,
    /// Model to parent, until its attachment has been followed.
    model_to_world: DAffine3,
    palette: Range<usize>,
    morph_weights: Range<usize>,
}

impl CpuPoser {
    /// A poser that holds no poses yet.
    pub fn new() -> Self {
        Self::with_level(Level::new())
    }

    pub(super) fn with_level(level: Level) -> Self {
        Self { level, rigs: Vec::new(), batches: Vec::new() }
    }

    /// Poses every character at the crowd's clock, in place of the poses held before.
    pub fn pose(&mut self, crowd: &Crowd) {
        self.rigs.clear();
        self.rigs.extend(crowd.rigs().map(|(id, rig)| (id, rig.clone())));
        let count = (crowd.characters.index_end() as usize).div_ceil(BATCH);
        self.batches.resize_with(count, Batch::default);
        let evaluator = || Evaluator::with_level(crowd, self.level);
        for_each_chunk(&mut self.batches, 1, evaluator, |evaluator, (index, batch)| {
            batch[0].pose(crowd, evaluator, index * BATCH);
        });
        self.follow_attachments(crowd);
    }

    /// A character as it was at the last [`pose`](Self::pose).
    ///
    /// # Errors
    /// [`CrowdError::NotPosed`] if it was not in the crowd then.
    pub fn get(&self, character: CharacterId) -> Result<CpuPose<'_>, CrowdError> {
        self.find(character).ok_or(CrowdError::NotPosed)
    }

    /// The name of the vector instructions in use, such as `AVX2`, to print beside a timing.
    pub fn instruction_set(&self) -> &'static str {
        match self.level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => "AVX-512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => "AVX2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => "SSE4.2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) => "SSE2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "NEON",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Level::WasmSimd128(_) => "SIMD128",
            _ => "scalar",
        }
    }

    fn find(&self, id: CharacterId) -> Option<CpuPose<'_>> {
        let index = id.index() as usize;
        let batch = self.batches.get(index / BATCH)?;
        let member = batch.members[index % BATCH].as_ref().filter(|member| member.id == id)?;
        let rig = self.rigs.binary_search_by_key(&member.rig, |&(id, _)| id).ok()?;
        Some(CpuPose {
            rig: self.rigs[rig].1.data(),
            palette: &batch.palettes[member.palette.clone()],
            morph_weights: &batch.morph_weights[member.morph_weights.clone()],
            model_to_world: &member.model_to_world,
        })
    }

    /// Moves each attached character into world space, parents first.
    fn follow_attachments(&mut self, crowd: &Crowd) {
        let children = self.batches.iter().flat_map(|batch| &batch.attached);
        let mut children: Vec<_> =
            children.filter_map(|&id| Some((id, crowd.characters[id].attachment?))).collect();
        children.sort_by_key(|(_, attachment)| attachment.depth);
        for (id, attachment) in children {
            let Some(parent) = self.find(attachment.parent.character()) else { continue };
            let joint = attachment.slot.map_or(DAffine3::IDENTITY, |slot| parent.joint(slot));
            let parent_to_world = *parent.model_to_world * joint;
            let index = id.index() as usize;
            if let Some(child) = &mut self.batches[index / BATCH].members[index % BATCH] {
                child.model_to_world = parent_to_world * child.model_to_world;
            }
        }
    }
}

impl Batch {
    fn pose(&mut self, crowd: &Crowd, evaluator: &mut Evaluator, first: usize) {
        self.members.clear();
        self.attached.clear();
        let (mut entries, mut targets) = (0, 0);
        for index in first..first + BATCH {
            let member = crowd.characters.at(index as u32).map(|(id, character)| {
                let rig = crowd.assets.rigs[character.rig].rig.data();
                let palette = take(&mut entries, rig.skeleton.entry_count());
                let morph_weights = take(&mut targets, rig.geometry.morph_targets.len());
                self.attached.extend(character.attachment.map(|_| id));
                let model_to_world = character.transform(crowd.now, &crowd.assets);
                Member { id, rig: character.rig, model_to_world, palette, morph_weights }
            });
            self.members.push(member);
        }
        self.palettes.resize(entries, Rows::default());
        self.morph_weights.resize(targets, 0.0);
        self.members.iter().flatten().for_each(|member| fetch_ahead(&crowd.characters[member.id]));
        for member in self.members.iter().flatten() {
            let mut character = evaluator.character(member.id);
            character.write_palette(&mut self.palettes[member.palette.clone()]);
            character.write_morph_weights(&mut self.morph_weights[member.morph_weights.clone()]);
        }
    }
}

/// The next `count` places after those that are `used`.
fn take(used: &mut usize, count: usize) -> Range<usize> {
    *used += count;
    *used - count..*used
}

impl Default for CpuPoser {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for CpuPoser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let characters = self.batches.iter().flat_map(|batch| &batch.members).flatten().count();
        write!(f, "CpuPoser({characters} characters, {})", self.instruction_set())
    }
}
