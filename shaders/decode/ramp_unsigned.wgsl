// A ramp of values in 0..255. A signed ramp's -1..1 is mapped to that, rounded to nearest.
//
// Each kernel supplies `SIGNED`.

#import decode/ramp_8bit
#import vectors

fn to_unsigned(bytes: u32) -> u32 {
    // Flipping the sign bits adds 128 to each byte. A negative value gets only 127, so that -127 becomes 0.
    return select(bytes, (bytes ^ (128u * EACH_BYTE)) - ((bytes >> 7u) & EACH_BYTE), SIGNED);
}

fn read_unsigned(block: vec2<u32>) -> Ramp {
    let ramp = read_ramp(block);
    return Ramp(vec2(to_unsigned(ramp.palette.x), to_unsigned(ramp.palette.y)), ramp.indices);
}
