//! Catches what Vulkan's validation layer and GL's debug output say, which wgpu only logs.

use std::sync::{Mutex, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};
use throng::wgpu::{self, InstanceFlags};

static COMPLAINTS: Listener = Listener(Mutex::new(Vec::new()));

struct Listener(Mutex<Vec<String>>);

impl Listener {
    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Log for Listener {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("wgpu_hal")
    }

    fn log(&self, record: &Record) {
        let text = record.args().to_string();
        let is_from_layer = text.starts_with("VALIDATION") || text.starts_with("PERFORMANCE");
        if self.enabled(record.metadata()) && (is_from_layer || record.level() == Level::Error) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(text);
        }
    }

    fn flush(&self) {}
}

/// An adapter of a new instance. A debug build turns validation on.
pub fn new_adapter() -> wgpu::Adapter {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    if descriptor.backends != wgpu::Backends::GL {
        // Either flag makes wgpu pass on the layer's messages. `DEBUG` also marks SPIR-V as written
        // in WGSL, a language that older layers do not know, and they then check no further.
        descriptor.flags.remove(InstanceFlags::DEBUG);
        descriptor
            .flags
            .set(InstanceFlags::DEBUG_PRINTF, descriptor.flags.contains(InstanceFlags::VALIDATION));
    }
    pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default()))
        .expect("no GPU adapter: on Linux without a GPU, install mesa-vulkan-drivers")
}

/// Opens an adapter and listens to it from then on.
pub fn watched_adapter() -> wgpu::Adapter {
    log::set_logger(&COMPLAINTS).unwrap();
    log::set_max_level(LevelFilter::Warn);
    let adapter = new_adapter();
    // The loader reports each driver that finds no hardware.
    COMPLAINTS.take();

    if std::env::var_os("THRONG_REQUIRE_VALIDATION").is_some() {
        leak_a_fence(&adapter);
        assert!(
            COMPLAINTS.take().iter().any(|text| text.contains("VUID-vkDestroyDevice")),
            "the Khronos validation layer is not running: install vulkan-validationlayers"
        );
    }
    adapter
}

/// Panics if there has been a complaint since the last call, in any test.
pub fn assert_silent() {
    let complaints = COMPLAINTS.take();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

/// A harmless fault that only the layer can see.
#[allow(unsafe_code, reason = "safe wgpu lets no fault through to the layer")]
fn leak_a_fence(adapter: &wgpu::Adapter) {
    let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    // SAFETY: The device is alive, nothing of wgpu's is touched, and the arguments are valid.
    unsafe {
        let vulkan = device.as_hal::<wgpu::hal::api::Vulkan>().expect("set WGPU_BACKEND=vulkan");
        vulkan.raw_device().create_fence(&Default::default(), None).unwrap();
    }
}
