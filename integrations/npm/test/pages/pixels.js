/** What a canvas shows, in the task that drew it. */
export function pixelsOf(canvas) {
  const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  context.drawImage(canvas, 0, 0);
  const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
  return btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(""));
}

export const fetchBytes = async (name) => (await fetch(`/files/${name}`)).arrayBuffer();

/** Each level of the sample sky, as six faces of half floats. */
export async function skyLevels() {
  const [halves, levels] = [new Uint16Array(await fetchBytes("sky.raw")), []];
  const header = new Uint32Array(await fetchBytes("sky.dds"), 0, 8);
  for (let level = 0, at = 0; level < header[7]; level++) {
    const side = header[4] >> level;
    levels.push({ side, faces: [0, 1, 2, 3, 4, 5].map(() => halves.subarray(at, (at += 4 * side * side))) });
  }
  return levels;
}

/** Directions that show all six faces of a cube between them. */
export const DIRECTIONS = [[1, 0.8, 1], [-1, -0.8, -1]];
