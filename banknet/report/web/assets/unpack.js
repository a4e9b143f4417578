// The embedded data, with its compressed arrays opened.

async function unpack({ block, ...rest }) {
  const bytes = Uint8Array.from(atob(block), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const buffer = await new Response(stream).arrayBuffer();
  function opened(value) {
    if (value === null || typeof value !== "object") return value;
    if (typeof value.array === "string") {
      const array = new globalThis[value.array](buffer, value.at, value.size);
      return value.over ? Float64Array.from(array).map((steps) => steps / value.over) : array;
    }
    for (const key of Object.keys(value)) value[key] = opened(value[key]);
    return value;
  }
  return opened(rest);
}

const data = await unpack(JSON.parse(byId("payload").textContent));
const countryNames = new Map(data.countries);
