//! The picture: panning, zooming and pointing at it, and having it drawn.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use eframe::egui::{Response, Sense, Ui};

use crate::document::Document;
use crate::gpu::Gpu;
use crate::meter;
use crate::modes::ModeMap;
use crate::projection::Projection;
use crate::renderer::{Frame, Program, Renderer};
use crate::uniforms::Uniforms;
use crate::view::Arrangement;

/// Whether a texel was pinned in this frame.
pub struct Pinned(pub bool);

pub fn show(
    ui: &mut Ui,
    gpu: &Arc<Gpu>,
    renderer: &mut Renderer,
    document: &mut Document,
) -> bcn_wgpu::Result<Pinned> {
    let (canvas, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
    navigate(ui, &response, document);

    let shown = document.decoded(gpu, document.view.method, ui.ctx())?.texture;
    let compared =
        document.decoded(gpu, document.view.compared.unwrap_or(document.view.method), ui.ctx())?.texture;
    let layout = document.image.layout();
    let skipped_levels = layout.mip_level_count() - shown.texture().mip_level_count();
    let plane = &mut document.view.plane;
    plane.level = plane.level.max(skipped_levels);
    plane.slice = plane.slice.min(layout.level_size(plane.level)[2] - 1);
    if document.view.show_modes
        && document.modes.as_ref().is_none_or(|modes| modes.plane != document.view.plane)
    {
        document.modes = Some(ModeMap::new(gpu, &document.image, document.view.plane));
        ui.ctx().request_repaint();
    }

    let projection = Projection::new(&document.view, &document.image, canvas * ui.pixels_per_point());
    let pinned = point(ui, &response, &projection, document);
    let frame = Frame {
        uniforms: Uniforms::new(
            document,
            &projection,
            skipped_levels,
            ui.pixels_per_point(),
            renderer.target,
        ),
        textures: [&shown, &compared],
        modes: document.modes.as_ref().map(|modes| &modes.texture),
        is_linear: document.view.is_linear,
    };
    if let Some(question) = document.pointed().map(|texel| document.texel_question(texel)) {
        document.readings.texel.ask(gpu, ui.ctx(), question, [2, 1], |pass| {
            renderer.prepare(gpu, Program::Probe, &frame).record(pass)
        });
    }
    if let Some(question) = document.difference_question() {
        let size = meter::tiles(layout, document.view.plane.level);
        document.readings.difference.ask(gpu, ui.ctx(), question, size, |pass| {
            renderer.prepare(gpu, Program::Compare, &frame).record(pass)
        });
    }
    ui.painter().add(renderer.paint(gpu, canvas, &frame));
    Ok(pinned)
}

/// A click pins a texel, and one beside the picture unpins it.
fn point(ui: &Ui, response: &Response, projection: &Projection, document: &mut Document) -> Pinned {
    let view = &mut document.view;
    let pointer = response.hover_pos().or(response.interact_pointer_pos());
    let spot = pointer.and_then(|at| projection.locate(view, at.to_vec2() * ui.pixels_per_point()));
    let before = (view.pointed, view.is_pinned);
    if spot.is_some() && (response.clicked() || !view.is_pinned) {
        view.pointed = spot;
    }
    if response.clicked() {
        view.is_pinned = spot.is_some() && !response.double_clicked();
    }
    // The panel is drawn before the canvas.
    if before != (view.pointed, view.is_pinned) {
        ui.ctx().request_repaint();
    }
    Pinned(response.clicked() && view.is_pinned)
}

fn navigate(ui: &Ui, response: &Response, document: &mut Document) {
    let pixels = ui.pixels_per_point();
    let projection = Projection::new(&document.view, &document.image, response.rect * pixels);
    let (touch, pinch, wheel) =
        ui.input(|input| (input.multi_touch(), input.zoom_delta(), input.smooth_scroll_delta.y));
    let factor =
        if response.contains_pointer() || touch.is_some() { pinch * (wheel / 200.0).exp() } else { 1.0 };
    let drag = touch.map_or(response.drag_delta(), |touch| touch.translation_delta) * pixels;
    let view = &mut document.view;

    if response.double_clicked() {
        view.reset_zoom(None);
    } else if view.arrangement == Arrangement::LookAround {
        view.gaze.x -= drag.x / projection.scale.x;
        view.gaze.y = (view.gaze.y + drag.y / projection.scale.y).clamp(-FRAC_PI_2, FRAC_PI_2);
        view.focal_length = (view.focal_length * factor).clamp(0.2, 50.0);
    } else {
        view.pan += drag;
        if factor != 1.0 {
            // The texel under the pointer stays there.
            let anchor = touch
                .map(|touch| touch.center_pos)
                .or(response.hover_pos())
                .unwrap_or(response.rect.center());
            let anchor = (anchor - response.rect.center()) * pixels;
            let zoom = (projection.zoom * factor).clamp(1.0 / 256.0, 256.0);
            view.pan = anchor + (view.pan - anchor) * zoom / projection.zoom;
            view.zoom = Some(zoom);
        }
    }
}
