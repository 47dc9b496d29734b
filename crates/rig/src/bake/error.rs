//! Why a model cannot be baked, and what baking had to give up.

use std::fmt;

/// A fault in a [`Model`](crate::Model) or in the [`BakeOptions`](crate::BakeOptions).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BakeError {
    /// An index names something that is not there.
    #[error("{part} refers to {what} {index}, but there are {count}; use an index below {count}")]
    BadIndex {
        /// Where the index is.
        part: ModelPart,
        /// What it should name.
        what: &'static str,
        /// Its value.
        index: usize,
        /// How many there are to name.
        count: usize,
    },
    /// A list does not match the list that it goes with.
    #[error("{part} has {found} {what}; give it {expected}")]
    BadLength {
        /// What has the list.
        part: ModelPart,
        /// What the list holds.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that it needs.
        expected: usize,
    },
    /// A value is NaN, out of range or out of order.
    #[error("{part} has {what} of {value}; {remedy}")]
    BadValue {
        /// What has the value.
        part: ModelPart,
        /// What the value is for.
        what: &'static str,
        /// The value.
        value: f64,
        /// What would be accepted.
        remedy: &'static str,
    },
    /// A joint is its own ancestor.
    #[error("{part} is its own ancestor; clear the parent of one joint in the loop")]
    Cycle {
        /// A joint in the loop.
        part: ModelPart,
    },
    /// Transforms that are each in range multiply to one that is not.
    #[error(
        "{part} can go so far from the origin that 32-bit floats overflow; \
         reduce the scales and translations that lead to it"
    )]
    Overflow {
        /// The joint or mesh that goes too far, or the clip that takes it there.
        part: ModelPart,
    },
    /// The model is larger than the baked formats allow.
    #[error("{part} has {count} {what}, and the limit is {limit}; remove some or split it")]
    TooMany {
        /// What is too large.
        part: ModelPart,
        /// What it has too many of.
        what: &'static str,
        /// How many it has.
        count: usize,
        /// How many it may have.
        limit: usize,
    },
}

/// Where a [`BakeError`] is. Each item is given by its position in its list, and its name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelPart {
    /// The model as a whole.
    Model,
    /// The [`BakeOptions`](crate::BakeOptions).
    Options,
    /// A joint.
    Joint(usize, String),
    /// A skin.
    Skin(usize),
    /// A mesh.
    Mesh(usize, String),
    /// A material.
    Material(usize, String),
    /// An image.
    Image(usize, String),
    /// A clip, by name alone, since it may be in no model.
    Clip(String),
    /// A clip's tracks for one joint or mesh.
    Track(String, Box<ModelPart>),
}

impl fmt::Display for ModelPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model => write!(f, "the model"),
            Self::Options => write!(f, "the set of bake options"),
            Self::Joint(index, name) => write!(f, "joint {index} {name:?}"),
            Self::Skin(index) => write!(f, "skin {index}"),
            Self::Mesh(index, name) => write!(f, "mesh {index} {name:?}"),
            Self::Material(index, name) => write!(f, "material {index} {name:?}"),
            Self::Image(index, name) => write!(f, "image {index} {name:?}"),
            Self::Clip(name) => write!(f, "clip {name:?}"),
            Self::Track(clip, target) => write!(f, "the track of {target} in clip {clip:?}"),
        }
    }
}

/// Something that baking had to drop or could not reach.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BakeWarning {
    /// Some vertices had more than eight influences, and kept the eight largest.
    InfluencesDropped {
        /// The mesh's name.
        mesh: String,
        /// How many vertices lost some.
        vertices: usize,
        /// The largest share of its weight that any of them lost.
        largest_share: f32,
    },
    /// A clip strays further from its authored keys than the tolerance allows.
    ToleranceMissed {
        /// The clip's name.
        clip: String,
        /// How far it strays, in model units.
        reached: f32,
        /// The tolerance, in model units.
        wanted: f32,
    },
}

impl fmt::Display for BakeWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InfluencesDropped { mesh, vertices, largest_share } => write!(
                f,
                "mesh {mesh:?} has {vertices} vertices with more than eight influences; \
                 the smallest were dropped, at most {:.1}% of a vertex's weight",
                largest_share * 100.0
            ),
            Self::ToleranceMissed { clip, reached, wanted } => write!(
                f,
                "clip {clip:?} strays up to {reached:.2e} from its keys, \
                 more than the tolerance of {wanted:.2e}"
            ),
        }
    }
}
