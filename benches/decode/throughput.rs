//! One large texture, by every contender.

use bcn_wgpu::{DecodeOptions, Format, Route, Target, TextureOptions};

use crate::gpu::Gpu;
use crate::input::{Input, into};
use crate::peer_decoders::{self, PeerRates};
use crate::rivals::{Output, Rival};
use crate::tiles::Tiles;
use crate::timing::{Contender, absent, measured, medians, timed};
use crate::{SIDE, transcode};

/// In Mtexel/s.
pub struct Rates {
    pub kernel: f64,
    pub floor: f64,
    pub upload: f64,
    pub timestamp: Option<f64>,
    pub to_buffer: Option<f64>,
    pub native: Option<f64>,
    pub reference: f64,
    pub peers: PeerRates,
    pub transcoding: Vec<transcode::Rates>,
}

/// The rates for each set of blocks. The first is of real blocks, and all take turns in the same rounds.
pub fn measure(gpu: &Gpu, format: Format, sets: &[(&str, Vec<u8>)], rounds: usize) -> Vec<Rates> {
    let inputs: Vec<Input<'_>> = sets.iter().map(|(_, blocks)| Input::new(gpu, format, blocks)).collect();
    let output = Output::new(gpu, format, DecodeOptions::new());
    for input in &inputs {
        gpu.run(|encoder| input.record(gpu, encoder, into(&output.texels), DecodeOptions::new()));
        assert!(gpu.read(&output.texels) == input.expected, "the {format} kernel is wrong");
    }

    peer_decoders::check(Tiles { format, blocks: inputs[0].blocks, side: SIDE }, bcn_wgpu::Output::Default);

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
    let named = |rates: &[f64]| {
        let (&[kernel, floor, upload, timestamp, to_buffer, native, reference], rest) =
            rates.split_first_chunk().unwrap();
        let (&peers, rest) = rest.split_first_chunk().unwrap();
        let peers = PeerRates(peers.map(measured));
        let of_target = |(&[kernel, cpu, encoder], &target): (&[f64; 3], _)| transcode::Rates {
            target,
            kernel,
            cpu,
            peer: peers.with_encoder(target, encoder),
        };
        let transcoding = rest.as_chunks().0.iter().zip(format.targets()).map(of_target).collect();
        let [timestamp, to_buffer, native] = [timestamp, to_buffer, native].map(measured);
        Rates { kernel, floor, upload, timestamp, to_buffer, native, reference, peers, transcoding }
    };
    rates.chunks(rates.len() / sets.len()).map(named).collect()
}

/// In the order of [`Rates`].
fn contenders<'a>(
    gpu: &'a Gpu,
    input: &'a Input<'a>,
    floor: &'a Rival<'a>,
    output: &'a Output,
) -> [Contender<'a>; 11] {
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
    let tiles = Tiles { format, blocks, side: SIDE };
    let [bcdec, dds, etcpak, rusty_dds] = peer_decoders::contenders(tiles, bcn_wgpu::Output::Default);
    [
        timed(move || gpu.run(record)),
        timed(|| floor.run()),
        timed(move || {
            let _texture = create(Route::Kernels).unwrap();
            gpu.wait();
        }),
        timestamped(gpu, record),
        timestamped(gpu, move |encoder| {
            input.record(gpu, encoder, into(&output.texels), DecodeOptions::new())
        }),
        native.map_or_else(absent, |native| timed(move || native.run())),
        tiles.reference(DecodeOptions::new()),
        bcdec,
        dds,
        etcpak,
        rusty_dds,
    ]
}

fn timestamped<'a>(gpu: &'a Gpu, record: impl Fn(&mut wgpu::CommandEncoder) + 'a) -> Contender<'a> {
    if gpu.has_timestamps() { Box::new(move || gpu.timestamped_seconds(&record)) } else { absent() }
}
