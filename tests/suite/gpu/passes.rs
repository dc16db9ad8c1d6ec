//! How many passes a call takes, and how long they are. Metal loses the device at 4,096 unsubmitted command
//! buffers, and watchdogs end long submissions. No driver here does, so these count what wgpu logs.

use std::cell::RefCell;

use bcn_wgpu::{Decode, Decoder, Error, Format, Layout, Shape, Source, Target, TextureOptions};
use wgpu::{BufferUsages, TexelCopyBufferInfo, TexelCopyTextureInfo, TextureFormat, TextureUsages};

use super::record::{record, with_each_source};
use super::{Gpu, extent};
use crate::{ASTC, DEFAULT, decode, flat, from_blocks, full_chain, noise, noise_image};

/// What wgpu logs of a submission.
#[derive(Clone, Debug, Default, PartialEq)]
struct Submitted {
    passes: u32,
    /// The invocations of each dispatch.
    dispatches: Vec<u32>,
}

thread_local! {
    /// While counting: each submission, and last what is not yet submitted.
    static LOGGED: RefCell<Vec<Submitted>> = const { RefCell::new(Vec::new()) };
}

struct Counter;

impl log::Log for Counter {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let _ = LOGGED.try_with(|logged| {
            let mut logged = logged.borrow_mut();
            let Some(current) = logged.last_mut() else { return };
            let line = record.args().to_string();
            if line.starts_with("Begin encoding compute pass") {
                current.passes += 1;
            } else if let Some(groups) = line.strip_prefix("ComputePass::dispatch ") {
                let groups: [u32; 3] = serde_json::from_str(groups).unwrap();
                current.dispatches.push(64 * groups.iter().product::<u32>());
            } else if line == "Queue::submit" {
                logged.push(Submitted::default());
            }
        });
    }

    fn flush(&self) {}
}

fn submissions(work: impl FnOnce()) -> Vec<Submitted> {
    // Only the first call sets it.
    let _ = log::set_logger(&Counter);
    log::set_max_level(log::LevelFilter::Trace);
    LOGGED.set(vec![Submitted::default()]);
    work();
    let mut logged = LOGGED.take();
    assert_eq!(logged.pop(), Some(Submitted::default()), "a pass was not submitted");
    logged
}

/// The compute passes in each submission that `work` makes.
fn count_passes(work: impl FnOnce()) -> Vec<u32> {
    submissions(work).iter().map(|submitted| submitted.passes).collect()
}

#[test]
fn the_costliest_kernel_gets_32768_blocks_at_a_time() {
    let gpu = Gpu::phone();
    // An invocation transcodes one block, and the reserved mode is quickly done.
    let layout = flat(Format::Bc7, 1024, 1024 + 16);
    let blocks = vec![0; layout.compressed_bytes() as usize];
    let (image, bands) = (from_blocks(layout, &blocks), vec![32_768, 32_768, 1024]);
    let dispatches =
        |work: &dyn Fn()| submissions(work).into_iter().map(|each| each.dispatches).collect::<Vec<_>>();
    gpu.decoder.warm_up(&[Format::Bc7], ASTC).unwrap();

    let read = || drop(gpu.decoder.read_texels_blocking(&image, ASTC).unwrap());
    assert_eq!(dispatches(&read), bands.iter().map(|&band| vec![band]).collect::<Vec<_>>());

    // The caller's submission is not ours to end, and its passes are scarce.
    let output = gpu.buffer(&blocks, BufferUsages::STORAGE);
    let (source, target) = (Source::Bytes(&blocks, Default::default()), Target::Buffer(whole(&output)));
    let recorded = submissions(|| record(&gpu, layout, source, target, ASTC));
    assert_eq!(recorded, [Submitted { passes: 1, dispatches: bands }]);

    let decode = Decode::new(Format::Bc7, source, target, extent([1024, 1024 + 16, 1]));
    assert_eq!([decode.options(ASTC).cost(), layout.cost(ASTC)], [2.0 + 1.0 / 32.0; 2]);
    assert!(decode.cost() < 0.2);
}

#[test]
fn a_batch_of_textures_is_submitted_by_cost() {
    let gpu = Gpu::phone();
    let layout = flat(Format::Bc7, 2048, 2048);
    let blocks = vec![0; layout.compressed_bytes() as usize];
    let image = from_blocks(layout, &blocks);
    gpu.decoder.warm_up(&[Format::Bc7], DEFAULT).unwrap();
    let batch = [(&image, TextureOptions::new()); 5];
    let logged = submissions(|| drop(gpu.decoder.create_textures(batch).unwrap()));

    let blocks = logged.iter().map(|submitted| f64::from(submitted.dispatches.iter().sum::<u32>()));
    let costs: Vec<_> = blocks.map(|blocks| blocks / (512.0 * 512.0) * layout.cost(DEFAULT)).collect();
    assert!(costs.len() == 2 && costs.iter().all(|&cost| cost <= 1.0), "{costs:?}");
}

