// Samples and blends each morph weight, and lists those that are not zero for the vertex shader.
// An invocation for each job.

// One morph target of a rig. `flags` has `LAST` on the last of each mesh.
struct MorphTarget {
    reach: f32,
    // The joint whose weight in a mask applies.
    joint: u32,
    // Where a block has its mesh's list: a count, then two pairs of target and weight to a row.
    list: u32,
    flags: u32,
}

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> tail: Tail;
@group(0) @binding(2) var<uniform> tally: Tally;
@group(0) @binding(3) var<storage> jobs: array<Job>;
@group(0) @binding(4) var<storage> words: array<u32>;
@group(0) @binding(5) var<storage> steps: array<Step>;
@group(0) @binding(6) var<storage> characters: array<Character>;
@group(0) @binding(7) var<storage> morph_weights: array<MorphWeight>;
@group(0) @binding(8) var<storage> targets: array<MorphTarget>;
@group(0) @binding(9) var<storage, read_write> palettes: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= tally.total {
        return;
    }
    let job = jobs[job_index(tally, id.x)];
    let block = job.slot * page.block_size;
    var next_set = characters[job.slot].morph_weights;
    var most_swell = 0.0;

    // Of the mesh in hand.
    var swell = 0.0;
    var count = 0u;
    var row = vec4(0.0);
    for (var number = 0u; number < arrayLength(&targets); number++) {
        let record = targets[number];
        var weight: f32;
        if next_set != NONE && morph_weights[next_set].morph_target == number {
            weight = morph_weights[next_set].weight;
            next_set = select(next_set + 1u, NONE, (morph_weights[next_set].flags & LAST) != 0u);
        } else if job.cursor.clip != NONE {
            weight = sample_weight(job.cursor, number);
        } else {
            weight = blend_weight(job_steps(job), number, record.joint);
        }

        if weight != 0.0 {
            let pair = vec2(f32(number), weight);
            row = vec4(select(row.xy, pair, count % 2u == 0u), pair);
            palettes[block + record.list + 1u + count / 2u] = row;
            swell += abs(weight) * record.reach;
            count++;
        }
        if (record.flags & LAST) != 0u {
            palettes[block + record.list] = vec4(f32(count));
            most_swell = max(most_swell, swell);
            swell = 0.0;
            count = 0u;
        }
    }
    palettes[block + tail.swell] = vec4(most_swell);
}

// A weight is stored for a span of rows, and holds before and after it.
fn sample_weight(cursor: Cursor, number: u32) -> f32 {
    let span = words[4u * cursor.clip + 6u] + 3u * number;
    let rows = clamp(vec2(cursor.row, cursor.row + 1u), vec2(words[span]), vec2(words[span + 1u]));
    let at = words[4u * cursor.clip + 7u] + words[span + 2u] + rows - words[span];
    let ends = bitcast<vec2f>(vec2(words[at.x], words[at.y]));
    return ends.x + (ends.y - ends.x) * cursor.fraction;
}

fn blend_weight(range: vec2u, number: u32, joint: u32) -> f32 {
    var weight = 0.0;
    var layer = 0.0;
    for (var at = range.x; at < range.y; at++) {
        let share = steps[at].share;
        if share > 0.0 {
            layer = layer * (1.0 - share) + sample_weight(steps[at].cursor, number) * share;
        }
        var strength = steps[at].strength;
        if strength > 0.0 && steps[at].mask != NONE {
            strength *= bitcast<f32>(words[steps[at].mask + joint]);
        }
        let kept = select(1.0 - strength, 1.0, (steps[at].flags & ADDITIVE) != 0u);
        weight = weight * kept + layer * strength;
    }
    return weight;
}
