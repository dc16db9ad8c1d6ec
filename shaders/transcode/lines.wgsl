// The lines that colours lie on, and the ways to split a block between two.
//
// A block is one line, or is split in one of two ways. Two partitions give each line some of the texels ("Partition
// Pattern Generation"). Two planes give one channel a line and weights of its own ("Dual-Plane Decoding"). Either
// way, a line stands for a `Part`, so the same code fits them all.
//
// Needs: vectors.

// A colour is a word of four bytes, with red lowest.
fn unpack(color: u32) -> vec4<i32> {
    return vec4<i32>(four_fields(color, 8u, 0xFFu));
}

fn pack(color: vec4<i32>) -> u32 {
    return u32(color.r + (color.g << 8u) + (color.b << 16u)) + (u32(color.a) << 24u);
}

fn brightness(color: vec4<i32>) -> i32 {
    return color.r + color.g + color.b;
}

// The colours at its start and its end.
alias Line = vec2<u32>;

// Two lines in different channels, as one.
fn merged(a: Line, b: Line) -> Line {
    return Line(a.x | b.x, a.y | b.y);
}

fn along(line: Line) -> vec4<i32> {
    return unpack(line.y) - unpack(line.x);
}

fn darker_first(line: Line) -> Line {
    return select(line, line.yx, brightness(along(line)) < 0);
}

// How a block is divided between two lines: by texels, by channels, or not at all.
struct Split {
    // A bit for each texel of the second partition, and ASTC's seed for that from bit 16 up. Or 0.
    pattern: u32,
    // The byte of the channel that has a plane of weights to itself, or 0.
    own_channel: u32,
}

// What one line stands for: a bit per texel, and a byte per channel.
struct Part {
    texels: u32,
    channels: u32,
}

fn line_count(split: Split) -> u32 {
    return select(2u, 1u, (split.pattern | split.own_channel) == 0u);
}

fn part_of(split: Split, line: u32) -> Part {
    let is_second_partition = (line == 1u) & (split.own_channel == 0u);
    let second = split.pattern & 0xFFFFu;
    let texels = select(0xFFFFu - second, second, is_second_partition);
    return Part(texels, select(~split.own_channel, split.own_channel, (line == 1u) & !is_second_partition));
}

// 0 for one line, 1 for two planes, and 2 for two partitions. It picks the range options.
fn kind_of(split: Split) -> u32 {
    return select(select(0u, 2u, split.pattern != 0u), 1u, split.own_channel != 0u);
}

// ---- Only in the kernel: what a vector library has.

fn largest(values: vec4<i32>) -> i32 {
    return max(max(values.x, values.y), max(values.z, values.w));
}
