//! Finding a clip or a joint by what the user typed.

use throng::{JointId, Model};

use crate::Result;

/// A number is an index if the model has that many clips, so every clip can be reached whatever
/// the clips are called.
pub fn find_clip(model: &Model, wanted: &str) -> Result<usize> {
    let names: Vec<_> = model.clips.iter().map(|clip| clip.name.as_str()).collect();
    let index = wanted.parse().ok().filter(|&index| index < names.len());
    index.or_else(|| names.iter().position(|&name| name == wanted)).ok_or_else(|| {
        let advice = match names.len().checked_sub(1) {
            Some(last) => format!("{}, or give an index from 0 to {last}", suggest(&names, wanted)),
            None => "the model has no clips; add some with --anim".to_owned(),
        };
        format!("there is no clip {wanted:?}; {advice}").into()
    })
}

pub fn find_joint(model: &Model, wanted: &str) -> Result<JointId> {
    model.find_joint(wanted).ok_or_else(|| {
        let names: Vec<_> = model.joints.iter().map(|joint| joint.name.as_str()).collect();
        format!("there is no joint {wanted:?}; {}", suggest(&names, wanted)).into()
    })
}

fn suggest(names: &[&str], wanted: &str) -> String {
    let wanted = wanted.to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::normalized_damerau_levenshtein(&name, &wanted)
            + f64::from(u8::from(name.contains(&wanted)))
    };
    let named = names.iter().filter(|name| !name.is_empty());
    let mut ranked: Vec<_> = named.map(|name| (likeness(name), format!("{name:?}"))).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.dedup();
    let nearest: Vec<_> = ranked.into_iter().take(3).map(|(_, name)| name).collect();
    match nearest.len() {
        0 => "none has a name: see `throng info`".to_owned(),
        _ => format!("the nearest names are {}", nearest.join(", ")),
    }
}
