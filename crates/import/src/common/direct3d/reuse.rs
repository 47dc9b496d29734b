//! A bound on how often a file's tables may point at the same bytes.

use crate::common::{Fault, Result};

/// What is left to read. It keeps time and memory in proportion to the size of the file.
pub(crate) struct Allowance(usize);

impl Allowance {
    /// Sound files use their data once, or a few times at most.
    const PASSES: usize = 16;
    /// Up to this amount, a file may repeat itself as it likes.
    const HARMLESS_BYTES: usize = 1 << 20;

    pub(crate) fn for_file(file: &[u8]) -> Self {
        Self(file.len().saturating_mul(Self::PASSES).max(Self::HARMLESS_BYTES))
    }

    pub(crate) fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 = self.0.checked_sub(bytes).ok_or_else(|| {
            let expected = format!("a file that uses its data at most {} times over", Self::PASSES);
            Fault::malformed(expected, "more references to the same bytes")
        })?;
        Ok(())
    }
}
