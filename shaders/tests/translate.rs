//! naga validates every variant of every shader, and translates it for each of wgpu's backends.

use std::error::Error;

use naga::back::{PipelineConstants, glsl, hlsl, msl, pipeline_constants, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ScalarKind, ShaderStage};
use throng_shaders::{Lookup, Stage};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The values to try for a numeric override. One that is not named here gets some small ones.
fn values_of(name: &str) -> &'static [f64] {
    match name {
        "LANES" => &[1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0],
        _ => &[1.0, 2.0, 3.0],
    }
}

/// Every combination of values for the module's overrides.
fn variants(module: &Module) -> Vec<PipelineConstants> {
    let mut variants = vec![PipelineConstants::default()];
    for (_, constant) in module.overrides.iter() {
        let name = constant.name.as_deref().expect("WGSL names every override");
        let values = match module.types[constant.ty].inner.scalar_kind() {
            Some(ScalarKind::Bool) => &[0.0, 1.0],
            _ => values_of(name),
        };
        for variant in std::mem::take(&mut variants) {
            variants.extend(values.iter().map(|&value| {
                variant.clone().into_iter().chain([(name.to_owned(), value)]).collect()
            }));
        }
    }
    variants
}

fn translate(module: &Module, info: &ModuleInfo, stage: ShaderStage, entry: &str) -> Outcome {
    spv::write_vec(module, info, &spv::Options::default(), None)?;

    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, metal) = msl::write_string(module, info, &options, &Default::default())?;
    metal.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;

    let (options, pipeline) = Default::default();
    let direct3d =
        hlsl::Writer::new(String::new(), &options, &pipeline).write(module, info, None)?;
    direct3d.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;

    let pipeline =
        glsl::PipelineOptions { shader_stage: stage, entry_point: entry.into(), multiview: None };
    for version in [glsl::Version::new_gles(310), glsl::Version::Desktop(430)] {
        let options = glsl::Options { version, ..Default::default() };
        glsl::Writer::new(String::new(), module, info, &options, &pipeline, Default::default())?
            .write()?;
    }
    Ok(())
}

/// Returns how many variants there were.
fn check(source: &str) -> Outcome<usize> {
    let module = naga::front::wgsl::parse_str(source).map_err(|e| e.emit_to_string(source))?;
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
    let info = validator.validate(&module).map_err(|e| e.emit_to_string(source))?;
    let variants = variants(&module);
    for constants in &variants {
        for entry in &module.entry_points {
            let chosen = Some((entry.stage, &*entry.name));
            let (module, info) =
                pipeline_constants::process_overrides(&module, &info, chosen, constants)
                    .map_err(|error| format!("with {constants:?}: {error:?}"))?;
            translate(&module, &info, entry.stage, &entry.name)
                .map_err(|error| format!("with {constants:?}: {error}"))?;
        }
    }
    Ok(variants.len() * module.entry_points.len())
}

#[track_caller]
fn assert_translates(name: &str, source: &str) {
    let variants = check(source).unwrap_or_else(|error| panic!("{name}: {error}"));
    println!("{name}: {variants} variants");
    assert!(variants > 0, "{name} has no entry point");
}

#[test]
fn every_variant_of_every_stage_translates() {
    Stage::ALL.iter().for_each(|stage| assert_translates(stage.name(), stage.source()));
}

#[test]
fn a_uniform_lookup_translates_and_takes_all_the_records_that_fit() {
    for (stage, table) in
        [(Stage::Sample, "quads"), (Stage::Blend, "quads"), (Stage::Hierarchy, "joints")]
    {
        let source = Lookup::Uniform.source(stage);
        assert_translates(stage.name(), &source);

        let module = naga::front::wgsl::parse_str(&source).unwrap();
        let mut globals = module.global_variables.iter().map(|(_, global)| global);
        let global = globals.find(|global| global.name.as_deref() == Some(table)).unwrap();
        assert_eq!(global.space, naga::AddressSpace::Uniform);
        let array = &module.types[global.ty].inner;
        let naga::TypeInner::Array { stride, .. } = *array else { panic!("{array:?}") };
        let bytes = Lookup::UNIFORM_BYTES as u32;
        assert_eq!(array.size(module.to_ctx()), bytes - bytes % stride);
    }
}

#[test]
fn the_placement_functions_translate() {
    let main =
        "@compute @workgroup_size(1) fn main() { throng_set_placement(0u, throng_placement(1u)); }";
    assert_translates("placement", &(throng_shaders::placement(2) + main));
}

#[test]
fn every_variant_of_every_vertex_function_translates() {
    let library = throng_shaders::vertex(1);
    let module = naga::front::wgsl::parse_str(&library).unwrap();
    let is_index = |argument: &naga::FunctionArgument| {
        module.types[argument.ty].inner == naga::TypeInner::Scalar(naga::Scalar::U32)
    };
    // What users call takes only indices, and the rest is reached from there.
    let mut calls = String::new();
    for (_, function) in module.functions.iter().filter(|(_, f)| f.arguments.iter().all(is_index)) {
        let arguments = vec!["index"; function.arguments.len()].join(", ");
        calls += &format!("{{ let result = {}({arguments}); }}\n", function.name.as_ref().unwrap());
    }
    assert!(calls.contains("throng_vertex("));
    let main = "@vertex fn main(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f";
    assert_translates("vertex", &format!("{library} {main} {{ {calls} return vec4f(); }}"));
}

#[test]
fn a_fault_in_just_one_variant_is_found() {
    let shader = |least| {
        format!(
            "override WIDE = true; override N = 3u;
            @compute @workgroup_size(N + u32(WIDE) - 1u + {least}u) fn main() {{}}"
        )
    };
    assert_eq!(check(&shader(1)).unwrap(), 6);
    assert!(check(&shader(0)).is_err());
}
