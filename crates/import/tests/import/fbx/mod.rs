mod faults;
mod meshes;
mod record;
mod scene;
mod takes;
mod transforms;

use self::scene::*;

/// A skinned triangle with a blend shape, on an arm that stretches and bends.
fn arm() -> Scene {
    let mut scene = Scene::new();
    let shoulder = scene.node("Schulter ä", ROOT, &[]);
    let elbow = scene.node("elbow", shoulder, &[(MOVE, &[1.0, 0.0, 0.0]), ("InheritType", &[2.0])]);
    let body = scene.node("body", ROOT, &[]);
    scene.material(body, &[("DiffuseColor", &[0.5, 0.25, 1.0])]);
    let mesh = scene.triangle(body);
    let skin = scene.skin(mesh);
    scene.cluster(skin, elbow, [-1.0, 0.0, 0.0], &[(0, 1.0), (1, 0.5)]);
    let slider = scene.slider(mesh, 0.0, &[(100.0, [0.0, 0.0, 1.0])]);
    let layer = scene.take("reach", [0.0, 0.5]);
    let stretch = [(0.0, [1.0; 3]), (0.5, [2.0, 1.0, 1.0])];
    scene.animate(layer, (shoulder, SCALE), Between::Line, &stretch);
    scene.animate(layer, (slider, "DeformPercent"), Between::Ease, &[(0.0, [0.0]), (0.5, [99.0])]);
    scene
}

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![("text.fbx", arm().text()), ("binary.fbx", arm().binary())]
}

/// A triangle whose one texture is the side file `path`.
pub fn textured(path: &str) -> Vec<u8> {
    let mut scene = Scene::new();
    let node = scene.node("triangle", ROOT, &[]);
    scene.triangle(node);
    let material = scene.material(node, &[]);
    scene.texture(material, "DiffuseColor", path.as_bytes(), &[]);
    scene.binary()
}
