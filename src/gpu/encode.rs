//! Recording a sheet: gather its blocks, decode them, and copy each tile to its place.

use wgpu::{BufferUsages, CommandEncoder, TexelCopyTextureInfo};

use super::buffers;
use super::decoder::Decoder;
use super::pipelines::{Rows, bindable_bytes};
use super::plan::{Bounds, Sheet, Tile};
use crate::error::{Result, check_device_limit};
use crate::format::Codec;
use crate::layout::{blocks, row_bytes};
use crate::plane::Plane;
use crate::reference;
use crate::shader::WORKGROUP_SIZE;

/// Where one plane's blocks are. The planes of a sheet all have the same kind of input.
pub(super) enum Input<'a> {
    Host(Plane<'a>),
    /// Bound directly, so its tiles share no sheet.
    Buffer(Rows),
    /// One texel per block.
    Texture(TexelCopyTextureInfo<'a>),
}

impl<'a> Input<'a> {
    pub fn as_host(&self) -> Option<Plane<'a>> {
        match self {
            Self::Host(plane) => Some(*plane),
            _ => None,
        }
    }
}

/// The usage of a buffer that the host fills for one copy.
const STAGING: BufferUsages = BufferUsages::MAP_WRITE.union(BufferUsages::COPY_SRC);

impl Decoder {
    /// The largest sheets that the device allows, within `budget` decoded bytes.
    pub(super) fn bounds(&self, codec: Codec, budget: u64) -> Result<Bounds> {
        let mut bytes = budget.min(self.limits.max_buffer_size);
        let mut max_size = [u32::MAX; 2];
        if self.has_kernels() {
            bytes = bytes.min(bindable_bytes(&self.limits));
            max_size = WORKGROUP_SIZE
                .map(|side| side.saturating_mul(self.limits.max_compute_workgroups_per_dimension));
        }
        // A row's pitch in bytes must fit the `u32` of a copy.
        bytes = bytes.min(u32::MAX.into());

        let row_alignment = u64::from(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let alignment = row_alignment / codec.block_bytes().min(codec.quad_bytes());
        let decoded_block_bytes = 4 * codec.quad_bytes();
        check_device_limit("the smallest band, in bytes,", alignment * decoded_block_bytes, bytes)?;

        let max_blocks = bytes / decoded_block_bytes;
        max_size[0] = (max_blocks.min(max_size[0].into()) / alignment * alignment) as u32;
        Ok(Bounds { alignment: alignment as u32, max_size, max_blocks, share: true })
    }

    /// Decodes a sheet with a kernel. The texels stay valid until the next sheet is decoded.
    pub(super) fn decode_to_scratch<'a>(
        &self,
        encoder: &mut CommandEncoder,
        codec: Codec,
        sheet: &Sheet,
        input_of: impl Fn(usize) -> &'a Input<'a>,
    ) -> Result<Rows> {
        let buffer = self.scratch.texels(&self.device, sheet.decoded_bytes(codec));
        let texels = sheet.texel_rows(codec, buffer);
        self.decode_to_rows(encoder, codec, sheet, input_of, &texels)?;
        Ok(texels)
    }

