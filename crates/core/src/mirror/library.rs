//! One rig's skeleton, clips and masks on the GPU. Each is uploaded once.

use std::collections::HashMap;
use std::f32::consts::TAU;
use std::ops::Range;

use bytemuck::cast_slice;
use glam::{Affine3A, Vec3};
use throng_rig::internal::{Assets, ClipData, ClipEntry, PackedTrack, RigEntry, Skeleton};
use throng_rig::{ClipId, MaskId, Rig};

use crate::device::{Buffer, Gpu, Heap, Span, Table, Uploader};
use crate::draw::Figure;
use crate::records::{Joint, NONE, to_rows};
use crate::{GpuError, GpuOptions};

/// Four words. Shaders bind the library twice, as `quads` and as `words`.
type Quad = [u32; 4];

/// A scale this near to 1 is what rounding left of 1.
const UNIT_SCALE_ERROR: f32 = 1e-6;

#[derive(Debug)]
pub(crate) struct Library {
    pub rig: Rig,
    pub figure: Figure,
    pub joints: Table<Joint>,
    pub quads: Heap<Quad>,
    /// In words.
    pub level_ends: u32,
    pub branch_starts: Range<u32>,
    /// In quads: the scale tracks of the clips that have none.
    rest_scales: u32,
    unit_scales: u32,
    clips: HashMap<ClipId, StoredClip>,
    masks: HashMap<MaskId, Span>,
    /// Some joint has had a scale other than 1, in a clip or in an override.
    pub is_scaled: bool,
    /// The most words in any key.
    pub key_words: u32,
}

#[derive(Debug)]
struct StoredClip {
    span: Span,
    /// In words.
    root_path: u32,
}

impl Library {
    pub fn new(rig: &Rig, options: &GpuOptions, gpu: &Gpu) -> Self {
        let (skeleton, rest) = (&rig.data().skeleton, rig.data().rest.data());
        let mut joints = Table::new(Buffer::lookup("joints of one rig", gpu));
        joints.write(0, &joint_records(skeleton));

        // The heap is empty, so this block is at 0.
        let mut block = Block::default();
        let rest_scales = block.push(cast_slice(&rest.scale_tracks)) / 4;
        let ones = vec![PackedTrack::constant(Vec3::ONE); skeleton.slot_count()];
        let unit_scales = block.push(cast_slice(&ones)) / 4;
        let level_ends = block.push(&skeleton.level_ends);
        let starts = branch_starts(skeleton);
        let first_start = block.push(&starts);
        let mut quads = Heap::in_buffer(Buffer::lookup("clips and masks of one rig", gpu));
        quads.store(&mut Span::default(), block.quads());

        let (rig, clips, masks) = (rig.clone(), HashMap::new(), HashMap::new());
        let (is_scaled, key_words) = (false, 1);
        Self {
            figure: Figure::new(&rig, options),
            rig,
            joints,
            quads,
            level_ends,
            branch_starts: first_start..first_start + starts.len() as u32,
            rest_scales,
            unit_scales,
            clips,
            masks,
            is_scaled,
            key_words,
        }
    }

    /// Frees what the rig no longer has, and stores what it has gained.
    pub fn sync(&mut self, entry: &RigEntry, assets: &Assets) {
        for (_, mut clip) in self.clips.extract_if(|&id, _| assets.clips.get(id).is_err()) {
            self.quads.release(&mut clip.span);
        }
        for (_, mut span) in self.masks.extract_if(|&id, _| assets.masks.get(id).is_err()) {
            self.quads.release(&mut span);
        }
        for &id in [entry.rest].iter().chain(&entry.clips) {
            if !self.clips.contains_key(&id) {
                let stored = self.store_clip(&assets.clips[id]);
                self.clips.insert(id, stored);
            }
        }
        for &id in &entry.masks {
            self.masks.entry(id).or_insert_with(|| {
                let (mut block, mut span) = (Block::default(), Span::default());
                block.push(cast_slice(&assets.masks[id].weights));
                self.quads.store(&mut span, block.quads());
                span
            });
        }
    }

    pub fn flush(&mut self, to: &mut Uploader) -> Result<(), GpuError> {
        self.figure.flush(to)?;
        self.joints.flush(to)?;
        self.quads.flush(to)
    }

    /// In quads.
    pub fn clip(&self, clip: ClipId) -> u32 {
        self.clips[&clip].span.address()
    }

    /// In words.
    pub fn root_path(&self, clip: ClipId) -> Option<u32> {
        Some(self.clips[&clip].root_path).filter(|&path| path != NONE)
    }

