//! What a window tells its program.

use std::path::PathBuf;
use std::time::Duration;

use winit::event::WindowEvent;
use winit::keyboard::{self, NamedKey};

/// Something for the program to answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A frame is about to be drawn, this long after the last. Time spent hidden is left out.
    Frame(Duration),
    /// A key went down, or repeated.
    Key(Key),
    /// A file was dropped on the window.
    Dropped(PathBuf),
}

/// A key of the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// One that types this character.
    Char(char),
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
}

impl Key {
    pub(super) const ESCAPE: Self = Self::Char('\x1b');
}

impl Input {
    pub(super) fn from_event(event: WindowEvent) -> Option<Self> {
        match event {
            WindowEvent::DroppedFile(path) => Some(Self::Dropped(path)),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() =>
            {
                Some(Self::Key(match event.logical_key {
                    keyboard::Key::Named(NamedKey::ArrowLeft) => Key::Left,
                    keyboard::Key::Named(NamedKey::ArrowRight) => Key::Right,
                    keyboard::Key::Named(NamedKey::ArrowUp) => Key::Up,
                    keyboard::Key::Named(NamedKey::ArrowDown) => Key::Down,
                    other => Key::Char(other.to_text()?.chars().next()?),
                }))
            }
            _ => None,
        }
    }
}

/// Steadies the frame time enough to read.
#[derive(Clone, Debug, Default)]
pub struct FrameTimer {
    elapsed: Duration,
    frames: u32,
    mean: Option<Duration>,
}

impl FrameTimer {
    /// Counts a frame, and returns the mean over the last half second that was completed.
    pub fn tick(&mut self, frame: Duration) -> Duration {
        self.elapsed = self.elapsed.saturating_add(frame);
        self.frames = self.frames.saturating_add(1);
        if self.elapsed >= Duration::from_millis(500) {
            *self = Self { mean: Some(self.elapsed / self.frames), ..Self::default() };
        }
        self.mean.unwrap_or(frame)
    }
}
