//! A colour for each character.

/// A colour that multiplies a character's materials. It converts into the user data that the
/// renderer reads: `crowd.set_user_data(character, tint.into())`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tint(u32);

impl Tint {
    /// Leaves the materials as they are. Characters start with it.
    pub const NONE: Self = Self(0);

    /// A tint from its sRGB bytes.
    pub const fn srgb(red: u8, green: u8, blue: u8) -> Self {
        Self(u32::from_le_bytes([red, green, blue, u8::MAX]))
    }

    /// One of a set of colours that look well together, scattered over the indices.
    pub fn varied(index: usize) -> Self {
        const WARDROBE: [Tint; 12] = [
            Tint::srgb(226, 74, 58),
            Tint::srgb(244, 132, 66),
            Tint::srgb(248, 192, 70),
            Tint::srgb(134, 176, 92),
            Tint::srgb(40, 158, 140),
            Tint::srgb(104, 186, 222),
            Tint::srgb(54, 116, 200),
            Tint::srgb(62, 78, 128),
            Tint::srgb(150, 108, 190),
            Tint::srgb(240, 140, 156),
            Tint::srgb(168, 52, 78),
            Tint::srgb(246, 240, 226),
        ];
        WARDROBE[fastrand::Rng::with_seed(index as u64).u32(..WARDROBE.len() as u32) as usize]
    }
}

impl From<Tint> for u32 {
    fn from(tint: Tint) -> Self {
        tint.0
    }
}

/// Which materials take a character's [`Tint`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tinted {
    /// All of them.
    #[default]
    Everything,
    /// Those with this name, such as the built-in character's `shirt`.
    Material(String),
}

impl Tinted {
    pub(crate) fn includes(&self, material: &str) -> bool {
        match self {
            Self::Everything => true,
            Self::Material(name) => name == material,
        }
    }
}
