//! Events. Each listening layer waits in a queue for the tick of its next one, so the characters
//! that have nothing to say are never looked at.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use crate::baked::Phase;
use crate::playback::playhead::{CYCLE, Playhead, Position, Ticks};
use crate::{ClipId, Crowd, LayerId, LoopMode};

/// Beyond this many repeats of a cycle in one step, its events are stored once with a count.
const MAX_LISTED_REPEATS: Position = 16;

/// Something that playback has passed, from [`Crowd::drain_events`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The layer, and through it the character.
    pub layer: LayerId,
    /// The clip; in a blend, the one with the most weight.
    pub clip: ClipId,
    /// What it passed.
    pub kind: EventKind,
}

/// What an [`Event`] reports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// The [`Marker`](crate::model::Marker) with this name.
    Marker(Arc<str>),
    /// A loop wrapped, or a ping-pong turned round.
    Looped,
    /// A clip that was played once got to its end.
    Finished,
}

/// Whether what lies exactly where playback starts has been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    Unheard,
    Heard,
}

#[derive(Clone, Copy, Debug)]
struct Listener {
    /// Everything up to this position has been reported.
    heard: Position,
    opening: Opening,
    /// Its key in the queue.
    due: Ticks,
}

#[derive(Debug, Default)]
pub(super) struct Events {
    listeners: HashMap<LayerId, Listener>,
    queue: BTreeSet<(Ticks, LayerId)>,
    /// With how many times each happened.
    raised: Vec<(Event, usize)>,
}

impl Events {
    /// Returns the state of the layer's opening, if it was listening.
    pub fn stop_listening(&mut self, layer: LayerId) -> Option<Opening> {
        let listener = self.listeners.remove(&layer)?;
        self.queue.remove(&(listener.due, layer));
        Some(listener.opening)
    }

    fn enqueue(&mut self, score: &Score, heard: Position, opening: Opening) {
        let Score { layer, playhead, .. } = *score;
        let next = || score.next_mark(heard, playhead.rate.signum().into());
        let due = match opening {
            Opening::Unheard => playhead.start,
            Opening::Heard => next().map_or(Ticks::MAX, |mark| playhead.arrival(mark)),
        };
        self.listeners.insert(layer, Listener { heard, opening, due });
        self.queue.insert((due, layer));
    }
}

/// The marks that one playback can pass: its markers, and the ends of its cycles.
struct Score<'a> {
    layer: LayerId,
    clip: ClipId,
    markers: &'a [(Phase, Arc<str>)],
    playhead: Playhead,
    /// Where it finishes, even while it is paused or scrubbed the other way.
    finish: Position,
}

impl Score<'_> {
    /// The nearest mark beyond `from`, for a direction of 1, 0 or -1.
    fn next_mark(&self, from: Position, direction: Position) -> Option<Position> {
        let next = from + direction;
        if direction == 0 || (self.playhead.mode == LoopMode::Once && !(0..=CYCLE).contains(&next))
        {
            return None;
        }
        let cycle = from.min(next) & !(CYCLE - 1);
        let returning = self.is_returning(cycle);
        let flip = |offset| if returning { CYCLE - offset } else { offset };
        let time = flip(from - cycle);
        let mark = if (direction > 0) != returning {
            let later = self.markers.partition_point(|marker| offset(marker.0) <= time);
            self.markers.get(later).map_or(CYCLE, |marker| offset(marker.0))
        } else {
            let earlier = self.markers.partition_point(|marker| offset(marker.0) < time);
            self.markers[..earlier].last().map_or(0, |marker| offset(marker.0))
        };
        Some(cycle + flip(mark))
    }

    fn is_returning(&self, position: Position) -> bool {
        self.playhead.mode == LoopMode::PingPong && position & CYCLE != 0
    }

    /// Raises what lies at `position`. At an opening, playback has not come from anywhere.
    fn raise(
        &self,
        (position, direction): (Position, Position),
        opening: Opening,
        count: usize,
        raised: &mut Vec<(Event, usize)>,
    ) {
        let markers_at = |time: Position| {
            let first = self.markers.partition_point(|marker| offset(marker.0) < time);
            let here = self.markers[first..].iter().take_while(move |m| offset(m.0) == time);
            here.map(|marker| EventKind::Marker(marker.1.clone()))
        };
        let mut raise =
            |kind| raised.push((Event { layer: self.layer, clip: self.clip, kind }, count));
        let (start, end) = if direction < 0 { (CYCLE, 0) } else { (0, CYCLE) };
        let within = position & (CYCLE - 1);
        let arrived = opening == Opening::Heard;
        match self.playhead.mode {
            LoopMode::Once => {
                markers_at(position)
                    .chain((position == self.finish).then_some(EventKind::Finished))
                    .for_each(raise);
            }
            LoopMode::Loop if within == 0 => {
                if arrived {
                    markers_at(end).chain([EventKind::Looped]).for_each(&mut raise);
                }
                markers_at(start).for_each(raise);
            }
            LoopMode::Loop | LoopMode::PingPong => {
                let time = if self.is_returning(position) { CYCLE - within } else { within };
                let turned = arrived && within == 0;
                markers_at(time).chain(turned.then_some(EventKind::Looped)).for_each(raise);
            }
        }
    }

    /// Raises the next mark on the way from `from` to `to`, or many whole repeats at once. Returns
    /// how far that got, or `None` if no mark is left.
    fn step(
        &self,
        from: Position,
        to: Position,
        raised: &mut Vec<(Event, usize)>,
    ) -> Option<Position> {
        let direction = (to - from).signum();
        let before = |end: Position| move |mark: &Position| (end - mark) * direction >= 0;
        let period = if self.playhead.mode == LoopMode::PingPong { 2 * CYCLE } else { CYCLE };
        let repeats = (to - from).abs() / period;
        if repeats <= MAX_LISTED_REPEATS {
            let mark = self.next_mark(from, direction).filter(before(to))?;
            self.raise((mark, direction), Opening::Heard, 1, raised);
            return Some(mark);
        }
        let count = usize::try_from(repeats).unwrap_or(usize::MAX);
        let marks = std::iter::successors(Some(from), |&mark| self.next_mark(mark, direction));
        for mark in marks.skip(1).take_while(before(from + period * direction)) {
            self.raise((mark, direction), Opening::Heard, count, raised);
        }
        Some(from + repeats * period * direction)
    }
}

