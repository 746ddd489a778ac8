import { openDialog } from './page-dialog.js';
import { on } from './page.js';

on('click', 'a[data-dialog]', (event, link) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  openDialog(link, link.href);
});
