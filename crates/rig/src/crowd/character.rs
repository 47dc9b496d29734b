//! The playback record of one character: all that its pose and place depend on, but for the clock.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

use std::collections::BTreeSet;

use glam::{Affine3A, DAffine3};

use super::assets::Assets;
use super::attach::Attachment;
use crate::playback::control::Constraint;
use crate::playback::layer::Layer;
use crate::playback::planar::Planar;
use crate::playback::playhead::Ticks;
use crate::playback::travel::Route;
use crate::{CharacterId, RigId};

#[derive(Debug)]
pub struct Character {
    pub rig: RigId,
    /// Model to parent, or to world, before any root motion.
    pub placement: Affine3A,
    pub user_data: u32,
    /// Never empty.
    pub layers: Vec<Layer>,
    /// In the order of evaluation.
    pub constraints: Vec<Constraint>,
    /// Weights that the host has set, sorted by the rig's number for the target.
    pub morph_weights: Vec<(u32, f32)>,
    pub route: Route,
    /// The point of the route at which the character stood at `placement`, if root motion moves
    /// it.
    pub placed_at: Option<Planar>,
    /// The point of the route up to which the host has taken the displacement.
    pub taken_at: Planar,
    pub attachment: Option<Attachment>,
    pub children: BTreeSet<CharacterId>,
}

impl Character {
    pub(super) fn new(rig: RigId, placement: Affine3A) -> Self {
        Self {
            rig,
            placement,
            user_data: 0,
            layers: vec![Layer::EMPTY],
            constraints: Vec::new(),
            morph_weights: Vec::new(),
            route: Route::default(),
            placed_at: None,
            taken_at: Planar::IDENTITY,
            attachment: None,
            children: BTreeSet::new(),
        }
    }

    /// How many characters it hangs below.
    pub fn depth(&self) -> u32 {
        self.attachment.map_or(0, |attachment| attachment.depth)
    }

    /// Its point on its route.
    pub(super) fn odometer(&self, now: Ticks, assets: &Assets) -> Planar {
        self.route.at(&self.layers[0], now, assets)
    }

    /// Model to parent, or to world, with root motion.
    pub(crate) fn transform(&self, now: Ticks, assets: &Assets) -> DAffine3 {
        let placement = self.placement.as_daffine3();
        let moved = |start: Planar| placement * start.to(self.odometer(now, assets)).to_affine();
        self.placed_at.map_or(placement, moved)
    }
}
