//! A window on a crowd.

mod input;
mod orbit;
mod screen;

use std::time::{Duration, Instant};

use throng::Crowd;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::error::EventLoopError;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{WindowAttributes, WindowId};

pub use self::input::{FrameTimer, Input, Key};
use self::orbit::Orbit;
use self::screen::{Screen, refusal};
use crate::{RenderError, Scene};

/// How long to wait before trying again, when there is nothing to draw on.
const RETRY: Duration = Duration::from_millis(50);

/// A window that draws a crowd until it is closed.
///
/// The left button orbits the scene's camera, the other two pan it, and the wheel zooms. Escape
/// closes the window.
#[derive(Debug)]
pub struct Window {
    events: EventLoop<()>,
    attributes: WindowAttributes,
}

impl Window {
    /// Connects to the display. A process can do so once, on its main thread.
    ///
    /// # Errors
    /// [`RenderError::NoDisplay`] if there is none.
    pub fn open(title: &str, size: [u32; 2]) -> Result<Self, RenderError> {
        RenderError::check_size(size, wgpu::Limits::default().max_texture_dimension_2d)?;
        let events = EventLoop::new().map_err(|error| match error {
            EventLoopError::RecreationAttempt => refusal("a process can open only one"),
            // winit starts its message with a place in its own source.
            other => {
                let message = other.to_string();
                let reason = message.split_once(": ").map_or(&*message, |(_, reason)| reason);
                RenderError::NoDisplay(reason.trim_end_matches('.').to_owned())
            }
        })?;
        let size = LogicalSize::<u32>::from(size);
        let attributes = WindowAttributes::default().with_title(title).with_inner_size(size);
        Ok(Self { events, attributes })
    }

    /// Opens a device and draws frames until the window is closed or something fails.
    ///
    /// `answer` is called with each [`Input`]. It advances the crowd's clock, and may change or
    /// replace the crowd and the scene.
    pub fn run<E: From<RenderError>>(
        self,
        crowd: &mut Crowd,
        scene: &mut Scene,
        mut answer: impl FnMut(&mut Crowd, &mut Scene, Input) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut running = Running {
            crowd,
            scene,
            answer: &mut answer,
            attributes: self.attributes,
            screen: None,
            orbit: Orbit::default(),
            last_frame: None,
            outcome: Ok(()),
        };
        self.events.run_app(&mut running).map_err(refusal)?;
        running.outcome
    }
}

type Answer<'a, E> = &'a mut dyn FnMut(&mut Crowd, &mut Scene, Input) -> Result<(), E>;

struct Running<'a, E> {
    crowd: &'a mut Crowd,
    scene: &'a mut Scene,
    answer: Answer<'a, E>,
    attributes: WindowAttributes,
    screen: Option<Screen>,
    orbit: Orbit,
    last_frame: Option<Instant>,
    outcome: Result<(), E>,
}

impl<E: From<RenderError>> Running<'_, E> {
    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<(), E> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        self.orbit.steer(&mut self.scene.camera, &event, screen.window.inner_size().height);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => {
                let Some(frame) = screen.acquire()? else {
                    self.last_frame = None;
                    events.set_control_flow(ControlFlow::wait_duration(RETRY));
                    return Ok(());
                };
                let now = Instant::now();
                let step = now - self.last_frame.replace(now).unwrap_or(now);
                (self.answer)(self.crowd, self.scene, Input::Frame(step))?;
                screen.show(frame, self.crowd, self.scene)?;
                screen.window.request_redraw();
            }
            other => match Input::from_event(other) {
                Some(Input::Key(Key::ESCAPE)) => events.exit(),
                Some(input) => (self.answer)(self.crowd, self.scene, input)?,
                None => {}
            },
        }
        Ok(())
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: E) {
        self.outcome = Err(error);
        events.exit();
    }
}

impl<E: From<RenderError>> ApplicationHandler for Running<'_, E> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match Screen::new(events, self.attributes.clone()) {
            Ok(screen) => self.screen.insert(screen).window.request_redraw(),
            Err(error) => self.fail(events, error.into()),
        }
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(screen)) = (cause, &self.screen) {
            events.set_control_flow(ControlFlow::Wait);
            screen.window.request_redraw();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if !events.exiting()
            && let Err(error) = self.handle(events, event)
        {
            self.fail(events, error);
        }
    }

    fn suspended(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }

    /// The surface has to go while its display is still open.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
