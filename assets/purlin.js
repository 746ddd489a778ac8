// Improves pages that work without it. Events are heard on the document, so new content needs no set-up.
import './purlin/new-record.js';
import './purlin/dialogs.js';
import './purlin/double-click.js';
import './purlin/rows.js';
import './purlin/row-files.js';
import './purlin/row-paste.js';
import './purlin/reactions.js';
import './purlin/unique.js';
import './purlin/look-ups.js';
import './purlin/back.js';
import './purlin/focus.js';
import './purlin/ticks.js';
import './purlin/tabs.js';
import './purlin/grid-tools.js';
import './purlin/cells.js';
import './purlin/site-search.js';
import './purlin/rich-text.js';
