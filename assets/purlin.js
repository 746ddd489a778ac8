// Improves pages that work without it. Events are heard on the document, so new content needs no set-up.
import './purlin/dialogs.js';
import './purlin/double-click.js';
import './purlin/rows.js';
import './purlin/unique.js';
import './purlin/look-ups.js';
import './purlin/ticks.js';
import './purlin/tabs.js';
