//! Twins of the header's structs. A new field goes at the end, means what older programs got when it is 0, and leaves
//! no padding after it.

use std::ffi::{c_char, c_void};

/// A struct of the header, which starts with its own size.
///
/// # Safety
///
/// It is `repr(C)`, and its first field is that `usize`. Any bytes that C puts into its fields are valid.
pub unsafe trait Growing: Copy {
    const NAME: &str;
    /// When it was first released. A struct that grows keeps its old size here.
    const LEAST_SIZE: usize = size_of::<Self>();

    /// With its size, and 0 in every other field.
    fn empty() -> Self;
}

macro_rules! structs {
    ($($name:ident as $in_c:literal $(grown from $first_new:ident)? { $($($field:ident),+: $type:ty;)+ })+) => {$(
        #[derive(Clone, Copy)]
        #[repr(C)]
        pub struct $name {
            pub struct_size: usize,
            $($(pub $field: $type,)+)+
        }

        // SAFETY: Its fields are numbers, and pointers that can be null.
        unsafe impl Growing for $name {
            const NAME: &str = $in_c;
            $(const LEAST_SIZE: usize = std::mem::offset_of!(Self, $first_new);)?

            fn empty() -> Self {
                Self { struct_size: size_of::<Self>(), $($($field: Default::default(),)+)+ }
            }
        }
    )+};
}

structs! {
    CellFormat as "bcn_cell_format" {
        webgpu: [u8; 32];
        vulkan, metal, dxgi, gl, gl_format, gl_type, output, side, size, channels: u32;
    }
    Limits as "bcn_limits" {
        max_side, max_layers: u32;
        max_decoded_size: u64;
    }
    Layout as "bcn_layout" {
        format, shape, width, height, depth, layers, levels, level_major, pitch, row_alignment: u32;
    }
    Info as "bcn_info" {
        warnings: *const c_char;
        plane_count: usize;
        swizzle: [u8; 8];
        format, shape, width, height, depth, layers, levels, faces: u32;
        flags: u64;
    }
    Plane as "bcn_plane" {
        blocks: *const c_void;
        size, pitch: usize;
        format, width, height, level, layer, face, slice, z: u32;
    }
    DecodeOptions as "bcn_decode_options" {
        pitch: usize;
        output, first_row, row_count, flip_y: u32;
    }
    Device as "bcn_device" {
        samples: Option<extern "C" fn(*mut c_void, &CellFormat) -> bool>;
        user: *mut c_void;
        api, flags, max_side, max_volume_side, max_layers, storage_alignment: u32;
    }
    Options as "bcn_options" {
        pass_size: usize;
        flags, output, route, skip_levels: u32;
    }
    Texture as "bcn_texture" {
        format, output, srgb, route, shape, width, height, depth, layers, levels, skipped_levels, flip_y: u32;
    }
    Region as "bcn_region" {
        texture: *const Texture;
        blocks: *const c_void;
        size, offset, pitch: usize;
        in_buffer, level, x, y, z, width, height, reserved: u32;
    }
    Budget as "bcn_budget" {
        pass_size, pass_steps, reserved: usize;
        pass_cost: f64;
    }
    Pass as "bcn_pass" grown from format {
        input_size, output_size: usize;
        dispatch_count, copy_count: u32;
        batch: usize;
        format, output: u32;
        cost: f64;
    }
    Dispatch as "bcn_dispatch" grown from source {
        input_offset, input_size, output_offset, output_size: usize;
        grid: [u32; 8];
        workgroups: [u32; 2];
        source, region: u32;
    }
    TextureCopy as "bcn_copy" grown from source {
        offset, pitch: usize;
        level, x, y, z, width, height, source, region: u32;
    }
    Kernel as "bcn_kernel" {
        code: *const c_void;
        code_size: usize;
        tables: *const c_void;
        tables_size: usize;
    }
}
