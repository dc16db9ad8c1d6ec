//! `bcn devices`.

use bcn_wgpu::{Decoder, Format, Layout, Route, Shape, TextureOptions};

use crate::{device, terminal};

pub fn run() -> anyhow::Result<()> {
    let yes_or_no = |yes| if yes { "yes" } else { "no" }.to_owned();
    let heading = ["adapter", "backend", "type", "kernels", "BC sampler", "driver"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    let (layout, native) =
        (Layout::new(Format::Bc1, 4, 4, Shape::D2, 1)?, TextureOptions::new().route(Route::Native));
    for adapter in device::adapters()? {
        // An adapter can offer more than works.
        let (info, decoder) = (adapter.get_info(), device::open(&adapter).ok());
        rows.push(vec![
            info.name,
            info.backend.to_string(),
            format!("{:?}", info.device_type),
            yes_or_no(decoder.as_ref().is_some_and(Decoder::has_kernels)),
            yes_or_no(decoder.is_some_and(|decoder| decoder.choose(layout, native).is_ok())),
            format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
        ]);
    }
    terminal::print_lines(terminal::table(&rows))
}
