// Turns the clock into cursors and weights, once for each character and clip, and lists the
// characters to pose. An invocation for each slot.
//
// A character whose fade is over shows one clip again, and goes back on the fast list by itself.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> page: Page;
@group(0) @binding(2) var<storage> words: array<u32>;
@group(0) @binding(3) var<storage> characters: array<Character>;
@group(0) @binding(4) var<storage, read_write> steps: array<Step>;
@group(0) @binding(5) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(6) var<storage, read_write> counts: array<atomic<u32>, 2>;
@group(0) @binding(7) var<storage> paces: array<u32>;

// Some character of the page has steps.
override BLENDS = true;

// Coverage above this is whole, but for rounding.
const WHOLE = 0.99999;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let slot = id.x;
    if slot >= page.slot_count || characters[slot].index == NONE {
        return;
    }
    if PACED && !pace_has(paces[slot], DUE) {
        return;
    }
    var job: Job;
    if BLENDS && characters[slot].steps != NONE {
        job = plan(slot, characters[slot].steps);
    } else {
        job = Job(slot, find_cursor(characters[slot].playback));
    }

    if job.cursor.clip != NONE {
        jobs[atomicAdd(&counts[0], 1u)] = job;
    } else {
        jobs[page.slot_count - 1u - atomicAdd(&counts[1], 1u)] = job;
    }
}

fn find_cursor(playback: Playback) -> Cursor {
    let header = 4u * playback.clip;
    let between = locate(words[header], words[header + 1u], position(playback).x);
    let stride = words[header + 3u];
    let keys = words[header + 2u] + between.row * stride;
    return Cursor(playback.clip, between.row, keys, stride, between.fraction);
}

// Weighs each step, and leaves out the layers that a later one hides.
fn plan(slot: u32, first: u32) -> Job {
    var shown = vec2(first);
    var shown_clips = 0u;
    var layer_start = first;
    var layer_clips = 0u;
    var coverage = 0.0;
    var cursor: Cursor;

    for (var at = first; ; at++) {
        let step = steps[at];
        let t = progress(step.fade_start, step.fade_length);
        let weight = step.weights.x * (1.0 - t) + step.weights.y * t;
        var share = 0.0;
        if weight > 0.0 {
            share = select(weight / (coverage + weight), 1.0, layer_clips == 0u);
            coverage += weight;
            layer_clips++;
            cursor = find_cursor(step.playback);
            steps[at].cursor = cursor;
        }
        steps[at].share = share;

        if (step.flags & ENDS_LAYER) != 0u {
            let strength = step.layer_weight * select(coverage, 1.0, coverage > WHOLE);
            steps[at].strength = strength;
            if strength >= 1.0 && step.mask == NONE && (step.flags & ADDITIVE) == 0u {
                shown.x = layer_start;
                shown_clips = 0u;
            }
            if layer_clips > 0u {
                shown.y = at + 1u;
                shown_clips += layer_clips;
            }
            layer_start = at + 1u;
            layer_clips = 0u;
            coverage = 0.0;
        }
        if (step.flags & LAST) != 0u {
            break;
        }
    }
    if shown_clips == 1u {
        return Job(slot, cursor);
    }
    return blend_job(slot, shown);
}
