//! Where each character is on the GPU. It keeps its page and slot for life.

use throng_rig::internal::{self, Change, ControlKind};
use throng_rig::{CharacterId, Crowd, RigId};

use super::encode::Encoder;
use super::page::Holdings;
use super::{Mirror, Page};
use crate::GpuError;
use crate::records::{Character, Link, NONE, PINNED, to_rows};

#[derive(Debug)]
pub(crate) struct Seat {
    character: CharacterId,
    pub page: u32,
    pub slot: u32,
    link: Option<u32>,
    /// The frame in which it was spawned or teleported.
    appeared: u32,
    holdings: Holdings,
}

impl Mirror {
    /// Where a character was at the last sync.
    pub fn seat_of(&self, character: CharacterId) -> Result<&Seat, GpuError> {
        let seat = self.seats.get(character.index() as usize).and_then(Option::as_ref);
        seat.filter(|seat| seat.character == character).ok_or(GpuError::NotPrepared)
    }

    /// Frees the seats of the characters that have gone, and then finds the new ones theirs.
    pub(super) fn seat(&mut self, crowd: &Crowd, changes: &[(u32, Change)], max_binding: u64) {
        self.seats.resize_with(crowd.records().index_end() as usize, || None);
        for &(index, _) in changes {
            let gone = self.seats[index as usize].take_if(|seat| !crowd.contains(seat.character));
            if let Some(mut seat) = gone {
                seat.link.inspect(|&link| self.links.release(link));
                self.pages
                    .entry(seat.page)
                    .and_modify(|page| page.release(seat.slot, &mut seat.holdings));
            }
        }
        for &(index, _) in changes {
            let Some((character, record)) = crowd.records().at(index) else { continue };
            let mut seat = self.seats[index as usize].take().unwrap_or_else(|| {
                let page = self.page_with_room(record.rig, max_binding);
                let (page, slot) = (page.id, page.characters.take());
                Seat {
                    character,
                    page,
                    slot,
                    link: None,
                    appeared: 0,
                    holdings: Holdings::default(),
                }
            });
            match (seat.link, record.attachment) {
                (None, Some(_)) => seat.link = Some(self.links.take()),
                (Some(link), None) => {
                    self.links.release(link);
                    seat.link = None;
                }
                _ => {}
            }
            self.seats[index as usize] = Some(seat);
        }
        self.pages.retain(|_, page| page.characters.count() > 0);
    }

    /// Writes the records of whichever character is seated at `index`, if any is.
    pub(super) fn write(
        &mut self,
        crowd: &Crowd,
        index: u32,
        change: Change,
        frame: u32,
    ) -> Option<()> {
        let (_, character) = crowd.records().at(index)?;
        if let Some(attachment) = character.attachment {
            let parent = self.seat_of(attachment.parent.character()).ok()?;
            let link = Link {
                is_used: 1,
                child: index,
                parent: parent.character.index(),
                next: parent.link.unwrap_or(NONE),
                page: parent.page,
                slot: parent.slot,
                joint: attachment.slot.unwrap_or(NONE),
                ..Link::default()
            };
            self.links.write(self.seats[index as usize].as_ref()?.link?, link);
        }

        let seat = self.seats[index as usize].as_mut()?;
        if change >= Change::Moved {
            self.placements.write(index, &[to_rows(character.placement)]);
        }
        if change == Change::Appeared {
            seat.appeared = frame;
        }
        let library = self.libraries.get_mut(&character.rig)?;
        library.is_scaled |= (character.constraints.iter()).any(|constraint| {
            matches!(constraint.kind, ControlKind::Override { scale: Some(_), .. })
        });

        let record = Character {
            index,
            user_data: character.user_data,
            flags: if is_pinned(character) { PINNED } else { 0 },
            appeared: seat.appeared,
            link: seat.link.unwrap_or(NONE),
            ..Character::default()
        };
        let encoder = Encoder { character, library, assets: crowd.assets(), now: crowd.now() };
        self.pages.get_mut(&seat.page)?.write(seat.slot, &mut seat.holdings, record, &encoder);
        Some(())
    }

    fn page_with_room(&mut self, rig: RigId, max_binding: u64) -> &mut Page {
        let found = self.pages.values().find(|page| page.rig == rig && page.has_room());
        let next_id = || self.pages.last_key_value().map_or(0, |(id, _)| id + 1);
        let id = found.map_or_else(next_id, |page| page.id);
        self.pages
            .entry(id)
            .or_insert_with(|| Page::new(id, rig, &self.libraries[&rig], max_binding))
    }
}

/// Whether others depend on its pose, or the host may have taken it beyond the reach of its clips.
pub(crate) fn is_pinned(character: &internal::Character) -> bool {
    character.attachment.is_some()
        || !character.children.is_empty()
        || !character.constraints.is_empty()
        || !character.morph_weights.is_empty()
}
