//! Reading results back, for tools and tests. A game asks the [`Crowd`](crate::Crowd) instead.

use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use glam::{Affine3A, Vec3A};
use throng_rig::CharacterId;
use wgpu::BufferUsages;

use crate::device::Gpu;
use crate::records::{Instance, Rows, from_rows};
use crate::{GpuCrowd, GpuError};

/// One character as the GPU posed it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GpuPose {
    /// By [`JointId`](crate::JointId).
    pub joint_to_model: Vec<Affine3A>,
    /// With root motion and attachments.
    pub model_to_world: Affine3A,
}

/// # Reading back
impl GpuCrowd {
    /// Copies one character's pose out, after [`record`](Self::record) in the same frame.
    ///
    /// # Errors
    /// If the character was not in the frame last prepared.
    pub fn read_pose(
        &mut self,
        character: CharacterId,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Readback<GpuPose>, GpuError> {
        let seat = self.mirror.seat_of(character)?;
        let page = &self.mirror.pages[&seat.page];
        let rig = self.mirror.libraries[&page.rig].rig.clone();
        let instance = size_of::<Instance>() as u64;
        let palette = (rig.data().skeleton.slot_count() * size_of::<Rows>()) as u64;
        let parts = [
            (self.mirror.instances.raw(), u64::from(character.index()) * instance, instance),
            (page.palettes.raw(), u64::from(seat.slot * page.block_size) * 16, palette),
        ];
        Readback::start(&mut self.gpu, encoder, &parts, move |bytes| {
            let (instance, palette) = bytes.split_at(size_of::<Instance>());
            let instance: Instance = bytemuck::pod_read_unaligned(instance);
            let mut model_to_world = from_rows(instance.model_to_origin);
            model_to_world.translation += Vec3A::from(instance.origin);

            let palette: Vec<Rows> = bytemuck::pod_collect_to_vec(palette);
            let skeleton = &rig.data().skeleton;
            let joint = |&slot: &u32| {
                let joint_to_bind = skeleton.bind_to_joint[slot as usize].as_daffine3().inverse();
                (from_rows(palette[slot as usize]).as_daffine3() * joint_to_bind).as_affine3a()
            };
            GpuPose { joint_to_model: skeleton.slots.iter().map(joint).collect(), model_to_world }
        })
    }
}

/// Something on its way back from the GPU.
///
/// It arrives once its encoder has been submitted and the device has been polled past that work.
/// Await it, or look in each frame with [`try_take`](Self::try_take).
pub struct Readback<T> {
    buffer: wgpu::Buffer,
    mailbox: Arc<Mutex<Mailbox>>,
    decode: Option<Decode<T>>,
}

type Decode<T> = Box<dyn FnOnce(&[u8]) -> T + Send + Sync>;

#[derive(Default)]
struct Mailbox {
    outcome: Option<Result<(), GpuError>>,
    waker: Option<Waker>,
}

/// Delivers its outcome when dropped, so that a dropped encoder leaves nobody waiting.
struct Messenger {
    mailbox: Arc<Mutex<Mailbox>>,
    outcome: Result<(), GpuError>,
}

impl Messenger {
    fn deliver(mut self, outcome: Result<(), GpuError>) {
        self.outcome = outcome;
    }
}

impl Drop for Messenger {
    fn drop(&mut self) {
        let mut mailbox = lock(&self.mailbox);
        mailbox.outcome = Some(self.outcome.clone());
        let waker = mailbox.waker.take();
        drop(mailbox);
        waker.into_iter().for_each(Waker::wake);
    }
}

fn lock(mailbox: &Mutex<Mailbox>) -> MutexGuard<'_, Mailbox> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Readback<T> {
    /// Copies each `(buffer, offset, size)` out, and has `decode` read them one after another.
    pub(crate) fn start(
        gpu: &mut Gpu,
        encoder: &mut wgpu::CommandEncoder,
        parts: &[(&wgpu::Buffer, u64, u64)],
        decode: impl FnOnce(&[u8]) -> T + Send + Sync + 'static,
    ) -> Result<Self, GpuError> {
        let size = parts.iter().map(|part| part.2).sum();
        let usage = BufferUsages::COPY_DST | BufferUsages::MAP_READ;
        let buffer = gpu.create_buffer("read-back", size, usage)?;
        let mut end = 0;
        for &(source, offset, size) in parts {
            encoder.copy_buffer_to_buffer(source, offset, &buffer, end, size);
            end += size;
        }
        let mailbox = Arc::<Mutex<Mailbox>>::default();
        let messenger =
            Messenger { mailbox: mailbox.clone(), outcome: Err(GpuError::ReadbackGone) };
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |mapped| {
            messenger.deliver(mapped.map_err(|_| GpuError::DeviceLost));
        });
        Ok(Self { buffer, mailbox, decode: Some(Box::new(decode)) })
    }

    /// The result, or `None` if it has not arrived yet.
    pub fn try_take(&mut self) -> Option<Result<T, GpuError>> {
        let outcome = lock(&self.mailbox).outcome.clone()?;
        Some(outcome.and_then(|()| {
            let decode = self.decode.take().ok_or(GpuError::ReadbackGone)?;
            Ok(decode(&self.buffer.get_mapped_range(..).map_err(|_| GpuError::DeviceLost)?))
        }))
    }
}

impl<T> Future for Readback<T> {
    type Output = Result<T, GpuError>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        lock(&self.mailbox).waker = Some(cx.waker().clone());
        self.try_take().map_or(Poll::Pending, Poll::Ready)
    }
}

impl<T> fmt::Debug for Readback<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Readback")
            .field("outcome", &lock(&self.mailbox).outcome)
            .finish_non_exhaustive()
    }
}
