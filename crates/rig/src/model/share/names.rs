//! Pairs the names in one model with those in another.

use std::collections::{HashMap, VecDeque};

use crate::{JointId, Model};

/// The name of what owns an item, which may be empty, and the item's own.
pub(super) type Name<'a> = (&'a str, &'a str);

/// For each joint of `source`, its namesake in `target`.
pub(super) fn bind_joints(source: &Model, target: &Model) -> Vec<Option<JointId>> {
    let [from, to] = [source, target].map(|m| m.joints.iter().map(|joint| ("", &*joint.name)));
    bind(from, to).into_iter().map(|to| to.map(JointId::new)).collect()
}

/// For each name in `from`, its position in `to`. None is used twice.
///
/// Ever looser comparisons are tried on whatever is still unpaired. Equal names pair in order.
pub(super) fn bind<'a>(
    from: impl Iterator<Item = Name<'a>>,
    to: impl Iterator<Item = Name<'a>>,
) -> Vec<Option<usize>> {
    let (from, to): (Vec<_>, Vec<_>) = (from.collect(), to.collect());
    let comparisons: [fn(Name) -> (String, String); 3] = [
        |(owner, name)| (owner.into(), name.into()),
        |(owner, name)| (stem(owner), stem(name)),
        |(_, name)| (String::new(), stem(name)),
    ];
    let (mut bound, mut taken) = (vec![None; from.len()], vec![false; to.len()]);
    for key in comparisons {
        let mut free: HashMap<_, VecDeque<usize>> = HashMap::new();
        for (index, &name) in to.iter().enumerate().filter(|&(index, _)| !taken[index]) {
            free.entry(key(name)).or_default().push_back(index);
        }
        for (&name, bound) in from.iter().zip(&mut bound).filter(|(_, bound)| bound.is_none()) {
            // Having no name is no likeness.
            let key = Some(key(name)).filter(|key| *key != Default::default());
            *bound = key.and_then(|key| free.get_mut(&key)?.pop_front());
            bound.inspect(|&index| taken[index] = true);
        }
    }
    bound
}

/// A name in lower case, without its namespace or path.
fn stem(name: &str) -> String {
    let name = name.rsplit([':', '|']).next().unwrap_or(name).to_lowercase();
    // Exporters that allow no colon write Mixamo's `mixamorig1:` with an underscore or with nothing.
    match name.strip_prefix("mixamorig") {
        Some(rest) => rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_').into(),
        None => name,
    }
}
