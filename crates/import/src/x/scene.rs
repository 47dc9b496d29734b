//! The objects of a file, and the references between them.

use std::mem::{replace, take};

use throng_rig::model::{Clip, Joint, JointId, Material};
use throng_rig::{Model, Transform};

use super::animation::Animation;
use super::material;
use super::mesh::Polygons;
use super::parser::{Child, Directory, Id, Parser};
use crate::common::geometry::parents_first;
use crate::common::{Context, Fault, Result, quoted};
use crate::{Limit, Warning};

/// What Direct3D assumes of a file that does not say.
const DEFAULT_TICKS_PER_SECOND: f64 = 4800.0;

#[derive(Default)]
pub(super) struct Materials {
    list: Vec<Material>,
    names: Directory,
}

impl Materials {
    /// Reads the open `Material`, and returns its position.
    pub(super) fn read(&mut self, parser: &mut Parser, id: &Id) -> Result<usize> {
        self.names.insert(id, self.list.len());
        self.list.push(material::read(parser, &id.name)?);
        Ok(self.list.len() - 1)
    }
}

/// A frame's reference to a mesh or to another frame.
struct Link {
    holder: JointId,
    target: Id,
    bookmark: usize,
}

#[derive(Default)]
struct AnimationSet {
    name: String,
    /// The rate that was last given when the set ended.
    ticks_per_second: Option<f64>,
    /// Positions in [`Scene::animations`].
    members: Vec<usize>,
    references: Vec<Id>,
}

/// A whole file. References may point forwards, so none is followed until it has been read.
#[derive(Default)]
pub(super) struct Scene {
    /// Has a joint for each frame.
    model: Model,
    frame_names: Directory,
    links: Vec<Link>,
    /// Each with the frames that show it.
    meshes: Vec<(Polygons, Vec<JointId>)>,
    mesh_names: Directory,
    materials: Materials,
    animations: Vec<Animation>,
    animation_names: Directory,
    sets: Vec<AnimationSet>,
    ticks_per_second: Option<f64>,
}

impl Scene {
    pub(super) fn read(parser: &mut Parser) -> Result<Self> {
        let mut scene = Self::default();
        // Frames alone nest freely. Their parents serve as the stack.
        let mut open: Option<JointId> = None;
        loop {
            match (parser.child()?, open) {
                (None, None) => break,
                (None, Some(frame)) => open = scene.model.joints[frame.index()].parent,
                (Some(Child::Reference(_)), None) => {}
                (Some(Child::Reference(target)), Some(holder)) => {
                    scene.links.push(Link { holder, target, bookmark: parser.bookmark() });
                }
                (Some(Child::Object(template, id)), _) if template == "frame" => {
                    open = Some(scene.add_frame(&id, open, parser.cx)?);
                }
                (Some(Child::Object(template, id)), _) => {
                    scene.read_object(parser, &template, id, open)?;
                }
            }
        }
        if scene.model.joints.is_empty() && scene.meshes.is_empty() && scene.animations.is_empty() {
            return Err(Fault::malformed("a frame, a mesh or an animation", "the end of the file"));
        }
        Ok(scene)
    }

    fn add_frame(&mut self, id: &Id, parent: Option<JointId>, cx: &mut Context) -> Result<JointId> {
        cx.claim(Limit::Joints, 1)?;
        self.frame_names.insert(id, self.model.joints.len());
        Ok(self.model.add_joint(Joint::new(&id.name, parent, Transform::IDENTITY)))
    }

    fn read_object(
        &mut self,
        parser: &mut Parser,
        template: &str,
        id: Id,
        frame: Option<JointId>,
    ) -> Result<()> {
        match (template, frame) {
            ("frametransformmatrix", Some(frame)) => {
                let (joint, matrix) = (&mut self.model.joints[frame.index()], parser.matrix()?);
                joint.rest = parser.cx.decompose(matrix, &joint.name);
                parser.finish()?;
            }
            ("mesh", _) => {
                let mesh = Polygons::read(parser, &id.name, &mut self.materials)?;
                self.mesh_names.insert(&id, self.meshes.len());
                self.meshes.push((mesh, frame.into_iter().collect()));
            }
            ("material", _) => _ = self.materials.read(parser, &id)?,
            ("animtickspersecond", _) => self.read_rate(parser)?,
            ("animation", _) => _ = self.read_animation(parser, &id)?,
            ("animationset", _) => self.read_set(parser, id.name)?,
            ("patchmesh" | "patchmesh9" | "compressedanimationset", _) => {
                let what = format!("the {template} {}, which is not read", quoted(&id.name));
                parser.cx.warn(Warning::ignored(what));
                parser.skip()?;
            }
            _ => parser.skip()?,
        }
        Ok(())
    }

    fn read_rate(&mut self, parser: &mut Parser) -> Result<()> {
        let rate = parser.real("a number of ticks per second")?;
        if rate < 1.0 {
            return Err(Fault::malformed("at least 1 tick per second", rate));
        }
        // The file's first rate also goes for the sets before it.
        if self.ticks_per_second.replace(rate).is_none() {
            self.sets.iter_mut().for_each(|set| set.ticks_per_second = Some(rate));
        }
        parser.finish()
    }

    fn read_animation(&mut self, parser: &mut Parser, id: &Id) -> Result<usize> {
        self.animation_names.insert(id, self.animations.len());
        self.animations.push(Animation::read(parser)?);
        Ok(self.animations.len() - 1)
    }