/// Where in its cycle a marker lies. One on the last phase is at the very end.
fn offset(phase: Phase) -> Position {
    if phase == Phase::MAX { CYCLE } else { phase.into() }
}

/// # Events
impl Crowd {
    /// Takes the events raised since the last call, by the playbacks that were started
    /// [`with_events`](crate::Play::with_events).
    ///
    /// There is one for each crossing, in either direction, and they come in order of time. (A
    /// step of more than 16 cycles gives each mark's repeats together.) A marker exactly where
    /// playback starts counts as crossed. What a layer is fading from stays silent.
    pub fn drain_events(&mut self) -> impl Iterator<Item = Event> + use<> {
        let raised = std::mem::take(&mut self.events.raised);
        raised.into_iter().flat_map(|(event, count)| std::iter::repeat_n(event, count))
    }

    /// Starts listening to a layer's playback, which was restarted just now.
    pub(super) fn listen(&mut self, layer: LayerId, opening: Opening) {
        self.with_score(layer, |score, events| {
            events.enqueue(score, score.playhead.origin.into(), opening);
        });
    }

    pub(super) fn raise_due_events(&mut self) {
        let now = self.now;
        while self.events.queue.first().is_some_and(|&(due, _)| due <= now)
            && let Some((_, layer)) = self.events.queue.pop_first()
        {
            self.with_score(layer, |score, events| {
                let Listener { mut heard, opening, .. } = events.listeners[&layer];
                if opening == Opening::Unheard {
                    let direction = score.playhead.rate.signum().into();
                    score.raise((heard, direction), opening, 1, &mut events.raised);
                } else {
                    let position = score.playhead.position(now);
                    heard = score.step(heard, position, &mut events.raised).unwrap_or(position);
                }
                events.enqueue(score, heard, Opening::Heard);
            });
        }
    }

    /// Raises all that lies between a layer's present position and `to`, if it is listening.
    pub(super) fn raise_events_until(&mut self, layer: LayerId, to: Position) {
        let now = self.now;
        self.with_score(layer, |score, events| {
            let Some(&Listener { opening, .. }) = events.listeners.get(&layer) else { return };
            let mut from = score.playhead.position(now);
            if opening == Opening::Unheard {
                score.raise((from, (to - from).signum()), opening, 1, &mut events.raised);
            }
            while let Some(reached) = score.step(from, to, &mut events.raised) {
                from = reached;
            }
        });
    }

    fn with_score(&mut self, layer: LayerId, read: impl FnOnce(&Score, &mut Events)) {
        if let Some(playback) = &self.characters[layer.character()].layers[layer.index()].current {
            let clip = playback.blend.heaviest();
            let markers = &self.assets.clips[clip].baked.data().markers;
            let (playhead, finish) = (playback.playhead, playback.end());
            read(&Score { layer, clip, markers, playhead, finish }, &mut self.events);
        }
    }
}