    /// In words.
    pub fn mask(&self, mask: MaskId) -> u32 {
        self.masks[&mask].address().wrapping_mul(4)
    }

    /// Lays a clip out as `shaders/wgsl/lib/tracks.wgsl` reads it.
    fn store_clip(&mut self, entry: &ClipEntry) -> StoredClip {
        let clip = entry.baked.data();
        let mut block = Block::default();
        block.push(&[0; 8]);
        block.push(cast_slice(&clip.tracks));
        let scales = block.push(cast_slice(&clip.scale_tracks));
        let guides = block.push(&bytemuck::pod_collect_to_vec(&entry.guides));
        let timeline = block.push(&clip.timeline.0);
        let keys = block.push(&clip.rows);
        let spans =
            clip.morph_spans.iter().flat_map(|span| [span.first_row, span.last_row, span.start]);
        let morph_spans = block.push(&spans.collect::<Vec<_>>());
        let morph_weights = block.push(cast_slice(&clip.morph_weights));
        let root_path = clip.root_path.as_ref().map(|path| {
            let address = block.push(&[path.points.len() as u32]);
            block.push(&path.timeline.0);
            let in_turns = path.points.iter().flat_map(|point| [point.x, point.y, point.z / TAU]);
            block.push(&in_turns.map(f32::to_bits).collect::<Vec<_>>());
            address
        });

        let mut span = Span::default();
        self.quads.resize(&mut span, block.quads().len());
        // An address that wraps belongs to a library that is refused as too large.
        let at = |offset: u32| span.address().wrapping_mul(4).wrapping_add(offset);
        let scales = match (clip.scale_tracks.is_empty(), clip.additive) {
            (false, _) => at(scales) / 4,
            (true, false) => self.rest_scales,
            (true, true) => self.unit_scales,
        };
        let root_path = root_path.map_or(NONE, at);
        block.0[..8].copy_from_slice(cast_slice(&[
            [at(timeline), clip.timeline.0.len() as u32, at(keys), clip.stride as u32],
            [scales, at(guides), at(morph_spans), at(morph_weights)],
        ]));
        self.quads.store(&mut span, block.quads());
        self.note_needs(clip);
        StoredClip { span, root_path }
    }

    /// Kernels leave out whatever no clip of the rig needs.
    fn note_needs(&mut self, clip: &ClipData) {
        let is_unit = |track: &PackedTrack| {
            track.bits == 0 && Vec3::from(track.origin).abs_diff_eq(Vec3::ONE, UNIT_SCALE_ERROR)
        };
        self.is_scaled |= !clip.scale_tracks.iter().all(is_unit);
        let tracks = clip.tracks.as_flattened().iter().chain(&clip.scale_tracks);
        self.key_words = tracks.map(|track| track.format() as u32).fold(self.key_words, u32::max);
    }
}

fn joint_records(skeleton: &Skeleton) -> Vec<Joint> {
    let record = |parent: Option<u32>, bind_to_joint| {
        let undo =
            |slot| skeleton.bind_to_joint[slot as usize].as_daffine3().inverse().as_affine3a();
        Joint {
            parent_to_bind: to_rows(parent.map_or(Affine3A::IDENTITY, undo)),
            bind_to_joint: to_rows(bind_to_joint),
            parent: parent.unwrap_or(NONE),
            first_child: NONE,
            padding: [0; 2],
        }
    };
    let joints = skeleton.parents.iter().zip(&skeleton.bind_to_joint);
    let further = skeleton.extra_entries.iter().map(|&(slot, matrix)| record(Some(slot), matrix));
    let mut records: Vec<_> =
        joints.map(|(&parent, &matrix)| record(parent, matrix)).chain(further).collect();
    for (child, parent) in skeleton.parents.iter().enumerate().rev() {
        if let Some(parent) = *parent {
            records[parent as usize].first_child = child as u32;
        }
    }
    records
}

/// The roots, and each joint that follows a sibling.
fn branch_starts(skeleton: &Skeleton) -> Vec<u32> {
    let parents = &skeleton.parents;
    let starts = |&slot: &usize| parents[slot].is_none() || parents[slot] == parents[slot - 1];
    (0..parents.len()).filter(starts).map(|slot| slot as u32).collect()
}

/// Words on their way into the library.
#[derive(Default)]
struct Block(Vec<u32>);

impl Block {
    /// Returns their offset in words.
    fn push(&mut self, words: &[u32]) -> u32 {
        self.0.extend_from_slice(words);
        (self.0.len() - words.len()) as u32
    }

    fn quads(&mut self) -> &[Quad] {
        self.0.resize(self.0.len().next_multiple_of(4), 0);
        self.0.as_chunks().0
    }
}
