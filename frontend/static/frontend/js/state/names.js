// Finding stations by a list of names, as it comes from a document or a spreadsheet.

/** @param {string} name */
const plain = (name) => name.normalize("NFKC").toLowerCase().replace(/\s+/g, "");

/** 武汉市 and 武汉站 both mean 武汉, but 房县 keeps its last character. @param {string} name */
const stem = (name) => plain(name).replace(/(?<=..)(?:气象站|雷达站|站|市|县|区)$/, "");

/**
 * @param {string} text names parted by lines, commas, tabs or spaces, perhaps among other columns
 * @param {DraftStation[]} stations
 * @returns {{ids: Set<string>, unknown: string[], repeated: string[]}} a repeated name gives all its stations
 */
export function matchNames(text, stations) {
  /** @param {(name: string) => string} key */
  function indexBy(key) {
    /** @type {Map<string, DraftStation[]>} */
    const index = new Map();
    for (const station of stations) index.set(key(station.name), [...(index.get(key(station.name)) ?? []), station]);
    return (/** @type {string} */ name) => index.get(key(name));
  }
  const [exactly, loosely] = [indexBy(plain), indexBy(stem)];
  /** @param {string} name */
  const find = (name) => exactly(name) ?? loosely(name);
  /** @param {string} cell */
  const namesIn = (cell) => (find(cell) || !cell.split(/\s+/).some(find) ? [cell] : cell.split(/\s+/));

  const [ids, unknown, repeated] = [new Set(), new Set(), new Set()];
  for (const line of text.split(/[\r\n]+/)) {
    const cells = line.split(/[\t,，;；、。|]+/).map((cell) => cell.replace(/^[\s"“]+|[\s"”]+$/g, ""));
    const names = (find(line) ? [line] : cells).flatMap(namesIn).filter(plain);
    const isRow = names.some(find);
    for (const name of names) {
      const found = find(name) ?? [];
      for (const { id } of found) ids.add(id);
      if (found.length > 1) repeated.add(name);
      if (found.length === 0 && !(isRow && /^[-+\d.]+$/.test(name))) unknown.add(name);
    }
  }
  return { ids, unknown: [...unknown], repeated: [...repeated] };
}
