// For the stages that need a few joints before the hierarchy has run. Needs `joints`.

// From the space of `joint` to that of its ancestor `top`. `NONE` is model space.
fn chain(block: u32, joint: u32, top: u32) -> mat3x4f {
    var rows = IDENTITY;
    for (var at = joint; at != top; at = joints[at].parent) {
        rows = compose(to_rows(load_local(block, at)), rows);
    }
    return rows;
}
