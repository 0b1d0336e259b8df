// A region can run to megabytes, and must not be read again at each step of a drag.

/**
 * Work something out once for each object. Nothing in a draft is changed in place, so the answer stays true.
 * @template {object} Owner
 * @template Answer
 * @param {(owner: Owner) => Answer} compute
 * @returns {(owner: Owner) => Answer}
 */
export function remembered(compute) {
  const answers = new WeakMap();
  return (owner) => {
    if (!answers.has(owner)) answers.set(owner, compute(owner));
    return answers.get(owner);
  };
}

/** A short name for a value, the same for equal values, and its length as JSON. */
export const digestOf = remembered((value) => {
  const text = JSON.stringify(value);
  let [first, second] = [0x811c9dc5, text.length];
  for (let i = 0; i < text.length; i++) {
    first = Math.imul(first ^ text.charCodeAt(i), 0x01000193);
    second = Math.imul((second << 13) | (second >>> 19), 0x5bd1e995) + text.charCodeAt(i);
  }
  return { name: `${first >>> 0}.${second >>> 0}`, length: text.length };
});

/**
 * Skip a call whose arguments are those of the last.
 * @template {unknown[]} Arguments
 * @param {(...values: Arguments) => unknown} draw
 * @returns {(...values: Arguments) => void}
 */
export function whenChanged(draw) {
  /** @type {unknown[] | undefined} */
  let last;
  return (...values) => {
    if (last?.every((value, index) => value === values[index])) return;
    last = values;
    draw(...values);
  };
}
