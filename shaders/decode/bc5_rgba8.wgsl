// BC5 to RGBA8: a normal map, whose blue is the Z that makes red and green a unit vector.

#import decode/ramp_8bit
#import decode/ramp_unsigned
#import grid

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

struct Header {
    red: Ramp,
    green: Ramp,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let block = load_block(invocation, 0u);
    return Header(read_unsigned(block.xy), read_unsigned(block.zw));
}

// One step of a square root, which is found bit by bit from the top. Drivers round `sqrt` differently.
fn with_bit(root: vec4<i32>, bit: i32, square: vec4<i32>) -> vec4<i32> {
    let larger = root + bit;
    return select(root, larger, larger * larger <= square);
}

fn decode_row(header: Header, row: u32) -> Span {
    let red = ramp_row(header.red, row);
    let green = ramp_row(header.green, row);
    // With x = 2 * red - 255 and y likewise, this is (255^2 - x^2 - y^2) / 4, rounded down.
    let square = vec4<i32>(red * (255u - red) + green * (255u - green)) - 16257;
    let high = with_bit(with_bit(with_bit(vec4(0), 64, square), 32, square), 16, square);
    let half_z = with_bit(with_bit(with_bit(with_bit(high, 8, square), 4, square), 2, square), 1, square);
    return settled(red + green * 0x100u + vec4<u32>(half_z) * 0x10000u + 0xFF800000u);
}
