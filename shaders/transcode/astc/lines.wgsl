// The lines that colours lie on, and the ways to split a block between two.
//
// A block is one line, or is split in one of two ways. Two partitions give each line some of the texels ("Partition
// Pattern Generation"). Two planes give one channel a line and weights of its own ("Dual-Plane Decoding"). Either
// way, a line stands for a `Part`, so the same code fits them all.

#import bits
#import vectors

const ALPHA_BYTE = 0xFF000000u;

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

// How a block is divided between two lines, in one word to save registers. It is one of these:
//
// - `ONE_LINE`, or `LONG_LINE`, which is the same with more weights to choose from.
// - A pattern: a bit for each texel of the second partition, and ASTC's seed for that from bit 16 up.
// - What `by_channel` gives: the top bit, and below it the channel that has a plane of weights to itself.
alias Split = u32;

const ONE_LINE = 0u;
const LONG_LINE = 3u << 26u;
const PATTERN_BITS = 0x3FFFFFFu;

fn by_channel(channel: u32) -> Split {
    return (4u + channel) << 29u;
}

// What one line stands for: a bit per texel, and a byte per channel.
struct Part {
    texels: u32,
    channels: u32,
}

fn line_count(split: Split) -> u32 {
    return select(2u, 1u, is_one_line(split));
}

fn part_of(split: Split, line: u32) -> Part {
    let second = split & 0xFFFFu;
    // The channel's number, times 8, is where its byte starts.
    let own_channel = select(0u, 0xFFu << ((split >> 26u) & 24u), has_planes(split));
    let is_second = line == 1u;
    return Part(select(0xFFFFu - second, second, is_second & !has_planes(split)), select(~own_channel, own_channel, is_second & has_planes(split)));
}

// 0 for one line, 1 for two planes, 2 for two partitions, and 3 for a long line. It picks the range options.
fn kind_of(split: Split) -> u32 {
    return select(select(split >> 26u, 2u, has_partitions(split)), 1u, has_planes(split));
}

fn largest(values: vec4<i32>) -> i32 {
    return max(max(values.x, values.y), max(values.z, values.w));
}

// ---- Only in the kernel: a split's fields, and indexing.

fn is_one_line(split: Split) -> bool {
    return is_zero(split & ~LONG_LINE);
}

fn has_planes(split: Split) -> bool {
    return split >= by_channel(0u);
}

fn has_partitions(split: Split) -> bool {
    return (split & 0xFFFFu) != 0u;
}

// Only a buffer may be indexed at run time.
fn row_word(rows: vec4<u32>, row: u32) -> u32 {
    let pair = select(rows.xy, rows.zw, row >= 2u);
    return select(pair.x, pair.y, (row & 1u) != 0u);
}
