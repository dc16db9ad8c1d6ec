//! Taking the images that the GPU cannot sample from Bevy, and following the life that it gives a `GpuImage`.
//!
//! | The image is | Its `GpuImage` |
//! |---|---|
//! | Added | Exists once all its texels are submitted, so that nothing draws it empty. Without data it is empty at once |
//! | Changed or replaced | Keeps its texture if that fits, and its picture until one frame can do all the work. Otherwise it is as if added |
//! | Changed while it waits, with its data gone from the main world | Gets the new settings, and the data that we hold |
//! | Removed | Is dropped by Bevy, and any work on it by us |
//! | Lost with the device | Is extracted again by Bevy. One that was waiting starts over |

use std::collections::HashSet;
use std::sync::atomic::Ordering;

use bcn_wgpu::{Error, Filling, Output, Route};
use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_asset::{ExtractedAssets, RenderAssetBytesPerFrameLimiter, RenderAssets};
use bevy::render::texture::GpuImage;

use crate::gpu::Gpu;
use crate::kernels::Kernels;
use crate::textures::BcnTextures;
use crate::{BcnPlugin, blocks};

#[derive(Resource)]
pub struct Queue {
    settings: BcnPlugin,
    /// The images that wait for a kernel, or for their turn.
    waiting: Vec<Waiting>,
    /// All images that are extracted and not yet ready, whoever prepares them.
    unready: HashSet<AssetId<Image>>,
}

struct Waiting {
    id: AssetId<Image>,
    image: Image,
    work: Option<Work>,
}

/// A texture that may take several frames.
struct Work {
    made: GpuImage,
    /// An image without data has none.
    filling: Option<Filling>,
    is_transcoded: bool,
}

/// A frame can exceed its budget by one step.
const STEPS_PER_FRAME: f64 = 8.0;

impl Queue {
    pub fn new(settings: BcnPlugin) -> Self {
        Self { settings, waiting: Vec::new(), unready: HashSet::new() }
    }
}

/// Runs for each new device.
pub fn start_over(mut queue: ResMut<Queue>, shared: Res<BcnTextures>) {
    queue.waiting.iter_mut().for_each(|waiting| waiting.work = None);
    shared.lock().ready.clear();
}

pub fn take_images(
    mut extracted: ResMut<ExtractedAssets<GpuImage>>,
    mut queue: ResMut<Queue>,
    kernels: Res<Kernels>,
    shared: Res<BcnTextures>,
    gpu: Gpu,
) {
    let (ExtractedAssets { extracted, removed, added, .. }, mut shared) = (&mut *extracted, shared.lock());
    queue.waiting.retain(|waiting| !removed.contains(&waiting.id));
    for id in removed.iter().filter(|id| !added.contains(*id)) {
        queue.unready.remove(id);
        shared.exact.remove(id);
    }
    removed.iter().chain(&*added).for_each(|id| _ = shared.ready.remove(id));
    queue.unready.extend(&*added);

    for (id, mut image) in std::mem::take(extracted) {
        let place = queue.waiting.iter().position(|waiting| waiting.id == id);
        if let Some(Waiting { image: old, .. }) = place.map(|place| queue.waiting.remove(place))
            && image.data.is_none()
            && image.asset_usage == RenderAssetUsages::RENDER_WORLD
            && image.texture_descriptor == old.texture_descriptor
        {
            image.data = old.data;
        }
        let native = blocks::with_blocks(&image, |blocks, color_space| {
            Ok(kernels.decoder.blueprint(blocks, gpu.options(&image, color_space).route(Route::Native))?)
        });
        if native.is_none_or(|native| native.is_ok()) {
            extracted.push((id, image));
            continue;
        }
        // It keeps its turn, or an image that changes in every frame might never get one.
        let place = place.unwrap_or(queue.waiting.len());
        queue.waiting.insert(place, Waiting { id, image, work: None });
    }
}

