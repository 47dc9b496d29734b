//! Steering the camera with the mouse.

use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, vec2, vec3};
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};

use crate::Camera;

/// The radians turned by a drag as long as the window is high.
const TURN: f32 = 3.5;
/// What one notch of the wheel does to the distance.
const ZOOM: f32 = 0.88;
/// How far a touchpad scrolls for one notch.
const PIXELS_PER_NOTCH: f32 = 40.0;

#[derive(Debug, Default)]
pub struct Orbit {
    held: Option<MouseButton>,
    cursor: Option<Vec2>,
}

impl Orbit {
    pub fn steer(&mut self, camera: &mut Camera, event: &WindowEvent, window_height: u32) {
        match *event {
            WindowEvent::MouseInput { state, button, .. } => {
                self.held = state.is_pressed().then_some(button);
            }
            WindowEvent::Focused(false) => self.held = None,
            WindowEvent::CursorMoved { position, .. } => {
                let now = vec2(position.x as f32, position.y as f32);
                let before = self.cursor.replace(now).unwrap_or(now);
                self.drag(camera, (now - before) / window_height.max(1) as f32);
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_PER_NOTCH,
                };
                camera.distance = (camera.distance * ZOOM.powf(notches)).clamp(1e-9, 1e9);
            }
            _ => {}
        }
    }

    fn drag(&self, camera: &mut Camera, by: Vec2) {
        match self.held {
            Some(MouseButton::Left) => {
                camera.yaw -= TURN * by.x;
                camera.pitch = (camera.pitch + TURN * by.y).clamp(-FRAC_PI_2, FRAC_PI_2);
            }
            Some(MouseButton::Right | MouseButton::Middle) => {
                let height = 2.0 * camera.distance * (camera.fov / 2.0).tan();
                camera.target += camera.rotation() * vec3(-by.x, by.y, 0.0) * height;
            }
            _ => {}
        }
    }
}
