//! A small picture of where a sampler differs.

const LONGEST_SIDE: u32 = 320;

/// The first plane as the specification and the sampler give it, in sampled values.
///
/// A large plane is reduced by keeping, of each cell, the texel that differs most. So no difference
/// is lost from view.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preview {
    /// The texels in a row.
    pub width: u32,
    /// The rows.
    pub height: u32,
    /// Direct3D's reference.
    pub reference: Vec<[f32; 4]>,
    /// What the device returned.
    pub device: Vec<[f32; 4]>,
}

pub(super) struct PreviewBuilder {
    preview: Preview,
    plane_size: [u32; 2],
    cell: u32,
    /// The difference of the texel that each cell holds.
    differences: Vec<f32>,
}

impl PreviewBuilder {
    pub fn new(plane_size: [u32; 2]) -> Self {
        let cell = plane_size[0].max(plane_size[1]).div_ceil(LONGEST_SIDE);
        let [width, height] = plane_size.map(|side| side.div_ceil(cell));
        let cells = (width * height) as usize;
        let preview =
            Preview { width, height, reference: vec![[0.0; 4]; cells], device: vec![[0.0; 4]; cells] };
        Self { preview, plane_size, cell, differences: vec![-1.0; cells] }
    }

    pub fn add(&mut self, [x, y]: [u32; 2], reference: [f32; 4], device: [f32; 4]) {
        if x >= self.plane_size[0] || y >= self.plane_size[1] {
            return;
        }
        let at = (y / self.cell * self.preview.width + x / self.cell) as usize;
        let difference = reference
            .iter()
            .zip(device)
            .map(|(reference, device)| (reference - device).abs())
            .fold(0.0, f32::max);
        if difference > self.differences[at] {
            self.differences[at] = difference;
            self.preview.reference[at] = reference;
            self.preview.device[at] = device;
        }
    }

    pub fn finish(self) -> Preview {
        self.preview
    }
}
