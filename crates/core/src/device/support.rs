//! What throng needs of an adapter and a device.

use wgpu::{DownlevelFlags, Limits};

use crate::GpuError;
use crate::records::WORKGROUP;

pub(super) fn check(adapter: &str, flags: DownlevelFlags, limits: &Limits) -> Result<(), GpuError> {
    let abilities = [
        (DownlevelFlags::COMPUTE_SHADERS, "compute shaders"),
        (DownlevelFlags::INDIRECT_EXECUTION, "indirect dispatches and draws"),
        (DownlevelFlags::VERTEX_STORAGE, "storage buffers in vertex shaders"),
    ];
    if let Some(&(_, lacks)) = abilities.iter().find(|(flag, _)| !flags.contains(*flag)) {
        return Err(GpuError::Unsupported { adapter: adapter.to_owned(), lacks });
    }

    macro_rules! at_least {
        ($($limit:ident: $needed:expr,)*) => {
            [$((stringify!($limit), limits.$limit as u64, $needed as u64)),*]
        };
    }
    let needs = at_least! {
        max_storage_buffers_per_shader_stage: 8,
        max_uniform_buffers_per_shader_stage: 4,
        max_bindings_per_bind_group: 16,
        max_storage_buffer_binding_size: 1 << 16,
        max_buffer_size: 1 << 16,
        max_compute_invocations_per_workgroup: WORKGROUP,
        max_compute_workgroup_size_x: WORKGROUP,
        max_compute_workgroups_per_dimension: u16::MAX,
    };
    match needs.into_iter().find(|(_, found, needed)| found < needed) {
        Some((limit, found, needed)) => Err(GpuError::LimitTooLow { limit, found, needed }),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_is_told_what_it_lacks() {
        let flags = DownlevelFlags::all() - DownlevelFlags::VERTEX_STORAGE;
        let message = check("Old", flags, &Limits::default()).unwrap_err().to_string();
        assert!(
            message.starts_with("adapter \"Old\" lacks storage buffers in vertex"),
            "{message}"
        );
        assert_eq!(check("New", DownlevelFlags::all(), &Limits::default()), Ok(()));
    }
}
