//! From a pixel of the screen to a place in the texture. Twin of `locate` in draw.wgsl.

use bcn_wgpu::Image;
use eframe::egui::{Rect, Vec2, vec2};

use crate::view::{Arrangement, View};

/// In screen pixels.
pub struct Projection {
    /// The picture's top left corner, or the centre of the look-around.
    pub origin: Vec2,
    /// The size of one face, or the focal length.
    pub scale: Vec2,
    pub zoom: f32,
    /// 1 on the axes along which the stored order is reversed.
    pub flip: Vec2,
}

impl Projection {
    pub fn new(view: &View, image: &Image<'_>, canvas: Rect) -> Self {
        let face = vec2(image.layout().width() as f32, image.layout().height() as f32);
        let picture = if view.arrangement == Arrangement::Cross { face * vec2(4.0, 3.0) } else { face };
        // A whole number keeps enlarged texels even.
        let fit = (canvas.size() / picture).min_elem().max(f32::EPSILON);
        let zoom = view.zoom.unwrap_or(if fit > 1.0 { fit.floor() } else { fit });
        let flip = vec2(image.metadata().right_to_left.into(), image.metadata().bottom_up.into());
        let centre = canvas.center().to_vec2();
        match view.arrangement {
            Arrangement::LookAround => {
                Self { origin: centre, scale: Vec2::splat(view.focal_length * canvas.height()), zoom, flip }
            }
            _ => Self {
                origin: (centre + view.pan - picture * zoom / 2.0).round(),
                scale: face * zoom,
                zoom,
                flip,
            },
        }
    }

    /// The face under a pixel, and the place on it as stored, from 0 to 1.
    pub fn locate(&self, view: &View, pixel: Vec2) -> Option<(u32, Vec2)> {
        let at = (pixel - self.origin) / self.scale;
        let cell = at.floor();
        let (face, place) = match (view.arrangement, cell.x as i32, cell.y as i32) {
            (Arrangement::LookAround, ..) => face_in_direction(gaze_direction(view.gaze, at)),
            (Arrangement::Single, 0, 0) => (view.plane.face, at),
            (Arrangement::Cross, 1, 0) => (2, at - cell),
            (Arrangement::Cross, 1, 2) => (3, at - cell),
            (Arrangement::Cross, column @ 0..4, 1) => ([1, 4, 0, 5][column as usize], at - cell),
            _ => return None,
        };
        Some((face, (self.flip - place).abs()))
    }
}

fn gaze_direction(gaze: Vec2, at: Vec2) -> [f32; 3] {
    let ((sin_yaw, cos_yaw), (sin_pitch, cos_pitch)) = (gaze.x.sin_cos(), gaze.y.sin_cos());
    let (up, ahead) = (sin_pitch - at.y * cos_pitch, cos_pitch + at.y * sin_pitch);
    [at.x * cos_yaw + ahead * sin_yaw, up, ahead * cos_yaw - at.x * sin_yaw]
}

fn face_in_direction([x, y, z]: [f32; 3]) -> (u32, Vec2) {
    let (face, major, on_face) = if x.abs() >= y.abs().max(z.abs()) {
        (0, x, vec2(-z * x.signum(), -y))
    } else if y.abs() >= z.abs() {
        (2, y, vec2(x, z * y.signum()))
    } else {
        (4, z, vec2(x * z.signum(), -y))
    };
    (face + u32::from(major < 0.0), on_face / major.abs() / 2.0 + Vec2::splat(0.5))
}
