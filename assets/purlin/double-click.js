import { on } from './page.js';

// The server acts on a repeat only once too; this spares the request, and keeps the first one's answer.
on('click', 'button, input[type=submit]', (event, button) => {
  if (event.detail > 1 && button.type === 'submit' && button.form && !['_add', '_move'].includes(button.name))
    event.preventDefault();
});
