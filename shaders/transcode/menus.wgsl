// Choosing from a menu of ranges. A cost is 16 times a sum of squared errors.

// A cost, with a class of endpoints and a column in two bits each below it. So the least is the best.
alias Choice = u32;

const NO_CHOICE = 0xFFFFFFFFu;

fn cost_of(choice: Choice) -> u32 {
    return choice >> 4u;
}

// The best class for a column, whose `costs` and `more_costs` are `entries`.
fn best_choice(entries: vec2<u32>, column: u32, cost: u32, class_costs: vec2<i32>) -> Choice {
    let costs = 4u * vec3(entries.x & 0xFFFFu, entries.x >> 16u, entries.y & 0xFFFFu) + vec3(vec2<u32>(class_costs), 0u) + cost;
    let choices = 16u * costs + vec3(4u, 8u, 12u) + column;
    return min(min(choices.x, choices.y), choices.z);
}

fn to_symbolic(choice: Choice, split: Split, lines: vec4<u32>, weights: vec4<u32>) -> Symbolic {
    let form_class = (choice >> 2u) & 3u;
    let weight_range = load_range(byte_of(tables.astc.menus[kind_of(split)].ranges.x, choice));
    let endpoint_range = load_range(byte_of(tables.astc.menus[kind_of(split)].ranges[form_class], choice));
    return Symbolic(split, form_class, weight_range, endpoint_range, lines, weights);
}
