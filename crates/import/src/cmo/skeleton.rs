//! Bones and clips. The file repeats them for each mesh.

use std::collections::HashMap;

use glam::Affine3A;
use throng_rig::Model;
use throng_rig::model::{Clip, Joint, JointId, Skin, SkinId};

use super::read_name;
use crate::Limit;
use crate::common::binary::Reader;
use crate::common::direct3d::{self, keys};
use crate::common::geometry::parents_first;
use crate::common::{Context, Result, quoted};

const LEAST_BONE_BYTES: usize = 200;
const LEAST_CLIP_BYTES: usize = 16;
const KEY_BYTES: usize = 72;

/// What the meshes so far have added to the model.
#[derive(Default)]
pub(super) struct Skeletons<'a> {
    /// The first joint of each skeleton, by the bytes of its hierarchy, rest pose and clips.
    known: HashMap<Vec<&'a [u8]>, usize>,
    /// Positions in the model's clips, by name and by how many of that name come before.
    clips: HashMap<(String, usize), usize>,
}

/// A clip whose keys are by bone, and then in order of time.
struct Take {
    name: String,
    end: f32,
    keys: Vec<(usize, f32, Affine3A)>,
}

impl<'a> Skeletons<'a> {
    /// Adds a mesh's skin, and its joints and clips unless an earlier mesh had the very same.
    pub(super) fn read(
        &mut self,
        reader: &mut Reader<'a>,
        model: &mut Model,
        cx: &mut Context,
    ) -> Result<Option<SkinId>> {
        let count = reader.count(LEAST_BONE_BYTES, "bones")?;
        cx.check(Limit::Joints, count)?;
        let (mut bones, mut places, mut bind_to_joint) = (Vec::new(), Vec::new(), Vec::new());
        let mut identity = Vec::new();
        for _ in 0..count {
            let start = reader.clone();
            let name = read_name(reader)?;
            let place = reader.clone();
            let parent = match u64::try_from(reader.i32("a parent index")?) {
                Ok(parent) => Some(JointId::new(place.below(parent, count, "a parent index")?)),
                Err(_) => None,
            };
            identity.push(reader.since(&start));
            bind_to_joint.push(read_matrix(reader)?);
            reader.bytes(64, "a bind matrix")?;
            let start = reader.clone();
            let rest = cx.decompose(read_matrix(reader)?, &name);
            identity.push(reader.since(&start));
            bones.push(Joint::new(name, parent, rest));
            places.push(place);
        }
        parents_first(&bones).map_err(|bone| {
            let found = format!("that {} is its own ancestor", quoted(&bones[bone].name));
            places[bone].malformed("a tree of bones", found)
        })?;

        let start = reader.clone();
        let takes = (0..reader.count(LEAST_CLIP_BYTES, "clips")?)
            .map(|_| read_take(reader, count, cx))
            .collect::<Result<Vec<_>>>()?;
        identity.push(reader.since(&start));
        if bones.is_empty() {
            return Ok(None);
        }

        let first = *self.known.entry(identity).or_insert(model.joints.len());
        if first == model.joints.len() {
            cx.claim(Limit::Joints, count)?;
            for mut bone in bones {
                bone.parent = bone.parent.map(|parent| JointId::new(first + parent.index()));
                model.add_joint(bone);
            }
            self.add_takes(takes, first, model, cx)?;
        }
        let joints = (first..first + count).map(JointId::new).collect();
        Ok(Some(model.add_skin(Skin::new(joints, bind_to_joint))))
    }

    /// A take joins the clip that other meshes have under its name.
    fn add_takes(
        &mut self,
        takes: Vec<Take>,
        first_joint: usize,
        model: &mut Model,
        cx: &mut Context,
    ) -> Result<()> {
        let mut repeats = HashMap::new();
        for Take { name, end, keys } in takes {
            cx.claim(Limit::Keys, 3 * keys.len())?;
            let repeat = *repeats.entry(name.clone()).and_modify(|seen| *seen += 1).or_insert(0);
            let index = *self.clips.entry((name.clone(), repeat)).or_insert_with(|| {
                model.clips.push(Clip::new(name, 0.0));
                model.clips.len() - 1
            });
            let clip = &mut model.clips[index];
            clip.duration = keys.iter().map(|key| key.1).fold(clip.duration.max(end), f32::max);
            for run in keys.chunk_by(|a, b| a.0 == b.0) {
                let joint = first_joint + run[0].0;
                let matrices: Vec<_> = run.iter().map(|&(_, time, key)| (time, key)).collect();
                let split = keys::split_matrices(&matrices, &model.joints[joint].name, cx);
                clip.joints.push(keys::tracks(JointId::new(joint), &split));
            }
        }
        Ok(())
    }
}

fn read_take(reader: &mut Reader, bones: usize, cx: &Context) -> Result<Take> {
    let name = read_name(reader)?;
    let [_start, end] = reader.f32s("a time")?;
    let count = reader.count(KEY_BYTES, "keys")?;
    cx.check(Limit::Keys, 3 * count)?;
    let mut keys = Vec::with_capacity(count);
    for _ in 0..count {
        let bone = reader.index(bones, "a bone index")?;
        keys.push((bone, reader.f32("a time")?, read_matrix(reader)?));
    }
    keys.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    Ok(Take { name, end, keys })
}

fn read_matrix(reader: &mut Reader) -> Result<Affine3A> {
    reader.f32s("a matrix element").map(direct3d::matrix)
}
