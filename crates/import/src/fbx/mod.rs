//! Autodesk FBX. ufbx parses the file and evaluates its curves; this turns its scene into a model.

mod materials;
mod mesh;
mod morphs;
mod sampling;
mod scene;
mod skeleton;
mod skin;
mod takes;
mod values;

use throng_rig::Model;

use self::materials::Materials;
use self::skeleton::Skeleton;
use crate::Warning;
use crate::common::{Context, Result, quoted};

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let scene = scene::parse(bytes, cx)?;
    let mut model = Model::new();
    let mut skeleton = Skeleton::new(&scene, cx)?;
    let mut materials = Materials::default();
    let mut channels = Vec::new();

    // By node. Parents come first.
    let mut is_coarse = vec![false; scene.nodes.len()];
    for node in &scene.nodes {
        let Some(parent) = &node.parent else { continue };
        is_coarse[skeleton::index(node)] =
            is_coarse[skeleton::index(parent)] || is_coarser_level(node, parent);
        let Some(source) = &node.mesh else { continue };
        if is_coarse[skeleton::index(node)] {
            cx.warn(Warning::ignored("the coarser meshes of a level-of-detail group"));
            continue;
        }
        let within = |fault| values::within(fault, &node.element);
        let (mut mesh, layout) = mesh::read(node, source, &mut materials, cx).map_err(within)?;
        if mesh.indices.is_empty() {
            continue;
        }
        mesh.skinning =
            skin::read(source, &layout, &mut skeleton, &mut model, cx).map_err(within)?;
        let mesh = model.add_mesh(mesh);
        channels.extend(morphs::read(source, &layout, mesh, &mut model, cx).map_err(within)?);
    }
    for take in &scene.anim_stacks {
        let clip = takes::read(&scene, take, &mut skeleton, &channels, cx);
        model.clips.push(clip.map_err(|fault| values::within(fault, &take.element))?);
    }
    warn_of_the_rest(&scene, cx);
    model.joints = skeleton.into_joints();
    model.materials = materials.into_vec();
    Ok(model)
}

fn is_coarser_level(node: &ufbx::Node, parent: &ufbx::Node) -> bool {
    parent.attrib_type == ufbx::ElementType::LodGroup
        && parent.children.first().is_some_and(|finest| !std::ptr::eq(&**finest, node))
}

/// Warns of whatever would have changed the picture.
fn warn_of_the_rest(scene: &ufbx::Scene, cx: &mut Context) {
    let left_out = [
        (scene.nurbs_surfaces.len(), "NURBS surfaces; convert them to polygons"),
        (scene.cache_deformers.len(), "geometry caches"),
        (scene.constraints.len(), "constraints; bake the animation when exporting"),
    ];
    for (_, what) in left_out.into_iter().filter(|&(count, _)| count > 0) {
        cx.warn(Warning::ignored(what));
    }
    for mesh in scene.meshes.iter().filter(|mesh| mesh.element.instances.is_empty()) {
        let name = quoted(&mesh.element.name);
        cx.warn(Warning::ignored(format!("mesh {name}, which is connected to no node")));
    }
}
