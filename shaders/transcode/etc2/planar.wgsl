// ETC2's "planar" mode: a smooth slope of colour, fitted by least squares.
//
// It stores three colours: O at the first texel, H four texels to the right of that, and V four below it. With
// u = 2x - 3 and v = 2y - 3, which are 0 at the block's centre, a texel is (M + u (H - O) + v (V - O)) / 8, where
// M = 2O + 3H + 3V. Those three terms do not disturb each other, so each is fitted from one sum over the texels:
// that of the colours, of u times them, and of v times them.

#import transcode/etc2/groups
#import transcode/etc2/measures

// The ranks of O, H and V have 6, 7 and 6 bits.
struct Slope {
    origin: vec3<i32>,
    right: vec3<i32>,
    below: vec3<i32>,
    loss: i32,
}

// From 16ths of an 8-bit step. The scales are 2^18 times the largest rank, over 16 times 255.
fn to_corner(sixteenths: vec3<i32>) -> vec3<i32> {
    return min(max(to_rank(sixteenths, vec3(4048, 8160, 4048)), vec3(0)), vec3(63, 127, 63));
}

fn widen_corner(ranks: vec3<i32>) -> vec3<i32> {
    return vec3(widen_rank(ranks.r, 6u), widen_rank(ranks.g, 7u), widen_rank(ranks.b, 6u));
}

fn fit_slope(moments: Moments) -> Slope {
    let sums = moments.sums;
    let across = moments.across;
    let down = moments.down;
    // A fifth of a moment is the rise from one texel to the next, in 8ths.
    let rise_across = to_rank(4 * across, vec3(13107));
    let rise_down = to_rank(4 * down, vec3(13107));
    let start = sums - 3 * (rise_across + rise_down);
    var slope = Slope(to_corner(start), to_corner(start + 8 * rise_across), to_corner(start + 8 * rise_down), 0);

    let origin = widen_corner(slope.origin);
    let width = widen_corner(slope.right) - origin;
    let height = widen_corner(slope.below) - origin;
    let middle = 8 * origin + 3 * (width + height);
    // The sum of |colour - texel|^2, multiplied out, without |colour|^2.
    slope.loss = (dot(middle, middle - sums) + dot(width, 5 * width - across) + dot(height, 5 * height - down)) >> 2u;
    return slope;
}
