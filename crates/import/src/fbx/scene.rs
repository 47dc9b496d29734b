//! Running ufbx within the load's limits.

use std::cell::Cell;

use ufbx::{ErrorType, WarningType};

use crate::common::{Context, Fault, Result};
use crate::{Limit, Limits, LoadErrorKind, Location, Warning};

/// ufbx's errors have no position, so its progress is noted this many times in a file.
const PROGRESS_REPORTS: usize = 1 << 14;

const BINARY_MAGIC: &[u8] = b"Kaydara FBX Binary";

/// The scene in metres, right-handed with Y up.
pub(super) fn parse(bytes: &[u8], cx: &mut Context) -> Result<ufbx::SceneRoot> {
    let text = (!bytes.starts_with(BINARY_MAGIC)).then(|| cx.text(bytes));
    let bytes = text.as_deref().map_or(bytes, str::as_bytes);
    let reached = Cell::new(0);
    let note_progress = |progress: &ufbx::Progress| {
        reached.set(bytes.len().min(progress.bytes_read as usize));
        ufbx::ProgressResult::Continue
    };
    let options = ufbx::LoadOpts {
        progress_cb: ufbx::ProgressCb::Ref(&note_progress),
        progress_interval_hint: (bytes.len() / PROGRESS_REPORTS).max(1) as u64,
        ..options(cx)
    };
    let scene = ufbx::load_memory(bytes, options).map_err(|error| {
        let read = &bytes[..reached.get()];
        explain(&error, cx.limits()).at(match text {
            Some(_) => Location::Line(read.trim_ascii_end().split(|&byte| byte == b'\n').count()),
            None => Location::Offset(read.len()),
        })
    })?;
    if scene.nodes.len() <= 1 && scene.anim_stacks.is_empty() {
        return Err(Fault::malformed("an FBX scene", "no objects"));
    }
    for warning in &scene.metadata.warnings {
        cx.warn(Warning::repaired(match warning.type_ {
            WarningType::BadUnicode => {
                "some names are not UTF-8, and have \u{fffd} for the letters outside ASCII".into()
            }
            _ => format!("read past a fault in the file: {}", warning.description),
        }));
    }
    Ok(scene)
}

fn options<'a>(cx: &Context) -> ufbx::LoadOpts<'a> {
    // To ufbx, a limit of zero is no limit.
    let limits = cx.limits();
    let allocator =
        || ufbx::AllocatorOpts { memory_limit: limits.bytes.max(1), ..Default::default() };
    ufbx::LoadOpts {
        temp_allocator: allocator(),
        result_allocator: allocator(),
        node_depth_limit: limits.nesting.max(1).try_into().unwrap_or(u32::MAX),
        file_format: ufbx::FileFormat::Fbx,
        // The binding takes every string for UTF-8 without looking, so they must be made so.
        unicode_error_handling: ufbx::UnicodeErrorHandling::ReplacementCharacter,
        // Maya marks the corners that have no texture coordinate with an index of -1.
        index_error_handling: ufbx::IndexErrorHandling::NoIndex,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        handedness_conversion_axis: ufbx::MirrorAxis::Z,
        target_unit_meters: 1.0,
        // With no scale on the roots, clips fit a character that was saved in other units.
        space_conversion: ufbx::SpaceConversion::ModifyGeometry,
        generate_missing_normals: true,
        use_blender_pbr_material: true,
        skip_skin_vertices: true,
        skip_mesh_parts: true,
        ignore_embedded: cx.skips_textures(),
        ..Default::default()
    }
}

/// Leaves `Error::info` alone: it holds bytes of the file, and panics if they are not UTF-8.
fn explain(error: &ufbx::Error, limits: &Limits) -> Fault {
    let over = |limit| {
        let allowed = limits.get(limit);
        LoadErrorKind::OverLimit { limit, allowed, found: allowed.saturating_add(1) }.into()
    };
    match error.type_ {
        ErrorType::MemoryLimit => over(Limit::Bytes),
        ErrorType::NodeDepthLimit => over(Limit::Nesting),
        ErrorType::UnsupportedVersion => {
            Fault::unsupported("this version of FBX", "export it as FBX 2020 or older")
        }
        ErrorType::TruncatedFile => Fault::malformed("more FBX records", "the end of the file"),
        ErrorType::Unknown => Fault::malformed(
            "well-formed FBX records that fit together",
            "a damaged or missing one at or before this point",
        ),
        _ => Fault::malformed("an FBX file", error.description.to_lowercase()),
    }
}
