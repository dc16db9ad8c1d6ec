// A row of a ramp as four values in 0..255. A signed ramp's -1..1 is mapped to that, rounded to nearest.
//
// Each kernel supplies `SIGNED`.

#import decode/ramp_8bit
#import vectors

fn unsigned_row(ramp: Ramp, row: u32) -> vec4<u32> {
    let bytes = ramp_row(ramp, row);
    // Flipping the sign bits adds 128 to each byte. A negative value gets only 127, so that -127 becomes 0.
    let mapped = (bytes ^ (128u * EACH_BYTE)) - ((bytes >> 7u) & EACH_BYTE);
    return four_fields(select(bytes, mapped, SIGNED), 8u, 255u);
}