    pub(super) fn decode_to_rows<'a>(
        &self,
        encoder: &mut CommandEncoder,
        codec: Codec,
        sheet: &Sheet,
        input_of: impl Fn(usize) -> &'a Input<'a>,
        texels: &Rows,
    ) -> Result<()> {
        let kernel = self.pipelines.get(&self.device, codec)?;
        let blocks = self.gather_blocks(encoder, codec, sheet, input_of)?;
        kernel.dispatch(&self.device, encoder, sheet.size, &blocks, texels)
    }

    /// Brings the blocks of a sheet's tiles into one storage buffer.
    fn gather_blocks<'a>(
        &self,
        encoder: &mut CommandEncoder,
        codec: Codec,
        sheet: &Sheet,
        input_of: impl Fn(usize) -> &'a Input<'a>,
    ) -> Result<Rows> {
        let block_bytes = codec.block_bytes();
        let size = sheet.area() * block_bytes;
        let pitch = u64::from(sheet.pitch) * block_bytes;
        let scratch = || Rows { buffer: self.scratch.blocks(&self.device, size), offset: 0, pitch };

        let mut from_host = Vec::new();
        let mut gathered = None;
        for tile in &sheet.tiles {
            let [x, y] = tile.origin.map(blocks);
            let place = u64::from(tile.place[0]) * block_bytes;
            match input_of(tile.plane) {
                Input::Buffer(rows) => return Ok(rows.advance(y, u64::from(x) * block_bytes)),
                Input::Texture(texture) => {
                    let rows = gathered.get_or_insert_with(scratch).advance(tile.place[1], place);
                    encoder.copy_texture_to_buffer(
                        moved(texture, [x, y]),
                        rows.as_copy(),
                        extent(tile.size.map(blocks)),
                    );
                }
                Input::Host(plane) => {
                    from_host.push((
                        plane.crop(tile.origin, tile.size)?,
                        u64::from(tile.place[1]) * pitch + place,
                    ));
                }
            }
        }

        let gathered = gathered.unwrap_or_else(scratch);
        if !from_host.is_empty() {
            let staging = buffers::create_filled(&self.device, "bcn upload", size, STAGING, |view| {
                for (plane, start) in from_host {
                    write_rows(view, start, pitch, plane.block_rows());
                }
                Ok(())
            })?;
            encoder.copy_buffer_to_buffer(&staging, 0, &gathered.buffer, 0, size);
        }
        Ok(gathered)
    }

    /// Decodes a sheet with the CPU reference, straight into an upload buffer.
    pub(super) fn decode_on_host<'a>(
        &self,
        codec: Codec,
        sheet: &Sheet,
        plane_of: impl Fn(usize) -> Plane<'a>,
    ) -> Result<Rows> {
        let pitch = sheet.texel_pitch(codec);
        let staging = buffers::create_filled(
            &self.device,
            "bcn upload",
            sheet.decoded_bytes(codec),
            STAGING,
            |view| {
                // Mapped memory is write-only, so each row of blocks passes through `strip`.
                let mut strip = Vec::new();
                for tile in &sheet.tiles {
                    let [width, height] = tile.size;
                    let texel_row_bytes = width as usize * codec.texel_bytes() as usize;
                    let plane = plane_of(tile.plane).crop(tile.origin, tile.size)?;
                    for (y, row) in (0..height).step_by(4).zip(plane.block_rows()) {
                        let rows = (height - y).min(4);
                        strip.resize(rows as usize * texel_row_bytes, 0);
                        let row =
                            Plane::new(codec.format, [width, rows], row, row_bytes(codec.format, width));
                        reference::decode_plane(codec, row, &mut strip);
                        let start = sheet.texel_offset(codec, tile) + u64::from(y) * pitch;
                        write_rows(view, start, pitch, strip.chunks(texel_row_bytes));
                    }
                }
                Ok(())
            },
        )?;
        Ok(sheet.texel_rows(codec, staging))
    }
}

/// Copies each tile of a decoded sheet into its plane's texture.
pub(super) fn copy_to_textures<'a>(
    encoder: &mut CommandEncoder,
    codec: Codec,
    sheet: &Sheet,
    texels: &Rows,
    target_of: impl Fn(usize) -> TexelCopyTextureInfo<'a>,
) {
    for tile in &sheet.tiles {
        let rows = texels.advance(0, sheet.texel_offset(codec, tile));
        encoder.copy_buffer_to_texture(
            rows.as_copy(),
            moved(&target_of(tile.plane), tile.origin),
            extent(tile.size),
        );
    }
}

/// Where a sheet's texels lie once decoded.
impl Sheet {
    pub fn decoded_bytes(&self, codec: Codec) -> u64 {
        self.area() * 4 * codec.quad_bytes()
    }

    pub fn texel_pitch(&self, codec: Codec) -> u64 {
        u64::from(self.pitch) * codec.quad_bytes()
    }

    pub fn texel_offset(&self, codec: Codec, tile: &Tile) -> u64 {
        let [x, y] = tile.place.map(u64::from);
        4 * y * self.texel_pitch(codec) + x * codec.quad_bytes()
    }

    fn texel_rows(&self, codec: Codec, buffer: wgpu::Buffer) -> Rows {
        Rows { buffer, offset: 0, pitch: self.texel_pitch(codec) }
    }
}

fn write_rows<'a>(
    view: &mut wgpu::BufferViewMut,
    start: u64,
    pitch: u64,
    rows: impl Iterator<Item = &'a [u8]>,
) {
    for (index, row) in (0..).zip(rows) {
        let at = (start + index * pitch) as usize;
        view.slice(at..at + row.len()).copy_from_slice(row);
    }
}

fn moved<'a>(texture: &TexelCopyTextureInfo<'a>, [x, y]: [u32; 2]) -> TexelCopyTextureInfo<'a> {
    let origin = wgpu::Origin3d { x: texture.origin.x + x, y: texture.origin.y + y, z: texture.origin.z };
    TexelCopyTextureInfo { origin, ..*texture }
}

pub(super) fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}
