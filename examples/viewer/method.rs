//! The ways in which the viewer can turn blocks into a texture.

use std::fmt;

use bcn_wgpu::{DecodeOptions, Error, Image, Output, Route, TextureOptions};

use crate::gpu::Gpu;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Method {
    Decoded(Route),
    /// By the kernels where they run, and else on the CPU.
    Transcoded(Output),
}

impl Method {
    /// Each that the image's format has, with the reason if this device cannot use it.
    pub fn all(gpu: &Gpu, image: &Image<'_>) -> Vec<(Self, Option<Error>)> {
        let routes = [Route::Kernels, Route::Reference, Route::Native].map(Self::Decoded);
        let targets = image.layout().format().targets().iter().copied();
        let obstacle = |method: Self| gpu.decoder.texture_bytes(image, method.options(image)).err();
        routes
            .into_iter()
            .chain(targets.map(Self::Transcoded))
            .map(|method| (method, obstacle(method)))
            .collect()
    }

    pub fn options(self, image: &Image<'_>) -> TextureOptions<'static> {
        let options = TextureOptions::new().color_space(image.metadata().color_space).fit_device(true);
        match self {
            Self::Decoded(route) => options.route(route),
            Self::Transcoded(output) => options.decode(DecodeOptions::new().output(output)),
        }
    }

    /// Completes "Showing the file ...".
    pub fn phrase(self) -> String {
        match self {
            Self::Decoded(Route::Native) => "through the sampler".into(),
            Self::Decoded(route) => format!("by the {route} route"),
            Self::Transcoded(output) => format!("transcoded to {output}"),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Decoded(Route::Native) => formatter.pad("sampler"),
            Self::Decoded(route) => route.fmt(formatter),
            Self::Transcoded(output) => output.fmt(formatter),
        }
    }
}
