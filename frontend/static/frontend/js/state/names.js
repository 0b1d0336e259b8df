// Finding stations by a list of names, as it comes from a document or a spreadsheet.

/** @param {string} name */
const plain = (name) => name.normalize("NFKC").toLowerCase().replace(/\s+/g, "");

const CODE = /[([【]?\d{5}[)\]】]?$|[([【][a-z]?\d+[)\]】]$|^\d{5}-?/;
const KIND_OF_PLACE =
  /(?<=..)(?:(?:.+族)?自治[州县旗]|(?:国家)?(?:基本|基准|一般)?(?:气象|雷达)?站|[地林]?区|[市县州盟旗])$/;

/** 武汉市, 武汉站 and 武汉(57494) all mean 武汉, but 房县 and 荆州 keep their last character. @param {string} name */
const stem = (name) => (plain(name).replace(CODE, "") || plain(name)).replace(KIND_OF_PLACE, "");

/** Less its number in a list, as in 1.武汉, (1)武汉 or ①武汉. @param {string} name */
const unnumbered = (name) => plain(name).replace(/^(?:\(?\d{1,3}[.):]|\d{1,3}(?=\p{Script=Han})|[-•·*])(?=\D)/u, "");

/** Whether pasted text is mostly names of these stations, with no coordinates. @param {string} text @param {DraftStation[]} stations */
export function namesStations(text, stations) {
  if (/\d\.\d|\d[°度]|(?:^|[\s,;，])[-+]?\d+[ \t,;，]+[-+]?\d+(?:$|[\s,;，])/.test(text)) return false;
  const { ids, unknown } = matchNames(text, stations);
  return ids.size > unknown.length;
}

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
  const find = (name) => exactly(name) ?? loosely(name) ?? exactly(unnumbered(name)) ?? loosely(unnumbered(name));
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
      if (found.length === 0 && !(isRow && /^[-+\d.()（）]+$/.test(name))) unknown.add(name);
    }
  }
  return { ids, unknown: [...unknown], repeated: [...repeated] };
}
