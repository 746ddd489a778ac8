/** Tells other scripts of a change that the user did not type. */
export function fire(target, type) {
  target.dispatchEvent(new Event(type, { bubbles: true }));
}
