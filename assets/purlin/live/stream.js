/** Three heartbeats. */
const SILENCE_MS = 45_000;
const LONGEST_WAIT_MS = 30_000;
/** Over HTTP/1.1 a browser has six connections to a host for all its windows. Older windows than these take turns. */
const MOST_OPEN = 3;
const TURN_MS = 10_000;

const isScarce = !/^h[23]/.test(performance.getEntriesByType('navigation')[0]?.nextHopProtocol);

/** This tab's one connection to the server's events. It connects again by itself, and then hears how things stand. */
export class Stream {
  #id = Math.random();
  #windows = isScarce ? new BroadcastChannel('purlin.live/1') : undefined;
  /** The windows that hold a connection, and took it after this one did. */
  #newer = new Set();
  #failures = 0;
  #passes = [];
  #onNews;
  #source;
  #timer;
  #url;

  constructor(onNews) {
    this.#onNews = onNews;
    this.#windows?.addEventListener('message', ({ data: { id, isOpen } }) => {
      this.#newer[isOpen ? 'add' : 'delete'](id);
      if (isOpen && this.#source && this.#takesTurns) this.#connectIn(TURN_MS);
    });
    addEventListener('online', () => this.#connectIn(0));
    addEventListener('focus', () => this.#takesTurns && this.#restart());
    addEventListener('pagehide', () => this.#close());
    addEventListener('pageshow', ({ persisted }) => persisted && this.#restart());
  }

  /** With no passes, it lets the connection go. */
  follow(url, passes, isAfresh) {
    if (!isAfresh && String(passes) === String(this.#passes)) return;
    [this.#url, this.#passes] = [url, passes];
    this.#restart();
  }

  get #takesTurns() {
    return this.#newer.size >= MOST_OPEN;
  }

  #restart() {
    this.#newer.clear();
    this.#connectIn(0);
  }

  #connectIn(ms) {
    this.#close();
    if (this.#passes.length > 0) this.#timer = setTimeout(() => this.#connect(), ms);
  }

  #connect() {
    const [passes, isTurn] = [this.#passes, this.#takesTurns];
    this.#source = new EventSource(
      `${this.#url}?${new URLSearchParams(passes.map((pass) => ['page', pass]))}`,
    );
    this.#source.addEventListener('message', ({ data }) => {
      const { page, ...news } = JSON.parse(data);
      this.#failures = 0;
      if (isTurn && page === passes.length - 1) this.#connectIn(TURN_MS);
      else this.#awaitHeartbeat();
      this.#onNews(passes[page], news);
    });
    // By chance, so that the viewers of an instance that has stopped do not all come back at once.
    this.#source.addEventListener('error', () =>
      this.#connectIn(Math.min(1000 * 2 ** this.#failures++, LONGEST_WAIT_MS) * (0.5 + Math.random())),
    );
    this.#awaitHeartbeat();
    if (isTurn) return;
    this.#newer.clear();
    this.#windows?.postMessage({ id: this.#id, isOpen: true });
  }

  #awaitHeartbeat() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#connectIn(0), SILENCE_MS);
  }

  #close() {
    clearTimeout(this.#timer);
    if (this.#source) this.#windows?.postMessage({ id: this.#id, isOpen: false });
    this.#source?.close();
    this.#source = undefined;
  }
}
