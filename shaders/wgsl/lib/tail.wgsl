// Where the parts of a block that follow the palette are, in `vec4f`s. A stage reads only those
// that its rig has.
struct Tail {
    // A unit quaternion for each palette entry.
    rotations: u32,
    // How far the morph targets can move a vertex, as a factor on each box's `morph_scale`.
    swell: u32,
    // The last frame's copy of all that comes before it.
    past_pose: u32,
    // The last frame's model to origin, then its origin and a stamp that says whose it is.
    past_instance: u32,
}
