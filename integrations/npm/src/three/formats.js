import * as THREE from "three";

/**
 * By WebGPU's name: three's format, and its type if that is not unsigned bytes.
 * @type {Record<string, [THREE.AnyPixelFormat, THREE.TextureDataType?]>}
 */
export const FORMATS = {
  "bc1-rgba-unorm": [THREE.RGBA_S3TC_DXT1_Format],
  "bc2-rgba-unorm": [THREE.RGBA_S3TC_DXT3_Format],
  "bc3-rgba-unorm": [THREE.RGBA_S3TC_DXT5_Format],
  "bc4-r-unorm": [THREE.RED_RGTC1_Format],
  "bc4-r-snorm": [THREE.SIGNED_RED_RGTC1_Format],
  "bc5-rg-unorm": [THREE.RED_GREEN_RGTC2_Format],
  "bc5-rg-snorm": [THREE.SIGNED_RED_GREEN_RGTC2_Format],
  "bc6h-rgb-ufloat": [THREE.RGB_BPTC_UNSIGNED_Format, THREE.HalfFloatType],
  "bc6h-rgb-float": [THREE.RGB_BPTC_SIGNED_Format, THREE.HalfFloatType],
  "bc7-rgba-unorm": [THREE.RGBA_BPTC_Format],
  "astc-4x4-unorm": [THREE.RGBA_ASTC_4x4_Format],
  "eac-r11unorm": [THREE.R11_EAC_Format],
  "eac-r11snorm": [THREE.SIGNED_R11_EAC_Format],
  "eac-rg11unorm": [THREE.RG11_EAC_Format],
  "eac-rg11snorm": [THREE.SIGNED_RG11_EAC_Format],
  r8unorm: [THREE.RedFormat],
  r8snorm: [THREE.RedFormat, THREE.ByteType],
  rg8unorm: [THREE.RGFormat],
  rg8snorm: [THREE.RGFormat, THREE.ByteType],
  rgba8unorm: [THREE.RGBAFormat],
  rgba16float: [THREE.RGBAFormat, THREE.HalfFloatType],
  rgb9e5ufloat: [THREE.RGBFormat, THREE.UnsignedInt5999Type],
};
