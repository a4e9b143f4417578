// The embedded data, with its compressed arrays opened.

async function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if ("gzip" in value) {
    const bytes = Uint8Array.from(atob(value.gzip), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new globalThis[value.array](await new Response(stream).arrayBuffer());
  }
  await Promise.all(Object.keys(value).map(async (key) => (value[key] = await unpack(value[key]))));
  return value;
}

const data = await unpack(JSON.parse(byId("payload").textContent));

// One date of the slider. A window that failed has no banks.
function frameAt(index) {
  const { starts, source, target, lag, strength, present, days } = data.frames;
  const links = [];
  for (let k = starts[index]; k < starts[index + 1]; k++) {
    const [from, to] = [data.banks[source[k]], data.banks[target[k]]];
    links.push({ from, to, lag: lag[k], weight: strength[k] / 20, across: from.group !== to.group });
  }
  const banks = data.banks.filter((_, k) => present[index * data.banks.length + k]);
  const degrees = new Map(banks.map((bank) => [bank, { sent: 0, received: 0 }]));
  for (const link of links) {
    degrees.get(link.from).sent++;
    degrees.get(link.to).received++;
  }
  return { day: days[index], banks, links, degrees };
}
