//! From a file's bytes to a texture view.
//!
//!     cargo run --example load_texture

mod support;

use bcn_wgpu::{Decoder, Image, TextureOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (device, queue) = support::device()?;

    let decoder = Decoder::new(&device, &queue);
    let image = Image::parse(include_bytes!("assets/sky_bc6h.dds"))?;
    let sky = decoder.create_texture(&image, TextureOptions::new().label("sky"))?;
    let _view_for_a_bind_group = sky.create_view();

    let format = sky.texture().format();
    println!(
        "{} became a {format:?} {:?} by the {} route",
        image.layout(),
        sky.view_dimension(),
        sky.route()
    );
    Ok(())
}
