// Fitting a line to texels whose ranks are known, by least squares.
//
// A texel at rank r gets `start + r * slope`. The best start and slope solve two linear equations, whose terms are
// five sums over the texels. The same sums give the squared error that is left, so no texel is visited again.

#import transcode/astc/divide
#import transcode/astc/lines

// Sums over some texels.
struct Sums {
    count: i32,
    ranks: i32,
    squared_ranks: i32,
    colors: vec4<i32>,
    // Of each colour times its rank.
    moments: vec4<i32>,
}

// The line from rank 0 to rank `steps` with the least squared error.
fn regress(sums: Sums, steps: u32) -> Line {
    let determinant = sums.count * sums.squared_ranks - sums.ranks * sums.ranks;
    // With all texels at one rank, their mean is best.
    let is_point = determinant == 0;
    let start = select(sums.squared_ranks * sums.colors - sums.ranks * sums.moments, sums.colors, is_point);
    let end = start + i32(steps) * (sums.count * sums.moments - sums.ranks * sums.colors);
    let denominator = select(determinant, sums.count, is_point);
    return Line(pack(divide_to_bytes(start, denominator)), pack(divide_to_bytes(end, denominator)));
}

// By channel, times `steps` squared: how much less the squared error is with this line than with all
// texels at 0. It can overflow, but the error that is left does not.
fn explained(sums: Sums, start: vec4<i32>, along: vec4<i32>, steps: u32) -> vec4<u32> {
    let of_start = vec4<u32>(start * (2 * sums.colors - sums.count * start)) * (steps * steps);
    let of_slope = 2 * i32(steps) * (sums.moments - sums.ranks * start) - along * sums.squared_ranks;
    return of_start + vec4<u32>(along) * vec4<u32>(of_slope);
}

// ---- Only in the kernel: what a vector library has.

fn total(values: vec4<u32>) -> u32 {
    return values.x + values.y + values.z + values.w;
}
