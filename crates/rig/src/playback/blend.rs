//! Weighted mixes of clips.

use crate::crowd::error::check;
use crate::{ClipId, CrowdError};

/// Up to four clips, mixed by weight and kept at one phase.
///
/// Its cycle lasts the weighted mean of their durations, in which a clip of no length has no say.
/// Clips that put the same foot down at the same phase therefore blend without a stutter, however
/// their lengths differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    parts: [(ClipId, f32); Self::MAX_CLIPS],
    len: u8,
}

impl Blend {
    /// The most clips in a blend.
    pub const MAX_CLIPS: usize = 4;

    /// A mix of `(clip, weight)` pairs. Weights are divided by their sum, and a clip with none is
    /// left out.
    ///
    /// # Errors
    /// If a weight is negative or not finite, or unless one to four clips have weight.
    pub fn new(parts: impl IntoIterator<Item = (ClipId, f32)>) -> Result<Self, CrowdError> {
        let mut kept = Vec::with_capacity(Self::MAX_CLIPS);
        for (clip, weight) in parts {
            check("a blend weight", weight, 0.0..=f32::MAX, "a finite weight of 0 or more")?;
            kept.extend((weight > 0.0).then_some((clip, f64::from(weight))));
        }
        if !(1..=Self::MAX_CLIPS).contains(&kept.len()) {
            return Err(CrowdError::BlendSize { clips: kept.len() });
        }
        Ok(Self::normalised(&kept))
    }

    /// The clips that have weight. The weights sum to 1.
    pub fn parts(&self) -> &[(ClipId, f32)] {
        &self.parts[..self.len.into()]
    }

    /// From at most four weights, none negative and at least one positive.
    pub(super) fn normalised(parts: &[(ClipId, f64)]) -> Self {
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let mut blend = Self { len: 0, ..parts[0].0.into() };
        for &(clip, weight) in parts.iter().filter(|part| part.1 > total * 1e-9) {
            blend.parts[usize::from(blend.len)] = (clip, (weight / total) as f32);
            blend.len += 1;
        }
        blend
    }

    /// The first of the clips with the most weight.
    pub(crate) fn heaviest(&self) -> ClipId {
        let heavier = |best: (ClipId, f32), &part: &(ClipId, f32)| {
            if part.1 > best.1 { part } else { best }
        };
        self.parts().iter().fold(self.parts[0], heavier).0
    }
}

impl From<ClipId> for Blend {
    fn from(clip: ClipId) -> Self {
        Self { parts: [(clip, 1.0); Self::MAX_CLIPS], len: 1 }
    }
}
