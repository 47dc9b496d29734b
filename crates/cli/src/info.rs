//! `throng info`.

use std::io::{self, Write};

use serde_json::json;
use throng::{BakeOptions, BakedClip, JointId, Rig};
use throng_import::{Textures, printable};

use crate::Result;
use crate::source::Source;

/// Deeper joints are indented no further, so that a long chain still fits a terminal.
const MAX_INDENT: usize = 40;

/// Describe a model, and what baking makes of it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  throng info Knight.glb\n  throng info soldier.sdkmesh --anim soldier.sdkmesh_anim --json"
)]
pub struct Args {
    /// Bake with every authored key and full floats
    #[arg(long)]
    exact: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub fn run(args: &Args, out: &mut impl Write) -> Result {
    let opened = args.source.open(Textures::Decode)?;
    let options = if args.exact { BakeOptions::exact() } else { BakeOptions::default() };
    let rig = args.source.bake(&opened.model, &options)?;
    let mut warnings = opened.warnings;
    warnings.extend(rig.warnings().iter().map(ToString::to_string));
    let vertices: usize = rig.meshes().map(|mesh| mesh.vertex_count()).sum();
    let triangles: usize = rig.meshes().map(|mesh| mesh.triangle_count()).sum();

    if args.json {
        let clip = |clip: &BakedClip| {
            json!({
                "name": clip.name(),
                "duration": clip.duration(),
                "baked_bytes": clip.bytes(),
                "max_error": clip.max_error(),
            })
        };
        let summary = json!({
            "joints": rig.joints().len(),
            "vertices": vertices,
            "triangles": triangles,
            "vertex_bytes": rig.vertex_bytes(),
            "clips": rig.clips().iter().map(clip).collect::<Vec<_>>(),
            "warnings": warnings,
        });
        return crate::terminal::write_json(&summary, out);
    }

    let [low, high] = rig.rest_bounds();
    let size = high - low;
    writeln!(out, "{}", printable(&args.source.name()))?;
    writeln!(out, "  {:.3} wide, {:.3} high and {:.3} deep at rest", size.x, size.y, size.z)?;
    writeln!(
        out,
        "  {triangles} triangles, and {vertices} vertices in {} bytes",
        rig.vertex_bytes()
    )?;
    writeln!(out, "  materials: {}, images: {}", rig.materials().len(), rig.images().len())?;
    write_joints(&rig, out)?;
    write_meshes(&rig, out)?;
    write_clips(&rig, &opened.model, out)?;
    if !warnings.is_empty() {
        writeln!(out, "\nWarnings ({})", warnings.len())?;
        warnings.iter().try_for_each(|warning| writeln!(out, "  {}", printable(warning)))?;
    }
    Ok(())
}

fn write_joints(rig: &Rig, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\nJoints ({})", rig.joints().len())?;
    let joints: Vec<_> = rig.joints().collect();
    let mut children = vec![Vec::<JointId>::new(); joints.len()];
    let mut waiting = Vec::new();
    for joint in joints.iter().rev() {
        match joint.parent {
            Some(parent) => children[parent.index()].push(joint.id),
            None => waiting.push((joint.id, 1)),
        }
    }
    while let Some((joint, depth)) = waiting.pop() {
        let indent = 2 * usize::min(depth, MAX_INDENT);
        writeln!(out, "{:indent$}{}", "", label(joints[joint.index()].name))?;
        waiting.extend(children[joint.index()].iter().map(|&child| (child, depth + 1)));
    }
    Ok(())
}

fn write_meshes(rig: &Rig, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\nMeshes ({})", rig.meshes().len())?;
    if rig.meshes().len() > 0 {
        writeln!(out, "   vertices  triangles  influences  morph targets  name")?;
    }
    for mesh in rig.meshes() {
        let (vertices, triangles) = (mesh.vertex_count(), mesh.triangle_count());
        let (influences, targets) = (mesh.influence_count(), mesh.morph_target_names().len());
        let name = label(mesh.name());
        writeln!(out, "  {vertices:9}  {triangles:9}  {influences:10}  {targets:13}  {name}")?;
    }
    Ok(())
}

fn write_clips(rig: &Rig, model: &throng::Model, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\nClips ({})", rig.clips().len())?;
    if !rig.clips().is_empty() {
        writeln!(out, "  index   seconds  key bytes  baked bytes  error on the skin  name")?;
    }
    for (index, (clip, authored)) in rig.clips().iter().zip(&model.clips).enumerate() {
        let (seconds, raw, baked) = (clip.duration(), authored_bytes(authored), clip.bytes());
        let (error, name) = (clip.max_error(), label(clip.name()));
        writeln!(out, "  {index:5}  {seconds:8.3}  {raw:9}  {baked:11}  {error:17.1e}  {name}")?;
    }
    Ok(())
}

/// The size of a clip's times and values as 32-bit floats.
fn authored_bytes(clip: &throng::model::Clip) -> usize {
    fn bytes<T>(track: Option<&throng::model::Track<T>>) -> usize {
        track.map_or(0, |track| size_of_val(&*track.times) + size_of_val(&*track.values))
    }
    let joints = clip.joints.iter().map(|joint| {
        bytes(joint.translation.as_ref())
            + bytes(joint.rotation.as_ref())
            + bytes(joint.scale.as_ref())
    });
    joints.chain(clip.morphs.iter().map(|morph| bytes(Some(&morph.weight)))).sum()
}

pub fn label(name: &str) -> String {
    if name.is_empty() { "(unnamed)".to_owned() } else { printable(name).into_owned() }
}
