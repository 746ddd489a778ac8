const ID_ATTRIBUTES = ['id', 'for', 'form', 'aria-describedby', 'aria-labelledby', 'aria-controls', 'href'];

let renamings = 0;

/** Renames those ids within elements of another page that this page has too. */
export function avoidIdsInUse(roots) {
  const all = roots.flatMap((root) => [root, ...root.querySelectorAll('*')]);
  const prefix = `dialog${++renamings}-`;
  const taken = new Set(
    all.map((each) => each.getAttribute('id')).filter((id) => id && document.getElementById(id)),
  );
  for (const each of all) {
    for (const name of ID_ATTRIBUTES) {
      const value = each.getAttribute(name);
      if (!value || (name === 'href' && !value.startsWith('#'))) continue;
      each.setAttribute(
        name,
        value.replace(/[^#\s]+/g, (id) => (taken.has(id) ? prefix + id : id)),
      );
    }
  }
}
