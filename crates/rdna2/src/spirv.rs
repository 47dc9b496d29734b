//! From WGSL to the SPIR-V that wgpu would give the driver.

use naga::back::{pipeline_constants, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, ShaderStage};

use crate::Result;

/// A valid compute shader whose entry point is `main`. Only [`translate`] makes one.
pub struct Shader {
    words: Vec<u32>,
    bindings: Vec<Binding>,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub number: u32,
    pub space: AddressSpace,
}

impl Shader {
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    /// All in set 0, and all buffers.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }
}

pub fn translate(source: &str, constants: &[(&str, u32)]) -> Result<Shader> {
    let module = naga::front::wgsl::parse_str(source)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module)?;
    let constants =
        constants.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect();
    let entry = Some((ShaderStage::Compute, "main"));
    let (module, info) = pipeline_constants::process_overrides(&module, &info, entry, &constants)?;

    // As wgpu sets them where the device checks buffer accesses itself.
    let mut options = spv::Options {
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        force_loop_bounding: true,
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
        ..Default::default()
    };
    let mut bindings = Vec::new();
    for (_, global) in module.global_variables.iter() {
        if let Some(binding) = global.binding {
            let number = bindings.len() as u32;
            let target = spv::BindingInfo {
                descriptor_set: 0,
                binding: number,
                binding_array_size: None,
                external_texture: false,
            };
            options.binding_map.insert(binding, target);
            bindings.push(Binding { number, space: global.space });
        }
    }
    Ok(Shader { words: spv::write_vec(&module, &info, &options, None)?, bindings })
}
