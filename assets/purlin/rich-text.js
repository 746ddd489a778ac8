import { enhance } from './page.js';

// The editor is large, so only a page that has one loads it. Should that fail, the text area still works.
enhance('[data-rich-text]', async (box) => {
  const { RichTextEditor } = await import(box.dataset.richText);
  if (box.querySelector('textarea')) new RichTextEditor(box);
});
