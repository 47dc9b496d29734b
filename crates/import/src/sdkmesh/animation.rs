//! An .sdkmesh_anim file: evenly spaced keys for frames that it knows only by name.

use std::collections::HashMap;

use glam::{Quat, Vec3, Vec4};
use throng_rig::model::{Clip, Joint};
use throng_rig::{Model, Transform};

use super::{NAME_BYTES, Table, read_string, read_version};
use crate::common::binary::Reader;
use crate::common::direct3d::keys;
use crate::common::direct3d::reuse::Allowance;
use crate::common::{Context, Fault, Result};
use crate::{Limit, Location};

const HEADER_BYTES: u64 = 40;
const TRACK_BYTES: usize = 112;
const KEY_BYTES: usize = 40;

/// A joint with no parent for each name, resting at its first key, and one clip.
///
/// DirectXTK binds each track in turn to the first frame of that name in any letter case, so of
/// several tracks with one name the last counts.
pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let reader = &mut Reader::new(bytes);
    read_version(reader)?;
    reader.bytes(3, "padding")?;
    if reader.index(2, "a transform type")? != 0 {
        let what = "an animation of absolute transforms";
        return Err(Fault::unsupported(what, "export it with each frame relative to its parent"));
    }
    let track_count = reader.u32("a track count")?;
    let key_count = read_positive(reader, "a key count")?;
    let rate = f64::from(read_positive(reader, "a frame rate")?);
    reader.u64("a size")?;
    let tracks = Table::read(reader, track_count.into(), TRACK_BYTES, "tracks")?;
    cx.claim(Limit::Joints, tracks.count)?;

    let time = |key: u32| (f64::from(key) / rate) as f32;
    let mut model = Model::new();
    let mut clip = Clip::new("", time(key_count - 1));
    let mut allowance = Allowance::for_file(bytes);
    let mut joints = HashMap::new();
    for record in tracks.records() {
        let record = &mut record?;
        let name = read_string(record, NAME_BYTES, cx)?;
        record.u32("padding")?;
        let field = record.clone();
        let reader =
            &mut field.at(record.u64("an offset")?.saturating_add(HEADER_BYTES), "keys")?;
        let count = reader.fits(key_count.into(), KEY_BYTES, "keys")?;
        (allowance.spend(count * KEY_BYTES).and_then(|()| cx.claim(Limit::Keys, 3 * count)))
            .map_err(|fault| fault.at(Location::Offset(field.offset())))?;

        let keys = (0..key_count).map(|key| Ok((time(key), read_key(reader)?)));
        let keys = keys.collect::<Result<Vec<_>>>()?;
        let joint = *(joints.entry(name.to_ascii_lowercase()))
            .or_insert_with(|| model.add_joint(Joint::new(name, None, keys[0].1)));
        clip.joints.push(keys::tracks(joint, &keys));
    }
    model.clips.push(clip);
    Ok(model)
}

fn read_positive(reader: &mut Reader, what: &str) -> Result<u32> {
    let place = reader.clone();
    match reader.u32(what)? {
        0 => Err(place.malformed(format_args!("{what} above 0"), 0)),
        value => Ok(value),
    }
}

fn read_key(reader: &mut Reader) -> Result<Transform> {
    let translation = Vec3::from(reader.f32s("a translation")?);
    let rotation = Vec4::from(reader.f32s("a rotation")?).normalize_or(Vec4::W);
    let scale = Vec3::from(reader.f32s("a scale")?);
    Ok(Transform { translation, rotation: Quat::from_vec4(rotation), scale })
}
