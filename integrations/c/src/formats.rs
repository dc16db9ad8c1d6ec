//! The header's numbers for formats and outputs. They are places in the library's lists, which only grow.

use bcn_wgpu::wgpu::Backend;
use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Output};

use crate::arguments::{Out, Place, null, unknown};
use crate::failure::{Failure, Result, Status, guarded, to_c_text};
use crate::structs::CellFormat;

pub const NATIVE: u32 = 255;

/// A format, and an output that it has. Without one, the blocks stay as they are.
#[derive(Clone, Copy)]
pub struct Conversion {
    pub format: Format,
    pub output: Option<Output>,
}

pub fn to_format(number: u32) -> Result<Format> {
    Format::ALL.get((number as usize).wrapping_sub(1)).copied().ok_or_else(|| unknown("bcn_format", number))
}

pub fn to_api(number: u32) -> Result<Backend> {
    const APIS: [Backend; 5] =
        [Backend::BrowserWebGpu, Backend::Vulkan, Backend::Gl, Backend::Metal, Backend::Dx12];
    APIS.get(number as usize).copied().ok_or_else(|| unknown("bcn_api", number))
}

pub fn format_number(format: Format) -> u32 {
    format as u32 + 1
}

impl Conversion {
    pub fn new(format: Format, output: u32) -> Result<Self> {
        let output = match Output::ALL.get(output as usize) {
            Some(&output) if format.has_output(output) => Some(output),
            Some(output) => {
                return Err(Failure(Status::Unsupported, format!("{format} cannot become {output}")));
            }
            None if output == NATIVE => None,
            None => return Err(unknown("bcn_output", output)),
        };
        Ok(Self { format, output })
    }

    pub fn output_number(self) -> u32 {
        self.output.map_or(NATIVE, |output| output as u32)
    }

    pub fn options(self) -> Option<DecodeOptions> {
        self.output.map(|output| DecodeOptions::new().output(output))
    }

    pub fn cells(self) -> bcn_wgpu::CellFormat {
        self.options().map_or(self.format.cell_format(), |options| self.format.output_cell_format(options))
    }

    pub fn describe(self, color_space: ColorSpace) -> CellFormat {
        let cells = self.cells().in_color_space(color_space);
        let codes = [cells.vulkan(), cells.metal(), cells.dxgi(), cells.gl()];
        let [vulkan, metal, dxgi, gl] = codes.map(Option::unwrap_or_default);
        let [gl_format, gl_type] = cells.gl_upload().unwrap_or_default();
        CellFormat {
            struct_size: size_of::<CellFormat>(),
            webgpu: to_c_text(&cells.to_string()),
            vulkan,
            metal,
            dxgi,
            gl,
            gl_format,
            gl_type,
            output: self.output_number(),
            side: cells.cell_side(),
            size: cells.cell_bytes(),
            channels: cells.wgpu().components().into(),
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn bcn_get_cell_format(format: u32, output: u32, srgb: bool, cells: Out<CellFormat>) -> Status {
    let color_space = if srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
    guarded(|| cells.write(Conversion::new(to_format(format)?, output)?.describe(color_space)))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_find_format(api: u32, code: u32, format: Place<'_, u32>, srgb: Place<'_, bool>) -> Status {
    guarded(|| {
        let format = format.ok_or_else(|| null("format"))?;
        let (found, color_space) = Format::from_code(to_api(api)?, code)
            .ok_or_else(|| Failure(Status::NotBc, format!("no BC format has the code {code} in this API")))?;
        format.write(format_number(found));
        srgb.map(|srgb| srgb.write(color_space == ColorSpace::Srgb));
        Ok(())
    })
}
