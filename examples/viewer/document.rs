//! An open file, and the textures made from it.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bcn_wgpu::{DecodedTexture, Format, Image, Layout, Packing, PlaneIndex, Route, Shape};
use eframe::egui;
use wgpu::util::TextureDataOrder;

use crate::gpu::Gpu;
use crate::meter::Readings;
use crate::method::Method;
use crate::modes::ModeMap;
use crate::platform;
use crate::stopwatch::Stopwatch;
use crate::view::{Texel, View};

pub struct Document {
    pub name: String,
    pub image: Arc<Image<'static>>,
    pub view: View,
    pub modes: Option<ModeMap>,
    pub readings: Readings,
    pub warnings: Vec<String>,
    /// Each method, with the reason if it is closed to this file.
    pub methods: Vec<(Method, Option<bcn_wgpu::Error>)>,
    /// The layer that `textures` hold. One at a time suits every device: WebGL2 has no cube arrays.
    layer: (u32, Arc<Image<'static>>),
    textures: HashMap<Method, Decoded>,
}

#[derive(Clone)]
pub struct Decoded {
    pub texture: DecodedTexture,
    pub bytes: u64,
    /// Set a moment after the texture is made.
    pub time: Arc<OnceLock<Duration>>,
}

impl Document {
    pub fn open(gpu: &Gpu, name: String, bytes: &[u8]) -> bcn_wgpu::Result<Self> {
        let image = Arc::new(Image::parse(bytes)?.into_owned());
        let view = View::new(image.layout(), Method::Decoded(gpu.decoding_route(image.layout().format())));
        let layer = one_layer(&image, 0)?;
        let mut warnings = Vec::from_iter(image.metadata().warnings.iter().map(ToString::to_string));
        if gpu.decoder.blueprint(&layer, view.method.options(&image))?.skipped_levels() > 0 {
            warnings.push("the largest levels do not fit this device".into());
        }
        let (methods, readings, textures) = (Method::all(gpu, &layer), Readings::default(), HashMap::new());
        Ok(Self { name, image, view, modes: None, readings, warnings, methods, layer: (0, layer), textures })
    }

    pub fn pointed(&self) -> Option<Texel> {
        let ((face, place), [width, height, _]) =
            (self.view.pointed?, self.image.layout().level_size(self.view.plane.level));
        let [x, y] = [(place.x, width), (place.y, height)]
            .map(|(along, side)| ((along * side as f32) as u32).min(side - 1));
        Some(Texel { face, x, y })
    }

    /// All that the value on show depends on.
    pub fn texel_question(&self, texel: Texel) -> (Method, PlaneIndex, Texel, f32) {
        (self.view.method, self.view.plane, texel, self.view.exposure)
    }

    /// The same for the difference, if one is on show.
    pub fn difference_question(&self) -> Option<([Method; 2], PlaneIndex)> {
        Some(([self.view.method, self.view.compared?], PlaneIndex { face: 0, ..self.view.plane }))
    }

    pub fn is_hdr(&self) -> bool {
        matches!(self.image.layout().format(), Format::Bc6hUfloat | Format::Bc6hFloat)
    }

    pub fn has_modes(&self) -> bool {
        self.is_hdr() || self.image.layout().format() == Format::Bc7
    }

    /// The chosen layer by this method, which is decoded on first use.
    pub fn decoded(
        &mut self,
        gpu: &Arc<Gpu>,
        method: Method,
        context: &egui::Context,
    ) -> bcn_wgpu::Result<Decoded> {
        if self.layer.0 != self.view.plane.layer {
            self.layer = (self.view.plane.layer, one_layer(&self.image, self.view.plane.layer)?);
            self.textures.clear();
        }
        if let Some(decoded) = self.textures.get(&method) {
            return Ok(decoded.clone());
        }
        let (image, options) = (self.layer.1.clone(), method.options(&self.image));
        let texture = gpu.decoder.create_texture(&image, options)?;
        let decoded =
            Decoded { texture, bytes: gpu.decoder.texture_bytes(&image, options)?, time: Arc::default() };

        // Further decodes are timed, because the first may have built the kernel.
        let (gpu, time, context) = (gpu.clone(), decoded.time.clone(), context.clone());
        platform::spawn(move || async move {
            if let Ok(measured) = Stopwatch::take(&gpu).await.time(&image, options).await {
                time.get_or_init(|| measured);
            }
            context.request_repaint();
        });
        self.textures.insert(method, decoded.clone());
        Ok(decoded)
    }

    /// The texture on show, once it has been drawn.
    pub fn shown(&self) -> Option<&Decoded> {
        self.textures.get(&self.view.method)
    }

    /// Those that the device can use.
    fn open_methods(&self) -> impl Iterator<Item = Method> + Clone {
        self.methods.iter().filter(|(_, obstacle)| obstacle.is_none()).map(|(method, _)| *method)
    }

    pub fn next_method(&mut self) {
        let open = self.open_methods();
        let next = open.clone().skip_while(|&method| method != self.view.method).skip(1).chain(open).next();
        self.view.set_method(next.unwrap_or(self.view.method));
    }

    /// Drops what a kernel may have made before it was set aside, and leaves a method that is now closed.
    pub fn avoid_faulty_kernels(&mut self, gpu: &Gpu) {
        self.release_textures();
        self.methods = Method::all(gpu, &self.layer.1);
        let open = Vec::from_iter(self.open_methods());
        self.view.compared.take_if(|compared| !open.contains(compared));
        if !open.contains(&self.view.method) {
            self.view.set_method(Method::Decoded(Route::Reference));
        }
    }

    pub fn release_textures(&mut self) {
        self.readings = Readings::default();
        self.textures.clear();
    }
}

fn one_layer(image: &Arc<Image<'static>>, layer: u32) -> bcn_wgpu::Result<Arc<Image<'static>>> {
    let layout = image.layout();
    let shape = match layout.shape() {
        Shape::D2Array(_) => Shape::D2,
        Shape::CubeArray(_) => Shape::Cube,
        Shape::D3Array { depth, .. } => Shape::D3(depth),
        _ => return Ok(image.clone()),
    };
    let planes = image.planes().filter(|(index, _)| index.layer == layer);
    let blocks = planes.flat_map(|(_, plane)| plane.block_rows()).collect::<Vec<_>>().concat();
    let layout =
        Layout::new(layout.format(), layout.width(), layout.height(), shape, layout.mip_level_count())?;
    Ok(Arc::new(
        Image::from_blocks(&blocks, layout, Packing::new().order(TextureDataOrder::MipMajor))?.into_owned(),
    ))
}