#[test]
fn layers_share_one_pass_from_every_source_to_every_target() {
    let gpu = Gpu::phone();
    // BC4's rows are narrower than a span, and layers lie side by side on their sheet.
    for (format, width) in [(Format::Bc7, 64), (Format::Bc4Unorm, 16), (Format::Bc4Unorm, 4)] {
        let layout = Layout::new(format, width, 12, Shape::D2Array(250), 1).unwrap();
        let blocks = noise(layout.compressed_bytes(), 1);
        let expected = decode(&from_blocks(layout, &blocks));
        with_each_source(&gpu, layout, &blocks, |source| {
            let usage = TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
            let texture =
                gpu.texture(format.decoded_format(Default::default(), DEFAULT), [width, 12, 250], usage, &[]);
            let target = Target::Texture(texture.as_image_copy());
            assert_eq!(count_passes(|| record(&gpu, layout, source, target, DEFAULT)), [1]);
            assert!(gpu.read_texture(&texture) == expected);
        });
    }

    let layout = Layout::new(Format::Bc7, 8, 8, Shape::D2Array(2048), 1).unwrap();
    let blocks = noise(layout.compressed_bytes(), 1);
    let expected = decode(&from_blocks(layout, &blocks));
    let buffer = gpu.buffer(&blocks, BufferUsages::STORAGE);
    for source in [Source::Buffer(whole(&buffer)), Source::Bytes(&blocks, Default::default())] {
        let texels = gpu.buffer(&vec![0; expected.len()], BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        assert_eq!(
            count_passes(|| record(&gpu, layout, source, Target::Buffer(whole(&texels)), DEFAULT)),
            [1]
        );
        assert!(gpu.read_buffer(&texels) == expected);
    }
}

fn whole(buffer: &wgpu::Buffer) -> TexelCopyBufferInfo<'_> {
    TexelCopyBufferInfo { buffer, layout: Default::default() }
}

#[test]
fn levels_share_one_pass() {
    let gpu = Gpu::phone();
    let image = noise_image(full_chain(Format::Bc1, [1024, 64], Shape::D2Array(3)), 1);
    gpu.decoder.warm_up(&[Format::Bc1], DEFAULT).unwrap();
    assert_eq!(
        count_passes(|| drop(gpu.decoder.create_texture(&image, TextureOptions::new()).unwrap())),
        [1]
    );
}

#[test]
fn our_own_submissions_stay_under_a_thousand_command_buffers() {
    let gpu = Gpu::phone();
    let decoder = Decoder::new(&gpu.device, &gpu.queue).with_scratch_limit(16 << 10);
    let image = noise_image(flat(Format::Bc7, 1024, 1400), 1);
    decoder.warm_up(&[Format::Bc7], DEFAULT).unwrap();
    let mut texture = None;
    let options = TextureOptions::new().usage(TextureUsages::COPY_SRC);
    let passes = count_passes(|| texture = Some(decoder.create_texture(&image, options).unwrap()));
    assert_eq!(passes.iter().sum::<u32>(), 700);
    // Three per pass, and a few for the submission itself.
    assert!(passes.iter().all(|&count| 3 * count + 10 < 1000), "{passes:?}");
    assert!(gpu.read_texture(texture.unwrap().texture()) == decode(&image));
}

#[test]
fn a_batch_of_tiles_takes_one_pass_per_format() {
    const ACROSS: u32 = 45;
    let gpu = Gpu::phone();
    let usage = TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
    let atlas = gpu.texture(TextureFormat::Rgba8Unorm, [8 * ACROSS, 8 * ACROSS, 1], usage, &[]);
    let blocks = noise((64 * ACROSS * ACROSS).into(), 1);
    let buffer = gpu.buffer(&blocks, BufferUsages::STORAGE);
    let format = |tile: u32| [Format::Bc1, Format::Bc7][tile as usize % 2];
    let decode_of = |tile: u32| {
        let layout = wgpu::TexelCopyBufferLayout { offset: (64 * tile).into(), ..Default::default() };
        let source = match tile % 3 {
            0 => Source::Bytes(&blocks, layout),
            _ => Source::Buffer(TexelCopyBufferInfo { buffer: &buffer, layout }),
        };
        let origin = wgpu::Origin3d { x: 8 * (tile % ACROSS), y: 8 * (tile / ACROSS), z: 0 };
        let target = Target::Texture(TexelCopyTextureInfo { origin, ..atlas.as_image_copy() });
        Decode::new(format(tile), source, target, extent([8, 8, 1]))
    };
    let submit = |tiles: u32| {
        let mut encoder = gpu.encoder();
        let result = gpu.decoder.record_batch(&mut encoder, (0..tiles).map(decode_of));
        gpu.queue.submit([encoder.finish()]);
        result
    };

    let one_too_many = || assert!(matches!(submit(ACROSS * ACROSS + 1), Err(Error::TooShort { .. })));
    assert_eq!(count_passes(one_too_many), [0]);
    assert_eq!(count_passes(|| submit(0).unwrap()), [0]);
    assert_eq!(count_passes(|| submit(ACROSS * ACROSS).unwrap()), [2]);

    let texels = gpu.read_texture(&atlas);
    let rows: Vec<_> = texels.chunks(32 * ACROSS as usize).collect();
    for tile in 0..ACROSS * ACROSS {
        let [x, y] = [tile % ACROSS, tile / ACROSS].map(|at| at as usize);
        let actual = rows[8 * y..][..8].iter().flat_map(|row| &row[32 * x..][..32]);
        assert!(actual.eq(&decode(&from_blocks(flat(format(tile), 8, 8), &blocks[64 * tile as usize..]))));
    }
}
