//! Each call through the shared library, against the same work in a release build of the Rust library.
//!
//!     cargo bench --package bcn-c -- PREFIX/lib/libbcn.so

#[path = "../src/structs.rs"]
#[allow(dead_code, reason = "the library uses the rest")]
mod structs;

use std::ffi::c_void;
use std::hint::black_box;
use std::ptr::{null, null_mut};
use std::time::Instant;

use bcn_wgpu::plan::Budget;
use bcn_wgpu::wgpu::{Features, Limits};
use bcn_wgpu::{
    DecodeOptions, Destination, DeviceProfile, Format, Image, Output, Plane, TextureOptions, reference,
};
use libloading::Library;
use structs::Growing;

const TURNS: usize = 101;
/// In texels.
const SIZE: [u32; 2] = [256, 128];

type Handle = *mut c_void;

/// Calls a function of the header, and checks its status unless it has none.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*) $(-> $status:ty)?) => {{
        // SAFETY: The signature is the header's, and the arguments are valid.
        let function = *unsafe { $library.get::<extern "C" fn($($type),*) $(-> $status)?>(stringify!($name).as_bytes()) }.unwrap();
        move || {
            let _status = function($($argument),*);
            $(assert_eq!(_status, 0 as $status);)?
        }
    }};
}

fn main() {
    let path = std::env::args().nth(1).filter(|path| path != "--bench").expect("give the path of libbcn.so");
    // SAFETY: It is our own library.
    let library = unsafe { Library::new(path) }.unwrap();
    println!("| Call | Rust, us | C, us | Speed of C |\n|---|---|---|---|");
    for &format in Format::ALL {
        let blocks = sample_blocks(format);
        let outputs = Output::ALL.iter().filter(|&&output| format.has_output(output));
        for (&output, flip_y) in outputs.flat_map(|output| [(output, false), (output, true)]) {
            decode(&library, &blocks, format, output, flip_y);
        }
    }
    parse_and_plan(&library);
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../examples/assets/{name}.dds", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Formats without a sample of their own take the part of one that they share.
fn sample_blocks(format: Format) -> Vec<u8> {
    use Format::*;
    let (name, part) = match format {
        Bc1 | Bc1Rgb => ("postcard_bc3", 8..16),
        Bc2 | Bc3 => ("postcard_bc3", 0..16),
        Bc4Unorm | Bc4Snorm => ("tiles_bc5", 0..8),
        Bc5Unorm | Bc5Snorm => ("tiles_bc5", 0..16),
        Bc7 => ("emblem_bc7", 0..16),
        _ => ("sky_bc6h", 0..16),
    };
    sample(name)[148..].chunks_exact(16).step_by(2).flat_map(|block| block[part.clone()].to_vec()).collect()
}

fn decode(library: &Library, blocks: &[u8], format: Format, output: Output, flip_y: bool) {
    let ([width, height], pitch) = (SIZE, (SIZE[0] / 4 * format.block_bytes()) as usize);
    let mut cells = vec![0; 8 * (width * height) as usize];
    let mut theirs = cells.clone();
    let (start, size) = (blocks.as_ptr().cast(), blocks.len());
    let plane =
        &structs::Plane { blocks: start, size, format: format as u32 + 1, width, height, ..Growing::empty() };
    let options =
        &structs::DecodeOptions { output: output as u32, flip_y: flip_y.into(), ..Growing::empty() };
    let (place, room) = (theirs.as_mut_ptr(), theirs.len());
    let in_c = call!(library, bcn_decode(plane => &structs::Plane, options => &structs::DecodeOptions, place => *mut u8, room => usize) -> u32);
    let in_rust = || {
        let plane = Plane::from_blocks(black_box(blocks), format, black_box(SIZE), pitch).unwrap();
        let destination = Destination::new(&mut cells).flip_y(flip_y);
        reference::decode_plane(plane, DecodeOptions::new().output(output), destination).unwrap();
    };
    race(&format!("{format} to {output}{}", if flip_y { ", turned" } else { "" }), in_rust, in_c);
    assert!(cells == theirs);
}

fn parse_and_plan(library: &Library) {
    let file = sample("sky_bc6h");
    let (mut image, mut plan, mut passes, mut texture) =
        (null_mut(), null_mut(), 0, structs::Texture::empty());
    let (bytes, size, image, plan, passes, texture) =
        (file.as_ptr(), file.len(), &raw mut image, &raw mut plan, &raw mut passes, &raw mut texture);
    let parse = call!(library, bcn_image_parse(bytes => *const u8, size => usize, null() => *const u8, image => *mut Handle) -> u32);
    let free = call!(library, bcn_image_free(read(image) => Handle));
    race("parse", || drop(black_box(Image::parse(black_box(&file)))), || (parse(), free()).0);

    parse();
    let device = &structs::Device { flags: 1, ..Growing::empty() };
    let create = call!(library, bcn_plan_create(
        read(image) => Handle, device => &structs::Device, null() => *const u8,
        texture => *mut structs::Texture, passes => *mut usize, plan => *mut Handle
    ) -> u32);
    let free = call!(library, bcn_plan_free(read(plan) => Handle));
    let parsed = Image::parse(&file).unwrap();
    let in_rust = || {
        let profile = DeviceProfile::new(Features::empty(), Limits::downlevel_defaults());
        let texture = profile.blueprint(black_box(&parsed), TextureOptions::new());
        drop(black_box((texture, profile.plan(&parsed, TextureOptions::new(), Budget::new()))));
    };
    race("plan", in_rust, || (create(), free()).0);
}

fn read(place: *mut Handle) -> Handle {
    // SAFETY: It is a local of the caller's.
    unsafe { *place }
}

/// The two take turns. The speed is the median of their ratios.
fn race(name: &str, mut in_rust: impl FnMut(), mut in_c: impl FnMut()) {
    let time = |run: &mut dyn FnMut()| {
        let (start, mut count) = (Instant::now(), 0.0);
        while start.elapsed().as_micros() < 500 {
            (0..4).for_each(|_| run());
            count += 4.0;
        }
        start.elapsed().as_secs_f64() * 1e6 / count
    };
    let mut turns: Vec<_> = (0..TURNS).map(|_| [time(&mut in_rust), time(&mut in_c)]).collect();
    turns.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [rust, c] = turns[TURNS / 2];
    println!("| {name} | {rust:.2} | {c:.2} | {:.2} |", rust / c);
}
