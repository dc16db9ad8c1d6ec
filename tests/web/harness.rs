//! The library's calls, for `library.test.js` to make in a browser.

#![cfg(target_arch = "wasm32")]

use bcn_wgpu::conformance::{Checker, self_check};
use bcn_wgpu::{
    DecodeOptions, Decoder, Format, Image, PlaneIndex, Route, Source, Target, TextureOptions, reference,
};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

const DEFAULT: DecodeOptions = DecodeOptions::new();

#[wasm_bindgen]
pub struct Harness {
    device: wgpu::Device,
    queue: wgpu::Queue,
    decoder: Decoder,
}

/// A decode into a buffer, and its copy for reading, in an encoder that is not yet submitted.
#[wasm_bindgen]
pub struct Pending {
    encoder: wgpu::CommandEncoder,
    buffers: [wgpu::Buffer; 2],
    expected: Vec<u8>,
}

#[wasm_bindgen]
impl Harness {
    pub async fn open(scratch_limit: u32) -> Result<Self, JsError> {
        let adapter = wgpu::Instance::default().request_adapter(&Default::default()).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let decoder = Decoder::new(&device, &queue).with_scratch_limit(scratch_limit.into());
        Ok(Self { device, queue, decoder })
    }

    pub fn create_texture(&self, file: &[u8], use_kernels: bool) -> Result<(), JsError> {
        let options =
            TextureOptions::new().route(if use_kernels { Route::Kernels } else { Route::Reference });
        self.decoder.create_texture(&Image::parse(file)?, options)?.texture().destroy();
        Ok(())
    }

    /// The route that a texture takes by default.
    pub fn route(&self, file: &[u8]) -> Result<String, JsError> {
        let texture = self.decoder.create_texture(&Image::parse(file)?, TextureOptions::new())?;
        texture.texture().destroy();
        Ok(texture.route().to_string())
    }

    pub fn faults(&self) -> Vec<String> {
        self.decoder.kernel_faults().iter().map(ToString::to_string).collect()
    }

    /// Whether the kernels give the reference's texels.
    pub async fn read_texels(&self, file: &[u8]) -> Result<bool, JsError> {
        let image = Image::parse(file)?;
        Ok(self.decoder.read_texels(&image, DEFAULT).await? == reference::decode(&image, DEFAULT)?)
    }

    /// The file's first plane must be whole blocks.
    pub fn record(&self, file: &[u8]) -> Result<Pending, JsError> {
        let image = Image::parse(file)?;
        let plane = image.plane(PlaneIndex::default())?;
        let blocks = plane.block_rows().collect::<Vec<_>>().concat();
        let expected = reference::decode(&plane.into(), DEFAULT)?;

        use wgpu::BufferUsages as Usage;
        let buffers = [Usage::STORAGE | Usage::COPY_SRC, Usage::MAP_READ | Usage::COPY_DST].map(|usage| {
            let size = expected.len() as u64;
            self.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            })
        });
        let source = Source::Bytes(&blocks, Default::default());
        let target =
            Target::Buffer(wgpu::TexelCopyBufferInfo { buffer: &buffers[0], layout: Default::default() });
        let size = wgpu::Extent3d { width: plane.width(), height: plane.height(), depth_or_array_layers: 1 };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.decoder.record(&mut encoder, image.layout().format(), source, target, size, DEFAULT)?;
        encoder.copy_buffer_to_buffer(&buffers[0], 0, &buffers[1], 0, None);
        Ok(Pending { encoder, buffers, expected })
    }

    /// Whether the decode gives the reference's texels.
    pub async fn submit(&self, pending: Pending) -> Result<bool, JsError> {
        self.queue.submit([pending.encoder.finish()]);
        let (sender, receiver) = futures_channel::oneshot::channel();
        pending.buffers[1].map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        receiver.await??;
        let is_right = pending.buffers[1].get_mapped_range(..)?[..] == pending.expected;
        pending.buffers.iter().for_each(wgpu::Buffer::destroy);
        Ok(is_right)
    }

    pub fn warm_up(&self) -> Result<(), JsError> {
        Ok(self.decoder.warm_up(&[Format::Bc7], DEFAULT)?)
    }

    pub async fn self_check(&self) -> Result<bool, JsError> {
        Ok(self_check(&self.decoder, &[Format::Bc7], DEFAULT).await?)
    }

    pub async fn start_checker(&self) -> Result<(), JsError> {
        Ok(Checker::new(&self.decoder).await.map(drop)?)
    }

    pub fn release_scratch(&self) {
        self.decoder.release_scratch();
    }
}
