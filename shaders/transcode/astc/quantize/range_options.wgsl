// Sharing a block's bits between weights and endpoints ("Data Size Determination").
//
// Each kind of split has four options, which are four ranges of weights. With a class of endpoints, an option leaves
// room for one range of endpoints, which a decoder works out by itself. The loss of a choice is the sum of:
//
// 1. what the texels lose with that many weights, which the caller has estimated;
// 2. what the line loses by the assumptions of that class;
// 3. what rounding to that range of endpoints loses on average, from a table.
//
// Two partitions of class 3 leave only coarse endpoints. But at the edge of a shape, one of them is often opaque.
// Their classes can then be mixed, which saves two values of the sixteen.
//
// Each kernel supplies `tables`.

#import bits
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/quantize/ranges
#import vectors

// A loss, with a code for the classes of endpoints in three bits below it, and an option in two. So the least is the best.
alias Choice = u32;

const NO_CHOICE = 0xFFFFFFFFu;
// The code for class 2 in the first partition and class 3 in the second. The next is for the other way round, and a
// lower code is the class of all lines.
const MIXED = 4u;

fn loss_of(choice: Choice) -> u32 {
    return choice >> 5u;
}

// The choices of classes 1 and 2, and the better mixed one, before any other loss. Each line has its loss in those classes.
fn class_choices(first: vec2<i32>, second: vec2<i32>) -> vec3<u32> {
    let choices = 32u * vec4<u32>(vec4(first + second, first.y, second.y)) + 4u * vec4(1u, 2u, MIXED, MIXED + 1u);
    return vec3(choices.xy, min(choices.z, choices.w));
}

// The best classes for an option, whose `losses` and `more_losses` are `entries`. `inexact` is how much rounding
// harms these endpoints in class 1, from 0 to 16 for an average line.
fn best_choice(entries: vec2<u32>, option: u32, loss: u32, classes: vec3<u32>, inexact: u32) -> Choice {
    let choices = vec4(classes.x, 4u * 3u, classes.yz) + 32u * vec4(inexact, vec3(16u)) * vec4(and2(entries, 0xFFFFu), shr2(entries, 16u));
    return min(min(choices.x, choices.y), min(choices.z, choices.w)) + 32u * loss + option;
}

fn to_symbolic(choice: Choice, split: Split, lines: vec4<u32>, weights: vec4<u32>) -> Symbolic {
    let code = (choice >> 2u) & 7u;
    let weight_range = byte_of(whole_vector(tables.astc.options[kind_of(split)].steps).w, choice);
    let endpoint_range = byte_of(whole_vector(tables.astc.options[kind_of(split)].each[choice & 3u]).w, select(code, 0u, code >= MIXED));
    let classes = select(0x11u * code, select(0x32u, 0x23u, code > MIXED), code >= MIXED);
    return Symbolic(split, classes, whole_vector(tables.astc.ranges[weight_range]).x, load_range(endpoint_range), lines, weights);
}
