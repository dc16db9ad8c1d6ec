// BC6H to RGBA16 float.

#import decode/bc6h
#import vectors

// Two packed words per texel.
struct Span {
    left: vec4<u32>,
    right: vec4<u32>,
}

fn decode_row(header: Header, row: u32) -> Span {
    let halves = row_halves(header, row);
    // A reserved mode gives opaque black.
    let opaque = vec4(HALF_ONE << 16u);
    let rg = select(shr4(halves.red, 16u) + and4(halves.green, 0xFFFF0000u), vec4(0u), header.is_reserved);
    let ba = select(shr4(halves.blue, 16u) + opaque, opaque, header.is_reserved);
    return Span(vec4(rg.x, ba.x, rg.y, ba.y), vec4(rg.z, ba.z, rg.w, ba.w));
}
