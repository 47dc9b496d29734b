//! What characters share: rigs, clips and masks.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

use std::sync::OnceLock;

use super::character::Character;
use super::handle::Arena;
use crate::pose::guide::{Guide, guides};
use crate::pose::{KeyBlock, Lanes, Links};
use crate::{BakedClip, ClipId, Crowd, CrowdError, Mask, MaskId, Rig, RigId};

#[derive(Debug, Default)]
pub struct Assets {
    pub rigs: Arena<RigId, RigEntry>,
    pub clips: Arena<ClipId, ClipEntry>,
    pub masks: Arena<MaskId, MaskEntry>,
    /// Rises whenever one is added or removed.
    pub version: u64,
}

#[derive(Debug)]
pub struct RigEntry {
    pub rig: Rig,
    /// The rest pose, which lies under every character's layers. Users never see this handle.
    pub rest: ClipId,
    pub clips: Vec<ClipId>,
    pub masks: Vec<MaskId>,
    pub characters: usize,
    pub(crate) links: Links,
}

#[derive(Debug)]
pub struct ClipEntry {
    /// `None` for a rest pose.
    pub rig: Option<RigId>,
    pub baked: BakedClip,
    /// By slot.
    pub guides: Vec<Guide>,
    /// Unpacked when the CPU first poses a character with this clip.
    pub(crate) keys: OnceLock<Vec<KeyBlock>>,
}

#[derive(Debug)]
pub struct MaskEntry {
    pub rig: RigId,
    /// By slot.
    pub weights: Vec<f32>,
    /// The same, as the CPU reads them.
    pub(crate) blocks: Vec<Lanes>,
}

impl Assets {
    fn insert_clip(&mut self, rig: Option<RigId>, baked: &BakedClip) -> ClipId {
        self.version += 1;
        let (guides, keys) = (guides(baked.data()), OnceLock::new());
        self.clips.insert(ClipEntry { rig, baked: baked.clone(), guides, keys })
    }
}

/// # Rigs, clips and masks
impl Crowd {
    /// Makes a rig and its clips available to spawn. The crowd shares the rig's data.
    pub fn add_rig(&mut self, rig: &Rig) -> RigId {
        let assets = &mut self.assets;
        let rest = assets.insert_clip(None, &rig.data().rest);
        let (clips, masks) = Default::default();
        let links = Links::new(&rig.data().skeleton);
        let entry = RigEntry { rig: rig.clone(), rest, clips, masks, characters: 0, links };
        let id = assets.rigs.insert(entry);
        let clips = rig.clips().iter().map(|clip| assets.insert_clip(Some(id), clip)).collect();
        assets.rigs[id].clips = clips;
        id
    }

    /// Removes a rig that has no characters left, with its clips and masks.
    pub fn remove_rig(&mut self, rig: RigId) -> Result<(), CrowdError> {
        in_use("rig", self.assets.rigs.get(rig)?.characters, "despawn them")?;
        let entry = self.assets.rigs.remove(rig)?;
        for clip in entry.clips.into_iter().chain([entry.rest]) {
            self.assets.clips.remove(clip)?;
        }
        for mask in entry.masks {
            self.assets.masks.remove(mask)?;
        }
        self.assets.version += 1;
        Ok(())
    }

    /// Every rig.
    pub fn rigs(&self) -> impl Iterator<Item = (RigId, &Rig)> {
        self.assets.rigs.iter().map(|(id, entry)| (id, &entry.rig))
    }

    /// The rig behind a handle.
    pub fn rig(&self, rig: RigId) -> Result<&Rig, CrowdError> {
        Ok(&self.assets.rigs.get(rig)?.rig)
    }

    /// Adds a clip from [`Rig::bake_clip`] to the rig that baked it.
    pub fn add_clip(&mut self, rig: RigId, clip: &BakedClip) -> Result<ClipId, CrowdError> {
        if self.rig(rig)?.data().identity != clip.data().rig {
            return Err(CrowdError::ForeignClip { clip: clip.name().to_owned() });
        }
        let id = self.assets.insert_clip(Some(rig), clip);
        self.assets.rigs[rig].clips.push(id);
        Ok(id)
    }

    /// Removes a clip that no character plays or fades from. It looks at every character.
    pub fn remove_clip(&mut self, clip: ClipId) -> Result<(), CrowdError> {
        let rig = self.assets.clips.get(clip)?.rig.ok_or(CrowdError::StaleClip)?;
        let mentions = |character: &Character| {
            character.layers.iter().any(|layer| layer.strands().any(|strand| strand.clip == clip))
        };
        // Editing a character makes it forget the fades that are over.
        for character in self.characters_where(mentions) {
            self.edit(character, |_, _| ());
        }
        in_use("clip", self.characters_where(mentions).len(), "play something else")?;
        self.assets.rigs[rig].clips.retain(|&other| other != clip);
        self.assets.version += 1;
        self.assets.clips.remove(clip).map(drop)
    }

    /// A rig's own clips in their order, then those added since.
    pub fn clips(&self, rig: RigId) -> Result<&[ClipId], CrowdError> {
        Ok(&self.assets.rigs.get(rig)?.clips)
    }

    /// The clip behind a handle.
    pub fn clip(&self, clip: ClipId) -> Result<&BakedClip, CrowdError> {
        Ok(&self.assets.clips.get(clip)?.baked)
    }

    /// A rig's first clip with this name.
    pub fn find_clip(&self, rig: RigId, name: &str) -> Result<ClipId, CrowdError> {
        let clips = self.clips(rig)?.iter().copied();
        let name_of = |clip: ClipId| self.assets.clips[clip].baked.name();
        clips.clone().find(|&clip| name_of(clip) == name).ok_or_else(|| {
            let known = clips.map(|clip| name_of(clip).to_owned()).collect();
            CrowdError::NoSuchClip { name: name.to_owned(), known }
        })
    }

    /// Makes a mask available to the layers of a rig's characters.
    pub fn add_mask(&mut self, rig: RigId, mask: &Mask) -> Result<MaskId, CrowdError> {
        let weights = mask.weights(&self.rig(rig)?.data().skeleton)?;
        let id =
            self.assets.masks.insert(MaskEntry { rig, blocks: Lanes::blocks(&weights), weights });
        self.assets.rigs[rig].masks.push(id);
        self.assets.version += 1;
        Ok(id)
    }

    /// Removes a mask that no layer has. It looks at every character.
    pub fn remove_mask(&mut self, mask: MaskId) -> Result<(), CrowdError> {
        let rig = self.assets.masks.get(mask)?.rig;
        let users =
            self.characters_where(|c| c.layers.iter().any(|layer| layer.mask == Some(mask)));
        in_use("mask", users.len(), "clear it with `Crowd::set_mask`")?;
        self.assets.rigs[rig].masks.retain(|&other| other != mask);
        self.assets.version += 1;
        self.assets.masks.remove(mask).map(drop)
    }

    fn characters_where(&self, test: impl Fn(&Character) -> bool) -> Vec<crate::CharacterId> {
        self.characters.iter().filter(|(_, character)| test(character)).map(|(id, _)| id).collect()
    }
}

fn in_use(what: &'static str, characters: usize, remedy: &'static str) -> Result<(), CrowdError> {
    (characters == 0).then_some(()).ok_or(CrowdError::InUse { what, characters, remedy })
}
