// What this browser remembers. Its storage may be turned off or full.

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`luxd:${key}`)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Whether it was stored. */
export function store(key, value) {
  try {
    localStorage.setItem(`luxd:${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
