// Runs the same calls in a frame with the browser's BC and in one with ours, and lists where their logs differ.

const frames = new Map();

function frame(query) {
  if (!frames.has(query)) {
    const element = Object.assign(document.createElement("iframe"), { src: `frame.html?${query}` });
    frames.set(query, new Promise((resolve) => (element.onload = () => resolve(element.contentWindow))));
    document.body.append(element);
  }
  return frames.get(query);
}

async function inFrame(query, module, name, ...parameters) {
  return (await (await frame(query)).load(module))[name](...parameters);
}

/** An entry has `what` and either a `result` or `texels`, which may differ by `slack`, in 255. */
function difference(expected, actual, { meanSlack, ignoresCodes }) {
  if (!expected.texels) {
    const [a, b] = [expected, actual].map(({ result }) => JSON.stringify(result).replace(ignoresCodes ? /INVALID_\w+/g : /^$/, "an error"));
    return a !== b && `${b}, in place of ${a}`;
  }
  const errors = Array.from(expected.texels, (value, at) => Math.abs(value - actual.texels[at]));
  const largest = errors.reduce((a, b) => Math.max(a, b), 0);
  const [worst, error] = [errors.indexOf(largest) & ~3, meanSlack ? errors.reduce((a, b) => a + b, 0) / errors.length : largest];
  return !(error <= (meanSlack ?? expected.slack)) && `texels are off by ${error}: ${actual.texels.slice(worst, worst + 4)}, in place of ${expected.texels.slice(worst, worst + 4)}, at texel ${worst / 4}`;
}

async function compare(query, module, name, parameterLists, options = {}) {
  const summary = { faults: [], calls: 0, errors: 0, pictures: 0 };
  for (const parameters of parameterLists) {
    const [expected, actual] = [await inFrame("", module, name, ...parameters), await inFrame(query, module, name, ...parameters)];
    const first = expected.findIndex((entry, at) => difference(entry, actual[at], options));
    if (first >= 0) summary.faults.push(`${parameters}, step ${first}: ${expected[first].what}: ${difference(expected[first], actual[first], options)}`);
    summary.calls += expected.length;
    summary.errors += expected.filter(({ result }) => /INVALID|Error/.test(JSON.stringify(result))).length;
    summary.pictures += expected.filter(({ texels }) => texels && new Set(texels).size > 4).length;
  }
  return summary;
}

window.steps = { compare, inFrame };

// A browser that nothing drives gets its steps from the server, and posts their results.
if (location.search === "?alone") {
  const results = [];
  for (const [name, ...parameters] of await (await fetch("/steps")).json()) results.push(await window.steps[name](...parameters).catch((error) => `${error}\n${error.stack}`));
  await fetch("/steps", { method: "POST", body: JSON.stringify(results) });
}
