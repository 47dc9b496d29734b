//! The copy of a [`Crowd`] that lives on the GPU. It holds nothing that the crowd cannot give
//! again, so the answer to any failure is to drop it and start afresh.

mod encode;
mod library;
mod page;
mod seats;

pub(crate) use library::Library;
pub(crate) use page::Page;
pub(crate) use seats::{Seat, is_pinned};

use std::collections::BTreeMap;

use glam::UVec4;
use throng_rig::internal::{Change, Stamp};
use throng_rig::{Crowd, RigId};

use crate::device::{Buffer, Gpu, Pool, Table, Uniform, Uploader};
use crate::host::Host;
use crate::records::{Instance, Link, Rows};
use crate::{GpuError, GpuOptions, Posing};

#[derive(Debug)]
pub(crate) struct Mirror {
    /// The state of the crowd's journal that this is a copy of.
    synced: Option<Stamp>,
    assets_version: Option<u64>,
    pub libraries: BTreeMap<RigId, Library>,
    /// By id. None is empty.
    pub pages: BTreeMap<u32, Page>,
    /// By character index, as are `placements` and `instances`.
    seats: Vec<Option<Seat>>,
    pub placements: Table<Rows>,
    pub instances: Buffer,
    pub links: Pool<Link>,
    /// A uniform with the number of each round of controls.
    pub rounds: BTreeMap<u32, Uniform<UVec4>>,
    pub host: Host,
}

impl Default for Mirror {
    fn default() -> Self {
        Self {
            synced: None,
            assets_version: None,
            libraries: BTreeMap::new(),
            pages: BTreeMap::new(),
            seats: Vec::new(),
            placements: Table::storage("placements of all characters"),
            instances: Buffer::storage("world transforms of all characters"),
            links: Pool::new("attachments", Link::default()),
            rounds: BTreeMap::new(),
            host: Host::default(),
        }
    }
}

/// What [`Mirror::sync`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Synced {
    Unchanged,
    Changed,
}

impl Mirror {
    /// Whether it has ever been brought up to date.
    pub fn is_ready(&self) -> bool {
        self.synced.is_some()
    }

    /// Uploads what has changed in `crowd`, at a cost that follows the changes. `frame` is the
    /// number of the frame being prepared. After an error the mirror is unusable.
    pub fn sync(
        &mut self,
        crowd: &mut Crowd,
        frame: u32,
        options: &GpuOptions,
        to: &mut Uploader,
    ) -> Result<Synced, GpuError> {
        let follows = self.synced == Some(crowd.journal().since());
        let changes = crowd.journal().take();
        let synced = Some(crowd.journal().since());
        if follows && changes.is_empty() && self.assets_version == Some(crowd.assets().version) {
            self.synced = synced;
            return Ok(Synced::Unchanged);
        }

        // A buffer that is too large may be mostly holes, which a fresh copy does not have.
        if !follows || self.apply(crowd, &changes, frame, options, to).is_err() {
            *self = Self::default();
            let all: Vec<_> = crowd.characters().map(|id| (id.index(), Change::Appeared)).collect();
            self.apply(crowd, &all, frame, options, to)?;
        }
        self.synced = synced;
        Ok(Synced::Changed)
    }

    fn apply(
        &mut self,
        crowd: &Crowd,
        changes: &[(u32, Change)],
        frame: u32,
        options: &GpuOptions,
        to: &mut Uploader,
    ) -> Result<(), GpuError> {
        self.sync_libraries(crowd, options, to.gpu);
        self.seat(crowd, changes, to.gpu.max_binding);
        if options.posing == Posing::Cpu {
            return self.admit(crowd, changes, to.gpu);
        }
        for &(index, change) in changes {
            self.write(crowd, index, change, frame);
        }

        self.instances.reserve::<Instance>(self.placements.len(), to)?;
        self.placements.flush(to)?;
        self.links.flush(to)?;
        self.libraries.values_mut().try_for_each(|library| library.flush(to))?;
        for page in self.pages.values_mut() {
            page.flush(&self.libraries[&page.rig], options, to)?;
            for &round in page.rounds.keys() {
                let uniform = self.rounds.entry(round).or_insert_with(|| Uniform::new("round"));
                uniform.set(UVec4::splat(round), to)?;
            }
        }
        Ok(())
    }

    fn sync_libraries(&mut self, crowd: &Crowd, options: &GpuOptions, gpu: &Gpu) {
        let assets = crowd.assets();
        if self.assets_version.replace(assets.version) != Some(assets.version) {
            self.libraries.retain(|&rig, _| assets.rigs.get(rig).is_ok());
            for (rig, entry) in assets.rigs.iter() {
                let library = self
                    .libraries
                    .entry(rig)
                    .or_insert_with(|| Library::new(&entry.rig, options, gpu));
                if options.posing == Posing::Gpu {
                    library.sync(entry, assets);
                }
            }
        }
    }
}
