// A block's colours as an ETC2 block. The format is in the Khronos Data Format Specification.
//
// ETC2 splits a block's texels into two groups. Each group has a base colour, and each texel adds one of a few
// modifiers to all three channels of that. So within a group only the brightness varies. Or the block has no groups,
// and is one smooth slope of colour.
//
// 1. Read the source: four colours and which texels have each (palette), or any sixteen (texels). The steps after this
//    never look at single texels, but at a few sums of them (measures).
// 2. Make five splits, and fit a base and a table of modifiers to both groups of each (groups).
// 3. Fit the slope (planar).
// 4. Keep what loses least, and turn it into bits (pack).
//
// A loss is a sum of squared errors in 8-bit steps, less the sum of the squared colours. That part is the same for
// every choice, and without it a loss takes seven products.
//
// The "individual" mode is never used. It would gain 0.03 dB, and RGB8A1 lacks it. So a block without holes has the
// same bits in RGB8 and in RGB8A1.
//
// Each kernel supplies `ColorSource`, `cuts_of`, `group_of`, `holes_of`, `is_flat`, `moments_of`.

#import bits
#import grid
#import transcode/etc2/groups
#import transcode/etc2/pack
#import transcode/etc2/planar

const SPLITS = 5u;
const NO_FIT = 0x0FFFFFFF;

// The first two splits are halves of the block, and the others cut the line through its colours.
fn mode_of(split: u32) -> u32 {
    return select(split, split - 1u, split > MODE_T);
}

// T sets the colour at one end of the line apart. H cuts the line in the middle.
fn first_group(colors: ColorSource, split: u32) -> u32 {
    let cuts = cuts_of(colors);
    let halves = select(LEFT_HALF, TOP_HALF, split == 1u);
    return select(halves, select(select(cuts.x, cuts.y, split == 3u), cuts.z, split == 4u), split >= 2u);
}

// The two groups of a split.
struct Fits {
    first: Fit,
    second: Fit,
}

fn fit_split(colors: ColorSource, split: u32) -> Fits {
    // Each fit makes way for the next, which it limits.
    var fits = Fits();
    for (var place = 0u; ; place++) {
        let texels = first_group(colors, split);
        let group = group_of(colors, select(texels, ~texels, place == 1u));
        let rules = rules_of(mode_of(split), place == 1u, holes_of(colors), fits.second.choice);
        fits.first = fits.second;
        fits.second = fit_group(group, rules);
        if is_last(place, 2u) {
            break;
        }
    }
    return fits;
}

fn loss_of(colors: ColorSource, mode: u32, fits: Fits) -> i32 {
    // H cannot have holes here, and stores a bit in the order of its bases, which must therefore differ.
    let is_illegal = (mode == MODE_H) & ((holes_of(colors) != 0u) | (fits.first.choice == fits.second.choice));
    // Unlike halves would draw stripes across an area of one colour.
    let is_striped = (mode < MODE_T) & is_flat(colors) & (fits.first.loss != fits.second.loss);
    return select(fits.first.loss + fits.second.loss, NO_FIT, is_illegal | is_striped);
}

fn to_etc2(colors: ColorSource) -> vec2<u32> {
    // Both choices of the best split. To save a register, its number is the low three bits of `least`, below its loss.
    var best = vec2(0u);
    var least = 8 * NO_FIT;
    // Tested at its foot, this loop would let a phone's compiler keep its values for the packing, and spill them.
    for (var split = 0u; split < rolled(SPLITS); split++) {
        let fits = fit_split(colors, split);
        // Unless the mode is hidden, what the fits knew of it stays in registers until here.
        let score = 8 * loss_of(colors, mode_of(hidden(vec4(split)).x), fits) + i32(split);
        if score < least {
            best = vec2(fits.first.choice, fits.second.choice);
            least = score;
        }
    }
    let split = u32(least & 7);
    let grouped = pack_split(colors, Split(mode_of(split), first_group(colors, split), best.x, best.y));
    let slope = fit_slope(moments_of(colors));
    return select(grouped, pack_slope(slope), (slope.loss <= (least >> 3u)) & is_zero(holes_of(colors)));
}
