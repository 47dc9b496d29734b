// From the clock to a place in a clip. Time stays in 64-bit integers until it is a fraction of one
// row, so it is as smooth after a year as in the first second. Needs `frame` and `words`.

const WORD = 4294967296.0;

fn add64(a: vec2u, b: vec2u) -> vec2u {
    let low = a.x + b.x;
    return vec2(low, a.y + b.y + u32(low < a.x));
}

fn multiply32(a: u32, b: u32) -> vec2u {
    let x = vec2(a & 0xffffu, a >> 16u);
    let y = vec2(b & 0xffffu, b >> 16u);
    let first = x.y * y.x + ((x.x * y.x) >> 16u);
    let second = x.x * y.y + (first & 0xffffu);
    return vec2(a * b, x.y * y.y + (first >> 16u) + (second >> 16u));
}

// A signed 64-bit integer. Reading the low word as signed keeps small negative numbers precise.
fn to_float(n: vec2u) -> f32 {
    return f32(bitcast<i32>(n.y + (n.x >> 31u))) * WORD + f32(bitcast<i32>(n.x));
}

fn ticks_since(start: vec2u) -> vec2u {
    return frame.now - start - vec2(0u, u32(frame.now.x < start.x));
}

// From 0 to 1.
fn progress(start: vec2u, length: f32) -> f32 {
    let ticks = to_float(ticks_since(start));
    return select(ticks / max(length, 1.0), 1.0, ticks >= length);
}

// The phase that shows now, and the signed number of whole loops behind it.
fn position(playback: Playback) -> vec2u {
    // The middle 64 bits of ticks times rate. A negative rate has ones above its top word.
    let ticks = ticks_since(playback.start);
    let rate = playback.rate;
    let top = ticks.y * rate.y - ticks.x * (rate.y >> 31u);
    let crossed = add64(multiply32(ticks.x, rate.y), multiply32(ticks.y, rate.x));
    let at = add64(add64(playback.origin, crossed), vec2(multiply32(ticks.x, rate.x).y, top));

    if playback.mode == PING_PONG {
        return vec2(select(at.x, ~at.x, (at.y & 1u) == 1u), 0u);
    }
    if playback.mode == ONCE {
        // The count of cycles wraps in the end, so a rough one decides once the clip is long over.
        let rough = (to_float(ticks) / WORD) * (to_float(rate) / WORD);
        let cycles = select(f32(bitcast<i32>(at.y)), rough, abs(rough) > 4.0);
        return vec2(select(select(0u, ~0u, cycles > 0.0), at.x, cycles == 0.0), 0u);
    }
    return at;
}

struct Between {
    row: u32,
    fraction: f32,
}

// Where `phase` falls among the phases of `rows` rows. At a step it is on the later row.
fn locate(timeline: u32, rows: u32, phase: u32) -> Between {
    var row = 0u;
    for (var span = rows - 1u; span > 1u; span -= span / 2u) {
        let middle = row + span / 2u;
        row = select(row, middle, words[timeline + middle] <= phase);
    }
    let start = words[timeline + row];
    let end = words[timeline + row + 1u];
    return Between(row, select(f32(phase - start) / f32(max(end - start, 1u)), 1.0, phase >= end));
}
