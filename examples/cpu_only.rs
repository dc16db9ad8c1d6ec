//! Decodes one level with no GPU at all.
//!
//!     cargo run --example cpu_only

use bcn_wgpu::{DecodeOptions, Image, PlaneIndex, reference};

fn main() -> bcn_wgpu::Result<()> {
    let image = Image::parse(include_bytes!("assets/emblem_bc7.dds"))?;
    let plane = image.plane(PlaneIndex { level: 2, ..PlaneIndex::default() })?;
    let rgba = reference::decode(&plane.into(), DecodeOptions::new())?;

    let opaque = rgba.chunks(4).filter(|texel| texel[3] == 255).count();
    println!("level 2 is {}x{}, and {opaque} of its texels are opaque", plane.width(), plane.height());
    Ok(())
}
