// BC7 to ETC2 RGBA8. The block is decoded, and its alphas and its colours are then fitted apart.

#import decode/bc7
#import grid
#import texels
#import transcode/eac/fit
#import transcode/etc2/choose
#import transcode/etc2/texels
#import transcode/halves/words
#import transcode/store_block
#import vectors

fn transcode(invocation: vec2<u32>, place: u32) {
    let header = read_header(invocation);
    var rows = Texels();
    var alphas = vec4(0u);
    for (var row = 0u; ; row++) {
        rows = with_last_row(rows, decode_row(header, row));
        alphas = vec4(alphas.yzw, dot(shr4(rows.row3, 24u), BYTE_PLACES));
        if is_last(row, 4u) {
            break;
        }
    }
    store_block(place, vec4(to_eac(alphas), to_etc2(read_texels(rows))));
}