pub fn decode_images(
    mut queue: ResMut<Queue>,
    mut kernels: ResMut<Kernels>,
    mut textures: ResMut<RenderAssets<GpuImage>>,
    uploads: Res<RenderAssetBytesPerFrameLimiter>,
    shared: Res<BcnTextures>,
    gpu: Gpu,
) {
    let Queue { settings, waiting, unready } = &mut *queue;
    if waiting.is_empty() {
        return kernels.decoder.release_scratch();
    }
    let mut budget = settings.work_per_frame;
    // Gives whether the image is done.
    let mut advance = |Waiting { id, image, work }: &mut Waiting| -> Option<Result<bool>> {
        blocks::with_blocks(image, |blocks, color_space| {
            let (has_data, old) = (image.data.is_some(), textures.get(*id));
            let Work { made, filling, is_transcoded } = match work {
                Some(work) => work,
                None => {
                    // In ASTC, the zeros of an empty texture would be illegal blocks.
                    let may_transcode = has_data && !shared.lock().exact.contains(id);
                    let options = gpu
                        .options(image, color_space)
                        .keep_compressed(may_transcode && settings.keep_compressed)
                        .as_small_as_bc(may_transcode && settings.as_small_as_bc);
                    let blueprint = kernels.decoder.blueprint(blocks, options)?;
                    let is_ready = !has_data || kernels.is_ready(blueprint.kernel())?;
                    if !is_ready || (has_data && (budget <= 0.0 || !admit(&uploads, blueprint.bytes()))) {
                        if let Some(stand_in) =
                            textures.remove(*id).and_then(|old| gpu.stand_in(image, &blueprint, old))
                        {
                            textures.insert(*id, stand_in);
                        }
                        return Ok(false);
                    }
                    let made = gpu.allocate(image, &blueprint, old)?;
                    let step = settings.work_per_frame / STEPS_PER_FRAME;
                    let start = || kernels.decoder.start_filling(&made.texture, &blueprint, blocks, step);
                    let filling = has_data.then(start).transpose()?;
                    work.insert(Work { made, filling, is_transcoded: blueprint.output() != Output::Default })
                }
            };
            // A texture that is being drawn must never be half old and half new.
            let must_finish = old.is_some();
            while let Some(filling) = filling.as_mut().filter(|filling| !filling.is_done())
                && (must_finish || budget > 0.0)
            {
                let allowed = if must_finish { f64::INFINITY } else { budget };
                budget -= kernels.decoder.continue_filling(filling, blocks, allowed)?;
            }
            let is_done = filling.as_ref().is_none_or(Filling::is_done);
            if is_done {
                textures.insert(*id, made.clone());
                shared.lock().ready.insert(*id, *is_transcoded);
            }
            Ok(is_done)
        })
    };
    waiting.retain_mut(|waiting| {
        let goes_on = match advance(waiting).unwrap_or(Ok(true)) {
            Ok(is_done) => !is_done,
            // It waits for the next device.
            Err(error) if error.downcast_ref() == Some(&Error::DeviceLost) => true,
            Err(error) => {
                error!("the image {} cannot be drawn: {error}", waiting.id);
                false
            }
        };
        if !goes_on {
            unready.remove(&waiting.id);
        }
        goes_on
    });
}

/// Counts a texture against Bevy's upload budget, unless that is spent.
fn admit(uploads: &RenderAssetBytesPerFrameLimiter, bytes: u64) -> bool {
    let Some(most) = uploads.max_bytes else { return true };
    let add = |written: usize| (written < most).then(|| written.saturating_add(bytes as usize));
    uploads.bytes_written.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add).is_ok()
}

/// Notes the images that Bevy itself has prepared.
pub fn note_ready(mut queue: ResMut<Queue>, textures: Res<RenderAssets<GpuImage>>, shared: Res<BcnTextures>) {
    let Queue { waiting, unready, .. } = &mut *queue;
    let is_ready =
        |id: &AssetId<Image>| textures.get(*id).is_some() && waiting.iter().all(|ours| ours.id != *id);
    shared.lock().ready.extend(unready.extract_if(is_ready).map(|id| (id, false)));
}
