//! What the user has chosen to see.

use bcn_wgpu::{Layout, PlaneIndex};
use eframe::egui::Vec2;

use crate::method::Method;

pub const FACE_NAMES: [&str; 6] = ["+X", "-X", "+Y", "-Y", "+Z", "-Z"];

/// The numbers are the twins of constants in draw.wgsl.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrangement {
    Single = 0,
    Cross = 1,
    LookAround = 2,
}

/// The numbers are the twins of constants in draw.wgsl.
#[derive(Clone, Copy, PartialEq)]
pub enum Channels {
    Red = 0,
    Green = 1,
    Blue = 2,
    Alpha = 3,
    Rgb = 4,
    Rgba = 5,
}

/// In the level on show, as it is stored.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Texel {
    pub face: u32,
    pub x: u32,
    pub y: u32,
}

pub struct View {
    pub plane: PlaneIndex,
    pub arrangement: Arrangement,
    pub channels: Channels,
    pub is_linear: bool,
    /// In stops.
    pub exposure: f32,
    pub show_modes: bool,

    pub method: Method,
    /// The method whose difference from `method` is shown.
    pub compared: Option<Method>,
    pub amplification: f32,

    /// Screen pixels per texel of level 0, or `None` to fit.
    pub zoom: Option<f32>,
    /// Of the picture's centre from the canvas's, in screen pixels.
    pub pan: Vec2,
    /// Yaw and pitch of the look-around, in radians.
    pub gaze: Vec2,
    /// Its focal length, in canvas heights.
    pub focal_length: f32,

    /// The face and the place on it, from 0 to 1, that was last pointed at.
    pub pointed: Option<(u32, Vec2)>,
    /// Whether that stays while the pointer moves.
    pub is_pinned: bool,
}

const FOCAL_LENGTH: f32 = 0.7;

impl View {
    pub fn new(layout: Layout, method: Method) -> Self {
        Self {
            plane: PlaneIndex { face: layout.faces().next().unwrap_or(0), ..PlaneIndex::default() },
            arrangement: if layout.is_cube() { Arrangement::Cross } else { Arrangement::Single },
            channels: Channels::Rgba,
            is_linear: false,
            exposure: 0.0,
            show_modes: false,
            method,
            compared: None,
            amplification: 32.0,
            zoom: None,
            pan: Vec2::ZERO,
            gaze: Vec2::new(std::f32::consts::FRAC_PI_2, 0.0),
            focal_length: FOCAL_LENGTH,
            pointed: None,
            is_pinned: false,
        }
    }

    /// A method is never compared with itself.
    pub fn set_method(&mut self, method: Method) {
        self.method = method;
        self.compared.take_if(|compared| *compared == method);
    }

    pub fn reset_zoom(&mut self, zoom: Option<f32>) {
        (self.zoom, self.pan, self.focal_length) = (zoom, Vec2::ZERO, FOCAL_LENGTH);
    }
}
