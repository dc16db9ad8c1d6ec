//! The steps of a pass, as wgpu calls.

use wgpu::{Buffer, BufferUsages, TexelCopyBufferInfo, TexelCopyTextureInfo, Texture, WriteOnly};

use super::commands::Commands;
use super::decoder::Decoder;
use crate::destination::RowsMut;
use crate::error::{Result, try_zeroed};
use crate::format::HasCells;
use crate::image::Image;
use crate::plan::options::Route;
use crate::plan::{Binding, Copy, Pass, Region, Rows, Stage, Upload};
use crate::plane::Plane;

/// What a plane's [`Place`](crate::plan::Place) lies in.
#[derive(Clone, Copy)]
pub(super) enum Resource<'a> {
    Host(&'a [u8]),
    Buffer(&'a Buffer),
    Texture(&'a Texture),
}

/// Steps name these by their place in a list.
#[derive(Clone, Copy)]
pub(super) struct Resources<'a> {
    pub from: Resource<'a>,
    pub to: Resource<'a>,
}

impl<'a> Resources<'a> {
    /// Those of each plane of an image. `turned` is from [`Blueprint::turned_blocks`](crate::Blueprint::turned_blocks).
    pub fn of_image(image: &'a Image<'_>, turned: &'a [Vec<u8>], texture: &'a Texture) -> Vec<Self> {
        let blocks = image
            .planes()
            .enumerate()
            .map(|(number, (_, plane))| turned.get(number).map_or(plane.bytes(), Vec::as_slice));
        blocks.map(|blocks| Self { from: Resource::Host(blocks), to: Resource::Texture(texture) }).collect()
    }
}

impl Decoder {
    /// Makes one submission of each batch.
    pub(super) fn submit_passes(&self, passes: &[Pass], planes: &[Resources<'_>]) -> Result<()> {
        for batch in passes.chunk_by(|pass, next| pass.batch == next.batch) {
            let mut submission = self.begin()?;
            batch.iter().try_for_each(|pass| self.run(&mut submission, pass, planes).map(drop))?;
            submission.submit();
        }
        Ok(())
    }

    /// Records all of a pass but its reads, and gives the output buffer for those.
    pub(super) fn run(
        &self,
        commands: &mut impl Commands,
        pass: &Pass,
        planes: &[Resources<'_>],
    ) -> Result<Option<Buffer>> {
        let output = match pass.route {
            Route::Kernels => self.run_kernel(commands, pass, planes)?,
            _ => self.run_cpu(commands, pass, planes)?,
        };
        for Copy { plane, rows, region, .. } in &pass.copies {
            let (texture, size) = planes[*plane].to.region(region);
            commands.encoder().copy_buffer_to_texture(buffer_rows(output.as_ref(), rows), texture, size);
        }
        pass.uploads.iter().try_for_each(|upload| self.upload(pass, upload, planes[upload.plane]))?;
        Ok(output)
    }

    fn run_kernel(
        &self,
        commands: &mut impl Commands,
        pass: &Pass,
        planes: &[Resources<'_>],
    ) -> Result<Option<Buffer>> {
        let input = (pass.input_bytes > 0)
            .then(|| commands.hold(self.scratch.input(&self.buffers, pass.input_bytes)));
        let output = (pass.output_bytes > 0)
            .then(|| commands.hold(self.scratch.output(&self.buffers, pass.output_bytes)));
        if !pass.stages.is_empty() {
            let staging = self.stage(commands, pass.input_bytes, |bytes| {
                for Stage { plane, from, to, .. } in &pass.stages {
                    let blocks = planes[*plane].from.bytes();
                    from.ranges()
                        .zip(to.ranges())
                        .for_each(|(from, to)| bytes.slice(to).copy_from_slice(&blocks[from]));
                }
            })?;
            commands.encoder().copy_buffer_to_buffer(
                &staging,
                0,
                needed(input.as_ref()),
                0,
                pass.input_bytes,
            );
        }
        for Copy { plane, rows, region, .. } in &pass.fetches {
            let (texture, size) = planes[*plane].from.region(region);
            commands.encoder().copy_texture_to_buffer(texture, buffer_rows(input.as_ref(), rows), size);
        }
        let buffers_of = |from: Binding, to: Binding| {
            [
                from.plane.map_or_else(|| needed(input.as_ref()), |plane| planes[plane].from.buffer()),
                to.plane.map_or_else(|| needed(output.as_ref()), |plane| planes[plane].to.buffer()),
            ]
        };
        self.pipelines.dispatch(commands, &self.buffers, &self.profile.limits, pass, buffers_of)?;
        Ok(output)
    }

    /// Writes the output buffer as a kernel would have.
    fn run_cpu(
        &self,
        commands: &mut impl Commands,
        pass: &Pass,
        planes: &[Resources<'_>],
    ) -> Result<Option<Buffer>> {
        // Mapped memory is write-only, so each row of blocks passes through `strip`.
        let (mut strip, fill) = (Vec::new(), self.parts.fill(pass.codec)?);
        let decode_all = |bytes: &mut WriteOnly<'_, [u8]>| {
            for &Stage { plane, size: [width, height], from, to } in &pass.decodes {
                let mut places = to.ranges();
                for (top, blocks) in (0..).step_by(4).zip(from.ranges()) {
                    let size = [width, (height - top).min(4)];
                    let row =
                        Plane::new(pass.codec.format, size, &planes[plane].from.bytes()[blocks], from.pitch);
                    strip.resize(pass.codec.cell().down(size[1]) as usize * to.length as usize, 0);
                    fill(row, RowsMut::tight(&mut strip, to.length as usize));
                    for cells in strip.chunks(to.length as usize) {
                        let place = if pass.flips_texels { places.next_back() } else { places.next() };
                        bytes.slice(place.expect("a step has all its rows")).copy_from_slice(cells);
                    }
                }
            }
        };
        (pass.output_bytes > 0).then(|| self.stage(commands, pass.output_bytes, decode_all)).transpose()
    }

    /// Only through the queue does wgpu's GL backend take compressed rows of any length.
    fn upload(&self, pass: &Pass, upload: &Upload, Resources { from, to }: Resources<'_>) -> Result<()> {
        let (texture, size) = to.region(&upload.region);
        if pass.route == Route::Native {
            let blocks = pass.blocks(from.bytes(), upload.size, upload.from)?;
            self.queue.write_texture(texture, blocks.bytes(), layout(0, upload.from.pitch), size);
        } else {
            let mut cells = try_zeroed(upload.cells.pitch * u64::from(upload.cells.count))?;
            pass.upload_cells(self.parts, upload, from.bytes(), &mut cells)?;
            self.queue.write_texture(texture, &cells, layout(0, upload.cells.pitch), size);
        }
        Ok(())
    }

    fn stage(
        &self,
        commands: &mut impl Commands,
        size: u64,
        fill: impl FnOnce(&mut WriteOnly<'_, [u8]>),
    ) -> Result<Buffer> {
        let staging =
            self.buffers
                .create_filled("bcn upload", size, BufferUsages::COPY_SRC, |mut bytes| fill(&mut bytes))?;
        Ok(commands.hold(staging))
    }
}

/// A step names a resource only as what its plane's place says that it is.
impl<'a> Resource<'a> {
    pub fn bytes(self) -> &'a [u8] {
        let Self::Host(bytes) = self else { unreachable!("the place is not in host memory") };
        bytes
    }

    fn buffer(self) -> &'a Buffer {
        let Self::Buffer(buffer) = self else { unreachable!("the place is not in a buffer") };
        buffer
    }

    fn region(self, region: &Region) -> (TexelCopyTextureInfo<'a>, wgpu::Extent3d) {
        let Self::Texture(texture) = self else { unreachable!("the place is not in a texture") };
        let Region { mip_level, origin: [x, y, z], size: [width, height] } = *region;
        let start =
            TexelCopyTextureInfo { mip_level, origin: wgpu::Origin3d { x, y, z }, ..texture.as_image_copy() };
        (start, wgpu::Extent3d { width, height, depth_or_array_layers: 1 })
    }
}

pub(super) fn needed(buffer: Option<&Buffer>) -> &Buffer {
    buffer.expect("a pass gives the size of each buffer that its steps use")
}

fn buffer_rows<'a>(buffer: Option<&'a Buffer>, rows: &Rows) -> TexelCopyBufferInfo<'a> {
    TexelCopyBufferInfo { buffer: needed(buffer), layout: layout(rows.offset, rows.pitch) }
}

fn layout(offset: u64, pitch: u64) -> wgpu::TexelCopyBufferLayout {
    wgpu::TexelCopyBufferLayout { offset, bytes_per_row: Some(pitch as u32), rows_per_image: None }
}
