// Sharing a block's bits between weights and endpoints ("Data Size Determination").
//
// Each kind of split has four options, which are four ranges of weights. With a class of endpoints, an option leaves
// room for one range of endpoints, which a decoder works out by itself. The loss of a choice is the sum of:
//
// 1. what the texels lose with that many weights, which the caller has estimated;
// 2. what the line loses by the assumptions of that class;
// 3. what rounding to that range of endpoints loses on average, from a table.
//
// Needs: bits, transcode/lines, transcode/pack, transcode/ranges. Each kernel supplies `tables`.

// A loss, with a class of endpoints and an option in two bits each below it. So the least is the best.
alias Choice = u32;

const NO_CHOICE = 0xFFFFFFFFu;

fn loss_of(choice: Choice) -> u32 {
    return choice >> 4u;
}

// The best class for an option, whose `losses` and `more_losses` are `entries`.
fn best_choice(entries: vec2<u32>, option: u32, loss: u32, class_losses: vec2<i32>) -> Choice {
    let losses = 4u * vec3(entries.x & 0xFFFFu, entries.x >> 16u, entries.y & 0xFFFFu) + vec3(vec2<u32>(class_losses), 0u) + loss;
    let choices = 16u * losses + vec3(4u, 8u, 12u) + option;
    return min(min(choices.x, choices.y), choices.z);
}

fn to_symbolic(choice: Choice, split: Split, lines: vec4<u32>, weights: vec4<u32>) -> Symbolic {
    let form_class = (choice >> 2u) & 3u;
    let weight_range = load_range(byte_of(tables.astc.options[kind_of(split)].ranges.x, choice));
    let endpoint_range = load_range(byte_of(tables.astc.options[kind_of(split)].ranges[form_class], choice));
    return Symbolic(split, form_class, weight_range, endpoint_range, lines, weights);
}
