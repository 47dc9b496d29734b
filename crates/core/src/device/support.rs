//! What throng needs of an adapter and a device.

use wgpu::{DownlevelFlags, Limits};

use crate::records::WORKGROUP;
use crate::{GpuError, Posing};

macro_rules! at_least {
    ($limits:ident; $($limit:ident: $needed:expr,)*) => {
        [$((stringify!($limit), $limits.$limit as u64, $needed as u64)),*]
    };
}

pub(super) fn check(
    adapter: &str,
    flags: DownlevelFlags,
    limits: &Limits,
    posing: Posing,
) -> Result<(), GpuError> {
    let require = |abilities: &[(DownlevelFlags, _)], needs: &[(_, u64, u64)], cpu_posing_works| {
        if let Some(&(_, lacks)) = abilities.iter().find(|(flag, _)| !flags.contains(*flag)) {
            let adapter = adapter.to_owned();
            return Err(GpuError::Unsupported { adapter, lacks, cpu_posing_works });
        }
        match needs.iter().find(|(_, found, needed)| found < needed) {
            Some(&(limit, found, needed)) => {
                Err(GpuError::LimitTooLow { limit, found, needed, cpu_posing_works })
            }
            None => Ok(()),
        }
    };

    let to_draw = at_least! { limits;
        max_storage_buffers_per_shader_stage: 4,
        max_storage_buffers_in_vertex_stage: 4,
        max_uniform_buffers_per_shader_stage: 2,
        max_dynamic_uniform_buffers_per_pipeline_layout: 1,
        max_bindings_per_bind_group: 6,
        max_storage_buffer_binding_size: 1 << 16,
        max_buffer_size: 1 << 16,
    };
    let abilities = [(DownlevelFlags::VERTEX_STORAGE, "storage buffers in vertex shaders")];
    require(&abilities, &to_draw, false)?;
    if posing == Posing::Cpu {
        return Ok(());
    }

    let to_pose = at_least! { limits;
        max_storage_buffers_per_shader_stage: 8,
        max_uniform_buffers_per_shader_stage: 4,
        max_bindings_per_bind_group: 16,
        max_compute_invocations_per_workgroup: WORKGROUP,
        max_compute_workgroup_size_x: WORKGROUP,
        max_compute_workgroups_per_dimension: u16::MAX,
    };
    let abilities = [
        (DownlevelFlags::COMPUTE_SHADERS, "compute shaders"),
        (DownlevelFlags::INDIRECT_EXECUTION, "indirect dispatches and draws"),
    ];
    require(&abilities, &to_pose, true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_is_told_what_it_lacks() {
        let flags = DownlevelFlags::all() - DownlevelFlags::VERTEX_STORAGE;
        let message = check("Old", flags, &Limits::default(), Posing::Gpu).unwrap_err().to_string();
        assert!(
            message.starts_with("adapter \"Old\" lacks storage buffers in vertex"),
            "{message}"
        );
        assert_eq!(check("New", DownlevelFlags::all(), &Limits::default(), Posing::Gpu), Ok(()));
    }

    #[test]
    fn posing_on_the_cpu_is_offered_only_where_it_works() {
        let check = |flags, posing| check("Old", flags, &Limits::downlevel_defaults(), posing);
        let message = |flags| check(flags, Posing::Gpu).unwrap_err().to_string();
        assert_eq!(check(DownlevelFlags::VERTEX_STORAGE, Posing::Cpu), Ok(()));
        assert!(message(DownlevelFlags::VERTEX_STORAGE).ends_with("with_posing(Posing::Cpu)`"));
        assert!(check(DownlevelFlags::empty(), Posing::Cpu).is_err());
        assert!(message(DownlevelFlags::empty()).ends_with("another adapter or backend"));
    }
}
