import { rename } from './markup.js';

const TEXT_BLOCKS = 'p, div, h1, h2, h3, h4, h5, h6';

function toggle(tag, add, remove) {
  return { tag, run: (squire) => (squire.hasFormat(tag) ? remove(squire) : add(squire)) };
}

function inline(tag) {
  return toggle(
    tag,
    (squire) => squire.changeFormat({ tag }),
    (squire) => squire.changeFormat(null, { tag }),
  );
}

function heading(tag) {
  const makeAll = (name) => (squire) =>
    squire.modifyBlocks((fragment) => {
      for (const block of fragment.querySelectorAll(TEXT_BLOCKS))
        if (!block.querySelector(`${TEXT_BLOCKS}, ul, ol, blockquote, table`)) rename(block, name);
      return fragment;
    });
  return toggle(tag, makeAll(tag), makeAll('P'));
}

/** By each button's `data-tool`. A button with a `tag` is pressed while the selection is inside one. */
export const commands = {
  bold: inline('B'),
  italic: inline('I'),
  heading: heading('H2'),
  subheading: heading('H3'),
  bullets: toggle(
    'UL',
    (squire) => squire.makeUnorderedList(),
    (squire) => squire.removeList(),
  ),
  numbers: toggle(
    'OL',
    (squire) => squire.makeOrderedList(),
    (squire) => squire.removeList(),
  ),
  quote: toggle(
    'BLOCKQUOTE',
    (squire) => squire.increaseQuoteLevel(),
    (squire) => squire.removeQuote(),
  ),
  undo: { run: (squire) => squire.undo() },
  redo: { run: (squire) => squire.redo() },
};

/** Squire would turn bold on again in a new paragraph, if it was turned off just before Enter. */
export function keepFormatsOff(box, squire) {
  let off = [];
  const note = ({ inputType }) =>
    (off = inputType === 'insertParagraph' ? ['B', 'I', 'U'].filter((tag) => !squire.hasFormat(tag)) : []);
  box.addEventListener('beforeinput', note, true);
  box.addEventListener('beforeinput', () => {
    for (const tag of off) if (squire.hasFormat(tag)) squire.changeFormat(null, { tag });
  });
}
