//! Typed handles, and the arena that they index.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::marker::PhantomData;
use std::num::NonZeroU64;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::CrowdError;

/// A number that this process gives out once. A handle from another crowd is therefore as stale
/// as one whose item was removed.
pub type Stamp = NonZeroU64;

/// A new [`Stamp`].
pub fn unique_stamp() -> Stamp {
    static ISSUED: AtomicU64 = AtomicU64::new(0);
    Stamp::MIN.saturating_add(ISSUED.fetch_add(1, Ordering::Relaxed))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    index: u32,
    stamp: Stamp,
}

pub trait Handle: Copy {
    const STALE: CrowdError;
    fn from_key(key: Key) -> Self;
    fn key(self) -> Key;
}

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident, $stale:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Key);

        impl Handle for $name {
            const STALE: CrowdError = CrowdError::$stale;

            fn from_key(key: Key) -> Self {
                Self(key)
            }

            fn key(self) -> Key {
                self.0
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({}v{})", stringify!($name), self.0.index, self.0.stamp)
            }
        }
    };
}

handle!(
    /// A rig in a [`Crowd`](crate::Crowd).
    RigId,
    StaleRig
);
handle!(
    /// A clip of one rig in a [`Crowd`](crate::Crowd).
    ClipId,
    StaleClip
);
handle!(
    /// A [`Mask`](crate::Mask) of one rig in a [`Crowd`](crate::Crowd).
    MaskId,
    StaleMask
);
handle!(
    /// A character in a [`Crowd`](crate::Crowd). It converts into its base [`LayerId`].
    CharacterId,
    StaleCharacter
);

impl CharacterId {
    /// The number by which shaders know the character. It stays the same for the character's life
    /// and is then reused, so it is always less than the most characters that the crowd has held.
    pub fn index(self) -> u32 {
        self.0.index
    }

    /// One of the character's layers: 0 is the base, and higher ones lie on top. There are
    /// [`LayerId::COUNT`].
    pub fn layer(self, index: usize) -> LayerId {
        LayerId { character: self, index }
    }
}

/// One layer of one character, from [`CharacterId::layer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayerId {
    character: CharacterId,
    index: usize,
}

impl LayerId {
    /// How many layers a character has. Those that play nothing cost nothing.
    pub const COUNT: usize = 8;

    /// Whose layer it is.
    pub fn character(self) -> CharacterId {
        self.character
    }

    /// 0 for the base layer.
    pub fn index(self) -> usize {
        self.index
    }
}

impl From<CharacterId> for LayerId {
    fn from(character: CharacterId) -> Self {
        character.layer(0)
    }
}

/// Items with stable handles. Indexing is for handles that are known to be live.
#[derive(Debug)]
pub struct Arena<H, T> {
    entries: Vec<Option<(Stamp, T)>>,
    /// The lowest is used first, which keeps the GPU's arrays short.
    vacant: BinaryHeap<Reverse<u32>>,
    handle: PhantomData<H>,
}

impl<H, T> Default for Arena<H, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), vacant: BinaryHeap::new(), handle: PhantomData }
    }
}

impl<H: Handle, T> Arena<H, T> {
    pub fn insert(&mut self, item: T) -> H {
        let Reverse(index) = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            Reverse(self.entries.len() as u32 - 1)
        });
        let stamp = unique_stamp();
        self.entries[index as usize] = Some((stamp, item));
        H::from_key(Key { index, stamp })
    }

    pub fn remove(&mut self, handle: H) -> Result<T, CrowdError> {
        self.get(handle)?;
        let index = handle.key().index;
        self.vacant.push(Reverse(index));
        self.entries[index as usize].take().map(|(_, item)| item).ok_or(H::STALE)
    }

    pub fn get(&self, handle: H) -> Result<&T, CrowdError> {
        match self.entries.get(handle.key().index as usize) {
            Some(Some((stamp, item))) if *stamp == handle.key().stamp => Ok(item),
            _ => Err(H::STALE),
        }
    }

    pub fn get_mut(&mut self, handle: H) -> Result<&mut T, CrowdError> {
        match self.entries.get_mut(handle.key().index as usize) {
            Some(Some((stamp, item))) if *stamp == handle.key().stamp => Ok(item),
            _ => Err(H::STALE),
        }
    }

    /// Whatever is at `index` now.
    pub fn at(&self, index: u32) -> Option<(H, &T)> {
        let (stamp, item) = self.entries.get(index as usize)?.as_ref()?;
        Some((H::from_key(Key { index, stamp: *stamp }), item))
    }

    pub fn iter(&self) -> impl Iterator<Item = (H, &T)> {
        (0..self.index_end()).filter_map(|index| self.at(index))
    }

    pub fn count(&self) -> usize {
        self.entries.len() - self.vacant.len()
    }

    /// One more than the highest index ever used.
    pub fn index_end(&self) -> u32 {
        self.entries.len() as u32
    }
}

impl<H: Handle, T> Index<H> for Arena<H, T> {
    type Output = T;

    fn index(&self, handle: H) -> &T {
        self.get(handle).expect("a crowd keeps no stale handle")
    }
}

impl<H: Handle, T> IndexMut<H> for Arena<H, T> {
    fn index_mut(&mut self, handle: H) -> &mut T {
        self.get_mut(handle).expect("a crowd keeps no stale handle")
    }
}
