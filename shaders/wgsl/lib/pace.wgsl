// With animation LOD, each slot has a pace: the number of the last frame in which a view could see
// it, shifted up to make room for two flags about that frame. Needs `frame`.

// Animation LOD is on.
override PACED = false;

// It is posed.
const DUE = 1u;
// It was not seen in the frame before, so the pose that it had is stale.
const FRESH = 2u;

fn pace_with(flags: u32) -> u32 {
    return (frame.number << 2u) | flags;
}

// How many frames ago it was seen.
fn pace_age(pace: u32) -> u32 {
    return (pace_with(DUE | FRESH) - pace) >> 2u;
}

// Whether it is seen in this frame, with `flag`.
fn pace_has(pace: u32, flag: u32) -> bool {
    return pace_age(pace) == 0u && (pace & flag) != 0u;
}
