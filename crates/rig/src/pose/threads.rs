//! Sharing a crowd among threads, where the `parallel` feature allows it.

/// The characters in one piece of work: enough to hide the cost of handing it out.
pub(super) const BATCH: usize = 64;

/// Calls `work` with each run of `length` items and its number. Each thread has a `state`.
pub(super) fn for_each_chunk<T: Send, State>(
    items: &mut [T],
    length: usize,
    state: impl Fn() -> State + Send + Sync,
    work: impl Fn(&mut State, (usize, &mut [T])) + Send + Sync,
) {
    #[cfg(feature = "parallel")]
    if items.len() > length {
        use rayon::prelude::*;
        return items.par_chunks_mut(length).enumerate().for_each_init(state, work);
    }
    let mut state = state();
    items.chunks_mut(length).enumerate().for_each(|chunk| work(&mut state, chunk));
}
