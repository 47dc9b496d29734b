//! The .m3d of Frank Luna's Direct3D 12 book, laid out for that book's own loader.
//!
//! The loader reads words between white space and never looks at a label, so every word has to
//! be in its place.

mod bones;
mod clips;
mod geometry;
mod materials;
mod text;

use throng_rig::model::{Skin, SkinId};
use throng_rig::reference::Pose;
use throng_rig::{JointId, MeshId, Model};

use self::bones::Bones;
use self::geometry::{Geometry, is_at_rest};
use self::text::Text;
use super::{Output, SaveError};
use crate::Format;

pub(super) fn write(model: &Model, rest: &Pose, output: &mut Output) -> Result<Vec<u8>, SaveError> {
    let rebound = model.clips.is_empty().then(|| bound_at_rest(model, rest)).flatten();
    let model = rebound.as_ref().unwrap_or(model);
    let (bones, bindings) = Bones::bind(model, rest);
    let geometry = Geometry::new(model, rest, &bindings, output)?;
    let clips = if bones.is_empty() { &[][..] } else { &model.clips };
    warn(model, &bones, &geometry, output);

    let mut text = Text::default();
    text.banner("m3d-File-Header");
    text.line(format_args!("#Materials {}", geometry.subsets.len()));
    text.line(format_args!("#Vertices {}", geometry.vertex_count()));
    text.line(format_args!("#Triangles {}", geometry.triangle_count()));
    text.line(format_args!("#Bones {}", bones.len()));
    text.line(format_args!("#AnimationClips {}", clips.len()));
    let used = geometry.subsets.iter().map(|subset| subset.material);
    materials::write(model, used, &bones, &mut text, output)?;
    geometry.write(&bones, &mut text);
    if !bones.is_empty() {
        bones.write(&mut text);
        clips::write(clips, &bones, rest, &mut text, output)?;
    }
    Ok(text.into_bytes())
}

/// The model with its skins bound anew in the rest pose, unless they are bound there already.
///
/// The format has no rest pose but the bind pose. Binding anew would change what clips do to the
/// skin, so it is only for a model that has none.
fn bound_at_rest(model: &Model, rest: &Pose) -> Option<Model> {
    let mut rebound = None;
    for (index, mesh) in model.meshes.iter().enumerate() {
        if mesh.skinning.is_none() {
            continue;
        }
        let posed = rest.deform(model, MeshId::new(index));
        if is_at_rest(mesh.positions.iter().copied(), &posed) {
            continue;
        }
        let Model { meshes, skins, .. } = rebound.get_or_insert_with(|| model.clone());
        let mesh = &mut meshes[index];
        (mesh.positions, mesh.normals) = posed.iter().map(|own| (own.position, own.normal)).unzip();
        (mesh.tangents, mesh.joint) = (Vec::new(), None);
        mesh.morph_targets.iter_mut().for_each(|target| target.deltas.clear());
        if let Some(weights) = &mut mesh.skinning {
            skins.push(Skin::at_rest(skins[weights.skin.index()].joints.clone()));
            weights.skin = SkinId::new(skins.len() - 1);
        }
    }
    rebound
}

fn warn(model: &Model, bones: &Bones, geometry: &Geometry, output: &mut Output) {
    const SHADER_BONES: usize = 96;

    let vertices = geometry.vertex_count();
    if vertices > 1 << u16::BITS {
        output.lose(format!(
            "the book's loader has 16-bit indices, and needs 32-bit ones for {vertices} vertices"
        ));
    }
    if bones.len() > SHADER_BONES {
        output.lose(format!(
            "there are {} bones, but the book's shaders hold {SHADER_BONES} and its vertices \
             index 256",
            bones.len()
        ));
    }
    let is_renamed = |(bone, joint): (usize, Option<JointId>)| {
        let name = joint.map_or("", |joint| &model.joints[joint.index()].name);
        !name.is_empty() && name != format!("Bone{bone}")
    };
    let meshes = || model.meshes.iter();
    output.leave_out(
        Format::M3d,
        [
            (bones.joints().enumerate().any(is_renamed), "the names of joints"),
            (meshes().any(|mesh| !mesh.morph_targets.is_empty()), "morph targets"),
            (meshes().any(|mesh| !mesh.colors.is_empty()), "vertex colours"),
            (bones.is_empty() && !model.clips.is_empty(), "clips that move no joint"),
        ],
    );
}
