//! Binary glTF. Each joint becomes the node of the same index.

mod animation;
mod document;
mod material;
mod mesh;
mod nodes;
mod skin;

use throng_rig::Model;
use throng_rig::reference::Pose;

use self::document::Document;
use self::material::Materials;
use self::nodes::Nodes;
use self::skin::Skins;
use super::{Output, SaveError, surface};

pub(super) fn write(model: &Model, rest: &Pose, output: &mut Output) -> Result<Vec<u8>, SaveError> {
    let mut document = Document::default();
    let mut nodes = Nodes::new(model, rest);
    let mut materials = Materials::new(model, &mut document, output)?;
    let mut skins = Skins::new(model, rest);

    let mut node_of_mesh = Vec::new();
    for source in &model.meshes {
        if surface::runs(source).is_empty() {
            node_of_mesh.push(None);
            continue;
        }
        let binding = skins.bind(source, &mut nodes, &mut document)?;
        let mesh = mesh::add(source, binding.as_ref(), &mut materials, &mut document)?;
        node_of_mesh.push(Some(nodes.attach(source, mesh, binding.map(|binding| binding.skin))));
    }
    if !model.clips.is_empty() {
        nodes.ensure_one();
    }
    for clip in &model.clips {
        animation::add(clip, model, &node_of_mesh, &mut document)?;
    }
    nodes.finish(skins.joint_lists(), &mut document);
    document.into_glb()
}
