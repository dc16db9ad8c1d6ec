// Fitting a line to texels whose levels are known, by least squares.

fn total(values: vec4<u32>) -> u32 {
    return values.x + values.y + values.z + values.w;
}

// Sums over some texels.
struct Sums {
    count: i32,
    levels: i32,
    squared_levels: i32,
    colors: vec4<i32>,
    // Of each colour times its level.
    moments: vec4<i32>,
}

// The line from level 0 to level `steps` with the least squared error.
fn regress(sums: Sums, steps: u32) -> Line {
    let determinant = sums.count * sums.squared_levels - sums.levels * sums.levels;
    // With all texels at one level, their mean is best.
    let is_point = determinant == 0;
    let start = select(sums.squared_levels * sums.colors - sums.levels * sums.moments, sums.colors, is_point);
    let end = start + i32(steps) * (sums.count * sums.moments - sums.levels * sums.colors);
    let denominator = select(determinant, sums.count, is_point);
    return Line(pack(divide_to_bytes(start, denominator)), pack(divide_to_bytes(end, denominator)));
}

// By channel, times `steps` squared: how much less the squared error is with this line than with all
// texels at 0. It can overflow, but the error that is left never does.
fn explained(sums: Sums, line: Line, steps: u32) -> vec4<u32> {
    let start = unpack(line.x);
    let of_start = vec4<u32>(start * (2 * sums.colors - sums.count * start)) * (steps * steps);
    let of_slope = 2 * i32(steps) * (sums.moments - sums.levels * start) - along(line) * sums.squared_levels;
    return of_start + vec4<u32>(along(line)) * vec4<u32>(of_slope);
}
