const HEIGHTS = /\.(hgts?|tiff?|img)(\.(zip|gz))?$|\.(tar|tar\.gz|tgz)$/i;
/** A zip lists its files at its end, as plain text. */
const LISTING_BYTES = 500_000;

/** Whether a dropped file is a terrain, by its name or the names inside it. @param {File} file */
export async function holdsHeights(file) {
  if (HEIGHTS.test(file.name)) return true;
  if (/^\s*n(cols|rows)\s/i.test(await file.slice(0, 100).text())) return true;
  if (!/\.zip$/i.test(file.name)) return false;
  const end = new TextDecoder("latin1").decode(await file.slice(-LISTING_BYTES).arrayBuffer());
  const listing = end.slice(end.indexOf("PK\x01\x02"));
  return /\.(hgt|tif|img|asc)|_dem\.zip|[NS]\d\d[EW]\d{3}\.zip/i.test(listing);
}
