//! Compiling on RADV through raw Vulkan, since wgpu cannot open a card that is not there.
#![allow(unsafe_code, reason = "Vulkan is a C API, and wgpu does not offer pipeline statistics")]

use std::collections::HashMap;

use ash::khr::pipeline_executable_properties as statistics;
use ash::{ext, vk};

use crate::Result;
use crate::spirv::{Binding, Shader};

/// A device that can compile and nothing else. What it makes lives until the process ends.
pub struct Radv {
    pub name: String,
    device: ash::Device,
    statistics: statistics::Device,
    _library: ash::Entry,
}

impl Radv {
    pub fn open() -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
        let extensions = [statistics::NAME.as_ptr(), ext::robustness2::NAME.as_ptr()];
        let features = vk::PhysicalDeviceFeatures::default().robust_buffer_access(true);
        let mut robust =
            vk::PhysicalDeviceRobustness2FeaturesEXT::default().robust_buffer_access2(true);
        let mut reports = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
            .pipeline_executable_info(true);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let wanted = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut robust)
            .push_next(&mut reports);

        // SAFETY: every description outlives its call, each handle comes from the call before, and
        // the library stays loaded for as long as the device is held.
        unsafe {
            let library = ash::Entry::load()?;
            let instance = library.create_instance(
                &vk::InstanceCreateInfo::default().application_info(&application),
                None,
            )?;
            let named = |card| {
                let properties = instance.get_physical_device_properties(card);
                Some((card, properties.device_name_as_c_str().ok()?.to_string_lossy().into_owned()))
            };
            let mut cards = instance.enumerate_physical_devices()?.into_iter().filter_map(named);
            let (card, name) = cards
                .find(|(_, name)| name.contains("RADV"))
                .ok_or("Mesa's RADV driver is not installed; install mesa-vulkan-drivers")?;
            let device = instance.create_device(card, &wanted, None)?;
            let statistics = statistics::Device::new(&instance, &device);
            Ok(Self { name, device, statistics, _library: library })
        }
    }

    /// The driver's figures for a shader, by name.
    pub fn compile(&self, shader: &Shader) -> Result<HashMap<String, u64>> {
        let describe = |binding: &Binding| {
            let kind = match binding.space {
                naga::AddressSpace::Uniform => vk::DescriptorType::UNIFORM_BUFFER,
                _ => vk::DescriptorType::STORAGE_BUFFER,
            };
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding.number)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        };
        let bindings: Vec<_> = shader.bindings().iter().map(describe).collect();
        let device = &self.device;

        // SAFETY: as in `open`. naga has validated the shader, the layout lists its bindings, and a
        // statistic is read as the member of its union that its format names.
        unsafe {
            let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let sets = [device.create_descriptor_set_layout(&set, None)?];
            let layout = device.create_pipeline_layout(
                &vk::PipelineLayoutCreateInfo::default().set_layouts(&sets),
                None,
            )?;
            let module = device.create_shader_module(
                &vk::ShaderModuleCreateInfo::default().code(shader.words()),
                None,
            )?;
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE)
                .module(module)
                .name(c"main");
            let wanted = vk::ComputePipelineCreateInfo::default()
                .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR)
                .stage(stage)
                .layout(layout);
            let pipelines =
                device.create_compute_pipelines(vk::PipelineCache::null(), &[wanted], None);
            let executable = vk::PipelineExecutableInfoKHR::default()
                .pipeline(pipelines.map_err(|(_, error)| error)?[0]);

            let mut figures = HashMap::new();
            for figure in self.statistics.get_pipeline_executable_statistics(&executable)? {
                if figure.format == vk::PipelineExecutableStatisticFormatKHR::UINT64 {
                    figures.insert(
                        figure.name_as_c_str()?.to_string_lossy().into_owned(),
                        figure.value.u64,
                    );
                }
            }
            Ok(figures)
        }
    }
}
