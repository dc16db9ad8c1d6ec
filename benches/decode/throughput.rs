//! One large texture, by every contender.

use std::hint::black_box;

use bcn_wgpu::{DecodeOptions, Format, Route, Target, TextureOptions, reference};

use crate::gpu::Gpu;
use crate::input::{Input, into};
use crate::rivals::{Output, Rival};
use crate::timing::{Contender, absent, medians, timed};
use crate::{SIDE, peer, transcode};

/// In Mtexel/s.
pub struct Rates {
    pub kernel: f64,
    pub floor: f64,
    pub upload: f64,
    pub timestamp: Option<f64>,
    pub native: Option<f64>,
    pub bcdec: f64,
    pub dds: f64,
    pub reference: f64,
    pub transcoding: Vec<transcode::Rates>,
}

impl Rates {
    pub fn cpu_peer(&self) -> f64 {
        self.bcdec.max(self.dds)
    }
}

/// The rates for each set of blocks. All sets take turns in the same rounds.
pub fn measure(gpu: &Gpu, format: Format, sets: &[(&str, Vec<u8>)], rounds: usize) -> Vec<Rates> {
    let inputs: Vec<Input<'_>> = sets.iter().map(|(_, blocks)| Input::new(gpu, format, blocks)).collect();
    let output = Output::new(gpu, format, DecodeOptions::new());
    for input in &inputs {
        gpu.run(|encoder| input.record(gpu, encoder, into(&output.texels), DecodeOptions::new()));
        assert!(gpu.read(&output.texels) == input.expected, "the {format} kernel is wrong");
    }

    let floor = Rival::floor(gpu, format, &inputs[0].buffer, &output);
    let mut all: Vec<_> = inputs
        .iter()
        .flat_map(|input| {
            let transcoders =
                format.targets().iter().flat_map(|&target| transcode::contenders(gpu, input, target));
            contenders(gpu, input, &floor, &output).into_iter().chain(transcoders)
        })
        .collect();
    let to_rate = |seconds: f64| f64::from(SIDE * SIDE) / seconds / 1e6;
    let rates: Vec<f64> = medians(&mut all, rounds).into_iter().map(to_rate).collect();
    let measured = |rate: f64| rate.is_finite().then_some(rate);
    let named = |rates: &[f64]| {
        let (&[kernel, floor, upload, timestamp, native, bcdec, dds, reference], rest) =
            rates.split_first_chunk().unwrap();
        let of_target = |(&[kernel, cpu, peer], &target): (&[f64; 3], _)| transcode::Rates {
            target,
            kernel,
            cpu,
            peer: measured(peer),
        };
        let transcoding = rest.as_chunks().0.iter().zip(format.targets()).map(of_target).collect();
        let (timestamp, native) = (measured(timestamp), measured(native));
        Rates { kernel, floor, upload, timestamp, native, bcdec, dds, reference, transcoding }
    };
    rates.chunks(rates.len() / sets.len()).map(named).collect()
}

/// In the order of [`Rates`].
fn contenders<'a>(
    gpu: &'a Gpu,
    input: &'a Input<'a>,
    floor: &'a Rival<'a>,
    output: &'a Output,
) -> [Contender<'a>; 8] {
    let Input { blocks, image, expected, .. } = input;
    let format = image.layout().format();
    let record = move |encoder: &mut _| {
        input.record(
            gpu,
            encoder,
            Target::Texture(output.texture.as_ref().unwrap().as_image_copy()),
            DecodeOptions::new(),
        )
    };
    let create = move |route| gpu.decoder.create_texture(image, TextureOptions::new().route(route));

    let native = create(Route::Native)
        .ok()
        .map(|compressed| Rival::native(gpu, format, &compressed.create_view(), output));
    // A sampler that does not decode is no contender. Drivers differ in rounding, so most bytes will do.
    let native = native.filter(|native| {
        native.run();
        let near =
            gpu.read(&output.texels).iter().zip(expected).filter(|(a, b)| a.abs_diff(**b) <= 8).count();
        near > expected.len() / 100 * 95
    });
    let (dds_format, dds_color) = dds_formats(format);
    let texels = (SIDE * SIDE) as usize;
    let mut for_bcdec = vec![0; 3 * texels];
    let mut for_dds = vec![0; texels * usize::from(dds_color.bytes_per_pixel())];
    let mut for_reference = vec![0; output.texels.size() as usize];
    [
        timed(move || gpu.run(record)),
        timed(|| floor.run()),
        timed(move || {
            let _texture = create(Route::Kernels).unwrap();
            gpu.wait();
        }),
        if gpu.has_timestamps() { Box::new(move || gpu.timestamped_seconds(record)) } else { absent() },
        native.map_or_else(absent, |native| timed(move || native.run())),
        timed(move || peer::bcdec(format, blocks, SIDE as usize, black_box(&mut for_bcdec))),
        timed(move || {
            let view = dds::ImageViewMut::new(black_box(&mut for_dds), dds::Size::new(SIDE, SIDE), dds_color)
                .unwrap();
            dds::decode(&mut &blocks[..], view, dds_format, &Default::default()).unwrap();
        }),
        timed(move || {
            reference::decode_into(image, DecodeOptions::new(), black_box(&mut for_reference)).unwrap()
        }),
    ]
}

/// Each format with the output that `dds` decodes it to without a conversion.
fn dds_formats(format: Format) -> (dds::Format, dds::ColorFormat) {
    use dds::{ColorFormat as Color, Format as Dds};
    match format {
        Format::Bc1 => (Dds::BC1_UNORM, Color::RGBA_U8),
        Format::Bc2 => (Dds::BC2_UNORM, Color::RGBA_U8),
        Format::Bc3 => (Dds::BC3_UNORM, Color::RGBA_U8),
        Format::Bc4Unorm => (Dds::BC4_UNORM, Color::GRAYSCALE_U8),
        Format::Bc4Snorm => (Dds::BC4_SNORM, Color::GRAYSCALE_U8),
        Format::Bc5Unorm => (Dds::BC5_UNORM, Color::RGB_U8),
        Format::Bc5Snorm => (Dds::BC5_SNORM, Color::RGB_U8),
        Format::Bc6hUfloat => (Dds::BC6H_UF16, Color::RGB_F32),
        Format::Bc6hFloat => (Dds::BC6H_SF16, Color::RGB_F32),
        _ => (Dds::BC7_UNORM, Color::RGBA_U8),
    }
}