    fn read_set(&mut self, parser: &mut Parser, name: String) -> Result<()> {
        let mut set = AnimationSet { name, ..AnimationSet::default() };
        while let Some(child) = parser.child()? {
            match child {
                Child::Reference(id) => set.references.push(id),
                Child::Object(template, id) => match template.as_str() {
                    "animation" => set.members.push(self.read_animation(parser, &id)?),
                    "animtickspersecond" => self.read_rate(parser)?,
                    _ => parser.skip()?,
                },
            }
        }
        self.sets.push(AnimationSet { ticks_per_second: self.ticks_per_second, ..set });
        Ok(())
    }

    pub(super) fn into_model(mut self, parser: &mut Parser) -> Result<Model> {
        self.model.materials = take(&mut self.materials.list);
        self.follow_links(parser)?;
        self.add_meshes(parser.cx)?;
        self.add_clips(parser.cx)?;
        Ok(self.model)
    }

    fn follow_links(&mut self, parser: &mut Parser) -> Result<()> {
        let joints = &mut self.model.joints;
        let mut adoptions = vec![None; joints.len()];
        for Link { holder, target, bookmark } in &self.links {
            let frame = self.frame_names.find(target);
            if let Some(mesh) = self.mesh_names.find(target) {
                self.meshes[mesh].1.push(*holder);
            } else if let Some(root) = frame.filter(|&frame| joints[frame].parent.is_none()) {
                joints[root].parent = Some(*holder);
                adoptions[root] = Some(*bookmark);
            } else {
                let name = quoted(&target.name);
                let what = format!("a reference to {name}, which is not a mesh or a root frame");
                parser.cx.warn(Warning::ignored(what));
            }
        }
        let Err(mut frame) = parents_first(joints) else { return Ok(()) };
        // Nesting cannot make a cycle, so there is a reference on it.
        while let (None, Some(parent)) = (adoptions[frame], joints[frame].parent) {
            frame = parent.index();
        }
        let found = format!("that {} contains itself", quoted(&joints[frame].name));
        let place = parser.locate(adoptions[frame].unwrap_or_default());
        Err(Fault::malformed("a tree of frames", found).at(place))
    }

    fn add_meshes(&mut self, cx: &mut Context) -> Result<()> {
        for (polygons, frames) in take(&mut self.meshes) {
            let materials = &self.materials.names;
            let mut mesh = polygons.into_mesh(&self.frame_names, materials, &mut self.model, cx)?;
            if mesh.indices.is_empty() {
                continue;
            }
            let copies = frames.len().saturating_sub(1);
            cx.claim(Limit::Vertices, copies.saturating_mul(mesh.positions.len()))?;
            cx.claim(Limit::Triangles, copies.saturating_mul(mesh.indices.len() / 3))?;
            let weights = mesh.skinning.as_ref().map_or(0, |skin| size_of_val(&*skin.influences));
            let other_bytes = size_of_val(&mesh) + mesh.name.len() + weights;
            cx.claim(Limit::Bytes, copies.saturating_mul(other_bytes))?;
            for &frame in &frames[..copies] {
                mesh.joint = Some(frame);
                self.model.add_mesh(mesh.clone());
            }
            mesh.joint = frames.last().copied();
            self.model.add_mesh(mesh);
        }
        Ok(())
    }

    fn add_clips(&mut self, cx: &mut Context) -> Result<()> {
        let joints = self.animated_joints(cx)?;
        for set in self.resolve_sets(cx)? {
            let mut clip = Clip::new(set.name, 0.0);
            let rate = set.ticks_per_second.unwrap_or(DEFAULT_TICKS_PER_SECOND);
            for member in set.members {
                let Some(joint) = joints[member] else { continue };
                let (tracks, end) = self.animations[member].tracks(joint, rate, cx);
                clip.joints.push(tracks);
                clip.duration = clip.duration.max(end);
            }
            self.model.clips.push(clip);
        }
        Ok(())
    }

    /// The joint that each animation moves. A file of animations alone is given the joints that
    /// they name, so that another model can take its clips.
    fn animated_joints(&mut self, cx: &mut Context) -> Result<Vec<Option<JointId>>> {
        let has_no_frames = self.model.joints.is_empty();
        let mut joints = Vec::with_capacity(self.animations.len());
        for index in 0..self.animations.len() {
            let frame = self.animations[index].frame.clone();
            joints.push(match self.frame_names.find(&frame) {
                Some(joint) => Some(JointId::new(joint)),
                None if has_no_frames => Some(self.add_frame(&frame, None, cx)?),
                None => {
                    let what = format!("the keys of {}, which is not a frame", quoted(&frame.name));
                    cx.warn(Warning::ignored(what));
                    None
                }
            });
        }
        Ok(joints)
    }

    /// The sets with their references among their members, and then one for what is in none.
    fn resolve_sets(&mut self, cx: &mut Context) -> Result<Vec<AnimationSet>> {
        let mut sets = take(&mut self.sets);
        let mut is_used = vec![false; self.animations.len()];
        for set in &mut sets {
            for id in &set.references {
                match self.animation_names.find(id) {
                    Some(member) => set.members.push(member),
                    None => cx.warn(Warning::ignored(format!(
                        "a reference to {}, which is not an animation",
                        quoted(&id.name)
                    ))),
                }
            }
            for &member in &set.members {
                if replace(&mut is_used[member], true) {
                    cx.claim(Limit::Keys, self.animations[member].key_count())?;
                }
            }
        }
        let members: Vec<_> = (0..is_used.len()).filter(|&member| !is_used[member]).collect();
        if !members.is_empty() {
            let ticks_per_second = self.ticks_per_second;
            sets.push(AnimationSet { ticks_per_second, members, ..AnimationSet::default() });
        }
        Ok(sets)
    }
}
