// The entry point of every transcoding kernel. An invocation writes 16 bytes: one block, or two
// of 8 bytes. For EAC and ETC2, each kernel's `transcode` is in halves/, and the work starts in eac/fit and
// etc2/choose. The rest of this is about ASTC.
//
// An ASTC block holds one or two lines through colour space, and for each texel a weight that says where on its
// line it lies. Endpoints and weights share the block's 128 bits, so more weights mean coarser endpoints. A
// transcoder starts in the format's own file: astc/bc1, astc/bc2_bc3, astc/bc7 or astc/bc6h. That goes through four
// stages, each of which has a folder:
//
// 1. split: choose whether the block is one line, two partitions or two planes.
// 2. fit: find each line, and the weight of each texel on it.
// 3. quantize: share the bits between weights and endpoints, and round the endpoints to their range.
// 4. pack: turn that `Symbolic` block into bits.
//
// Five words have a fixed meaning here:
//
// - A rank is a quantised value's place in its range, from 0 up to the range's `steps`.
// - A loss is 16 times a sum of squared errors, which count in 8-bit steps. So an error of 1 in one channel of
//   every texel is a loss of 256.
// - A position is where a texel lies on a line, from 0 to 255.
// - A share is the same as a decoder has it: a weight, out of 64.
// - A plane is a set of weights. With two planes, one channel has weights of its own.
//
// Names in quotes are sections on ASTC in the Khronos Data Format Specification. Each file with a target's
// arithmetic has a twin in src/transcode, with functions of the same names that give the same bits.
//
// Each kernel supplies `transcode`.

#import transcode/store_block

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    transcode(id.xy, place_of(id.xy));
}
