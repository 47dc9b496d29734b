//! `throng pose`.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;
use throng::glam::{Affine3A, Mat4};
use throng::{
    BakeOptions, CharacterId, CpuPoser, Crowd, GpuCrowd, GpuOptions, LoopMode, Mask, Play, Rig,
    Transform,
};
use throng_import::Textures;
use throng_render::Gpu;

use crate::Result;
use crate::info::label;
use crate::names::{find_clip, find_joint};
use crate::obj::{self, Surface};
use crate::source::Source;
use crate::terminal::write_json;
use crate::values::{self, On};

/// Print where every joint is at one moment, and optionally write the posed meshes
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  throng pose Fox.glb --clip Run --time 0.3 --obj run.obj
  throng pose --clip walk --over wave --over-time 1 --mask clavicle.r --json"
)]
pub struct Args {
    /// A clip's name or index. Without one, the rest pose
    #[arg(long)]
    clip: Option<String>,
    /// The time in the clip, clamped to it
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::seconds)]
    time: f32,
    /// A second clip to lay over the first
    #[arg(long, value_name = "CLIP")]
    over: Option<String>,
    /// The time in that clip
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::seconds, requires = "over")]
    over_time: f32,
    /// How much of that clip shows, from 0 to 1
    #[arg(long, default_value = "1", value_parser = values::weight, requires = "over")]
    weight: f32,
    /// Lay it only on this joint and all below it
    #[arg(long, value_name = "JOINT", requires = "over")]
    mask: Option<String>,
    /// Run the real passes and read back, or use the CPU path
    #[arg(long, default_value = "gpu")]
    on: On,
    /// Bake with every authored key and full floats
    #[arg(long)]
    exact: bool,
    /// Write every mesh, posed, in model space
    #[arg(long, value_name = "OUT.obj")]
    obj: Option<PathBuf>,
    /// Print JSON, with each joint's whole matrix
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

/// Joint to model for each joint, and the meshes if they were asked for.
type Posed = (Vec<Affine3A>, Vec<Surface>);

pub fn run(args: &Args, out: &mut impl Write) -> Result {
    let (rig, mut crowd, character) = stage(args)?;
    let (joints, surfaces) = match args.on {
        On::Gpu => on_gpu(args, &rig, &mut crowd, character)?,
        On::Cpu => on_cpu(args, &rig, &crowd, character)?,
    };
    if let Some(path) = &args.obj {
        obj::write(path, &surfaces)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }

    let joints = rig.joints().zip(joints);
    if args.json {
        let joints = joints.map(|(joint, matrix)| {
            let parent = joint.parent.map(|parent| parent.index());
            json!({"name": joint.name, "parent": parent, "matrix": Mat4::from(matrix).to_cols_array()})
        });
        return write_json(&json!({"joints": joints.collect::<Vec<_>>()}), out);
    }
    writeln!(out, "{:>12} {:>12} {:>12}  joint", "x", "y", "z")?;
    for (joint, matrix) in joints {
        let [x, y, z] = matrix.translation.to_array();
        writeln!(out, "{x:12.5} {y:12.5} {z:12.5}  {}", label(joint.name))?;
    }
    Ok(())
}

/// A crowd of one, playing what was asked for.
fn stage(args: &Args) -> Result<(Rig, Crowd, CharacterId)> {
    let mut model = args.source.open(Textures::Skip)?.model;
    let mask = args.mask.as_deref().map(|joint| find_joint(&model, joint)).transpose()?;
    let (mut clips, mut layers) = (Vec::new(), Vec::new());
    for (layer, (clip, time)) in
        [(&args.clip, args.time), (&args.over, args.over_time)].into_iter().enumerate()
    {
        if let Some(clip) = clip {
            clips.push(model.clips[find_clip(&model, clip)?].clone());
            layers.push((layer, time));
        }
    }
    // A clip bakes the same whatever others there are, so the rest are left out.
    model.clips = clips;
    let options = if args.exact { BakeOptions::exact() } else { BakeOptions::default() };
    let rig = args.source.bake(&model, &options)?;

    let mut crowd = Crowd::new();
    let id = crowd.add_rig(&rig);
    let character = crowd.spawn(id, Transform::IDENTITY)?;
    for (clip, (layer, time)) in crowd.clips(id)?.to_vec().into_iter().zip(layers) {
        crowd.play(
            character.layer(layer),
            Play::new(clip).with_mode(LoopMode::Once).at_time(time),
        )?;
    }
    crowd.set_weight(character.layer(1), args.weight)?;
    if let Some(joint) = mask {
        let mask = crowd.add_mask(id, &Mask::none().with_subtree(joint, 1.0))?;
        crowd.set_mask(character.layer(1), mask)?;
    }
    Ok((rig, crowd, character))
}

fn on_gpu(args: &Args, rig: &Rig, crowd: &mut Crowd, character: CharacterId) -> Result<Posed> {
    let gpu = Gpu::open().map_err(|error| format!("{error} (or pose with --on cpu)"))?;
    let mut posing = GpuCrowd::new(gpu.adapter(), gpu.device(), &GpuOptions::default())?;
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    posing.prepare(crowd, gpu.queue(), &mut encoder)?;
    posing.record(&mut encoder);
    let pose = posing.read_pose(character, &mut encoder)?;
    let meshes =
        args.obj.as_ref().map(|_| posing.read_meshes(character, &mut encoder)).transpose()?;
    gpu.queue().submit([encoder.finish()]);
    gpu.wait()?;

    let meshes = meshes.map(pollster::block_on).transpose()?.unwrap_or_default();
    let names: Vec<_> = rig.meshes().map(|mesh| mesh.name()).collect();
    let surfaces = meshes.into_iter().map(|mesh| Surface {
        name: names[mesh.mesh.index()].to_owned(),
        positions: mesh.vertices.iter().map(|vertex| vertex.position.into()).collect(),
        normals: mesh.vertices.iter().map(|vertex| vertex.normal.into()).collect(),
        triangles: mesh.triangles,
    });
    Ok((pollster::block_on(pose)?.joint_to_model, surfaces.collect()))
}

fn on_cpu(args: &Args, rig: &Rig, crowd: &Crowd, character: CharacterId) -> Result<Posed> {
    let mut poser = CpuPoser::new();
    poser.pose(crowd);
    let pose = poser.get(character)?;
    let mut surfaces = Vec::new();
    for mesh in rig.meshes().filter(|_| args.obj.is_some()) {
        let throng::SkinnedMesh { positions, normals, triangles, .. } = pose.skin(mesh.id())?;
        surfaces.push(Surface { name: mesh.name().to_owned(), positions, normals, triangles });
    }
    Ok((crowd.pose(character)?, surfaces))
}
