// Pass 2: walks the skeleton one level after another, and turns each local pose into a palette
// entry, in place:
//
//   bind_to_model = (parent's entry * parent_to_bind) * joint_to_parent * bind_to_joint
//
// A level is only a few joints wide, so a workgroup takes several characters and gives each
// `LANES` invocations.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> tally: Tally;
@group(0) @binding(2) var<storage> jobs: array<Job>;
@group(0) @binding(3) var<storage> words: array<u32>;
@group(0) @binding(4) var<storage> joints: array<Joint>;
@group(0) @binding(5) var<storage, read_write> palettes: array<vec4f>;

// A power of two, at most `WORKGROUP`.
override LANES = 1u;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // Spare invocations take no joints, but still have to reach every barrier.
    let is_spare = id.x / LANES >= tally.total;
    let lane = select(id.x % LANES, page.entry_count, is_spare);
    let block = jobs[job_index(tally, min(id.x / LANES, tally.total - 1u))].slot * page.block_size;

    if LANES > 1u {
        walk_levels(block, lane);
    } else if !is_spare {
        walk_branches(block);
    }
    for (var entry = page.joint_count + lane; entry < page.entry_count; entry += LANES) {
        store_entry(block, entry, parent_to_model(block, entry));
    }
}

fn walk_levels(block: u32, lane: u32) {
    var start = 0u;
    for (var level = 0u; level < page.level_count; level++) {
        let end = words[page.level_ends + level];
        for (var joint = start + lane; joint < end; joint += LANES) {
            pose_joint(block, joint, parent_to_model(block, joint));
        }
        start = end;
        storageBarrier();
    }
}

// A lane on its own waits for nobody. So it follows each branch down through the levels to its tip,
// and the parent's matrix stays in registers. The branches of one fork follow each other.
//
// Both loops test at the end: a software driver runs the body once more after a test at the top.
fn walk_branches(block: u32) {
    var fork = NONE;
    var fork_to_model = IDENTITY;
    var branch = 0u;
    loop {
        var joint = words[page.branch_starts + branch];
        if joints[joint].parent != fork {
            fork = joints[joint].parent;
            fork_to_model = parent_to_model(block, joint);
        }
        var above = fork_to_model;
        loop {
            above = pose_joint(block, joint, above);
            joint = joints[joint].first_child;
            if joint == NONE {
                break;
            }
        }
        branch++;
        if branch >= page.branch_count {
            break;
        }
    }
}

// Returns joint to model.
fn pose_joint(block: u32, joint: u32, above: mat3x4f) -> mat3x4f {
    let joint_to_model = compose(above, to_rows(load_local(block, joint)));
    store_entry(block, joint, joint_to_model);
    return joint_to_model;
}

fn parent_to_model(block: u32, entry: u32) -> mat3x4f {
    let parent = joints[entry].parent;
    if parent == NONE {
        return IDENTITY;
    }
    let at = block + 3u * parent;
    let bind_to_model = mat3x4(palettes[at], palettes[at + 1u], palettes[at + 2u]);
    return compose(bind_to_model, joints[entry].parent_to_bind);
}

fn store_entry(block: u32, entry: u32, joint_to_model: mat3x4f) {
    let bind_to_model = compose(joint_to_model, joints[entry].bind_to_joint);
    let at = block + 3u * entry;
    palettes[at] = bind_to_model[0];
    palettes[at + 1u] = bind_to_model[1];
    palettes[at + 2u] = bind_to_model[2];
}
